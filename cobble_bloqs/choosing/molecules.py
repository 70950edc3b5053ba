"""A molecule's Hamiltonian in its two forms, for its energy or as a program."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from cobble_bloqs.algorithms.molecular_energy import EnergyRequest
from cobble_bloqs.chemistry.forms import FACTORIZED, PAULI, Hamiltonians, hamiltonians_of
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.chemistry.noted import noted
from cobble_bloqs.chemistry.pauli_form import pauli_constant, pauli_size
from cobble_bloqs.choosing.forms.factorized import Factors
from cobble_bloqs.choosing.goal import Goal, Resets
from cobble_bloqs.choosing.parts.ways import Ways
from cobble_bloqs.choosing.plans import plans_of
from cobble_bloqs.choosing.refusals import cheapest_point
from cobble_bloqs.choosing.search import Lead, Point, by_rising_cost, searching
from cobble_bloqs.choosing.task import Task
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.settings import Settings, require_among
from cobble_bloqs.errors import CobbleError, warn_at_caller
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI
from cobble_bloqs.matrices.limits import MAX_TERMS
from cobble_bloqs.support.checks import as_real
from cobble_bloqs.support.scalars import is_symbolic

# Lattices and anticommuting groups beat the forecast of a lookup of Pauli terms by less than this.
_BELOW_FORECAST = 2.5
# Of chemical accuracy, this is the 0.3 mHa within which coupled cluster follows better methods.
# Where spin symmetry breaks, the fit takes twice that.
_FIT_SHARE = 3 / 16


def _leads(
    forms: Hamiltonians,
    leads_on: Callable[[Encoding, str], Iterable[Lead | Point]],
    calls: float,
    method: str = "auto",
) -> Iterator[Lead | Point]:
    """The Pauli form is slow to build, and so waits behind a forecast of its cost.

    Args:
        calls: The fewest calls of the Hamiltonian in the whole, for each unit of its effective α.
    """
    method = FACTORIZED if forms.molecule.fit else method
    if method != PAULI and not forms.is_constant:
        squares = forms.squares
        yield from leads_on(Factors(squares) + squares.centre, FACTORIZED)
    if method == FACTORIZED and not forms.is_constant:
        return
    if method == PAULI or pauli_size(forms.molecule.integrals)[0] <= MAX_TERMS:
        integrals = forms.pauli_integrals
        terms, alpha = pauli_size(integrals)
        ands = min(terms, 2 * math.sqrt(terms * 8 * forms.molecule.orbitals))
        weight = calls * forms.effective_alpha(pauli_constant(integrals), alpha)
        cost = 0, T_PER_TOFFOLI * ands * weight / _BELOW_FORECAST
        yield Lead(cost, 2 * forms.molecule.orbitals, lambda: leads_on(forms.paulis, PAULI))


class _EnergyTask(Task):
    def finished(self, whole: Any) -> Node:
        """Rounding moves the constant of a factorized Hamiltonian."""
        return whole.with_constant_out()


def fitted_leads(request: EnergyRequest, goal: Goal) -> Iterator[Lead | Point]:
    """Where no fit can be trusted, it says why, and the rigorous circuits stand alone."""
    if request.molecule.fit is not None:
        return
    try:
        share = _FIT_SHARE * (2 if request.molecule.breaks_spin_symmetry else 1)
        fitted = request.fitted(share * goal.epsilon)
    except CobbleError as error:
        warn_at_caller(f"No fitted circuit is offered. {error}")
        return
    yield from energy_leads(fitted, goal, asked=request)


def heuristic_fit(molecule: Molecule, epsilon: float) -> Molecule | None:
    """The fit that `heuristic=True` tries at this whole error, or None with a warning why."""
    request = EnergyRequest.of(molecule, epsilon, None, 1, None, None)
    leads = fitted_leads(request, Goal(epsilon, Resets.ALL, is_whole=True))
    with searching():
        point: Any = next(by_rising_cost(leads), None)
    return None if point is None else point.node.molecule


def energy_leads(
    request: EnergyRequest, goal: Goal, asked: EnergyRequest | None = None
) -> Iterator[Lead | Point]:
    """Each circuit remembers the request that was `asked`, if that is another."""
    forms = hamiltonians_of(request.molecule, "ground")

    def leads_on(H: Encoding, method: str) -> Iterator[Lead | Point]:
        whole = request.on(H, method, goal.epsilon).changed(request=asked or request)
        _ = whole.repetitions  # It refuses what no circuit can do.
        ways = Ways(whole, goal)
        for plan in plans_of(whole, goal) if method == PAULI else [whole]:
            yield from _EnergyTask(plan, goal, ways).leads()

    # No window takes fewer steps than the sine's for an RMS error, unless it is mostly wrong.
    return _leads(forms, leads_on, min(request.confidence or 1, 1) / goal.epsilon)


class _ProgramTask(Task):
    """The constant stays outside the lookups, so that an algorithm takes it off at no cost."""

    def __init__(self, H: Encoding, goal: Goal, forms: Hamiltonians) -> None:
        self._forms, (constant, rest) = forms, H.split_constant()
        super().__init__(constant + rest if rest.alpha else H, goal, Ways(H, goal))

    def finished(self, whole: Any) -> Node:
        constant, rest = whole.split_constant()
        return constant + rest if rest.alpha else whole

    def runs(self, whole: Any) -> float:
        constant, rest = whole.split_constant()
        return self._forms.effective_alpha(constant, rest.alpha)


def _cheapest_program(
    forms: Hamiltonians, method: str, epsilon: float, max_qubits: int | None
) -> Encoding:
    def leads(epsilon: float) -> Iterator[Lead | Point]:
        # The finest factorized form still has some round-off.
        goal = Goal(epsilon or math.inf, rounds=epsilon > 0)
        return _leads(forms, lambda H, _: _ProgramTask(H, goal, forms).leads(), 1, method)

    with searching():
        return cheapest_point(leads, epsilon, max_qubits).node


def encoded(molecule: Molecule, epsilon: Any, method: str, shift: str, max_qubits: Any) -> Encoding:
    """What `Molecule.encode` gives."""
    require_among("shift", shift, ("none", "norm", "ground"))
    require_among("method", method, ("auto", PAULI, FACTORIZED))
    if is_symbolic(epsilon := as_real(epsilon, "epsilon")):
        raise CobbleError(
            "A molecule's circuit is fitted to its epsilon, which must be a number. Give the "
            "symbol to energy() or evolve()."
        )
    asked = Settings(level=2, objective="t", epsilon=epsilon, max_qubits=max_qubits)
    if molecule.fit is not None:
        if method == PAULI:
            raise CobbleError('Fitted factors have one circuit. Leave method at "auto".')
        method, shift = FACTORIZED, "ground"
    forms = hamiltonians_of(molecule, shift)
    is_small = method == PAULI or pauli_size(molecule.integrals)[0] <= MAX_TERMS
    if not epsilon and is_small and (method != FACTORIZED or forms.is_constant):
        program = forms.paulis
        if asked.max_qubits is not None and program.logical_qubits > asked.max_qubits:
            program = program.optimize(2, "t", 0, asked.max_qubits)
    else:
        program = _cheapest_program(forms, method, asked.epsilon, asked.max_qubits)
    program = noted(program, molecule.notes)
    return program if shift == "none" else molecule.as_shifted(program)


def exact_formula(request: EnergyRequest, max_qubits: int | None) -> Node:
    """With symbols no error can be fitted, so the Hamiltonian is the cheapest exact one."""
    H = _cheapest_program(hamiltonians_of(request.molecule, "ground"), "auto", 0, None)
    is_factorized = any(node.keeps_electrons for node in (H, *H.operands))
    return request.formula_on(H, FACTORIZED if is_factorized else PAULI, max_qubits)
