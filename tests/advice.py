"""Matters of taste are warnings, which pytest lists at the end. They never fail a test."""

import warnings


class Advice(UserWarning):
    pass


def advise(place, remedy):
    warnings.warn(f"{place}: {remedy}", Advice, stacklevel=2)
