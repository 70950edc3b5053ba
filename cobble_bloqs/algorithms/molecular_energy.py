"""The ground-state energy of a molecule, by the cheapest circuit that we have for it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.algorithms.arguments import as_error, as_overlap, as_start, without_constant
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.ground_space import GroundSpace, cheap_amplitudes, found_overlap
from cobble_bloqs.algorithms.lowest_eigenvalue import Energy
from cobble_bloqs.algorithms.phases.sampling import free_ratio
from cobble_bloqs.chemistry.hartree_fock import HARTREE_FOCK, LOWEST
from cobble_bloqs.chemistry.methods import FACTORIZED, PAULI, Request
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.chemistry.planning import Planner
from cobble_bloqs.chemistry.shifted import sector_text
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.substitution import Aside
from cobble_bloqs.errors import brief
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.matrices.states.basis_state import BasisState
from cobble_bloqs.support.checks import as_real
from cobble_bloqs.support.scalars import Scalar, is_symbolic

# The shares of the error that the circuit may get. Its cost goes as the logarithm of its share, and
# the steps as one over the rest, so the best is small and the cost is flat around it.
_FACTORIZED_SHARES = np.geomspace(0.02, 0.5, 9).tolist()
_USUAL_FACTORIZED_SHARE, _PAULI_SHARE = 0.1, 0.04
# An overlap from another program's solver is good to about this share, so we do not contradict it.
_SOLVERS_AGREE = 1e-4


@attrs.frozen(eq=False, repr=False, slots=False)
class MolecularEnergy(Energy):
    """The lowest energy at a molecule's number of electrons.

    Args:
        determinant_energy: That of the lowest determinant found, which no ground state lies above.
        method: The form of the Hamiltonian, as `Molecule.encode` names it.
        hartree_fock: The number of the basis state that it starts from by default.
        molecule: None in a pickle of version 1.1.0.
    """

    determinant_energy: float
    method: str
    hartree_fock: int
    molecule: Molecule | None = attrs.field(default=None, kw_only=True)

    def _own_name(self, state: Encoding) -> str | None:
        """What the state is called, if it is the default."""
        if not isinstance(state, BasisState) or state.k != self.hartree_fock:
            return None
        # Version 1.1.0 took the lowest determinant.
        if self.molecule is None or state != self.molecule.hartree_fock():
            return LOWEST
        return self.molecule.reference.name

    def _promise_overlap(self, state: Encoding, ground: GroundSpace | None) -> Promise:
        statement = (
            f"{self._own_name(state) or brief(state)} has a squared overlap of at least "
            f"{number(self.overlap)} with the ground state"
        )
        if self.molecule is None:
            return super()._promise_overlap(state, ground)._replace(statement=statement)
        if is_symbolic(self.overlap) or (exact := self.molecule.full_ci) is None:
            return Promise(statement)
        amplitudes = cheap_amplitudes(state)
        if amplitudes is None or (found := exact.overlap(amplitudes, self.overlap)) is None:
            return Promise(statement)
        promise = found_overlap(statement, found, self.overlap)
        is_close = found >= self.overlap * (1 - _SOLVERS_AGREE)
        return promise._replace(correction=None) if is_close else promise

    def _promise_below(self, ground: GroundSpace | None) -> Promise:
        if self.below == self.determinant_energy:
            return Promise(super()._promise_below(None).statement, is_true=True)
        exact = self.molecule and self.molecule.full_ci
        if ground is None and exact and exact.energy is not None:
            ground = GroundSpace(exact.energy - self.shift, 0, np.empty(0), np.empty(0))
        return super()._promise_below(ground)

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        yield "The integrals are taken as exact: the error of their basis is not in epsilon."
        for name in set(map(self._own_name, self.parts[1:])) - {None, HARTREE_FOCK}:
            yield f"The system starts in {name}. These are not the orbitals of its mean field."
        if (molecule := self.molecule) is not None and molecule.electrons is not None:
            sector = sector_text(molecule.electrons, molecule.spin, in_full=True)
            yield f"The ground state is the lowest of {sector}, whatever its total spin."
            if molecule.stated_symmetry is not None:
                yield (
                    f"The file's ISYM = {molecule.stated_symmetry} and ORBSYM are not used: the "
                    "ground state is the lowest of any spatial symmetry."
                )
            yield from molecule.notes


@attrs.frozen(eq=False, repr=False, slots=False)
class MolecularFormula(MolecularEnergy):
    """With symbols no error can be fitted, so the Hamiltonian is exact. Once they all have numbers,
    the circuit is chosen anew."""

    max_qubits: int | None
    is_state_given: bool

    def __new__(cls, *_: Any, **given: Any) -> Any:
        asked = [given[name] for name in ("error", "overlap", "below")]
        if is_symbolic(*asked):
            return super().__new__(cls)
        state = given["parts"][1] if given["is_state_given"] else None
        error, overlap, below = asked
        confidence, limit = given["confidence"], given["max_qubits"]
        return molecular_energy(given["molecule"], error, state, overlap, confidence, below, limit)

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        yield "The formulas are for an exact Hamiltonian on any qubits. subs() fits a cheaper one."


def molecular_energy(
    molecule: Molecule,
    epsilon: Scalar,
    state: Any,
    overlap: Scalar,
    confidence: float | None,
    below: Scalar,
    max_qubits: int | None,
) -> Energy:
    epsilon, overlap, bound = as_error(epsilon), as_overlap(overlap), molecule.determinant.energy
    below = bound if below is None else as_real(below, "below")
    is_formula = is_symbolic(epsilon, overlap, below)
    request = Request.of(molecule, 0 if is_formula else epsilon, "ground", max_qubits)
    determinant: Any = molecule.hartree_fock()
    by_default = [] if overlap == 1 else [determinant]
    start = by_default if state is None else [as_start(state, "energy")]

    def arguments(H: Encoding, method: str, error: Scalar) -> dict[str, Any]:
        constant, rest = without_constant("energy", molecule.as_shifted(H))
        return {
            "parts": [rest, *(fitted_to("energy", H, column) for column in start)],
            "shift": constant,
            "overlap": overlap,
            "below": below if is_symbolic(below) else min(below, bound),
            "determinant_energy": bound,
            "method": method,
            "hartree_fock": determinant.k,
            "molecule": molecule,
            "written": Aside(H),
            "error": error,
            "confidence": confidence,
        }

    if is_formula:
        method, exact = attrs.evolve(request, max_qubits=None).cheapest()
        fields = arguments(exact, method, epsilon)
        return MolecularFormula(**fields, max_qubits=max_qubits, is_state_given=state is not None)

    def on(H: Encoding, method: str, error: float) -> Energy:
        return MolecularEnergy(**arguments(H, method, error))

    def free_share(can_stray: bool) -> float:
        return 1 if confidence is None else free_ratio(overlap, 1 - confidence, can_stray)

    def factorized() -> Energy:
        planner = Planner(request.squares, epsilon * _USUAL_FACTORIZED_SHARE)

        def total(share: float) -> tuple[float, float]:
            layout = planner.forecast(epsilon * share, max_qubits or np.inf).layout
            return layout.excess, layout.ands / (1 - share)

        most = free_share(can_stray=False)
        error = epsilon * min({min(share, most) for share in _FACTORIZED_SHARES}, key=total)
        return request.factorized(
            planner, error, lambda H: on(H, FACTORIZED, epsilon).within(epsilon)
        )

    def pauli() -> Energy:
        exact = on(request.paulis(), PAULI, epsilon * (1 - _PAULI_SHARE))
        return exact.optimize(2, "t", epsilon * _PAULI_SHARE, max_qubits).within(epsilon)

    found = request.built_by_each(factorized, pauli, lambda a: a.shift + a.operands[0])
    return min(found, key=lambda a: t_count(a.resources.gates) * a.repetitions)
