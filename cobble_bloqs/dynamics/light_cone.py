"""A local observable after an evolution, on the few qubits that can reach it in that time.

Let C_a(s) bound ‖[P_a(s), O]‖ for each term h_a·P_a, evolved by the terms that are kept. Then

    C_a′ = 2·Σ |h_b|·C_b over the kept b that anticommute with a,

and dropping the others moves the evolved O by at most Σ |h_a|·∫C_a ds over those.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache

import attrs
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import expm_multiply

from cobble_bloqs.algorithms.expectation import Expectation, expectation
from cobble_bloqs.core.assumptions import assumptions
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.dynamics.evolutions import evolved_by
from cobble_bloqs.dynamics.formulas.reading import strings_of
from cobble_bloqs.dynamics.formulas.strings import Pairs, Strings
from cobble_bloqs.dynamics.formulas.system import as_strings, system_of, weights_of
from cobble_bloqs.dynamics.formulas.terms import as_monomials, generators
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.matrices.paulis.monomials import Algebra, Monomial
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.matrices.states.basis_state import BasisState
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.scalars import Scalar
from cobble_bloqs.support.sizes import least_where

# A cone of more terms takes over a second to bound, and saves little on any lattice we can list.
_MOST_TERMS = 50_000
# The bound grows as the exponential of its rate × t, and past this it overflows a float.
_MOST_EXPONENT = 700

Weights = Mapping[Monomial, float]


@attrs.frozen(eq=False, repr=False, slots=False)
class ConeExpectation(Expectation):
    """An expectation on some of a system's qubits, in their order.

    Args:
        cone_error: What the terms that were dropped can move the value by.
        notes: The assumptions of the whole system.
    """

    cone_error: float = attrs.field(kw_only=True)
    notes: tuple[str, ...] = attrs.field(kw_only=True)

    @property
    def construction(self) -> str:
        return f"light cone of {self.system_bitsize} qubits"

    def _find_epsilon(self) -> Scalar:
        return super()._find_epsilon() + self.cone_error

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        yield from self.notes


def light_cones(task: Expectation, least: float, most: float) -> Iterator[ConeExpectation]:
    """The task on each cone whose error is at most `most`, down to the first below `least`.

    Raises:
        CobbleError: Its observable or its Hamiltonian is no sum of Pauli terms.
    """
    evolution, factors = _evolution_and_factors(task.column)
    if evolution is None or (source := evolved_by(evolution)) is None or not factors:
        return
    hamiltonian, t = source
    is_basis = all(isinstance(factor, BasisState) for factor in factors)
    algebra, terms, observed = _monomials(hamiltonian, task.observable, is_basis)
    if not any(observed) or not terms:
        return
    cone, norm = _Cone(algebra, terms, observed, abs(t)), math.prod(f.alpha for f in factors)
    for shell in cone.shells_within(least / norm**2, most / norm**2):
        kept = cone.terms_within(shell)
        qubits, start = _restricted(factors, {q for each in (*kept, *observed) for q, _ in each})
        if len(qubits) == algebra.qubits:
            return
        column = norm / start.alpha * start if norm != start.alpha else start
        if kept:
            column = evolve(_on(qubits, kept, algebra.fermionic), t, task.error) @ column
        O = _on(qubits, observed, algebra.fermionic)  # noqa: E741
        observable = O + task.shift if task.shift else O
        small = expectation(observable, column, task.error, confidence=task.confidence)
        arguments = {field.name: getattr(small, field.name) for field in attrs.fields(Expectation)}
        yield ConeExpectation(
            **arguments, cone_error=cone.error(shell) * norm**2, notes=assumptions(hamiltonian)
        )


def _evolution_and_factors(column: Encoding) -> tuple[Encoding | None, list[Encoding]]:
    """For U @ kron(columns), U and those columns."""
    column = _bare(column)
    if not isinstance(column, Product) or len(column.factors) != 2 or column.power != 1:
        return None, []
    factors, waiting = [], [column.factors[1]]
    while waiting:
        if isinstance(node := _bare(waiting.pop()), Tensor):
            waiting += node.factors[::-1]
        else:
            factors.append(node)
    # The α of a post-selected column is not its norm.
    is_plain = all(isinstance(each, Column) for each in factors)
    return _bare(column.factors[0]), factors if is_plain else []


def _bare(node: Encoding) -> Encoding:
    while isinstance(node, Reshaped):
        node = node.operand
    return node


def _monomials(
    hamiltonian: Encoding, observable: Encoding, is_basis: bool
) -> tuple[Algebra, Weights, Weights]:
    """Modes can be dropped only from a basis state, and for an observable that keeps the parity."""
    system, strings = system_of(hamiltonian), strings_of(observable)
    algebra = Algebra(hamiltonian.system_bitsize, system.fermionic)
    terms = weights_of(system.every_term())
    if system.fermionic and (not is_basis or any(x.bit_count() % 2 for x, _ in strings)):
        spins = Algebra(algebra.qubits, False)
        algebra, terms = spins, dict(as_monomials(dict(as_strings(terms, algebra)), spins))
    return algebra, terms, dict(as_monomials(strings, algebra))


def _restricted(factors: list[Encoding], needed: set[int]) -> tuple[list[int], Encoding]:
    """The qubits of the factors that hold a needed one, and the state on those."""
    qubits, kept, first = [], list[Encoding](), 0
    for factor in factors:
        width = factor.system_bitsize
        if width > 1:
            own = sorted(q for q in needed if first <= q < first + width)
        else:
            own = [first] if first in needed else []
        if own and isinstance(factor, BasisState):
            bits = "".join(str(factor.k >> (first + width - 1 - q) & 1) for q in own)
            kept.append(BasisState(len(own), int(bits, 2)))
            qubits += own
        elif own:
            kept.append(factor)
            qubits += range(first, first + width)
        first += width
    return qubits, kept[0] if len(kept) == 1 else Tensor(kept)


def _on(qubits: list[int], weights: Weights, fermionic: bool) -> PauliSum:
    places = {qubit: place for place, qubit in enumerate(qubits)}
    moved = {tuple((places[q], letter) for q, letter in each): w for each, w in weights.items()}
    bits, values = zip(*sorted(as_strings(moved, Algebra(len(qubits), fermionic))), strict=True)
    return PauliSum(PauliTable.from_bits(len(qubits), bits, values))


class _Cone:
    """Shell 0 is the terms that anticommute with the observable, shell 1 those that anticommute
    with one of them, and so on."""

    def __init__(self, algebra: Algebra, terms: Weights, observed: Weights, t: float) -> None:
        strings, self._terms, self._t = Strings(2 * algebra.qubits, algebra.fermionic), terms, t
        rows = strings.rows(list(map(generators, terms)))
        clashes = strings.clashes(rows)

        def anticommuting(others: np.ndarray) -> sparse.csr_array:
            pairs = Pairs.of(strings.incidence(others), clashes)
            return sparse.csr_array((np.ones(len(pairs.terms)), pairs), (len(others), len(rows)))

        self._graph, self._sizes = anticommuting(rows), abs(np.array(list(terms.values())))
        at_first = anticommuting(strings.rows(list(map(generators, observed))))
        self._start = at_first.T @ (2 * abs(np.array(list(observed.values()))))
        sources = np.flatnonzero(self._start)
        self._shells = np.full(len(rows), np.inf)
        if len(sources):
            self._shells = dijkstra(self._graph, indices=sources, unweighted=True, min_only=True)
        self.error = cache(self._find_error)

    def terms_within(self, shell: int) -> Weights:
        pairs = zip(self._terms.items(), self._shells, strict=True)
        return dict(term for term, own in pairs if own <= shell)

    def _find_error(self, shell: int) -> float:
        near = np.flatnonzero(self._shells <= shell + 1)
        sizes, is_kept = self._sizes[near], self._shells[near] <= shell
        rates = self._graph[near][:, near] * (2 * sizes * is_kept)
        if is_kept.all():
            return 0.0
        if self._t * rates.sum(axis=1).max() > _MOST_EXPONENT:
            return math.inf
        # A last row adds up what the dropped terms do.
        flow = sparse.vstack([rates, sparse.csr_array([sizes * ~is_kept])], "csr")
        flow.resize(len(near) + 1, len(near) + 1)
        return float(expm_multiply(self._t * flow, np.append(self._start[near], 0), traceA=0)[-1])

    def shells_within(self, least: float, most: float) -> Iterator[int]:
        reached = np.sort(self._shells[np.isfinite(self._shells)])[:_MOST_TERMS]
        last, high = int(reached.max(initial=0)), 1
        while self.error(high := min(high, last)) > most:
            if high == last:
                return
            high *= 2
        for shell in range(least_where(lambda k: self.error(k) <= most, high // 2, high), last + 1):
            yield shell
            if self.error(shell) < least:
                return
