"""The steps of a build, in their order. `_config.yml` lists this as a Sphinx extension."""

import json
import shutil
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from tools.extensions import (
    cells,
    class_plan,
    cross_links,
    downloads,
    execution,
    figures,
    gallery,
    glossary,
    internals,
    licences,
    metadata,
    moved_sections,
    print_edition,
    reference,
    search,
)
from tools.outputs import browser, course, handouts, runtime, script_files, scripts, slides, zips
from tools.source import edition, package, urls
from tools.source.contents import CHAPTERS, NOTEBOOKS, ROOT
from tools.source.page import read


def name_release(app: Sphinx, config: Config) -> None:
    """For the PDF's title page. A preview would read every page again whenever it changed."""
    if not config.preview:
        config.release = edition.name()


def start(app: Sphinx) -> None:
    execution.prepare(app)
    scripts.record_parameters(map(read, NOTEBOOKS))
    execution.run_notebooks()
    if app.builder.format != "html":
        return

    site = Path(app.outdir)
    app.config.python_runtime = runtime.install(site / "_static/python")
    (site / "_static/widgets.js").write_text(package.script(), encoding="utf-8")
    (site / "_static/widgets.css").write_text(package.stylesheet(), encoding="utf-8")

    if (pdf := ROOT / "_build/latex" / urls.PDF).exists():
        shutil.copy(pdf, site)
        downloads.available.add("PDF")
    if browser.PATH and not app.config.preview:
        downloads.available.add("Handout")


def arrange_page(app: Sphinx, doctree: nodes.document) -> None:
    """After a page is parsed, and before Sphinx collects its labels and images."""
    cross_links.label_targets(app, doctree)
    cross_links.link_references(app, doctree)
    figures.gather(app, doctree)
    figures.picture_cards(doctree)
    cells.move_into_boxes(doctree)
    cells.tidy_solutions(app, doctree)
    cells.mark_live_cells(app, doctree)
    glossary.label_terms(app, doctree)
    moved_sections.keep_anchors(app, doctree)


def link_page(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """After all the pages are read, and just before this one is written."""
    if app.builder.format == "latex":
        reference.link_names(app, doctree, page)
        print_edition.adapt(doctree)
    elif app.builder.format == "html":
        reference.link_to_code(app, doctree, page)
        reference.link_names(app, doctree, page)
        glossary.link_terms(app, doctree, page)
        cells.put_drawing_code_with_downloads(doctree)
        cells.name_runtime(doctree, json.dumps(app.config.python_runtime))
        downloads.add_bar(doctree, page)


def finish_site(app: Sphinx, error: Exception | None) -> None:
    """After the pages are written. A preview keeps its old downloads, and has no handouts."""
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    search.write_data(app)
    metadata.write_sitemap(site)
    write_scripts(app)
    changed = [path for path in CHAPTERS if execution.has_changed_deck(app, path)]
    slides.write_decks(site, [execution.executed[path] for path in changed])
    course.replace_sources(site)
    zips.write_source(site)
    if not (app.config.preview and (site / urls.COURSE_ZIP).exists()):
        course.add_to_site(site)
    if app.config.preview:
        return

    if failure := handouts.write(site, [chapter.stem for chapter in CHAPTERS]):
        print(f"No handouts were printed, since {failure}. A browser can print the decks.")
        downloads.change(app, downloads.available - {"Handout"})
    zips.write_site(site)  # first, so that the zip has no link to itself
    downloads.change(app, downloads.available | {"Site zip"})


def write_scripts(app: Sphinx) -> None:
    computed: dict[str, str] = {}
    for page in execution.executed.values():
        computed |= scripts.from_page(page)

    titled = {urls.ALL_SEVEN: ("El-Sayed and Mostafa's seven tables.", computed[urls.ALL_SEVEN])}
    for entry in figures.entries(app.env):
        title = f'{entry.label(app.env)}, under "{entry.section}".'
        code = computed.get(entry.name)
        if code is None:
            code = scripts.from_rows(entry.name, entry.rows, entry.typed_caption)
        titled[entry.name] = title, code
    script_files.write(Path(app.outdir, "figures"), titled)


def setup(app: Sphinx) -> None:
    if Path(app.srcdir).resolve() != ROOT:
        raise SystemExit("The pages refer to each other, so none builds alone; run make preview.")
    app.add_config_value("preview", False, "env")
    app.add_config_value("python_runtime", {}, "")
    app.set_html_assets_policy("always")  # any page may show a formula in a preview or an excerpt
    app.add_js_file("widgets.js")
    app.add_css_file("widgets.css")
    app.add_directive("class-plan", class_plan.ClassPlan)
    app.add_post_transform(gallery.FillGallery)

    app.connect("config-inited", name_release)
    app.connect("builder-inited", start)
    app.connect("source-read", execution.supply_outputs)
    app.connect("autodoc-skip-member", reference.skip_tuple_fields)
    app.connect("doctree-read", arrange_page, priority=400)
    app.connect("env-updated", lambda *_: [gallery.PAGE])  # any page may change what it lists
    app.connect("env-updated", internals.write_in_parallel)
    app.connect("doctree-resolved", link_page)
    app.connect("html-collect-pages", licences.licences_page)
    app.connect("html-collect-pages", reference.code_pages)
    app.connect("html-page-context", metadata.describe)
    app.connect("html-page-context", search.read_page)
    app.connect("build-finished", finish_site, priority=999)  # after all that copies to the site
