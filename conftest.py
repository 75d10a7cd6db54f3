import gc

import pytest
from hypothesis import settings

import qlib

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # parsed pages are millions of small objects, and few are garbage


def pytest_collectstart(collector):
    """A widget's HTML is not committed; nbval compares the fingerprint beside it."""
    if collector.path.suffix == ".ipynb":
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A notebook's cells run in one worker. Those that need a simulation are slow."""
    for item in items:
        if item.path.suffix == ".ipynb":
            from tests.quickly import cells_that_simulate  # which needs the book's tools

            item.add_marker(pytest.mark.xdist_group(item.path.stem))
            if item.cell.id in cells_that_simulate(item.path):
                item.add_marker("slow")


@pytest.fixture(autouse=True)
def _qlib_in_docstrings(doctest_namespace):
    doctest_namespace["qlib"] = qlib
