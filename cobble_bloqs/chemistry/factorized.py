"""The circuit of a double-factorized Hamiltonian."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext

import attrs
import numpy as np

from cobble_bloqs.chemistry.pauli_form import pauli_form
from cobble_bloqs.chemistry.squares import Expanded, FittedSquares
from cobble_bloqs.chemistry.tables import Tables
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.givens import bring_to_front
from cobble_bloqs.gates.projector import reflect
from cobble_bloqs.gates.tables.alias import sampled, spread
from cobble_bloqs.gates.tables.layouts import Shape
from cobble_bloqs.gates.tables.lookup import Groups, decoded, looked_up, written
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar
from cobble_bloqs.support.sizes import index_bits


@attrs.frozen(eq=False, repr=False, slots=False)
class DoubleFactorized(Encoding):
    """The squares of the tables less their constant: Q(A₀) + Σᵣ ±(αᵣ²/4)·T₂(Bᵣ/αᵣ). One query.

    One circuit U serves every Bᵣ by looking up its data, and U·(2|0⟩⟨0| − 1)·U gives T₂.

    Args:
        angle_block: The words in a line of the lookup of angles.
        one_hot: Whether the lookups of rows, of terms and of angles keep a qubit for each line.
        angle_batch: How many of an orbital's angles are held at once, if not all. Fewer take fewer
            qubits and more lookups. A one-hot lookup of single words serves all batches at once.

    Registers:
        system: Orbital p of spin σ is qubit σN + p.
        ancilla: An index and a uniform number that sample a row, the same for a term, and a spin.

    References:
        V. von Burg et al., Phys. Rev. Research 3, 033055, 2021.
    """

    keeps_electrons = True

    tables: Tables
    angle_block: int
    one_hot: tuple[bool, bool, bool]
    angle_batch: int | None = attrs.field(default=None, kw_only=True)

    @property
    def construction(self) -> str:
        batches = f", {self.angle_batch} at a time" if self.angle_batch else ""
        kind = "fitted factors, error estimated," if self.is_fitted else "double factorization"
        return f"{kind} with {self.tables.angle_bits}-bit angles{batches}"

    @property
    def is_fitted(self) -> bool:
        return isinstance(self.tables.squares, FittedSquares)

    @property
    def lookup_shapes(self) -> Sequence[Shape]:
        blocks = self.tables.row_block, self.tables.term_block, self.angle_block
        return list(zip(blocks, self.one_hot, strict=True))

    def with_swapping_lookups(self) -> "DoubleFactorized":
        # Angles that come in batches would be looked up anew for each.
        return self.changed(
            one_hot=(False, False, self.one_hot[2] and self.angle_batch is not None)
        )

    @property
    def _orbitals(self) -> int:
        return self.tables.squares.orbitals

    @property
    def _row_index_bits(self) -> int:
        return index_bits(len(self.tables.row_words)) + index_bits(self.tables.row_block)

    @property
    def _term_index_bits(self) -> int:
        return index_bits(max(self.tables.term_lines)) + index_bits(self.tables.term_block)

    @property
    def _inner_bits(self) -> int:
        return self._term_index_bits + self.tables.threshold_bits + 1

    @cached_property
    def _angle_table(self) -> tuple[np.ndarray, list[int]]:
        return self.tables.angle_table(self.angle_block)

    def _find_width(self) -> Count:
        return 2 * self._orbitals

    def _find_ancillas(self) -> Count:
        return self._row_index_bits + self.tables.threshold_bits + self._inner_bits

    def _find_alpha(self) -> Scalar:
        return self.tables.alpha

    def _find_epsilon(self) -> Scalar:
        return self.tables.error

    def _find_hermitian(self) -> bool:
        return True

    def _find_self_inverse(self) -> bool:
        return True

    def _own_queries(self) -> dict[str, Count]:
        return {"molecule": 1}

    def _describe(self, c: Builder) -> None:
        ancilla, bits, split = (
            c.registers["ancilla"],
            self.tables.threshold_bits,
            self._row_index_bits,
        )
        outer, inner, control = ancilla[: split + bits], ancilla[split + bits :], c.control
        words, one_hot = self.tables.row_words, self.one_hot[0]
        with (
            spread(c, outer[:split], split, outer[split:], bits, words),
            c.under(None),
            sampled(c, outer[:split], outer[split:], bits, words, one_hot) as outcome,
            c.under(control),
        ):
            negative, squared, row = outcome[0], outcome[1], outcome[2:]
            c.gate("z", negative)
            self._run_row(c, row, inner)
            with c.where(squared):
                reflect(c, inner, self._inner_bits)
                self._run_row(c, row, inner)

    def _run_row(self, c: Builder, row: Wires, ancilla: Wires) -> None:
        """U, which holds Bᵣ/αᵣ. A control needs to reach only the sign and one Z."""
        tables, split, control = self.tables, self._term_index_bits, c.control
        group = row[tables.row_bits :] if tables.group_bits else row
        bits, rows = tables.threshold_bits, Groups(row[: tables.row_bits], tables.term_lines)
        index, uniform, spin = ancilla[:split], ancilla[split:-1], ancilla[-1]
        system, orbitals = c.registers["system"], self._orbitals

        def exchange_spins() -> None:
            with c.part("exchange of spins"):
                for p in c.repeat(orbitals):
                    c.gate("cswap", spin, system[p], system[orbitals + p])

        with (
            spread(c, index, split, uniform, bits, tables.term_words),
            c.conjugated(lambda: c.gate("h", spin)),
            c.conjugated(exchange_spins),
            c.under(None),
            sampled(c, index, uniform, bits, tables.term_words, self.one_hot[1], rows) as outcome,
            self._orbital_in_front(c, group, outcome[2:]),
            c.under(control),
        ):
            c.gate("z", outcome[0])
            with c.where(outcome[1]):
                c.gate("z", system[0])

    @contextmanager
    def _orbital_in_front(self, c: Builder, group: Wires, number: Wires) -> Iterator[None]:
        if self._orbitals == 1:
            yield
            return
        (words, lines), bits = self._angle_table, self.tables.angle_bits
        first, *later = angle_batches(self._orbitals, self.angle_batch)
        groups = Groups(group, lines)
        is_decoded_once = bool(later) and self.one_hot[2] and self.angle_block == 1

        def angles_of(batch: range) -> AbstractContextManager[Wires]:
            own = words[:, :, batch.start * bits : batch.stop * bits]
            if is_decoded_once:
                return written(c, hot, own[:, 0])
            return looked_up(c, number, own, self.one_hot[2], False, groups)

        def turn(batch: range, angles: Wires) -> None:
            bring_to_front(c, c.registers["system"][batch.start :], len(batch) + 1, angles, bits)

        def turn_later() -> None:
            for batch in reversed(later):
                with angles_of(batch) as angles:
                    turn(batch, angles)

        with (
            decoded(c, number, groups) if is_decoded_once else nullcontext() as hot,
            c.conjugated(turn_later),
            angles_of(first) as angles,
            c.conjugated(lambda: turn(first, angles)),
        ):
            yield

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        whole = self.tables.squares.expanded
        return _matrix_of(whole._replace(constant=whole.constant - self.tables.constant))

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return _matrix_of(self.tables.held())

    def _text(self, operands: Sequence[str]) -> str:
        tables, kind = self.tables, "fitted factors" if self.is_fitted else "factors"
        return (
            f"DoubleFactorized({self._orbitals} orbitals, {len(tables.term_lines)} {kind}, "
            f"{tables.angle_bits}-bit angles, {tables.threshold_bits}-bit sampling)"
        )


def angle_batches(orbitals: int, size: int | None) -> list[range]:
    angles = range(orbitals - 1)
    return [angles[start : start + size] for start in angles[::size]] if size else [angles]


def _matrix_of(form: Expanded) -> Matrix:
    return pauli_form(form.integrals(), interleaved=False).matrix()
