"""Phases for a real polynomial of one parity, from a choice of solvers."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.norms import laurent, sup_norm
from cobble_bloqs.polynomials.phases.layers import check_error, default_tolerance, multiply_out
from cobble_bloqs.polynomials.phases.newton import MAX_NEWTON_DEGREE, newton_phases
from cobble_bloqs.polynomials.phases.nlft import nlft_phases
from cobble_bloqs.polynomials.phases.peers import pennylane_phases, pyqsp_phases
from cobble_bloqs.polynomials.series import check_degree, sample

PhaseSolver = Callable[[np.ndarray], np.ndarray]


def _own_solvers(chebyshev: np.ndarray) -> list[PhaseSolver]:
    degree = len(chebyshev) - 1
    if degree > MAX_NEWTON_DEGREE:
        return [nlft_phases]
    # The complement's FFT grows as 1/√margin, while Newton's steps hardly change.
    close_to_one = abs(sample(chebyshev, 64 * (degree + 1))).max() > 0.9995
    if close_to_one:
        return [newton_phases, _newton_just_below, nlft_phases]
    return [nlft_phases, newton_phases]


def _newton_just_below(chebyshev: np.ndarray) -> np.ndarray:
    """Newton's method stalls on a flat maximum that touches 1, so spend some tolerance."""
    return newton_phases(chebyshev * (1 - 5e-11))


# For each name, the solvers to try in turn on a given polynomial.
SOLVERS: dict[str, Callable[[np.ndarray], list[PhaseSolver]]] = {
    "auto": _own_solvers,
    "pyqsp": lambda _: [pyqsp_phases],
    "pennylane": lambda _: [pennylane_phases],
}


def check_solver(solver: str) -> None:
    if not isinstance(solver, str) or solver not in SOLVERS:
        raise CobbleError(f"Unknown solver {solver!r}. Choose one of: {', '.join(SOLVERS)}.")


def qsp_phases(chebyshev_coeffs: Iterable[Any], solver: str = "auto") -> np.ndarray:
    """The angles with which quantum signal processing applies a polynomial p.

    They satisfy Re⟨0|exp(iφ₀Z) ∏ₖ W(x) exp(iφₖZ)|0⟩ = p(x), where W(x) = exp(i·arccos(x)·X).

    Args:
        chebyshev_coeffs: A real, even or odd polynomial p with |p| ≤ 1 on [−1, 1], as Chebyshev
            coefficients from degree 0 up.
        solver: "auto" for our own, "pyqsp" or "pennylane".

    Returns:
        An array of d + 1 angles in radians, φ₀ first, for p of degree d.

    Raises:
        CobbleError: p has no phases, or the solver's answer misses p by more than 1e-10
            (1e-15·d past degree 10⁵).

    Example:
        >>> import cobble_bloqs as cb
        >>> import math
        >>> phases = cb.qsp_phases([0, 0.5])  # p(x) = x/2
        >>> len(phases), round(math.cos(sum(phases)), 6)  # The cosine is p(1).
        (2, 0.5)
    """
    check_solver(solver)
    chebyshev = _real_series(chebyshev_coeffs)
    check_degree(len(chebyshev) - 1, "Use a shorter polynomial.")
    if abs(chebyshev[-2::-2]).sum() > 1e-11:
        raise CobbleError(
            "QSP needs an even or an odd polynomial, and this one has both parities. "
            "Solve its two halves apart, or use Poly."
        )
    norm = sup_norm(chebyshev)
    if norm > 1 + 1e-11:
        raise CobbleError(f"QSP needs a sup-norm of at most 1, not {norm:.12g}. Scale p down.")
    return solve_phases(chebyshev, solver, default_tolerance(len(chebyshev) - 1))


def _real_series(coefficients: Any) -> np.ndarray:
    try:
        values = np.array(list(coefficients), complex)
    except (TypeError, ValueError) as error:
        raise CobbleError("Chebyshev coefficients must be a sequence of numbers.") from error
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all() or values.imag.any():
        raise CobbleError("Chebyshev coefficients must be one or more finite real numbers.")
    wrong_length = len(values) > 1 and abs(values[-1::-2]).sum() < abs(values[-2::-2]).sum()
    return values.real[:-1] if wrong_length and abs(values[-1]) < 1e-14 else values.real


def solve_phases(chebyshev: np.ndarray, solver: str, tolerance: float) -> np.ndarray:
    """Checked phases for a polynomial that is known to have them."""
    if abs(chebyshev[:-1]).sum() <= tolerance / 2:
        phases = np.zeros(len(chebyshev))
        phases[0] = np.arccos(np.clip(chebyshev[-1], -1, 1))
        return phases
    *first, last = SOLVERS[solver](chebyshev)
    for solve in first:
        try:
            return _checked(solve(chebyshev), chebyshev, solver, tolerance)
        except CobbleError:
            continue
    return _checked(last(chebyshev), chebyshev, solver, tolerance)


def _checked(
    phases: np.ndarray, chebyshev: np.ndarray, solver: str, tolerance: float
) -> np.ndarray:
    if len(phases) != len(chebyshev):
        raise CobbleError(f"The {solver} solver gave {len(phases)} phases, not {len(chebyshev)}.")
    # In the X basis, with a quarter turn about Z, phases are real rotations and W is the shift.
    cos, sin = np.cos(phases), np.sin(phases)
    product = multiply_out(np.array([[cos, sin], [-sin, cos]]).transpose(2, 0, 1))
    difference = -laurent(chebyshev)
    difference[::2] += (product[0, 0] + product[1, 1]) / 2
    check_error(difference, tolerance, solver)
    return phases
