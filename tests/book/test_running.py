"""The events of the running queue, against the models that they share no algorithm with."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import qlib
from qlib import MG1, BatchMPH1, Deterministic, Empirical, MergedLoss, MMc, PhaseType, book
from qlib.book import _events, _output, _running
from qlib.book._events import Kind

LOOP = PhaseType([0.7, 0.3], [[-2, 2], [1, -4]])
MODELS = [
    MMc(3, 1, servers=3, capacity=6),
    MMc(1, 1, servers=2),
    MG1(0.9, LOOP, capacity=4),
    MG1(0.5, Empirical([0, 1, 1, 3]), capacity=30),
    MergedLoss(PhaseType.erlang(3, mean=0.5), 1, 1, servers=3),
    MergedLoss(Deterministic(0.5), 0, 1, servers=2),
    BatchMPH1(0.3, {0: 0.2, 1: 0.4, 3: 0.4}, LOOP),
]
WORDS = {"name": "n", "caption": "c", "alt": "a"}


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_a_long_run_settles_on_every_exact_view(model):
    queue = _events.layout(model)
    events = pd.DataFrame(_events.run(queue, 30_000, seed=1))
    assert events.time.is_monotonic_increasing and events.present.max() <= queue.capacity
    in_service = ((events.kind == Kind.START).astype(int) - (events.kind == Kind.LEAVE)).cumsum()
    assert in_service.between(0, events.present.clip(upper=queue.servers)).all()
    top = int(min(queue.capacity, 8))
    names = ["a", "b"][: len(queue.streams)]
    for view in _running._views(model, names, isinstance(model, MMc | MG1), top):
        # About four standard errors of the most variable of these bars.
        np.testing.assert_allclose(
            _running._histogram(events, view.of, top), view.exact, atol=0.015
        )


def test_a_seed_fixes_the_run():
    queue = _events.layout(MODELS[2])
    assert _events.run(queue, 50, 3) == _events.run(queue, 50, 3) != _events.run(queue, 50, 4)


def test_a_notebook_gets_the_widget_and_its_still(monkeypatch):
    shown = []
    monkeypatch.setattr(_output, "display", lambda bundle, **_: shown.append(bundle))
    book.running_queue(MODELS[0], customers=10, streams=["</script>"], **WORDS)
    assert {"image/png", "text/html"} <= set(shown[0])
    assert shown[0]["text/html"].count("</script>") == 1


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("M/M/1", {}, "pass an MMc"),
        (MMc(1, 1, 13), {}, "servers in model is 13"),
        (MG1(0.1, stats.lognorm(1)), {}, "qlib.Empirical"),
        (MODELS[0], {"customers": 10**6}, "customers is 1,000,000"),
        (MODELS[0], {"cut": 6}, "cut is 6"),
        (MODELS[0], {"streams": "calls"}, "give a list"),
        (MODELS[0], {"phases": ["a"]}, "one server"),
        (MODELS[2], {"phases": ["a"]}, "2 name"),
        (MODELS[4], {"departures": True}, "MMc and MG1 only"),
    ],
)
def test_what_cannot_be_played_is_refused(model, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        book.running_queue(model, **options, **WORDS)


def test_a_sample_is_drawn_by_its_weight():
    model = qlib.MG1(0.5, qlib.Empirical([1, 10], weights=[99, 1]), 10)
    kinds = [event.kind for event in _events.run(_events.layout(model), 20_000, seed=0)]
    assert kinds.count(_events.Kind.LOSE) / 20_000 == pytest.approx(
        model.loss_probability, abs=2e-3
    )


@pytest.mark.parametrize(
    "law",
    [
        Deterministic(2),
        Empirical([0, 1, 1, 3]),
        Empirical([1, 10], weights=[99, 1]),
        Empirical(np.arange(30_000) ** 2),
    ],
    ids=["constant", "sample", "weighted", "large"],
)
def test_the_page_gets_values_with_the_law_s_mean(law):
    queue = _events.layout(MG1(0.5 / law.mean(), law, 5))
    values = _events.describe(queue, customers=10)["service"]["values"]
    assert len(values) <= 10_000 and np.mean(values) == pytest.approx(law.mean(), rel=1e-4)
