"""The terms of a Pauli sum as arrays."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.paulis import Bits, letters
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.multiplexed import walsh_hadamard
from cobble_bloqs.matrices.arrays import ByValue, real_if_possible
from cobble_bloqs.matrices.limits import require_pauli_size
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.cancelling import group_sums

POWERS_OF_I = np.array([1, 1j, -1, -1j])
# Sums of products leave imaginary parts of a few units in the last place of the largest
# coefficient, whichever term they land on. This allows for 16 of them.
_ROUND_OFF = 2.0**-48
# Labels are packed in batches, so that their letters are never all held a second time.
_LETTERS_AT_ONCE = 2**22
_MIRRORED_BYTES = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little")


@attrs.frozen(eq=False, slots=False)
class PauliTable(ByValue):
    """Distinct strings with nonzero coefficients, or for the zero matrix 0 × the identity.

    Args:
        x: For each term, the X bits of its qubits as `numpy.packbits` packs them. Y sets both.
        z: Likewise the Z bits.
    """

    qubits: int
    x: np.ndarray
    z: np.ndarray
    coefficients: np.ndarray

    @classmethod
    def merging(cls, qubits: int, x: np.ndarray, z: np.ndarray, values: np.ndarray) -> PauliTable:
        """From terms that may repeat. Each keeps the place where it first stands.

        Imaginary parts are dropped if all of them are round-off. Real parts never are.
        """
        strings = np.ascontiguousarray(np.hstack([x, z]))
        keys = strings.view(f"V{strings.shape[1]}").ravel()
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        totals = group_sums(group, values.astype(complex))
        if not np.isfinite(totals).all():
            raise CobbleError("A coefficient must be finite, not NaN or infinite.")
        if abs(totals.imag).max() <= _ROUND_OFF * abs(totals.real).max():
            totals = totals.real
        order = np.argsort(first)
        order = order[totals[order] != 0]
        if not len(order):
            return cls(qubits, 0 * x[:1], 0 * z[:1], np.zeros(1))
        return cls(qubits, x[first[order]], z[first[order]], real_if_possible(totals[order]))

    @classmethod
    def joining(cls, tables: Sequence[PauliTable]) -> PauliTable:
        x, z, values = zip(*((t.x, t.z, t.coefficients) for t in tables), strict=True)
        return cls.merging(tables[0].qubits, np.vstack(x), np.vstack(z), np.concatenate(values))

    @classmethod
    def from_labels(cls, labels: Sequence[str], values: Sequence[complex]) -> PauliTable:
        """From upper-case labels of one length."""
        qubits = len(labels[0])
        require_pauli_size(len(labels), qubits)
        x, z = np.empty((2, len(labels), -(-qubits // 8)), np.uint8)
        step = _LETTERS_AT_ONCE // qubits
        for start in range(0, len(labels), step):
            rows = slice(start, start + step)
            codes = np.frombuffer("".join(labels[rows]).encode(), np.uint8).reshape(-1, qubits)
            x[rows] = np.packbits((codes == ord("X")) | (codes == ord("Y")), axis=1)
            z[rows] = np.packbits(codes >= ord("Y"), axis=1)
        return cls.merging(qubits, x, z, np.array(values, complex))

    @classmethod
    def from_bits(
        cls,
        qubits: int,
        bits: Sequence[Bits],
        values: Sequence[complex],
        lowest_first: bool = False,
    ) -> PauliTable:
        """From integers in which qubit 0 is the highest bit or, if `lowest_first`, the lowest."""
        require_pauli_size(len(bits), qubits)
        size, spare = -(-qubits // 8), 0 if lowest_first else -qubits % 8
        sides = []
        for side in (0, 1):
            joined = b"".join([(each[side] << spare).to_bytes(size) for each in bits])
            packed = np.frombuffer(joined, np.uint8).reshape(-1, size)
            sides.append(_MIRRORED_BYTES[packed[:, ::-1]] if lowest_first else packed)
        return cls.merging(qubits, sides[0], sides[1], np.array(values, complex))

    def __len__(self) -> int:
        return len(self.coefficients)

    def rows(self, which: np.ndarray) -> PauliTable:
        values = real_if_possible(self.coefficients[which])
        return PauliTable(self.qubits, self.x[which], self.z[which], values)

    def scaled(self, factor: complex) -> PauliTable:
        return attrs.evolve(self, coefficients=self.coefficients * factor)

    def bits(self, row: int) -> Bits:
        x, z = (
            int.from_bytes(side[row].tobytes()) >> -self.qubits % 8 for side in (self.x, self.z)
        )
        return x, z

    def label(self, row: int) -> str:
        return letters(self.bits(row), self.qubits)

    def unpacked(self, packed: np.ndarray) -> np.ndarray:
        return np.unpackbits(packed, axis=-1, count=self.qubits).view(bool)

    @cached_property
    def y_counts(self) -> np.ndarray:
        return np.bitwise_count(self.x & self.z).sum(axis=1, dtype=int)

    @cached_property
    def letter_counts(self) -> dict[str, int]:
        ys = int(self.y_counts.sum())
        xs, zs = (int(np.bitwise_count(side).sum(dtype=int)) - ys for side in (self.x, self.z))
        return {letter: n for letter, n in {"X": xs, "Y": ys, "Z": zs}.items() if n}

    def anticommutes_with(self, row: int) -> np.ndarray:
        overlaps = (self.x & self.z[row]) ^ (self.z & self.x[row])
        return np.bitwise_count(overlaps).sum(axis=1) % 2 == 1

    def matrix(self) -> sparse.csr_array:
        """Terms with the same X bits fill the same entries, by a Walsh–Hadamard transform."""
        size = 2**self.qubits
        x, z = (
            self.unpacked(side) @ 2 ** np.arange(self.qubits)[::-1] for side in (self.x, self.z)
        )
        flips, group = np.unique(x, return_inverse=True)
        spectra = np.zeros((len(flips), size), complex)
        spectra[group, z] = self.coefficients * POWERS_OF_I[self.y_counts % 4]
        columns = np.broadcast_to(np.arange(size), spectra.shape)
        places = ((columns ^ flips[:, None]).ravel(), columns.ravel())
        return sparse.csr_array((walsh_hadamard(spectra).ravel(), places), (size, size))
