"""An operator that stands for a Hamiltonian at one number of electrons alone."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import attrs
import numpy as np

from cobble_bloqs.chemistry.noted import WithAssumptions
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.support.graphs import bottom_up, itself


@attrs.frozen(eq=False, repr=False, slots=False)
class Shifted(WithAssumptions):
    """Its operand, which holds only on states of these electrons.

    Args:
        spin: Electrons of spin up, on the first half of the qubits, less those of spin down.
    """

    electrons: int
    spin: int

    def holds(self, state: int, any_spin: bool = False) -> bool:
        """Whether a basis state has these electrons and this spin projection."""
        up, down = (half.bit_count() for half in divmod(state, 2 ** (self.system_bitsize // 2)))
        return up + down == self.electrons and (any_spin or up - down == self.spin)

    def flags(self, any_spin: bool = False) -> np.ndarray:
        return np.array([self.holds(state, any_spin) for state in range(2**self.system_bitsize)])

    @property
    def sector(self) -> str:
        return sector_text(self.electrons, self.spin)

    def _own_assumptions(self) -> Iterable[str]:
        yield (
            f"The Hamiltonian is shifted: it stands for the molecule's only on states of "
            f"{self.sector}, and is applied to no others."
        )

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0]

    def _text(self, operands: Sequence[str]) -> str:
        return f"shifted({operands[0]}, electrons={self.electrons})"


def sector_text(electrons: int, spin: int, in_full: bool = False) -> str:
    projection = f" with spin projection {Fraction(spin, 2)}" if spin or in_full else ""
    return f"{electrons} electron{'s' * (electrons != 1)}{projection}"


def shifted_within(program: Encoding) -> Shifted | None:
    """A shifted part on all of the program's qubits, if all such parts agree on their sector."""
    nodes = bottom_up(program, lambda n: () if isinstance(n, Shifted) else n.operands, itself)
    parts = [n for n in nodes if isinstance(n, Shifted)]
    kinds = {(part.system_bitsize, part.sector) for part in parts}
    return parts[0] if parts and kinds == {(program.system_bitsize, parts[0].sector)} else None
