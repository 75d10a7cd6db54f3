"""Lecturers have handed these papers out, so a seed must keep its numbers, answers and version."""

import pytest

from course.homework import final, sheets
from tests.released import RECORD, SEEDS, problems


def changed(seed):
    released, today = RECORD["homework"][str(seed)], problems(seed)
    return [name for name in released if today.get(name) != released[name]]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_seed_still_gives_its_released_papers(seed):
    assert not changed(seed)


def test_other_numbers_in_one_problem_of_the_final_are_noticed(monkeypatch):
    def set_problem(recipe, seed, *twin, original=sheets.set_problem):
        return original(recipe, seed + (recipe is list(final.PROBLEMS)[2]), *twin)

    monkeypatch.setattr(sheets, "set_problem", set_problem)
    assert changed(7) == ["final, problem 3"]
