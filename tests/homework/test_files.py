import csv
import io
import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from course.homework.__main__ import main
from course.homework.folder import RECORD, write
from course.homework.pages import answer_table, render, student_page
from course.homework.problem import Step
from course.homework.text import significant, to_html
from tests.homework import final_routes, second_routes
from tools.source.contents import CHAPTERS, ROOT

PAGES = [*(f"{chapter.stem}.html" for chapter in CHAPTERS), "exam.html", "final.html"]


@pytest.fixture(scope="module")
def files():
    return render(7)


@pytest.fixture(scope="module")
def papers(papers_by_seed, finals_by_seed):
    return [*papers_by_seed[7], finals_by_seed[7]]


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_there_is_a_sheet_and_a_key_for_each_chapter_and_each_exam(files):
    keys = [f"key/{name}" for name in [*PAGES, "marking-scheme.html", "answers.csv"]]
    assert sorted(files) == sorted(PAGES + keys)
    for name in PAGES:
        assert files[name].count(", needs a computer") == (name not in ("exam.html", "final.html"))
        assert files[name].count("Name: ___") == 1


def test_one_seed_gives_the_same_bytes_in_another_process_and_locale(files, tmp_path):
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    environment = os.environ | ascii_locale | {"PYTHONHASHSEED": "1"}
    command = [sys.executable, "-m", "tools.homework", "7", tmp_path]
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    assert contents(tmp_path) == {name: text.encode("utf-8") for name, text in files.items()}


def test_different_seeds_give_different_papers(papers_by_seed, finals_by_seed):
    pages = [student_page(paper, "") for papers in papers_by_seed.values() for paper in papers]
    pages += [student_page(paper, "") for paper in finals_by_seed.values()]
    assert len(set(pages)) == 50 * len(PAGES)


def test_a_students_page_is_the_same_without_the_answers(papers):
    def blank(question):
        parts = [
            replace(part, what="", answer=1, steps=[Step(part.marks, "", "")])
            for part in question.problem.parts
        ]
        return replace(question, problem=replace(question.problem, parts=parts))

    for paper in papers:
        blanked = replace(paper, questions=[blank(question) for question in paper.questions])
        assert student_page(paper, "") == student_page(blanked, "")


def test_every_key_gives_the_seed_and_no_students_page_gives_either_away():
    seed = int("918273645" * 3)
    files = render(seed)
    for name, text in files.items():
        if name.startswith("key/"):
            assert f"seed {seed}" in text, name
        else:
            assert not re.search(r"918273645|<!--|\bkey\b|Answer:", text), name
    # As text, for a spreadsheet would round a number of this length.
    rows = csv.DictReader(io.StringIO(files["key/answers.csv"]))
    assert {row["seed"] for row in rows} == {f"seed {seed}"}


def test_the_final_states_its_time_and_marks_and_its_key_what_earns_them(files, finals_by_seed):
    assert re.search(r"(?s)180 minutes.*90 marks.*<h2>Formulas", files["final.html"])
    key = files["key/final.html"]
    assert sum(map(int, re.findall(r"\[(\d+) marks?\]", key))) == 90
    for question in finals_by_seed[7].questions:
        for part in question.problem.parts:
            assert all(to_html(step.credit) in key for step in part.steps)


def test_pages_stand_alone_and_show_no_raw_markup(files):
    for name, page in files.items():
        if name.endswith(".html"):
            assert not re.search(r"<script|<link|href=|src=|url\(|@import", page)
            body = page.partition("<body>")[2]
            assert not re.search(r"[`^{}]|(?<!_)_(?!_)|\[\[|\d\.\d{10}", body), name


def test_the_table_the_keys_and_the_scheme_print_the_right_answers(files, papers):
    rows = list(csv.DictReader(io.StringIO(files["key/answers.csv"])))
    assert ",".join(rows[0]) == "sheet,problem,part,what,answer,tolerance,marks,seed"
    expected = {}
    for paper in papers:
        routes = final_routes if paper.name == "final" else second_routes
        for number, question in enumerate(paper.questions, start=1):
            answers = getattr(routes, question.recipe.__name__)(**question.problem.given)
            for letter, answer in zip("abcdef", answers, strict=False):
                expected[paper.name, str(number), letter] = answer
    assert [(row["sheet"], row["problem"], row["part"]) for row in rows] == list(expected)
    for row, answer in zip(rows, expected.values(), strict=True):
        assert abs(float(row["answer"]) - answer) <= 0.5001 * float(row["tolerance"])
        assert float(row["tolerance"]) <= 0.0101 * answer

    printed = [row["answer"] for row in rows]
    keys = "".join(files[f"key/{name}"] for name in PAGES)
    scheme = files["key/marking-scheme.html"]
    assert re.findall(r"Answer: ([\d.]+)", keys) == printed
    assert re.findall(r"<b>([\d.]+)</b>", scheme) == printed
    step_marks = map(int, re.findall(r"<td>(\d+)</td>", scheme))
    assert sum(step_marks) == sum(int(row["marks"]) for row in rows)


def test_the_table_is_ascii_so_that_any_spreadsheet_reads_it(papers):
    assert answer_table(papers, seed=7).isascii()


@pytest.mark.parametrize(
    ("value", "printed"),
    [(0.3125, "0.313"), (0.31249999999999994, "0.313"), (9.996, "10.0"), (0.5, "0.500")],
)
def test_rounding_is_a_students_and_ignores_the_last_bit(value, printed):
    assert f"{significant(value, 3):f}" == printed


def test_mathematics_becomes_html():
    page = to_html(f"So `Pr(p_(n+1)<e^2)={2 / 3}` & {3.0}.")
    formula = "Pr(<i>p</i><sub><i>n</i>+1</sub>&lt;<i>e</i><sup>2</sup>)=0.66667"
    assert page == f'So <span class="formula">{formula}</span> &amp; 3.'


@pytest.mark.parametrize("seed", [[], [""], ["seven"], ["-7"], ["7.5"], ["²"], ["9" * 5000]])
def test_a_bad_or_missing_seed_is_named_with_the_way_out(seed, tmp_path):
    with pytest.raises(SystemExit, match=r"(?s)^SEED .*make homework SEED=7"):
        main([*seed, str(tmp_path)])
    assert not contents(tmp_path)


def test_a_missing_or_unusable_folder_is_named(tmp_path):
    with pytest.raises(SystemExit, match=r"^Give one FOLDER"):
        main(["7"])
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit, match="choose another FOLDER"):
        main(["7", str(tmp_path / "file")])


def test_a_second_run_removes_its_own_stale_files_and_no_others(tmp_path):
    write(tmp_path, {"exam.html": "old", "key/gone.html": "old", "edited.html": "old"})
    (tmp_path / "key/copy.html").write_bytes(b"old")
    (tmp_path / "edited.html").write_bytes(b"mine")
    write(tmp_path, {"exam.html": "new"})
    assert contents(tmp_path) == {
        "exam.html": b"new",
        "key/copy.html": b"old",
        "edited.html": b"mine",
    }


def test_a_file_of_someone_elses_stops_the_run_before_any_change(tmp_path):
    write(tmp_path, {"sheet.html": "old"})
    (tmp_path / "exam.html").write_bytes(b"mine")
    with pytest.raises(FileExistsError, match=r"exam\.html"):
        write(tmp_path, {"sheet.html": "new", "exam.html": "new"})
    assert contents(tmp_path) == {"sheet.html": b"old", "exam.html": b"mine"}


@pytest.mark.skipif(not (ROOT / ".venv/installed").exists(), reason="make would first install")
@pytest.mark.parametrize("seed", ["123$456", "$(shell echo 7)", "`echo 7`", '7" "x'])
def test_make_passes_a_seed_on_as_it_was_typed(seed):
    command = ["make", "--old-file=.venv/installed", "homework", f"SEED={seed}"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode and f"SEED cannot be {seed!r}" in run.stderr
