"""The sources' tables and graphs, and the reader's own queue, computed and drawn in the page."""

import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from qlib import MG1, Deterministic, full_version
from qlib.papers import elsayed, gupta
from tests.site.cells import button, edit, printed, run
from tests.site.test_explorers import read_off_the_plot
from tests.site.test_pages import LEAST_CONTRAST
from tools.source.contents import CHAPTERS

NUMBERS = ["2.1", "2.2", "3.1", "3.2", "4.1", "4.2"]
AWKWARD = r"<img src=x onerror=alert(1)> 50% & λ_1 \input{x}"


def download(result, kind, folder):
    with result.page.expect_download() as event:
        result.get_by_role("link", name=kind).press("Enter")
    event.value.save_as(file := folder / event.value.suggested_filename)
    result.page.wait_for_timeout(120)  # Chromium lets only ten downloads through in a second
    return file


def test_el_sayed_s_tables(visit, carried, accessibility_faults, tmp_path):
    page = visit("chapters/5-group-arrivals")
    page.get_by_role("link", name="recompute for other inputs").click()
    cell, fragments = page.locator("#cell-recompute-tables"), []
    expect(cell).to_be_in_viewport()
    for rho in (0.9, 0.8):
        edit(cell, "rho = 0.9", f"rho = {rho}")
        assert run(cell) == "Done."
        assert printed(cell).startswith("101 of 120" if rho == 0.9 else "The paper has no values")
        assert cell.locator("td strong").count() == (19 if rho == 0.9 else 0)
        for number, result in zip(NUMBERS, cell.locator(".result").all(), strict=True):
            true = elsayed.table(number, rho=rho)
            saved = pd.read_csv(download(result, "CSV", tmp_path), index_col=0)
            pd.testing.assert_frame_equal(saved, true, rtol=1e-9)
            shown = [float(text.split()[0]) for text in result.locator("td").all_inner_texts()]
            np.testing.assert_allclose(shown, true.to_numpy().ravel(), 2e-4)
            fragments.append(download(result, "LaTeX", tmp_path).read_text(encoding="utf-8"))
    assert f"{elsayed.table('4.2', rho=0.8).iloc[0, 1]:.5f}" in fragments[-1]
    assert full_version() in fragments[-1] and "\n% rho = 0.8\n" in fragments[-1]
    assert "\n% rho = 0.9\n" in fragments[0] and r"\caption{Table 2.1" in fragments[0]

    edit(cell, '"D": {3', f'{AWKWARD!r}: {{1: 1}}, "=1+1": {{3')
    assert run(cell) == "Done." and not cell.locator("img").count()
    result = cell.locator(".result").first
    expect(result.locator("tbody th").nth(3)).to_have_text(AWKWARD)
    assert "\n'=1+1," in download(result, "CSV", tmp_path).read_text(encoding="utf-8")
    fragments.append(download(result, "LaTeX", tmp_path).read_text(encoding="utf-8"))
    page.set_viewport_size({"width": 390, "height": 850})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not accessibility_faults(page, "#cell-recompute-tables")

    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed, so the LaTeX was not compiled")
    body = "\n".join([r"\documentclass{article}\begin{document}", *fragments, r"\end{document}"])
    (tmp_path / "paper.tex").write_text(body, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    compiled = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert not compiled.returncode, compiled.stdout[-1000:]


def test_gupta_s_graphs(visit, carried, accessibility_faults, tmp_path):
    page = visit("chapters/2-mixed-erlang", theme="dark")
    cell, rates = page.locator("#cell-recompute-graphs"), [5, 7, 8, 12, 20, 40]
    edit(cell, "lam, N = 5, 20", "lam, N = 4, 30")
    edit(cell, "[6, 9, 12, 20]", str(rates))
    assert run(cell) == "Done."
    for quantity, result in zip(("p0", "loss", "mean"), cell.locator(".result").all(), strict=True):
        saved = pd.read_csv(download(result, "CSV", tmp_path), index_col=0)
        assert {1.0, 4.0, 0.25} <= set(saved.index)  # where three of the curves have a load of 1
        true = [
            [getattr(gupta.solve(4, [0, 1], [k * mu2, mu2], 30), quantity) for mu2 in rates]
            for k in saved.index
        ]
        np.testing.assert_allclose(saved, true, 1e-8)

    # The last graph, as drawn: straight on a logarithmic axis of k, and with a look for each curve.
    svg = ElementTree.parse(download(result, "SVG", tmp_path))
    origin = svg.find("{*}metadata").text
    assert full_version() in origin and "lam, N = 4, 30" in origin
    curves = svg.findall(".//{*}polyline")
    assert len({(c.get("stroke"), c.get("stroke-dasharray")) for c in curves}) == len(rates)
    assert {text.get("fill") for text in svg.findall(".//{*}text")} == {"rgb(0, 0, 0)"}
    assert {"μ₂ = 40", "0.2", "5"} <= {text.text for text in svg.findall(".//{*}text")}
    x, y = np.array([p.split(",") for p in curves[2].get("points").split()], dtype=float).T
    assert np.corrcoef(x, np.log(saved.index))[0, 1] > 0.999999
    assert np.corrcoef(y, saved.iloc[:, 2])[0, 1] < -0.999999
    assert page.evaluate(LEAST_CONTRAST) >= 4.5
    assert not accessibility_faults(page, "#cell-recompute-graphs")


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_the_opening_leads_to_the_reader_s_own_queue_and_its_plot(visit, chapter):
    page = visit(f"chapters/{chapter.stem}", from_files=True)
    page.locator("article a[href^='#your-queue']").first.click()
    expect(page.locator("#recap #cell-your-queue")).to_be_in_viewport()
    expect(page.locator("#cell-your-queue .plot polyline").first).to_be_attached()


def test_the_reader_s_own_queue_is_solved_and_drawn(visit, carried):
    page = visit("chapters/3-constant-service", phone=True)
    cell, step = page.locator("#cell-your-queue"), page.locator("#cell-arrivals")
    edit(step, "0.9, 6", "0.9, 60")  # for which the closed form cancels
    edit(cell, "rho = 0.9", "rho = 0.85")
    edit(cell, "1e-9", "1e-6")
    assert run(cell) == "Done. It used your edits to cell 1."
    expect(page.locator("#cell-closed-form .fault")).to_contain_text("cancel; use qlib.MG1")
    losses = [MG1(0.85, Deterministic(1), N).loss_probability for N in (38, 39)]
    assert losses[0] > 1e-6 > losses[1] and printed(cell).endswith("target: 39\n")
    x, y, _ = read_off_the_plot(cell, 0)
    true = MG1(0.85, Deterministic(1), 40).system_size.pmf(x.round())
    np.testing.assert_allclose(y, true, atol=1e-4)

    edit(cell, "N = 40", "N = 0")
    assert run(cell).startswith("The cell stopped") and not cell.locator(".result").count()
    button(cell, "Reset").tap()
    button(step, "Reset").tap()
    expect(cell.locator(".result")).to_contain_text("and load 0.9")
