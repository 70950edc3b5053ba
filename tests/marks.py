"""Cases that `make test` leaves to `make test-slow`."""

import pytest


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def slow_after(count, cases):
    """Cases of one parameter, of which only the first `count` are quick."""
    return [case if k < count else slow(case) for k, case in enumerate(cases)]


def slow_among(cases, *chosen):
    assert set(chosen) <= set(cases)
    return [slow(case) if case in chosen else case for case in cases]
