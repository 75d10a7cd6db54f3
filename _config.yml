title: Five Queues
author: The Five Queues authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, build, dist, ".*", "*.md", "*.egg-info", course, qlib, tests, tools]

execute:
  execute_notebooks: "off"  # tools/extensions/execution.py executes them all, side by side
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, dollarmath]

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""

html:
  favicon: _static/icon.svg
  extra_footer: Text under CC BY 4.0; code under the MIT licence.

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: five-queues.tex

sphinx:
  recursive_update: true
  local_extensions:
    tools.build: .
  config:
    # Jupyter Book's list, less Thebe, whose scripts throw on every page and name another host; and then ours.
    extensions: [
      sphinx_togglebutton, sphinx_copybutton, myst_nb, jupyter_book, sphinx_comments, sphinx_external_toc,
      sphinx.ext.intersphinx, sphinx_design, sphinx_book_theme,
      sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx-mathjax-offline, tools.build,
    ]
    nb_render_markdown_format: myst
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    templates_path: [_templates]
    html_extra_path: [_templates/theme]  # copied over the theme's own files
    myst_update_mathjax: false  # _static/mathematics.js configures it
    mathjax_options: {defer: defer}
    default_role: code
    myst_heading_anchors: 4
    html_theme_options:
      use_download_button: false  # each page has its own downloads
    html_context:
      default_mode: auto
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    napoleon_attr_annotations: false
    toc_object_entries: false
    latex_toplevel_sectioning: chapter
    latex_domain_indices: false
    latex_table_style: [booktabs]
    latex_elements:
      papersize: a4paper
      figure_align: H
      extraclassoptions: openany,oneside
      fncychap: ""
      printindex: ""
      fvset: \fvset{fontsize=\small}
      preamble: >-
        \emergencystretch=2em \widowpenalty=10000 \clubpenalty=10000 \displaywidowpenalty=1000
        \renewcommand\sphinxtablecapwidth{0.9\linewidth}
        \setmonofont{lmmono10-regular.otf}[BoldFont=lmmonolt10-bold.otf,
        ItalicFont=lmmono10-italic.otf, BoldItalicFont=lmmonolt10-boldoblique.otf]
        \usepackage{newunicodechar}
        \newunicodechar{α}{\ensuremath{\alpha}} \newunicodechar{λ}{\ensuremath{\lambda}}
        \newunicodechar{μ}{\ensuremath{\mu}} \newunicodechar{≤}{\ensuremath{\le}}
        \newunicodechar{₁}{\textsubscript{1}} \newunicodechar{₂}{\textsubscript{2}}
        \usepackage[raggedrightboxes]{ragged2e}
        \newcolumntype{T}{L}\setlength{\tymin}{42pt}
        \newcommand\beginappendices{\appendix\counterwithin{table}{chapter}\counterwithin{figure}{chapter}}
        \DeclareRobustCommand\solutionpage[1]{\hfill{\normalfont\small Solution on page \pageref{#1}}}
        \newcommand\boxstyle[5]{\par\Needspace{#5\baselineskip}\begingroup\sphinxsetup{div.note_border-TeXcolor={HTML}{#1}, div.note_title-background-TeXcolor={HTML}{#2},
        div.note_background-TeXcolor={HTML}{#3}, div.note_border-width=#4, div.note_border-radius=0pt,
        div.note_title-foreground-TeXcolor={HTML}{000000}, div.note_title-icon={}}}
        \newcommand\algorithmbox{\boxstyle{333333}{E4E4E4}{FFFFFF}{1.2pt}{16}}
        \newcommand\theorembox{\boxstyle{0072B2}{D5E8F3}{F2F8FB}{0.8pt}{10}}
        \newcommand\definitionbox{\boxstyle{0072B2}{FFFFFF}{FFFFFF}{0pt}{6}\sphinxsetup{div.note_border-left-width=2pt}}
        \newcommand\exercisebox{\boxstyle{007A5A}{E2F0EC}{FFFFFF}{0.5pt}{6}}
        \newcommand\notebox{\boxstyle{BBBBBB}{F4F4F4}{FFFFFF}{0.4pt}{11}}
      tableofcontents: >-
        \renewcommand\contentsname{Contents}\sphinxtableofcontents
        \chapter*{Preface}\markboth{Preface}{Preface}
        {\itshape This is the printed edition of a website. The sliders, the Run buttons and the downloads
        that the text mentions are on that site. Its dropdowns are printed here as grey boxes titled
        “In detail”, each followed by any code or figure that belongs to it, and the solutions are at the back.\par}\medskip
