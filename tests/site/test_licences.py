"""The site has the licence of what it carries."""

import re
from importlib.metadata import distributions

from tools.extensions import licences
from tools.outputs import runtime


def test_the_footer_leads_to_each_text(visit, site):
    page = visit("chapters/index")
    page.get_by_role("link", name="All the licences").click()
    page.wait_for_url("**/licences.html")
    links = page.locator("article a[href$='.txt']").all()
    texts = {
        link.text_content(): (site / link.get_attribute("href")).read_bytes() for link in links
    }
    expected = {"MathJax": b"Apache License", "reveal.js": b"Hakim El Hattab"}
    if (site / "_static/python" / runtime.FOLDER).exists():
        expected |= {"Pyodide": b"Mozilla Public", "Python": b"PSF", "NumPy": b"NumPy Developers"}
    for name, words in expected.items():
        assert any(what.startswith(name) and words in text for what, text in texts.items()), name


def test_no_package_s_script_or_style_is_shipped_without_its_licence(site):
    shipped = {file.name for file in site.glob("_static/**/*") if file.suffix in (".js", ".css")}
    sources = {
        package.name.lower().replace("_", "-")
        for package in distributions()
        for file in package.files or ()
        if file.name.removesuffix(".jinja") in shipped and re.search(r"sphinx|myst", str(file))
    }
    bundles = {"sphinx-mathjax-offline", "sphinx-revealjs"}  # checked above
    assert len(sources) > 5 and sources - bundles <= set(map(str.lower, licences.INDEX["packages"]))
