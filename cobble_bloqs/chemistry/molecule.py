"""A molecule: its integrals and its electrons."""

import attrs
import numpy as np

from cobble_bloqs.chemistry.determinant import Determinant, lowest_determinant
from cobble_bloqs.chemistry.fitting.fit import BROKEN_SYMMETRY, Fit, fit_for, groundwork_for
from cobble_bloqs.chemistry.full_ci import FullCi
from cobble_bloqs.chemistry.hartree_fock import Reference, reference_of
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.shifted import Shifted, sector_text
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, warn_at_caller
from cobble_bloqs.matrices.states.basis_state import basis_state
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_fixed_count, as_positive
from cobble_bloqs.support.scalars import is_symbolic

# Better methods follow the estimate of a fit within this factor. Past it, the estimate has failed.
_MOST_MISJUDGED = 2


@attrs.frozen(slots=False, repr=False)
class Molecule(Stored):
    """What `molecule` gives: the integrals and the electrons of a molecule.

    Energies are in the unit of its integrals, which is usually hartree.

    Attributes:
        integrals: The one- and two-electron integrals, and the constant.
        orbitals: The number of spatial orbitals. Each takes two qubits.
        electrons: Their number, or None if it was not given.
        spin: Electrons of spin up less those of spin down.
        notes: What was taken for granted in reading it. Every estimate lists them.
        stated_symmetry: A file's ISYM, where it singles out some states. No energy is held to it.
        fit: The factors of a molecule from `fitted`, with the estimate of their error.

    Example:
        >>> import cobble_bloqs as cb
        >>> h, g = [[-1.2563, 0], [0, -0.4719]], [0.6757, 0, 0.1809, 0.6646, 0, 0.6986]
        >>> hydrogen = cb.molecule((h, g), electrons=2)
        >>> hydrogen.orbitals, hydrogen.electrons, hydrogen.encode().system_bitsize
        (2, 2, 4)
    """

    integrals: Integrals
    electrons: int | None
    spin: int
    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    stated_symmetry: int | None = attrs.field(default=None, kw_only=True)
    fit: Fit | None = attrs.field(default=None, kw_only=True)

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
        """The Hartree–Fock state: the determinant of the mean field that gave the orbitals.

        For other orbitals, such as sites, it is the lowest determinant that we find.

        Args:
            interleaved: Take the qubit order of `load`, and not that of `encode`.

        Returns:
            A column on two qubits an orbital, for the `state` of a task.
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

        Returns:
            A program on 2N qubits, for N orbitals.
        """
        from cobble_bloqs.choosing.molecules import encoded

        return encoded(self, epsilon, method, shift, max_qubits)

    def fitted(self, epsilon: float, *, seed: int = 0) -> "Molecule":
        """The molecule with fitted factors, whose energy takes fewer gates from about six orbitals.

        Their error is estimated by coupled cluster, and not bounded. It takes seconds for a small
        molecule and minutes for 54 orbitals. It warns where spin symmetry breaks.

        Args:
            epsilon: What the ground energy is estimated to be within. `energy` adds it to its own.
            seed: Of the fit's random start.

        Returns:
            A molecule in the same orbitals, whose `integrals` are the fitted ones.

        Raises:
            CobbleError: The shell is open, coupled cluster does not converge, or no fit is so good.

        Example:
            >>> import cobble_bloqs as cb
            >>> h, g = [[-1.2563, 0], [0, -0.4719]], [0.6757, 0, 0.1809, 0.6646, 0, 0.6986]
            >>> fitted = cb.molecule((h, g), electrons=2).fitted(3e-4)
            >>> round(cb.energy(fitted, 1.3e-3).epsilon, 6)
            0.0016
        """
        if is_symbolic(epsilon := as_positive(epsilon, "epsilon")):
            raise CobbleError(f"A fit needs a number for epsilon, not {epsilon}.")
        seed = as_fixed_count(seed, "seed")
        fit, integrals = fit_for(self.integrals, self._closed_shell, float(epsilon), seed)
        fitted = attrs.evolve(self, integrals=integrals, notes=self.notes + fit.notes, fit=fit)
        if (change := self._exact_change(fitted)) > _MOST_MISJUDGED * fit.error:
            raise CobbleError(
                f"The fit moves the exact ground energy by {change:.2g}, where coupled cluster saw "
                f"{abs(fit.change):.2g}. The ground state may be no singlet: leave it unfitted."
            )
        if fit.breaks_symmetry:
            warn_at_caller(BROKEN_SYMMETRY)
        return fitted

    def _exact_change(self, other: "Molecule") -> float:
        """How far the exact ground energies differ, or 0 where full CI is out of reach."""
        before, after = (ci.energy if ci else None for ci in (self.full_ci, other.full_ci))
        return 0.0 if before is None or after is None else abs(after - before)

    @property
    def _closed_shell(self) -> tuple[int, ...]:
        """The orbitals that a restricted mean field starts from."""
        up, down = self._electrons_by_spin
        if self.fit is not None:
            raise CobbleError("This molecule is fitted already. Fit the one that it came from.")
        if up != down:
            raise CobbleError(
                "We cannot estimate the error of a fit for an open shell. Leave it unfitted."
            )
        if not 0 < up < self.orbitals:
            raise CobbleError("With every orbital empty or full, there is nothing to fit.")
        fullest = np.argsort(-self.reference.filled.sum(axis=0), kind="stable")
        return tuple(sorted(fullest[:up].tolist()))

    @property
    def breaks_spin_symmetry(self) -> bool:
        """Whether an unrestricted mean field leaves the restricted one, for a closed shell."""
        return groundwork_for(self.integrals, self._closed_shell).steering is not None

    @property
    def highest_ground_energy(self) -> float:
        """That of the lowest determinant that we know."""
        return min(self.determinant.energy, self.fit.mean_field_energy if self.fit else np.inf)

    def as_shifted(self, program: Encoding) -> Encoding:
        assert self.electrons is not None
        return Shifted(program, self.electrons, self.spin)

    def __repr__(self) -> str:
        electrons = "" if self.electrons is None else f", {sector_text(self.electrons, self.spin)}"
        return f"Molecule({self.orbitals} orbitals{electrons}{', fitted' * bool(self.fit)})"
