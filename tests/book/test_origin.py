"""Exported files say what made them, and the citation agrees with itself."""

import html
import re
import shutil
import subprocess

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import yaml
from PIL import Image

import qlib
from qlib import book
from qlib.papers import elsayed
from tools.source import edition, urls
from tools.source.contents import ROOT

PARAMETERS = {"rho": np.float64(0.8), "C": np.arange(2000), "note": "<b>\n\\input{x}", "np": np}


@pytest.fixture
def save(tmp_path):
    yield lambda **parameters: book.save_in(tmp_path, parameters)
    book.save_in(None)


def test_every_file_but_the_data_has_the_version_and_the_parameters(save, tmp_path):
    save(**PARAMETERS)
    book.plot(pd.DataFrame({"p": [1, 2]}), "x", "y")
    book.figure("curve")
    book.table(pd.DataFrame({"p": [1, 2]}), "rows")
    tex = (tmp_path / "rows.tex").read_text().partition(r"\begin")[0]
    assert all(line.startswith("% ") for line in tex.splitlines())
    svg = html.unescape((tmp_path / "curve.svg").read_text())
    pdf = re.sub(r"\\(.)", r"\1", (tmp_path / "curve.pdf").read_bytes().decode("latin-1"))
    for text in (tex, svg, pdf, Image.open(tmp_path / "curve.png").text["Description"]):
        assert qlib.full_version() in text and "rho = 0.8" in text and "1000, 1001" in text
        assert "np = " not in text
    assert (tmp_path / "rows.csv").read_text() == "p\n1\n2\n"


def test_a_table_is_fit_for_a_paper(save, tmp_path):
    save()
    table = elsayed.table("2.1", rho=0.3, groups={"one": {1: 1}, "50% big": {1: 0.5, 40: 0.5}})
    book.table(
        table, "my_table", "**Means** at 30% load, with $L_q$, p* & *more*; see [it](a.md#b)."
    )
    tex = (tmp_path / "my_table.tex").read_text()
    assert "elsayed.table('2.1', rho=0.3, n='waiting', groups={'one': {1: 1.0}, " in tex
    assert r"\caption{\textbf{Means} at 30\% load, with $L_q$, p* \& more; see it.}" in tex
    assert "{lrrrrrr}" in tex
    first, second = (re.findall(r"\.(\d+)", row) for row in tex.splitlines() if " & 1 & " in row)
    assert [*map(len, first)] == [*map(len, second)] != []
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed, so the LaTeX was not compiled")
    paper = r"\documentclass{article}\begin{document}\input{my_table}\end{document}"
    subprocess.run(["pdflatex", "-halt-on-error", paper], cwd=tmp_path, check=True, input=b"")


def test_a_caption_for_other_numbers_is_left_out(save, tmp_path, capsys):
    save()
    book.table(pd.DataFrame({"p": [1]}), "rows", "It is 2.", caption_for="0123abcd")
    assert "It is 2" not in (tmp_path / "rows.tex").read_text()
    assert "caption is left out" in capsys.readouterr().out


def test_twenty_five_curves_all_look_different():
    with plt.rc_context():
        book.use_style()
        lines = book.plot(pd.DataFrame(np.eye(25)), "x", "y").lines
        assert len({(line.get_color(), str(line._unscaled_dash_pattern)) for line in lines}) == 25
    plt.close()


def test_there_is_one_citation(monkeypatch):
    cff = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert cff["version"] == qlib.__version__
    assert f"\n## {qlib.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    monkeypatch.setattr(urls, "SITE", "")
    entry = re.search(r"(?s)@misc.*?\n}", edition.fill("<!-- the citation -->"))[0]
    assert cff["title"] in entry and cff["authors"][0]["name"] in entry
    in_the_file = (ROOT / "chapters/appendix/references.bib").read_text(encoding="utf-8")
    assert entry.replace(qlib.full_version(), qlib.__version__) in in_the_file
