"""The ground-state energy of a molecule, by the cheapest circuit that we have for it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.algorithms.arguments import as_error, as_overlap, without_constant
from cobble_bloqs.algorithms.as_state import as_state
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.ground_space import GroundSpace, cheap_amplitudes, found_overlap
from cobble_bloqs.algorithms.lowest_eigenvalue import Energy
from cobble_bloqs.algorithms.phases.phase_estimation import as_confidence_or_none
from cobble_bloqs.chemistry.hartree_fock import HARTREE_FOCK, LOWEST
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.chemistry.shifted import sector_text
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.substitution import Aside
from cobble_bloqs.errors import brief
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.matrices.states.basis_state import BasisState
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.checks import as_real
from cobble_bloqs.support.scalars import Scalar, is_symbolic
from cobble_bloqs.support.sizes import total

# An overlap from another program's solver is good to about this share, so we do not contradict it.
_SOLVERS_AGREE = 1e-4


def fit_error(molecule: Molecule | None) -> float:
    return molecule.fit.error if molecule and molecule.fit else 0


@attrs.frozen(eq=False, repr=False, slots=False)
class MolecularEnergy(Energy):
    """The lowest energy at a molecule's number of electrons.

    Args:
        determinant_energy: That of the lowest determinant found, which no ground state lies above.
        method: The form of the Hamiltonian, as `Molecule.encode` names it.
        hartree_fock: The number of the basis state that it starts from by default.
        molecule: None in a pickle of version 1.1.0, as is `request`.
    """

    determinant_energy: float
    method: str
    hartree_fock: int
    molecule: Molecule | None = attrs.field(default=None, kw_only=True)
    request: EnergyRequest | None = attrs.field(default=None, kw_only=True)

    def _find_epsilon(self) -> Scalar:
        return total([super()._find_epsilon(), fit_error(self.molecule)])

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

    def after_subs(self) -> Any:
        if self.symbols or self.molecule is None:
            return self
        state = self.parts[1] if self.is_state_given else None
        asked = self.error, state, self.overlap, self.confidence, self.below
        return EnergyRequest.of(self.molecule, *asked).answered(self.max_qubits)

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        yield "The formulas are for an exact Hamiltonian on any qubits. subs() fits a cheaper one."


@attrs.frozen
class EnergyRequest(Stored):
    """The arguments of `energy` for a molecule, before any circuit is chosen.

    Args:
        state: None for the default.
    """

    molecule: Molecule
    epsilon: Scalar = attrs.field(converter=as_error)
    state: Encoding | None
    overlap: Scalar = attrs.field(converter=as_overlap)
    confidence: float | None = attrs.field(converter=as_confidence_or_none)
    below: Scalar

    @classmethod
    def of(
        cls, molecule: Molecule, epsilon: Any, state: Any, overlap: Any, confidence: Any, below: Any
    ) -> EnergyRequest:
        bound = molecule.highest_ground_energy
        below = bound if below is None else as_real(below, "below") + fit_error(molecule)
        start = None if state is None else as_state(state, "energy")
        below = below if is_symbolic(below) else min(below, bound)
        return cls(molecule, epsilon, start, overlap, confidence, below)

    def fitted(self, epsilon: float) -> EnergyRequest:
        molecule = self.molecule.fitted(epsilon)
        below = None if self.below == self.molecule.highest_ground_energy else self.below
        return self.of(molecule, self.epsilon, self.state, self.overlap, self.confidence, below)

    def answered(self, max_qubits: int | None) -> Energy:
        from cobble_bloqs.choosing.cheapest import molecular_energy

        return molecular_energy(self, max_qubits)

    def on(self, H: Encoding, method: str, error: float) -> Energy:
        whole = MolecularEnergy(**self._arguments(H, method), error=error, request=self)
        return whole.amplifying_states()

    def formula_on(self, H: Encoding, method: str, max_qubits: int | None) -> Energy:
        return MolecularFormula(
            **self._arguments(H, method),
            error=self.epsilon,
            max_qubits=max_qubits,
            is_state_given=self.state is not None,
        ).amplifying_states()

    def _arguments(self, H: Encoding, method: str) -> dict[str, Any]:
        molecule = self.molecule
        determinant: Any = molecule.hartree_fock()
        by_default = [] if self.overlap == 1 else [determinant]
        start = by_default if self.state is None else [self.state]
        constant, rest = without_constant("energy", molecule.as_shifted(H))
        return {
            "parts": [rest, *(fitted_to("energy", H, column) for column in start)],
            "shift": constant,
            "overlap": self.overlap,
            "below": self.below,
            "determinant_energy": molecule.highest_ground_energy,
            "method": method,
            "hartree_fock": determinant.k,
            "molecule": molecule,
            "written": Aside(H),
            "confidence": self.confidence,
        }
