import pytest

from tests.accuracy_cases import PROMISES


@pytest.mark.parametrize("promise", PROMISES, ids=lambda promise: promise.name)
def test_error_against_many_digit_arithmetic(promise):
    assert promise.error() < promise.bound
