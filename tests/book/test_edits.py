"""Whatever parameters a reader types, a live cell is right to the digits shown, or refuses."""

import json
import re

import numpy as np
import pytest

from tests.edits import EDITS, Output, Rounded, cases, each_edit, run, run_cells, wrong_numbers
from tests.live_cells import source, tagged
from tools.source.contents import CHAPTERS, ROOT

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
# Rounding makes the sum of its first row a little above 0.
NO_FIRST_EXIT = [[-30000.3, 10000.1, 20000.2], [0, -30000, 0], [0, 0, -20000]]


def check_the_numbers(chapter, values, outputs):
    expected = cases(chapter).expected(**values)
    assert "your-queue" in outputs, values
    for name, output in outputs.items():
        assert output.refused or not output.error, (name, output.error, values)
        if output.text and (numbers := expected[name]()) is not None:
            assert not wrong_numbers(output, numbers), (name, output.text, values)
        for graph in output.results:
            np.testing.assert_allclose(graph["curves"], expected["curves"](), 1e-6, 1e-12)


@pytest.mark.slow
@each_chapter
def test_no_edit_gives_a_wrong_number(chapter):
    answered = 0
    for values, outputs in each_edit(chapter):
        check_the_numbers(chapter, values, outputs)
        assert all("qlib." in out.error for out in outputs.values() if out.refused), values
        answered += not outputs["your-queue"].refused
    assert answered > 0.8 * EDITS  # to refuse them all would be no way to be right


@each_chapter
def test_numbers_that_describe_no_queue_are_refused(chapter):
    defaults = cases(chapter).DEFAULTS
    unedited = run(chapter, defaults)
    for edit in cases(chapter).INVALID:
        outputs = run(chapter, defaults | edit)
        assert any(output.refused for output in outputs.values()), edit
        for name, output in outputs.items():
            # What is printed all the same has nothing to do with the edit.
            assert output.refused or not output.error, (edit, output.error)
            assert unedited[name].text.startswith(output.text), (edit, name)


@each_chapter
def test_a_refusal_in_the_steps_does_not_hold_up_the_reader_s_own_queue(chapter):
    step, edit = cases(chapter).REFUSED_STEP
    outputs = run(chapter, edit, only=step)
    assert any(output.refused for output in outputs.values())
    assert outputs["your-queue"] == run(chapter, {})["your-queue"]


@pytest.mark.parametrize(
    ("number", "edit", "said"),
    [
        (1, {"rho": 1000, "c": 1029}, {"ratios": "overflow; use qlib", "your-queue": ": 1029"}),
        (2, {"lam": 6, "mu": {1: 10, 2: 15}}, {"solve": "= 0.03717", "workbench": "20: 3.717"}),
        (2, {"lam": 6}, {"mean-wait": "v = 1.000, mean wait 81.00 minutes"}),
        (2, {"C": {3: 1}, "mu": {1: 20, 2: 10, 3: 30}}, {"mean-wait": "minutes"}),
        (3, {"target": 1e-14}, {"capacity-needed": "use level", "level-crossing": "capacity 146"}),
        (3, {"rho": 4}, {"capacity-needed": "no capacity is enough"}),
        (3, {"rho": 1, "target": 1e-5}, {"your-queue": "0.085714(?s:.*)too large here; use qlib"}),
        (3, {"rho": 0.99}, {"capacity-needed": "capacity 8"}),
        (3, {"rho": 0.998}, {"level-crossing": "capacity 3"}),
        (2, {"mu": {1: 10, 2: 1e9}}, {"full-states": "9.5367e-07"}),
        (5, {"alpha": [1, 0, 0], "T": NO_FIRST_EXIT}, {"your-queue": "mean wait"}),
        (4, {"a": 100}, {"beds-needed": "qlib.MergedLoss", "your-queue": "target: 115"}),
        (4, {"a": 100, "n": 37}, {"your-queue": "emergencies: 0.768"}),
        (4, {"a": 30}, {"beds-needed": "qlib.MergedLoss"}),
        (4, {"n": 40}, {"stationary": "qlib.MergedLoss", "by-squaring": r"e-(29|[3-9]\d) of em"}),
        (4, {"n": 45}, {"eigenvalues": "qlib.MergedLoss", "by-squaring": r"e-[3-9]\d of em"}),
        (4, {"lam": 3}, {"time-averages": r"p: \[0.1419 "}),
        (5, {"T": [[-8, 5.6], [0, -6]]}, {"first-wait": "mean wait 7.8908 ms"}),
    ],
)
def test_edits_that_once_went_wrong(number, edit, said):
    chapter = CHAPTERS[number - 1]
    values = cases(chapter).DEFAULTS | edit
    outputs = run(chapter, values)
    check_the_numbers(chapter, values, outputs)
    for name, words in said.items():
        assert re.search(words, outputs[name].text + outputs[name].error), outputs[name]


@pytest.mark.parametrize(
    ("number", "edit", "cell"),
    [(5, {"varied": {3: 0.3, 4: 0.4, 5: 0.2}}, "protocols"), (2, {"C": {1: 0.3, 2: 1}}, "solve")],
)
def test_shares_that_do_not_sum_to_one_are_named(number, edit, cell):
    assert re.search("sum to (1.3|0.9), not 1", run(CHAPTERS[number - 1], edit)[cell].error)


@pytest.mark.parametrize(
    ("number", "edit"),
    [(1, {"rho": 2, "c": 3}), (2, {"lam": 4, "N": 10}), (3, {"rho": 0.8, "N": 4}), (4, {"lam": 3})],
)
def test_today_s_steps_follow_an_edit_that_version_1_2_saved(number, edit):
    chapter, cells = CHAPTERS[number - 1], []
    saved = json.loads((ROOT / "tests/edits/saved-by-1.2.0.json").read_bytes())
    for cell in tagged(chapter, "live"):
        cells.append({"name": cell["id"], "code": source(cell)})
        if old := saved.get(f"five-queues:/five-queues/chapters/{chapter.stem}#cell-{cell['id']}"):
            cells[-1] |= {"code": json.loads(old)["code"], "newer": source(cell)}
            later = len(cells)
    outputs = list(run_cells(cells).items())
    expected = cases(chapter).expected(**cases(chapter).DEFAULTS | edit)
    assert len(outputs) == len(cells) and not [out.error for _, out in outputs if out.error]
    for name, output in outputs[later : later + 4]:
        assert not (output.text and wrong_numbers(output, expected[name]())), name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("loses 0.62%", [0.768]),
        ("-0.00000% lost", [1e-20]),
        ("drops nan", [0.75]),
        ("wait 7.892 ms", [7.891]),
        ("[0.5 0.]", [Rounded([0.5, 0.002], 4)]),
        ("4.330e-02", [Rounded([0.04328], 4)]),
        ("1 and 2", [1]),
        ("1", [1, 2]),
    ],
)
def test_the_comparison_notices_a_wrong_digit(text, expected):
    assert wrong_numbers(Output(text), expected)


def test_a_run_goes_on_past_a_refusal_and_blames_it_only_for_its_own_names():
    cells = [
        "assert False, 'too large'\nresult = 1",
        "print(2)",
        "print(result)",
        "print(typo)",
        "3",
    ]
    first, second, third, fourth = run_cells(
        [{"name": f"Cell {k}", "code": code} for k, code in enumerate(cells, 1)]
    ).values()
    assert first.error == third.error == "No result: too large (checked in cell 1, line 1)."
    assert second == Output("2\n")
    assert "NameError" in fourth.error and not fourth.refused
