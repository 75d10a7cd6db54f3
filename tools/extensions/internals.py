"""All that relies on undocumented parts of Sphinx or the theme. Check it after an upgrade."""

import os
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment


def figure_number(env: BuildEnvironment, page: str, kind: str, anchor: str) -> str:
    """Sphinx offers a figure's number only as a link, and a script's heading needs it as text."""
    return ".".join(map(str, env.toc_fignumbers[page][kind][anchor]))


def download_url(env: BuildEnvironment, file: str) -> str:
    """The gallery is filled after Sphinx has given each download its hashed folder."""
    return f"_downloads/{env.dlfiles[file][1]}"


def write_in_parallel(app: Sphinx, env: BuildEnvironment) -> None:
    """Jupyter Book has no option for it, and reading must stay in the process that has the runs."""
    if not app.config.preview:
        app.parallel = (os.cpu_count() or 1) + 1  # one of them only hands out the pages


def write_again(app: Sphinx, page: str) -> None:
    """No public call writes one page."""
    doctree = app.env.get_and_resolve_doctree(page, app.builder)
    app.builder.write_doc_serialized(page, doctree)
    app.builder.write_doc(page, doctree)


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Jupyter Book always loads Thebe, whose scripts throw on every page and name another host."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            asset
            for asset in context[key]
            if "thebe" not in f"{asset.filename}{asset.attributes.get('body', '')}".lower()
        ]


def replace_icon_script(app: Sphinx, config: Config) -> None:
    """The theme always loads its script for icons, so a file of the same name takes its place.

    Its folder is not in `_config.yml`, since Jupyter Book would load the file a second time.
    """
    config.html_static_path.append("_templates/theme")
