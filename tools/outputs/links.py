"""What a link between the book's pages becomes in a student's notebook."""

import ast
import posixpath
import re
from urllib.parse import quote

from myst_parser.mdit_to_docutils.base import default_slugify

from tools.source import urls
from tools.source.contents import CHAPTERS, CITED, COURSE, PAGES, ROOT
from tools.source.page import Page, Part, Section, read

# The parser does not say where in its text a link stands, and the rest must stay as it is typed.
LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])+)\]\(([\w./-]*)(?:#([\w-]+))?\)")


def resolve(page: Page, path: str, anchor: str) -> tuple[Page, Part | None]:
    """As in the site, an anchor is that of a heading on the page, or of a part anywhere."""
    file = (page.path.parent / path).resolve() if path else page.path
    if file not in PAGES.values():
        raise ValueError(f"{page.path.name}: it links to {path}, which is not in _toc.yml")
    if not anchor:
        return read(file), None

    for section in read(file).all(Section):
        if default_slugify(section.section) == anchor:
            return read(file), section
    candidates = [file]
    if not path:
        candidates += [*CHAPTERS, *PAGES.values()]
    for other in map(read, candidates):
        if part := other.find(anchor):
            return other, part
    raise ValueError(f"{page.path.name}: it links to {path}#{anchor}, which does not exist")


def relink(text: str, page: Page, notebook: str) -> str:
    """Mend the links of Markdown from `page`, which now stands in the file named `notebook`.

    They lead to the site if it is published, else to the notebooks beside, else nowhere. A notebook
    has anchors only for its headings, so there a link leads to its part's section.
    """

    def replace(link: re.Match[str]) -> str:
        words, path, anchor = link.groups("")
        if path.endswith((".csv", ".bib")):  # these lie beside the notebook
            return f"[{words}]({posixpath.basename(path)})"

        target, part = resolve(page, path, anchor)
        if urls.SITE:
            file = target.path.relative_to(ROOT).with_suffix(".html").as_posix()
            fragment = f"#{part.anchor}" if part else ""
            return f"[{words}]({urls.SITE}/{file}{fragment})"
        if target.path not in (*COURSE, *CITED):
            return words
        file = f"{target.path.stem}.ipynb"
        if not part:
            return f"[{words}]({file})"
        fragment = quote(part.section.replace(" ", "-"), safe="/:,'")  # as Jupyter names a heading
        if file == notebook:
            return f"[{words}](#{fragment})"
        return f"[{words}]({file}#{fragment})"

    return LINK.sub(replace, text)


def relink_captions(code: str, page: Page, notebook: str) -> str:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            for link in LINK.finditer(node.value):
                code = code.replace(link[0], relink(link[0], page, notebook))
    return code
