"""All that relies on undocumented parts of Sphinx. Check it after an upgrade."""

import os

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment


def figure_number(env: BuildEnvironment, page: str, kind: str, anchor: str) -> str:
    """Sphinx offers a figure's number only as a link, and a script's heading needs it as text."""
    return ".".join(map(str, env.toc_fignumbers[page][kind][anchor]))


def add_download(env: BuildEnvironment, file: str) -> str:
    """Returns its URL. Sphinx offers that only as a link, on the page that is being read."""
    env.note_dependency(file)
    return f"_downloads/{env.dlfiles.add_file(env.docname, file)}"


def write_in_parallel(app: Sphinx, env: BuildEnvironment) -> None:
    """Jupyter Book has no option for it, and reading must stay in the process that has the runs."""
    if not app.config.preview:
        app.parallel = (os.cpu_count() or 1) + 1  # one of them only hands out the pages


def write_again(app: Sphinx, page: str) -> None:
    """No public call writes one page."""
    doctree = app.env.get_and_resolve_doctree(page, app.builder)
    app.builder.write_doc_serialized(page, doctree)
    app.builder.write_doc(page, doctree)
