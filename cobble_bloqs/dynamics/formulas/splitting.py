"""A Hamiltonian split into parts, with the error of a step for any order of them."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.dynamics.formulas.bound import Bounds, series_length
from cobble_bloqs.dynamics.formulas.groups import groups_of
from cobble_bloqs.dynamics.formulas.lattice import NEEDS_NUMBERS, Lattice
from cobble_bloqs.dynamics.formulas.layers import TermArrays, layers_and_parts
from cobble_bloqs.dynamics.formulas.phasing import Counts, Group, counts_for
from cobble_bloqs.dynamics.formulas.schedules import schedules_for
from cobble_bloqs.dynamics.formulas.schemes import Scheme
from cobble_bloqs.dynamics.formulas.strings import Strings
from cobble_bloqs.dynamics.formulas.system import System, system_of
from cobble_bloqs.dynamics.formulas.terms import Term, generators
from cobble_bloqs.dynamics.formulas.tower import NEEDED_DEPTH, Stretch, tower_of
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import largest


class Splitting:
    """Work on the bound waits until one is asked for. Weights are held over `scale`."""

    def __init__(self, system: System, t: Scalar, tolerance: float) -> None:
        self.system, self._t = system, t
        copies: dict[Scalar, Count] = defaultdict(int, {1.0: 0})
        for term in system.terms:
            copies[term.weight] += term.copies
            copies[-term.weight] += 0  # A fermionic term may have the other sign elsewhere.
        self.schedules = schedules_for(copies, t, tolerance)
        self.scale = (
            max((abs(self.schedules.sized[t.weight][0]) for t in system.terms), default=0) or 1
        )
        self.arrays = self._arrays(system.terms, system.qubits)
        layers, self._part_of = layers_and_parts(self.arrays, [term.key for term in system.terms])
        self._layer_of = {term.key: int(k) for term, k in zip(system.terms, layers, strict=True)}
        self.parts = range(int(self._part_of.max(initial=-1)) + 1)
        self.counts, self.bound = cache(self._find_counts), cache(self._find_bound)

    def _arrays(self, terms: Sequence[Term], qubits: int) -> TermArrays:
        strings = Strings(2 * qubits, self.system.fermionic)
        sized = np.reshape([self.schedules.sized[term.weight] for term in terms], (-1, 2))
        rows = strings.rows([generators(term.monomial) for term in terms])
        return TermArrays(strings, rows, sized[:, 0] / self.scale, sized[:, 1].astype(int))

    def groups(self, terms: Sequence[Term], batch: int | None) -> list[list[Group]]:
        """The groups of each part, layer by layer. With a batch of one, no strings are tied."""
        by_layer, found = defaultdict(list), [list[Group]() for _ in self.parts]
        for term in terms:
            by_layer[self._layer_of[term.key]].append(term)
        for layer, own in sorted(by_layer.items()):
            groups = groups_of(own, self.schedules, self.system.fermionic, may_tie=batch != 1)
            found[self._part_of[layer]] += groups
        return found

    def _find_counts(self, batch: int | None) -> list[Counts]:
        """Of one exponential of each part."""
        found = []
        for groups in self.groups(self.system.terms, batch):
            each, gates = [counts_for(group, batch) for group in groups], Counter[Gate]()
            for counts in each:
                gates.update(counts.gates)
            found.append(Counts(gates, sum(c.turns for c in each), largest(c.work for c in each)))
        return found

    @cached_property
    def largest_group(self) -> int:
        """The most strings that turn by one angle at once. A tie counts for three."""
        groups = (group for part in self.groups(self.system.terms, 1) for group in part)
        return max((group.count for group in groups), default=0)

    def _find_bound(self, scheme: Scheme, order: tuple[int, ...]) -> np.ndarray:
        """c, such that a step of τ errs by at most `cells` × Σ c[k]·(scale·τ)^(k+1)."""
        if len(order) < 2:
            return np.zeros(1)
        return self._bounds.of(scheme.stages(order), scheme.is_symmetric)

    @cached_property
    def _endless(self) -> dict[int, int]:
        """The period of each axis along which one cell serves for the bound."""
        lattice, found = self.system.lattice, {}
        for axis, length in enumerate(lattice.lengths if lattice else ()):
            assert lattice is not None
            # On a shorter axis the bound would have to stop before the order of the best formula.
            is_long = is_symbolic(length) or length > NEEDED_DEPTH * (lattice.widths[axis] - 1)
            period = self._period(lattice, axis) if lattice.is_periodic and is_long else None
            if is_symbolic(length) and period != 1:
                raise CobbleError(NEEDS_NUMBERS)
            if period is not None:
                found[axis] = period
        return found

    def _period(self, lattice: Lattice, axis: int) -> int | None:
        """The least step along the axis that takes each part to itself."""
        stride, length = lattice.cell * math.prod(lattice.model[axis + 1 :]), lattice.model[axis]
        parts = {t.monomial: self._part_of[self._layer_of[t.key]] for t in self.system.terms}

        def moved(qubit: int, step: int) -> int:
            place = qubit // stride % length
            return qubit + ((place + step) % length - place) * stride

        for step in range(1, lattice.periods[axis] + 1):
            if length % step == lattice.periods[axis] % step == 0 and all(
                parts.get(tuple(sorted((moved(q, step), letter) for q, letter in monomial))) == part
                for monomial, part in parts.items()
            ):
                return step
        return None

    @property
    def cells(self) -> Count:
        lengths = self.system.lattice.lengths if self.system.lattice else ()
        return math.prod(lengths[a] // p if p > 1 else lengths[a] for a, p in self._endless.items())

    @property
    def least_length(self) -> int:
        """From which on a symbolic length has the bound of the formula."""
        return max(self.system.lattice.reaches) if self.system.lattice else 0

    @cached_property
    def _bounds(self) -> Bounds:
        lattice, terms, arrays, axes = self.system.lattice, self.system.terms, self.arrays, []
        if lattice is not None:
            box = tuple(
                lattice.roomy_length(axis) if axis in self._endless else length
                for axis, length in enumerate(lattice.model)
            )
            terms = terms if box == lattice.model else lattice.terms(box)
            arrays = self._arrays(terms, lattice.cell * math.prod(box))
            axes = [self._stretch(lattice, box, axis) for axis in range(len(box))]
        parts = self._part_of[[self._layer_of[term.key] for term in terms]]
        shapes = self.schedules.shapes
        tower = tower_of(arrays, parts, axes, series_length(shapes, NEEDED_DEPTH))
        return Bounds(
            tower, shapes, 1 if self.schedules.are_constant else abs(self._t) * self.scale
        )

    def _stretch(self, lattice: Lattice, box: tuple[int, ...], axis: int) -> Stretch:
        stride, length = 2 * lattice.cell * math.prod(box[axis + 1 :]), lattice.lengths[axis]
        place = stride, box[axis], lattice.reaches[axis]
        if axis not in self._endless:
            return Stretch(*place, lattice.periods[axis], lattice.copies_at(axis))
        most_span = math.inf if is_symbolic(length) else length - lattice.widths[axis] + 1
        return Stretch(*place, self._endless[axis], most_span=most_span)


@lru_cache(maxsize=4)
def splitting_of(hamiltonian: Encoding, t: Scalar, tolerance: float) -> Splitting:
    """`t` and the `tolerance` of the fit matter only with a schedule."""
    return Splitting(system_of(hamiltonian), t, tolerance)
