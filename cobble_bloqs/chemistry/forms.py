"""The two forms of a molecule's Hamiltonian, each with its symmetry shift."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import attrs

from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.pauli_form import pauli_form
from cobble_bloqs.chemistry.pauli_shift import effective_alpha, shifted_for_paulis
from cobble_bloqs.chemistry.squares import Squares
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.support.caching import cached_property

if TYPE_CHECKING:
    from cobble_bloqs.chemistry.molecule import Molecule

PAULI, FACTORIZED = "pauli", "double-factorized"
# Beside λ. An eigenvalue at the very edge is still read to within some error, and so costs steps.
_LEAST_ERROR = 1e-5


@attrs.frozen(slots=False)
class Hamiltonians:
    """Each form is worked out when it is first asked for.

    Args:
        shift: "none", "norm" for the least α, or "ground" for the cheapest ground-state energy.
    """

    molecule: Molecule
    shift: str

    def effective_alpha(self, constant: float, alpha: float) -> float:
        """What phase estimation pays for in place of α, if the ground state is the aim."""
        depth = constant - self.molecule.determinant.energy if self.shift == "ground" else 0
        return math.hypot(effective_alpha(alpha, depth), alpha * math.sqrt(_LEAST_ERROR))

    @cached_property
    def squares(self) -> Squares:
        if self.molecule.fit is not None:
            return self.molecule.fit.squares
        squares = Squares.of(self.molecule.integrals)
        if self.shift == "none":
            return squares
        return min(
            squares.shifts(self.molecule.determinant),
            key=lambda form: self.effective_alpha(form.centre, form.alpha),
        )

    @cached_property
    def pauli_integrals(self) -> Integrals:
        molecule = self.molecule
        if self.shift == "none":
            return molecule.integrals
        determinant = molecule.determinant
        electrons = int(determinant.up.sum() + determinant.down.sum())
        aim = determinant if self.shift == "ground" else None
        return shifted_for_paulis(molecule.integrals, electrons, aim)

    @cached_property
    def paulis(self) -> Encoding:
        return PauliSum(pauli_form(self.pauli_integrals, interleaved=False))

    @property
    def is_constant(self) -> bool:
        return not self.squares.values.any()


# A second question about a molecule, such as its frontier, need not factorize it again.
hamiltonians_of = lru_cache(maxsize=1)(Hamiltonians)
