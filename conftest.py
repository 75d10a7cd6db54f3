import pytest
from hypothesis import settings

import qlib

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _qlib_in_docstrings(doctest_namespace):
    doctest_namespace["qlib"] = qlib
