"""Pauli strings by their few letters, as spins or as Majoranas under Jordan-Wigner."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from cobble_bloqs.core.paulis import Bits, string_product
from cobble_bloqs.matrices.paulis.pauli_table import POWERS_OF_I, PauliTable

# Pairs of a qubit and its letter, by rising qubit. A spin's letter is its X bit + 2 × its Z bit.
# A mode's is 1 for γ = Z…ZX, 2 for γ′ = Z…ZY, and 3 for γ·γ′.
Monomial = tuple[tuple[int, int], ...]


class Algebra(NamedTuple):
    """Spins, or fermionic modes, on so many qubits."""

    qubits: int
    fermionic: bool

    def monomial(self, bits: Bits) -> tuple[Monomial, complex]:
        """The string as a phase times a monomial."""
        return self._from_letters(*self._letters(bits))

    def local_monomial(self, bits: Bits, most_letters: int) -> tuple[Monomial, complex] | None:
        """A string's monomial and phase, or None if it is too long or changes fermion parity."""
        flips = bits[0].bit_count()
        if flips > most_letters or (self.fermionic and flips % 2):
            return None
        low, high = self._letters(bits)
        return self._from_letters(low, high) if (low | high).bit_count() <= most_letters else None

    def _letters(self, bits: Bits) -> Bits:
        """The low and the high bit of each qubit's letter."""
        if not self.fermionic:
            return bits
        x, z = bits
        later = (1 << self.qubits) - 1 if x.bit_count() % 2 else 0  # Where odd X bits follow.
        for place in _places(x):
            later ^= (2 << place) - 1
        return x ^ z ^ later, z ^ later

    def _from_letters(self, low: int, high: int) -> tuple[Monomial, complex]:
        monomial = tuple(
            (self.qubits - 1 - place, (low >> place & 1) + 2 * (high >> place & 1))
            for place in _places(low | high)
        )
        return monomial, self._phase(monomial).conjugate()

    def _phase(self, monomial: Monomial) -> complex:
        return _majorana_phase(tuple(letter for _, letter in monomial)) if self.fermionic else 1

    def bits(self, monomial: Monomial) -> Bits:
        x = z = 0
        for qubit, letter in monomial:
            bit = 1 << self.qubits - 1 - qubit
            if not self.fermionic:
                x, z = x | bit * (letter & 1), z | bit * (letter >> 1)
                continue
            z ^= bit * (letter >> 1)
            if letter != 3:
                x, z = x | bit, z ^ (1 << self.qubits) - 2 * bit
        return x, z

    def ordered(self, letters: Iterable[tuple[int, int]]) -> tuple[Monomial, int]:
        """Letters on distinct qubits in rising order, and the sign that moving them gives."""
        letters = list(letters)
        odd = [qubit for qubit, letter in letters if letter != 3] if self.fermionic else []
        return tuple(sorted(letters)), (-1) ** sum(a > b for a, b in combinations(odd, 2))

    def table(self, terms: Mapping[Monomial, complex]) -> PauliTable:
        terms = terms or {(): 0}
        values = [value * self._phase(monomial) for monomial, value in terms.items()]
        return PauliTable.from_bits(self.qubits, list(map(self.bits, terms)), values)


def _places(bits: int) -> Iterator[int]:
    """Of the set bits, from the highest."""
    while bits:
        yield (place := bits.bit_length() - 1)
        bits ^= 1 << place


@lru_cache(maxsize=4096)
def _majorana_phase(letters: tuple[int, ...]) -> complex:
    """A monomial over its Pauli string. Modes that it leaves out do not change that."""
    modes, product, turns = Algebra(len(letters), True), (0, 0), 0
    for mode, letter in enumerate(letters):
        for single in (1, 2):
            if letter & single:
                product, more = string_product(product, modes.bits(((mode, single),)))
                turns += more
    return complex(POWERS_OF_I[turns % 4])
