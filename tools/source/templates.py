"""Fill in a Jinja template. The tools keep their markup and their prose in those."""

from jinja2 import Environment, FileSystemLoader, select_autoescape

from tools.source import urls
from tools.source.contents import ROOT

_FOLDERS = ("_templates", "course/templates", "course/slides")
_JINJA = Environment(
    loader=FileSystemLoader([ROOT / folder for folder in _FOLDERS]),
    autoescape=select_autoescape(["html", "svg"]),
    trim_blocks=True,
    keep_trailing_newline=True,
)
_JINJA.globals["urls"] = urls


def text(template: str, **values: object) -> str:
    return _JINJA.get_template(template).render(values)


def markup(template: str, **values: object) -> str:
    """Without the template's line breaks and indentation. Write a space beside one as `&#32;`."""
    lines = text(template, **values).split("\n")
    return "".join(line.strip() for line in lines).replace("&#32;", " ")
