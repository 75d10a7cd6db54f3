"""The cells that recompute El-Sayed's tables and Gupta's graphs, and how results are shown."""

import io

import numpy as np
import pandas as pd
import pytest

from qlib import MG1, PhaseType, book
from qlib.book import _results
from qlib.papers import elsayed, gupta
from tests.edits import Output, group_arrivals, log_uniform, one_of, run, size, wrong_numbers
from tests.live_cells import printed, source, tagged
from tools.source.contents import CHAPTERS

NUMBERS = ["2.1", "2.2", "3.1", "3.2", "4.1", "4.2"]


def recomputed(number, cell, **values):
    return run(CHAPTERS[number - 1], values, last=cell, only=cell)[cell]


def frame(result):
    return pd.read_csv(io.BytesIO(result["csv"].encode()), index_col=0)


def shown(table):
    return [["".join(text for _, text in cell) for cell in row[2:]] for row in table["cells"][1:]]


def test_at_the_paper_s_inputs_the_cells_that_differ_are_marked():
    output, theirs = recomputed(5, "recompute-tables"), elsayed.printed()
    ours = elsayed.tables().combine(theirs, lambda x, text: f"{x:.{len(text.partition('.')[2])}f}")
    marked = ours.where(ours == theirs, ours + " [" + theirs + "]")
    assert output.text.startswith(f"{(ours == theirs)[NUMBERS].sum()} of 120 cells")
    for number, table in zip(NUMBERS, output.results, strict=True):
        pd.testing.assert_frame_equal(frame(table), elsayed.table(number), rtol=1e-10)
        assert np.ravel(shown(table)).tolist() == marked[number].tolist()
        assert table["tex"].count(r"\textbf") == (ours != theirs)[number].sum()


def test_only_rows_with_the_paper_s_inputs_are_compared():
    services = {1: ([1, 0], [[-4, 2.8], [0, -3]]), 2: ([1], [[-2]])}
    groups = {"A": {6: 1}, "D": {6: 1}, "mine": {2: 1}}
    output = recomputed(5, "recompute-tables", services=services, groups=groups)
    assert output.text.startswith("9 of 10 cells")
    assert [table["title"][:15] for table in output.results] == [
        *("Table 3.1: your", "Table 3.2: your", "Table 2.1: queu", "Table 2.2: queu")
    ]
    caption = output.results[1]["tex"].splitlines()[2]
    assert "T = [[-2]]" in caption and r"mine has the sizes \{2: 1\}" in caption
    assert "match" not in caption


def test_the_tables_are_right_for_other_loads_services_and_groups():
    rng, answered = np.random.default_rng(0), 0
    for _ in range(40):
        rho, theta = group_arrivals.load(rng), group_arrivals.groups(rng, 20)
        service = group_arrivals.service(rng)
        inputs = {"rho": rho, "services": {2: service}, "groups": {"mine": theta}}
        output = recomputed(5, "recompute-tables", **inputs)
        if output.error:
            assert output.refused and "qlib." in output.error, inputs
            continue
        queue, answered = group_arrivals.model(rho, theta, *service), answered + 1
        waiting = queue.queue_length
        means = [waiting.mean(), waiting.var(), queue.first_wait.mean(), queue.wait.mean()]
        true = [*means, queue.decay_rate], waiting.cdf([9, 19, 29, 39, 49])
        for table, row in zip(output.results, true, strict=True):
            np.testing.assert_allclose(frame(table).loc["mine"][1:], row, 1e-6, err_msg=str(inputs))
            assert not wrong_numbers(Output(" ".join(shown(table)[0])), row), inputs
    assert answered > 35


def test_the_graphs_are_right_for_other_rates_and_capacities():
    rng = np.random.default_rng(0)
    for _ in range(6):
        lam, N = log_uniform(rng, 0.01, 100), size(rng, 150)
        rates = [2 * lam, lam * one_of(rng, 0.5, 1, 50)]  # the first has a load of 1 at k = 1
        output = recomputed(2, "recompute-graphs", lam=lam, N=N, mu2_values=rates)
        assert not output.error and output.results[0]["dots"][0][0] == 1
        for column, mu2 in enumerate(rates):
            found = np.transpose([frame(graph).iloc[:, column] for graph in output.results])
            for k, values in zip(output.results[0]["x"], found, strict=True):
                bench = MG1(lam, PhaseType.coxian([mu2, k * mu2], [1]), N)
                true = bench.system_size.pmf(0), bench.loss_probability, bench.system_size.mean()
                np.testing.assert_allclose(values, true, 1e-8, 1e-200)


@pytest.mark.parametrize(
    ("number", "cell", "edit"),
    [
        *((2, "recompute-graphs", {"mu2_values": rates}) for rates in ([], [6, -9], [0])),
        *((2, "recompute-graphs", edit) for edit in ({"lam": -5}, {"N": 2.5}, {"N": 5000})),
        *((5, "recompute-tables", {"rho": rho}) for rho in (1, 90)),
        *((5, "recompute-tables", {"groups": g}) for g in ({"A": {6: 0.5}}, {6: 1}, {})),
        *((5, "recompute-tables", {"services": s}) for s in ({2: [[-1]]}, {2: 5}, {})),
        (5, "recompute-tables", {"services": {"mine": ([1], [[-2]])}}),
    ],
)
def test_inputs_that_cannot_be_used_are_refused(number, cell, edit):
    output = recomputed(number, cell, **edit)
    assert output.refused and not output.results


@pytest.mark.parametrize("number", [2, 5])
def test_a_notebook_shows_what_the_page_does(number, tmp_path):
    names = {}
    with np.printoptions():
        for cell in tagged(CHAPTERS[number - 1], "live"):
            printed(source(cell), names)
    book.save_in(tmp_path)
    try:
        book.show(names["results"])
    finally:
        book.save_in(None)
    for result in _results.for_the_page(names["results"]):
        stem = tmp_path / result["name"]
        in_notebook = pd.read_csv(stem.with_suffix(".csv"), index_col=0)
        pd.testing.assert_frame_equal(in_notebook, frame(result))
        if result["kind"] == "table":
            assert stem.with_suffix(".tex").read_text().partition("\n")[2] == result["tex"]
        else:
            assert stem.with_suffix(".svg").exists()
    if number == 2:
        assert in_notebook.loc[1.0, "μ₂ = 9"] == pytest.approx(
            gupta.solve(5, [0, 1], [9, 9], 20).mean
        )


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ([1, 2], "must be a dict"),
        ({"a": {"curves": {}}}, 'some "curves"'),
        ({"a": {"curves": {"y": [1, np.nan]}}}, "y needs one finite number"),
        ({"a": {"x": [1, 2, 3], "curves": {"y": [1, 2]}}}, "y needs one finite number"),
        ({"a": {"x": [2, 1], "curves": {"y": [1, 2]}}}, "x must rise"),
        ({"a": {"logx": True, "curves": {"y": [1, 2]}}}, "from above 0"),
        ({"a": {"columns": {"x": "x"}, "rows": [[1, 2]]}}, "each row needs"),
    ],
)
def test_results_that_cannot_be_drawn_are_refused(results, message):
    with pytest.raises((TypeError, ValueError), match=message):
        book.show(results)
