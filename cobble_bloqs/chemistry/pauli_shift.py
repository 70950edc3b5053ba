"""The symmetry shift that makes the Pauli form cheapest (LP-BLISS, Patel et al. 2024).

Subtracting (Q(ξ) + s)(Q(1) − ν) takes ξ⊗1 + 1⊗ξ from g, adds νξ − s to T, and adds sν to c. Then

    λ = Σ|T_pq| + ¼ Σ|g_pqrs| + ⅛ Σ|g_pqrs − g_psrq|.

No term holds an off-diagonal ξ_pq together with another unknown, so each is a weighted median.
The diagonal and s, which alone move the identity's coefficient, take a small linear program.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from cobble_bloqs.chemistry.determinant import Determinant
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.pauli_form import (
    pauli_constant,
    pauli_size,
    significant,
    without_round_off,
)
from cobble_bloqs.errors import CobbleError

# Many shifts tie. Weights that differ by this share pick one, whatever the round-off or the scale.
_TIE_BREAK = 1e-7
# The least that HiGHS takes. It has to see the tie-break.
_SOLVER_TOLERANCE = 1e-10
# λ − slope·c is unbounded past a slope of 1, which a full or an empty shell comes close to.
_STEEPEST = 1 - 1e-6
# The search for the least λ_eff ends once no shift can gain this share.
_LEAST_GAIN = 1e-4


def shifted_for_paulis(
    integrals: Integrals, electrons: int, determinant: Determinant | None = None
) -> Integrals:
    """Integrals whose Hamiltonian is the same on states of that many electrons.

    Their Pauli form has the least one-norm λ without the identity. Given a determinant of energy
    E, it has the least √(λ² − (c − E)²) instead, where c > E is the identity's coefficient.
    """
    orbitals = len(integrals.h)
    if not 0 <= electrons <= 2 * orbitals:
        raise CobbleError(f"{orbitals} orbitals cannot hold {electrons} electrons.")
    excess = electrons - orbitals
    centred = integrals.centred()[0], *significant(integrals)
    xi = _off_diagonal(*centred[1:], excess)
    program = _DiagonalProgram(*centred[1:], excess)
    if determinant is None:
        unknowns = program.solve(0.0)
    else:
        norm = pauli_size(_shifted(*centred, excess, xi, 0.0))[1]
        unknowns = _least_effective(program, norm, pauli_constant(integrals) - determinant.energy)
    return _shifted(*centred, excess, xi + np.diag(unknowns[:-1]), unknowns[-1])


def _shifted(
    constant: float, one_body: np.ndarray, g: np.ndarray, excess: int, xi: np.ndarray, s: float
) -> Integrals:
    """Cancellations are made exact here, since only here are the sizes of their parts known."""
    g, one = g.copy(), np.eye(len(xi))
    # The linear program's round-off is relative to its largest unknown.
    size = abs(xi) + one * max(abs(np.diag(xi)).max(), abs(s) / max(abs(excess), 1))
    one_body = without_round_off(
        one_body + excess * xi - s * one, abs(one_body) + max(abs(excess), 1) * size
    )
    coulomb, exchange = np.einsum("pqrr->pqr", g), np.einsum("prrq->pqr", g)
    parts = abs(coulomb) + size[:, :, None]
    moved = without_round_off(coulomb - (xi[:, :, None] + one[:, :, None] * np.diag(xi)), parts)
    cancels = (without_round_off(moved - exchange, parts) == 0) & _third_orbitals(len(xi))
    coulomb[...] = np.einsum("rrpq->pqr", g)[...] = np.where(cancels, exchange, moved)
    return Integrals.from_centred(constant + s * excess, one_body, g)


def _third_orbitals(orbitals: int) -> np.ndarray:
    """Whether r is neither p nor q, so that (pq|rr) − (pr|rq) is a term."""
    p, q, r = np.ogrid[:orbitals, :orbitals, :orbitals]
    return (r != p) & (r != q)


def _off_diagonal(one_body: np.ndarray, g: np.ndarray, excess: int) -> np.ndarray:
    """Each ξ_pq of least 2|T_pq + νξ| + Σ_r |(pq|rr) − ξ| + Σ_r |(pq|rr) − (pr|rq) − ξ|."""
    one_body = one_body[:, :, None]
    coulomb, exchange = np.einsum("pqrr->pqr", g), np.einsum("prrq->pqr", g)
    values = np.dstack([-one_body / (excess or 1), coulomb, coulomb - exchange])
    weights = np.dstack(
        [np.full(one_body.shape, 2 * abs(excess)), np.ones(coulomb.shape), _third_orbitals(len(g))]
    )
    order = values.argsort(kind="stable")
    below = np.take_along_axis(weights, order, 2).cumsum(axis=2)
    middle = (2 * below >= below[:, :, -1:]).argmax(axis=2, keepdims=True)
    upper = np.triu(np.take_along_axis(values, np.take_along_axis(order, middle, 2), 2)[:, :, 0], 1)
    return upper + upper.T


class _DiagonalProgram:
    """The terms Σ weights·|targets − rows·x| of λ that hold x = (ξ_00, ξ_11, …, s).

    The identity's coefficient gains lift·x.
    """

    def __init__(self, one_body: np.ndarray, g: np.ndarray, excess: int) -> None:
        n = len(g)
        (p, r), (a, b) = np.triu_indices(n), np.triu_indices(n, 1)
        unit = sparse.eye_array(n + 1, format="csr")
        self.rows = sparse.vstack(
            [unit[[n] * n] - excess * unit[:n], unit[p] + unit[r], unit[a] + unit[b]]
        )
        self.targets = np.hstack([np.diag(one_body), g[p, p, r, r], g[a, a, b, b] - g[a, b, b, a]])
        self.weights = np.hstack([np.ones(n), np.where(p == r, 0.25, 0.5), np.full(len(a), 0.5)])
        self.lift = np.append(np.full(n, -0.5), excess)

    def norm(self, x: np.ndarray) -> float:
        return self.weights @ abs(self.targets - self.rows @ x)

    def solve(self, slope: float) -> np.ndarray:
        """The x of least λ − slope·c, from the dual program: that has a row for each unknown."""
        scale = abs(self.targets).max() or 1.0
        limits = self.weights * (
            1 + _TIE_BREAK * np.random.default_rng(0).random(len(self.weights))
        )
        result = linprog(
            -self.targets / scale,
            A_eq=self.rows.T,
            b_eq=-slope * self.lift,
            bounds=np.column_stack([-limits, limits]),
            method="highs-ds",
            options={
                "presolve": False,
                "primal_feasibility_tolerance": _SOLVER_TOLERANCE,
                "dual_feasibility_tolerance": _SOLVER_TOLERANCE,
            },
        )
        if not result.success:
            raise CobbleError(f"No symmetry shift was found: {result.message}")
        return -scale * result.eqlin.marginals


class _Corner(NamedTuple):
    """The shift x of least λ − slope·depth, where depth = c − E."""

    slope: float
    norm: float
    depth: float
    x: np.ndarray


def effective_alpha(norm: float, depth: float) -> float:
    depth = max(depth, 0.0)
    return math.sqrt(norm - depth) * math.sqrt(norm + depth) if depth < norm else 0.0


def _least_effective(program: _DiagonalProgram, norm: float, depth: float) -> np.ndarray:
    """The x of least λ_eff, given λ and c − E at x = 0.

    The least λ at each depth is a convex polygon, and λ_eff is concave, so a corner is best.
    Between two known corners the polygon lies above their tangents, and λ_eff where those meet
    bounds all that is between. Following the gradient alone would stop at a local minimum.
    """
    fixed = norm - program.norm(np.zeros_like(program.lift))

    def corner(slope: float) -> _Corner:
        x = program.solve(slope)
        return _Corner(slope, max(fixed + program.norm(x), 0), depth + program.lift @ x, x)

    def value(point: _Corner) -> float:
        return effective_alpha(point.norm, point.depth)

    def keep(a: _Corner, b: _Corner) -> None:
        width, rise = b.depth - a.depth, b.norm - a.norm
        slack = _TIE_BREAK * b.norm
        if a.slope * width + slack < rise < b.slope * width - slack:
            run = (b.slope * width - rise) / (b.slope - a.slope)
            bound = effective_alpha(a.norm + a.slope * run, a.depth + run)
            heapq.heappush(gaps, (bound, rise / width, a, b))

    gaps: list[tuple[float, float, _Corner, _Corner]] = []
    ends = corner(0.0), corner(_STEEPEST)
    best = min(ends, key=value)
    keep(*ends)
    while gaps and gaps[0][0] < (1 - _LEAST_GAIN) * value(best):
        _, slope, a, b = heapq.heappop(gaps)
        best = min(best, between := corner(slope), key=value)
        keep(a, between)
        keep(between, b)
    return best.x
