"""The sum of a local program over all translations of its window."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand, operand_of
from cobble_bloqs.core.shapes.claims import Claims
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wire, Wires
from cobble_bloqs.matrices.lattices.folds import Nest, extra_swaps, fold, fold_spans
from cobble_bloqs.matrices.lattices.levels import axis_of, require_sites_apart, site_levels
from cobble_bloqs.matrices.lattices.swaps import Swapper
from cobble_bloqs.matrices.lattices.uniform import prepare_uniform
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_count, as_fixed_count
from cobble_bloqs.support.scalars import Count, Scalar, exact, is_symbolic, tidy
from cobble_bloqs.support.sizes import if_positive, index_bits, largest, times, total


def _axes(value: Any) -> Iterable[Any]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return value if several and getattr(value, "shape", None) != () else [value]


def _as_lengths(value: Any) -> tuple[Count, ...]:
    return tuple(as_count(n, "A lattice's length", 1) for n in _axes(value))


def _as_window(value: Any) -> tuple[int, ...]:
    return tuple(as_fixed_count(n, "A window's length", 1) for n in _axes(value))


@attrs.frozen(eq=False, repr=False, slots=False)
class LatticeSum(Encoding):
    """Σⱼ (the term on the window at j), with α = translations × α(term). See `lattice_sum`.

    It swaps the chosen window to the front, runs the term once, and swaps back.

    Registers:
        ancilla: The window's place along each axis, then the term's ancillas.
    """

    term: Encoding = attrs.field(converter=as_operand)
    lengths: tuple[Count, ...] = attrs.field(alias="shape", converter=_as_lengths)
    window: tuple[int, ...] = attrs.field(converter=_as_window)
    boundary: str = "periodic"
    fermionic: bool = False

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.boundary, str) or self.boundary not in ("periodic", "open"):
            raise CobbleError(f'boundary must be "periodic" or "open", not {brief(self.boundary)}.')
        if not isinstance(self.fermionic, bool | np.bool_):
            raise CobbleError(f"fermionic must be True or False, not {brief(self.fermionic)}.")
        if not self.window or len(self.window) != len(self.lengths):
            raise CobbleError(
                f"The shape {self.lengths} and the window {self.window} must have the same number "
                "of axes, and at least one."
            )
        if any(
            not is_symbolic(n) and w > n for n, w in zip(self.lengths, self.window, strict=True)
        ):
            raise CobbleError(f"The window {self.window} does not fit in the shape {self.lengths}.")
        qubits, sites = self.term.system_bitsize, math.prod(self.window)
        if is_symbolic(qubits) or not qubits or qubits % sites:
            raise CobbleError(
                f"The term {brief(self.term)} acts on {qubits} qubit(s), which must be a fixed "
                f"multiple of the {sites} site(s) in the window {self.window}."
            )
        super().__attrs_post_init__()

    @property
    def cell(self) -> int:
        """The qubits of one site."""
        return self.term.system_bitsize // math.prod(self.window)

    @cached_property
    def levels(self) -> np.ndarray | None:
        """Which states of a site are no padding, or None if all are."""
        return site_levels(self.term, self.cell)

    @cached_property
    def places(self) -> tuple[Count, ...]:
        """The number of translations along each axis."""
        if self.boundary == "periodic":
            return self.lengths
        return tuple(n - w + 1 for n, w in zip(self.lengths, self.window, strict=True))

    @property
    def translations(self) -> Count:
        return math.prod(self.places)

    def qubits_at(self, place: Sequence[int]) -> list[int]:
        """The lattice's qubits that the term acts on, in its order, with its corner at `place`."""
        sites = [0]
        for start, width, length in zip(place, self.window, self.lengths, strict=True):
            sites = [site * length + (start + x) % length for site in sites for x in range(width)]
        return [site * self.cell + k for site in sites for k in range(self.cell)]

    def _find_width(self) -> Count:
        return self.cell * math.prod(self.lengths)

    def _find_extent(self) -> Extent:
        if self.levels is None:
            return Extent.whole(self.system_bitsize)
        axis = axis_of(self.levels, math.prod(self.lengths))
        return Extent(axis, axis)

    def _find_claims(self) -> Claims | None:
        if self.levels is None or is_symbolic(self.system_bitsize):
            return super()._find_claims()
        return Claims(
            dict.fromkeys(range(0, self.system_bitsize, self.cell), axis_of(self.levels, 1))
        )

    def _own_assumptions(self) -> Iterable[str]:
        if self.levels is None and not self.term.extent.is_whole:
            yield (
                f"The padding of {brief(self.term)} is not the same on each site of its window, so "
                "it is taken as rows of zeros. For sites of fewer levels, kron their matrices."
            )

    def _find_strict_shape(self) -> bool:
        return False

    @property
    def construction(self) -> str:
        return "one term moved over a lattice"

    def _find_ancillas(self) -> Count:
        return total([*map(index_bits, self.places), self.term.ancilla_bitsize])

    def _find_alpha(self) -> Scalar:
        return times(self.translations, self.term.alpha)

    def _find_epsilon(self) -> Scalar:
        return times(self.translations, self.term.epsilon)

    def _find_hermitian(self) -> bool:
        return self.term.is_hermitian()

    def _find_self_inverse(self) -> bool:
        return self.term.is_self_inverse()

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.operands

    def _find_split(self) -> tuple[Scalar, Encoding]:
        constant, rest = self.term.constant_split
        if rest is self.term:
            return 0, self
        return tidy(exact(constant) * self.translations), self.changed(term=rest)

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        indices = []
        for count in self.places:
            indices.append(ancilla[: index_bits(count)])
            ancilla = ancilla[index_bits(count) :]
        front: Wires = ANYWHERE
        if not c.counting:
            front = tuple(system[q] for q in self.qubits_at([0] * len(self.window)))

        def bring_to_front() -> None:
            with c.part("preparation"):
                for index, count in zip(indices, self.places, strict=True):
                    prepare_uniform(c, index, count)
            with c.part("swaps"), c.work(int(self.fermionic)) as work:
                parity = work[0] if self.fermionic else None
                for axis, index in enumerate(indices):
                    self._fold(c, axis, index, parity)
                if parity is not None:
                    self._order_window_first(c, front, parity)
                for axis, index in enumerate(indices):
                    self._mirror(c, axis, index, front, parity)

        with c.conjugated(bring_to_front):
            self.term.apply(c, front, ancilla)

    def _fold(self, c: Builder, axis: int, index: Wires, parity: Wire | None) -> None:
        """Bring the chosen slices to the front, within those that earlier axes brought there."""
        length, places, _ = sizes = self.lengths[axis], self.places[axis], self.window[axis]
        swapper = Swapper(c, self.cell * math.prod(self.lengths[axis + 1 :]), parity)
        bits = index_bits(places)
        if c.counting:
            c.each("cx", ANYWHERE, 2 * largest([bits - 1, 0]))
            for _ in c.repeat(math.prod(self.window[:axis])):
                swapper.tally(places - 1 + extra_swaps.of(*sizes), fold_spans.of(*sizes))
            return
        corners = itertools.product(*map(range, self.window[:axis]))
        starts = [self.qubits_at([*at, *[0] * (len(self.window) - axis)])[0] for at in corners]
        blocks = [c.registers["system"][start : start + length * swapper.size] for start in starts]
        for i in range(bits):
            if i:
                c.gate("cx", index[i - 1], index[i])
            for block, nest in itertools.product(blocks, fold(*sizes, bits - 1 - i)):
                swapper.swap(index[i], block, nest)
            if i:
                c.gate("cx", index[i - 1], index[i])

    def _order_window_first(self, c: Builder, front: Wires, parity: Wire) -> None:
        """The signs of moving the window's modes ahead of all others, in Jordan-Wigner order."""
        if c.counting:
            last = 0
            for length, width in zip(self.lengths, self.window, strict=True):
                last = last * length + width - 1
            c.each("cx", ANYWHERE, 2 * ((last + 1) * self.cell - self.term.system_bitsize))
            c.each("cz", ANYWHERE, self.term.system_bitsize)
            return
        system, inside = c.registers["system"], set(front)
        passed = system[: system.index(front[-1]) + 1]
        for wire in passed:
            c.gate("cz" if wire in inside else "cx", wire, parity)
        for wire in passed:
            if wire not in inside:
                c.gate("cx", wire, parity)

    def _mirror(
        self, c: Builder, axis: int, index: Wires, front: Wires, parity: Wire | None
    ) -> None:
        """Turn the window round along an axis where its place is odd."""
        width = self.window[axis]
        if width == 1:
            return
        swapper = Swapper(c, self.cell * math.prod(self.window[axis + 1 :]), parity)
        nest, size = Nest(width - 1, 0, width // 2 - 1), width * swapper.size
        moves = 1 if self.boundary == "periodic" else if_positive(self.places[axis] - 1, 1)
        for i in c.repeat(moves * math.prod(self.window[:axis])):
            if c.counting:
                swapper.tally(nest.pairs, nest.span)
            else:
                swapper.swap(index[-1], front[i * size : (i + 1) * size], nest)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        width = self.system_bitsize
        idle = sparse.eye_array(2 ** (width - self.term.system_bitsize))
        first = sparse.kron(sparse.csr_array(operands[0]), idle, format="coo")
        result = sparse.csr_array(first.shape, dtype=complex)
        for place in itertools.product(*map(range, self.places)):
            states, signs = _reordered(self.qubits_at(place), width)
            values = first.data * (signs[first.row] * signs[first.col] if self.fermionic else 1)
            result += sparse.csr_array(
                (values, (states[first.row], states[first.col])), first.shape
            )
        return result

    def _text(self, operands: Sequence[str]) -> str:
        options = ', boundary="open"' if self.boundary == "open" else ""
        options += ", fermionic=True" * int(self.fermionic)
        return f"lattice_sum({operands[0]}, {self.lengths}, {self.window}{options})"


def _reordered(leading: list[int], width: int) -> tuple[np.ndarray, np.ndarray]:
    """For each basis state with these qubits listed first: its usual index, and fermionic sign."""
    listed = np.arange(2**width)
    states, crossings = np.zeros_like(listed), np.zeros_like(listed)
    for position, qubit in enumerate([*leading, *sorted(set(range(width)) - set(leading))]):
        filled, weight = listed >> (width - 1 - position) & 1, 1 << (width - 1 - qubit)
        crossings += filled * np.bitwise_count(states & (weight - 1))
        states += filled * weight
    return states, 1 - 2 * (crossings % 2)


def lattice_sum(
    term: Encoding, shape: Any, window: Any, *, boundary: str = "periodic", fermionic: bool = False
) -> LatticeSum:
    """A lattice Hamiltonian: the sum of one local term over every place where its window fits.

    It calls the term once, and moves the sites to it at about 8 T a qubit.

    Args:
        term: A program on the window's sites, row-major, each with the same number of qubits.
        shape: The lattice's length along each axis, in numbers or symbols. Sites are row-major.
        window: The window's length along each axis, in numbers.
        boundary: "periodic" wraps the window round, so an axis of length 2 has each bond twice.
            "open" takes only the windows that fit.
        fermionic: Whether qubits are modes under Jordan-Wigner. The term is then written in the
            window's own order, and the sum has the strings of Z that the lattice's order needs.

    Returns:
        A program whose α and error are the term's times the number of places. To the term's
        ancillas it adds ⌈log₂ p⌉ for each axis with p places.

    Example:
        >>> import cobble_bloqs as cb
        >>> bond = cb.PauliSum({"ZZ": -1, "XI": -0.5})
        >>> ring = cb.lattice_sum(bond, shape=(100,), window=(2,))
        >>> ring.alpha, ring.ancilla_qubits()
        (150.0, 8)
    """
    lattice = LatticeSum(operand_of("lattice_sum", term), shape, window, boundary, fermionic)
    if lattice.levels is None and not term.extent.is_whole:
        require_sites_apart(term, math.prod(lattice.window))
    return lattice
