"""The runs and the windows of phase estimation, against the chances that they stand for."""

import math

import numpy as np
import pytest
import sympy
from scipy.signal import fftconvolve
from scipy.signal.windows import dpss

from cobble_bloqs.algorithms.phases.sampling import Losses, most_losses, sampling_for
from cobble_bloqs.polynomials import windows


def worst_failure(overlap, runs, miss, losses):
    """Of the least of the runs, where the ground state turns away from the starting state.

    Half of a run's misses are too low, and so are all false levels. An excited level reads too
    high unless it misses.
    """
    on_ground = math.cos(math.acos(overlap**0.5) + math.asin(losses.turn)) ** 2
    too_low, right = miss / 2 + losses.stray**2, on_ground * (1 - miss)
    return 1 - (1 - too_low) ** runs + (1 - too_low - right) ** runs


def losses_of(kind, overlap, failure):
    most = most_losses(overlap, failure)
    return {"none": Losses(), "turn": Losses(most.turn), "both": most}[kind]


each_plan = pytest.mark.parametrize(
    ("overlap", "failure"), [(0.5, 0.05), (0.1, 0.05), (0.01, 0.3), (1e-3, 0.05), (0.02, 1e-3)]
)
each_loss = pytest.mark.parametrize("kind", ["none", "turn", "both"])


@each_plan
@each_loss
def test_the_runs_use_their_chance_to_fail_and_no_more(overlap, failure, kind):
    losses = losses_of(kind, overlap, failure)
    found = worst_failure(overlap, *sampling_for(overlap, failure, losses), losses)
    assert 0.85 * failure <= found <= failure * (1 + 1e-6)


@each_plan
@each_loss
def test_a_formula_for_the_runs_holds_at_numbers(overlap, failure, kind):
    p = sympy.Symbol("p", positive=True)
    formulas = sampling_for(p, failure, losses_of(kind, p, failure))
    runs, miss = (float(each.subs(p, overlap)) for each in formulas)
    assert worst_failure(overlap, runs, miss, losses_of(kind, overlap, failure)) <= failure


@pytest.mark.parametrize("width", [0.05, 3e-3, 2e-4])
@pytest.mark.parametrize("miss", [0.05, 1e-3, 1e-5])
def test_a_windows_spectrum_leaves_only_its_miss_outside(width, miss):
    """The integral is exact, by the window's autocorrelation. Reading rounds by half a cell."""
    levels, bits, heights = windows.confidence_window(width, miss)
    window, within = np.repeat(heights, levels // len(heights)), width - np.pi / 2**bits
    kernel = within / np.pi * np.sinc(within / np.pi * np.arange(1 - levels, levels))
    hit = fftconvolve(window, window[::-1]) @ kernel / (window @ window)
    assert 0.7 * miss <= 1 - hit <= miss * (1 + 1e-6)


@pytest.mark.parametrize("miss", [0.05, 1e-2, 1e-3, 1e-4, 1e-6])
def test_the_prolate_constant_and_its_bound_against_slepians_window(miss):
    def missed(constant):
        return 1 - dpss(2000, constant / np.pi, Kmax=1, return_ratios=True)[1][0]

    bound = windows.prolate_bound(-math.log(miss))
    assert missed(windows.prolate_constant(miss)) == pytest.approx(miss, rel=1e-3)
    assert missed(bound) <= miss <= missed(bound / 1.045)
