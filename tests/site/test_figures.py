"""The page of all figures and tables, their files, and the scripts that rebuild them."""

import csv
import multiprocessing
import os
import re
import subprocess
import zipfile

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import qlib
from qlib.papers import elsayed
from tests.edits import edited
from tests.scripts import run_in
from tools.source.contents import PAGES, ROOT
from tools.source.urls import ALL_SEVEN
from tools.source.urls import SOURCE_ZIP as ZIP

GALLERY = "chapters/appendix/figures"


def article(site, page):
    html = (site / f"{page}.html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser").select_one("article.bd-article")


def figures_and_tables(site, page):
    html = (site / f"{page}.html").read_text(encoding="utf-8")
    return re.findall(r'<(?:figure|table) [^>]*id="((?:figure|table)-[\w-]+)"', html)


@pytest.fixture(scope="module")
def run_script():
    """Each script gets a process of its own, forked from one that has done the slow imports."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["qlib.book", "qlib.papers", "tests.scripts"])

    def run(code, folder, exit_code=0):
        folder.mkdir()
        (folder / "script.py").write_text(code, encoding="utf-8")
        process = context.Process(target=run_in, args=(folder,))
        process.start()
        process.join()
        assert process.exitcode == exit_code, folder.name
        return folder

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(
            "OPENBLAS_NUM_THREADS", os.environ.get("OPENBLAS_NUM_THREADS", "1")
        )  # as built
        yield run


def script(site, name):
    return (site / f"figures/{name}.py").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES)
def test_each_script_writes_the_book_s_files(site, run_script, tmp_path, page):
    for name in (anchor.partition("-")[2] for anchor in figures_and_tables(site, page)):
        code = script(site, name)
        assert code.startswith("# Install: pip install ") and ZIP in code.partition("\n")[0]
        assert qlib.full_version() in code and not re.search(
            r"queueing-companion(?!\S* @ | = . path)", code
        )
        folder = run_script(code, tmp_path / name)
        published = {file.name: file for file in site.glob(f"_downloads/*/{name}.*")}
        assert published.keys() == {file.name for file in folder.glob(f"{name}.*")} != set()
        for file in published.values():
            assert (folder / file.name).read_bytes() == file.read_bytes(), file.name


def test_one_script_makes_the_seven_tables_for_any_inputs(site, run_script, tmp_path):
    assert len(article(site, "chapters/5-group-arrivals").select(f"a[href$='{ALL_SEVEN}.py']")) == 7
    files = list(run_script(script(site, ALL_SEVEN), tmp_path / "theirs").glob("5-*"))
    assert len(files) == 14
    for file in files:
        assert file.read_bytes() == next(site.glob(f"_downloads/*/{file.name}")).read_bytes()

    mine = {"rho": 0.8, "services": {1: ([1], [[-2]])}, "groups": {"singly": {1: 1}, "B": {9: 1}}}
    folder = run_script(edited(script(site, ALL_SEVEN), mine), tmp_path / "mine")
    tex = (folder / "5-elsayed-table-2-1.tex").read_text(encoding="utf-8")
    assert all(f"% {name} = {value}\n" in tex for name, value in mine.items())
    assert qlib.full_version() in tex and "at a load of 0.8" in tex and "match" not in tex
    assert "{lrrrrr}" in tex and "singly & 3.200 & 18.56 & 2.000 & 2.000 & 0.80000" in tex  # M/M/1


def test_the_roots_of_many_phases_are_all_in_the_picture(site, run_script, tmp_path):
    code = edited(script(site, "2-roots"), {"phases": 12})
    check = "low, high = ax.get_xlim(); assert all(low < x < high for _, x, _ in drawn)"
    run_script(f"{code}\n{check}", tmp_path / "roots")


def test_a_changed_parameter_changes_the_result(site, run_script, tmp_path):
    name = "2-gupta-no-delay"
    folder = run_script(script(site, name).replace("N = 5, 20", "N = 5, 1"), tmp_path / "graph")
    k, *_, p0 = pd.read_csv(folder / f"{name}.csv").to_numpy().T
    assert p0 == pytest.approx(1 / (1 + 5 / 20 * (1 + 1 / k)))  # Erlang's, for one server

    name = "5-elsayed-table-2-1"
    folder = run_script(script(site, name).replace("rho = 0.9", "rho = 0.5"), tmp_path / "table")
    row, law = pd.read_csv(folder / f"{name}.csv").iloc[0], elsayed.service(1)
    by_pollaczek_khinchine = (6 + law.var() / law.mean() ** 2) / 2 * law.mean()
    assert row["W1"] == pytest.approx(by_pollaczek_khinchine)
    assert "textbf" not in (folder / f"{name}.tex").read_text(encoding="utf-8")


def test_a_script_is_right_far_from_the_book_s_numbers(site, run_script, tmp_path):
    def data(name, **values):
        folder = run_script(edited(script(site, name), values), tmp_path / name)
        return pd.read_csv(folder / f"{name}.csv", index_col=0)

    blocking = data("4-ward-blocking", bed_counts=[40, 45])
    assert ((blocking > 0) & (blocking < 1e-26)).all(axis=None)
    assert (blocking["Emergency"] < 1e-27).all()
    found = data("4-what-arrivals-find", a=100, n=37)
    assert found.iloc[37, 1] == pytest.approx(0.768, abs=5e-4)

    # At a load of 1, Exercise 3.4 finds 1 / P_N = 2 N - 1/3; with much room, Theorem 2.1 holds.
    assert data("3-distribution", capacity=200).iloc[200, 1] == pytest.approx(1 / (400 - 1 / 3))
    assert data("3-loss", capacities=[200], grid=[0.5, 1]).iloc[1, 0] == pytest.approx(3 / 1199)
    assert data("3-mean-wait", capacities=[200], grid=[0.5, 1]).iloc[0, 0] == pytest.approx(0.5)
    erlang = data("1-simulation", mean_call=3, minutes=100)["Erlang B"]
    assert erlang.tolist() == pytest.approx([qlib.erlang_b(10, 12)] * 3)
    assert data("4-young-error", ward_beds=40).iloc[0].tolist() == pytest.approx(
        [qlib.erlang_b(40, 3.5)] * 3, rel=1e-9, abs=0
    )


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("5-elsayed-table-2-1", {"rho": 1 - 1e-10}, "loses its digits to rounding here; use qlib"),
        ("3-rounding-error", {"load": 0.1}, "use more digits"),
        ("5-truncated-variances", {"threshold": 1e-30}, "the threshold must"),
    ],
)
def test_a_script_refuses_what_it_would_get_wrong(site, run_script, tmp_path, name, values, cause):
    code = "import sys; sys.stderr = open('errors', 'w')\n" + edited(script(site, name), values)
    folder = run_script(code, tmp_path / name, exit_code=1)
    assert cause in (folder / "errors").read_text() and not list(folder.glob(f"{name}.*"))


def test_the_page_lists_everything_once_and_the_sources_first(site):
    cards = article(site, GALLERY).select(".entry")
    listed = [card.select_one("a.thumbnail")["href"].partition("#")[2] for card in cards]
    assert sorted(listed) == sorted(
        name for page in PAGES for name in figures_and_tables(site, page)
    )
    theirs = [bool(card.select(".verdict")) for card in cards]
    assert sum(theirs) >= 11 and theirs == sorted(theirs, reverse=True)
    for card in cards:
        assert card.select(".thumbnail img, .thumbnail svg text")
    offered = {
        link["href"].rpartition("/")[2] for card in cards for link in card.select(".files a")
    }
    assert "3-loss.py" in offered and "3-source-map.py" not in offered


def test_a_source_s_table_is_two_clicks_from_the_front_page(visit):
    page = visit("chapters/index")
    page.locator("article").get_by_role("link", name="figures and tables").click()
    card = page.locator(".entry", has_text=re.compile(r"Mostafa’s Table\s3\.2"))
    expect(card).to_contain_text("20 cells match if")
    card.locator("p a").first.click()
    table = page.locator("#table-3-2-the-distribution-for-queue-2 table")
    expect(table).to_be_in_viewport(timeout=30_000)  # the longest page, on a busy machine
    expect(table.locator(".caption-number")).to_have_text("El-Sayed and Mostafa’s Table 3.2")


def test_the_book_s_own_numbers_have_no_gaps(site):
    labels = article(site, "chapters/5-group-arrivals").select("caption > .caption-number")
    assert [label.text.strip() for label in labels] == ["Table 5.1", "Table 5.2", "Table 5.3"]


def test_el_sayed_s_files_have_his_shape(site):
    (file,) = site.glob("_downloads/*/5-elsayed-table-3-2.csv")
    pd.testing.assert_frame_equal(pd.read_csv(file, index_col=0), elsayed.table("3.2"))
    (file,) = site.glob("_downloads/*/5-elsayed-table-3-2.tex")
    assert r"A & 2 & 0.3306 & 0.5189 & 0.6541 & 0.7512 & 0.8211 \\" in file.read_text("utf-8")


def test_excel_would_change_no_cell(site):
    """It takes these for a formula, a negative number, a date or a time. An ISO date is one."""
    mistaken = re.compile(r"[=+@].*|-\D.*|\([\d.]+\)|(?!\d{4}-\d\d-\d\d$)\d+[-/:]\d+([-/:]\d+)?")
    for file in site.glob("_downloads/*/*.csv"):
        content = file.read_bytes()
        assert content.isascii() or content.startswith(b"\xef\xbb\xbf"), file.name
        rows = csv.reader(content.decode("utf-8-sig").splitlines())
        assert not [cell for row in rows for cell in row if mistaken.fullmatch(cell)], file.name


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="it compares the zip with git's files")
def test_the_source_zip_has_the_whole_project(site):
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
    with zipfile.ZipFile(site / ZIP) as archive:
        names = {name.removeprefix("five-queues/") for name in archive.namelist()}
        assert archive.getinfo("five-queues/.ci/run").external_attr >> 16 & 0o100
    assert set(tracked) <= names
    assert not [name for name in names if re.search(r"__pycache__|^_build|\.venv|^\.git/", name)]
