"""A molecule: its integrals and its electrons."""

import attrs

from cobble_bloqs.chemistry.determinant import Determinant, lowest_determinant
from cobble_bloqs.chemistry.full_ci import FullCi
from cobble_bloqs.chemistry.hartree_fock import Reference, reference_of
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.shifted import Shifted, sector_text
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.states.basis_state import basis_state
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property


@attrs.frozen(slots=False, repr=False)
class Molecule(Stored):
    """What `molecule` gives. Energies are in the unit of its integrals, which is usually hartree.

    Attributes:
        electrons: Their number, or None if it was not given.
        spin: Electrons of spin up less those of spin down.
        notes: What was taken for granted in reading it. Every estimate lists them.
        stated_symmetry: A file's ISYM, where it singles out some states. No energy is held to it.
    """

    integrals: Integrals
    electrons: int | None
    spin: int
    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    stated_symmetry: int | None = attrs.field(default=None, kw_only=True)

    @property
    def orbitals(self) -> int:
        return len(self.integrals.h)

    @property
    def _electrons_by_spin(self) -> tuple[int, int]:
        if self.electrons is None:
            raise CobbleError(
                "This needs the number of electrons. Give it as molecule(..., electrons=)."
            )
        up = (self.electrons + self.spin) // 2
        return up, self.electrons - up

    @cached_property
    def determinant(self) -> Determinant:
        """The occupation of the given orbitals with the least energy that we find."""
        return lowest_determinant(self.integrals, *self._electrons_by_spin)

    @cached_property
    def reference(self) -> Reference:
        """The determinant that `hartree_fock` gives, with its name."""
        return reference_of(self.integrals, self.determinant)

    @cached_property
    def full_ci(self) -> FullCi | None:
        """The exact ground state, where that is cheap."""
        counts = self._electrons_by_spin
        return FullCi(self.integrals, *counts) if FullCi.is_cheap(self.orbitals, *counts) else None

    def hartree_fock(self, interleaved: bool = False) -> Encoding:
        """The determinant of the mean field that gave the orbitals, as a basis state.

        For other orbitals, such as sites, it is the lowest determinant that we find.

        Args:
            interleaved: Take the qubit order of `load`, and not that of `encode`.
        """
        filled = self.reference.filled.astype(int)
        bits = (filled.T if interleaved else filled).ravel()
        return basis_state(len(bits), "".join(map(str, bits)))

    def encode(
        self,
        epsilon: float = 0,
        *,
        method: str = "auto",
        shift: str = "none",
        max_qubits: int | None = None,
    ) -> Encoding:
        """The Hamiltonian with its constant. Orbital p of spin σ is qubit σN + p.

        Args:
            epsilon: The error that the circuit may have, in the spectral norm.
            method: "pauli" or "double-factorized". "auto" takes the least T count × α.
            shift: "norm" for the least α, or "ground" for the cheapest ground-state energy. A
                shifted operator equals the Hamiltonian only at the molecule's electron number.
            max_qubits: The most logical qubits that the result may take.
        """
        from cobble_bloqs.choosing.molecules import encoded

        return encoded(self, epsilon, method, shift, max_qubits)

    def as_shifted(self, program: Encoding) -> Encoding:
        assert self.electrons is not None
        return Shifted(program, self.electrons, self.spin)

    def __repr__(self) -> str:
        electrons = "" if self.electrons is None else f", {sector_text(self.electrons, self.spin)}"
        return f"Molecule({self.orbitals} orbitals{electrons})"
