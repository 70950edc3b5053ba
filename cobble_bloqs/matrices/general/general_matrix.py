"""Any matrix, by the cheapest of its exact constructions."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import LEAST_CONSTANT, Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.multiplexed import beyond_rounding, walsh_hadamard
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.matrices.arrays import Entries, real_if_possible
from cobble_bloqs.matrices.centring import cheapest_split, midrange
from cobble_bloqs.matrices.general.ranked_slots import RankedSlots
from cobble_bloqs.matrices.general.ranking import distinct, fewest_entry_bits, slot_counts
from cobble_bloqs.matrices.grids.band import band_terms, shift
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.limits import MAX_ENTRIES, MAX_SLOTS, require_matrix_size
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import POWERS_OF_I, PauliTable
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum, zero
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.cancelling import group_sums
from cobble_bloqs.support.scalars import Scalar
from cobble_bloqs.support.sizes import index_bits

# The construction by Pauli terms is tried while it has at most this many to look at.
MAX_PAULI_CANDIDATES = 2**22
# Pauli terms and diagonals fill a whole line for each that is occupied. They give way to ranked
# slots where that is more numbers than are quick to handle, and many times as many as the slots.
_QUICK_NUMBERS = 2**18
_MOST_NUMBERS_A_SLOT = 16
# Ranked slots are offered unasked where so few bits hold the entries exactly, as those of a graph.
FEW_BITS = 8
# Up to this size they gain little, and their many qubits would put a matrix past simulation.
SMALL_MATRIX_QUBITS = 6
# Each diagonal is a part to be improved and counted. Past this many, ranked slots are far cheaper.
MOST_DIAGONALS = 64
# A matrix this close to its adjoint, relative to its largest entry, is taken as Hermitian.
_ROUNDING = 1e-14


@attrs.frozen(eq=False, repr=False, slots=False)
class GeneralMatrix(Wrapper):
    """A matrix of `shape`, in the top left of a square of zeros, built as `operand`."""

    operand: Encoding = attrs.field(converter=as_operand)
    shape: tuple[int, int]
    entries: Entries
    hermitian: bool

    @property
    def is_padded(self) -> bool:
        return self.shape != (2**self.system_bitsize,) * 2

    @property
    def has_few_parts(self) -> bool:
        """Whether it is worth improving the parts of its construction one by one."""
        return len(self.operand.operands) <= MOST_DIAGONALS

    def _find_extent(self) -> Extent:
        return Extent.top_left(self.shape, self.system_bitsize)

    def _find_hermitian(self) -> bool:
        return self.hermitian

    def _find_split(self) -> tuple[Scalar, Encoding]:
        size = 2**self.system_bitsize
        return cheapest_split(self, _centred(self.entries, size, size))

    @cached_property
    def block_split(self) -> tuple[Scalar, Encoding]:
        """As `constant_split`, but with the constant off the padding. The matrix must be square."""
        return cheapest_split(self, _centred(self.entries, 2**self.system_bitsize, self.shape[0]))

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        size = 2**self.system_bitsize
        places = np.divmod(self.entries.positions, size)
        return sparse.csr_array((self.entries.values, places), (size, size))

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0]

    def _text(self, operands: Sequence[str]) -> str:
        return f"Matrix({self.shape[0]}×{self.shape[1]})"


def general_matrix(matrix: Any) -> Encoding:
    """A NumPy or SciPy matrix, by the construction of least T count × α."""
    if matrix.dtype.kind not in "biufc":
        raise CobbleError(f"A matrix must hold numbers, not values of type {matrix.dtype}.")
    require_matrix_size(matrix.shape, matrix.size)
    shape = (int(matrix.shape[0]), int(matrix.shape[1]))
    n = max(index_bits(max(shape)), 1)
    square, hermitian = _padded(matrix, 2**n)
    rows, columns = (axis.astype(np.int64) for axis in square.coords)
    values = real_if_possible(square.data)
    options = _constructions(n, rows, columns, values, hermitian)
    if not options:
        raise CobbleError(
            f"The matrix's occupied diagonals hold more than the limit of {MAX_ENTRIES:,} entries, "
            f"and its fullest row or column × its padded size is past the limit of {MAX_SLOTS:,}."
        )
    best = min(options, key=lambda o: (t_count(o.resources.gates) * o.alpha, o.alpha))
    return GeneralMatrix(best, shape, Entries(rows << n | columns, values), hermitian)


@lru_cache(maxsize=4)
def _centred(entries: Entries, size: int, rows: int) -> list[tuple[float, Encoding]]:
    """The top-left block less the middle of its diagonal, which suits the construction by
    diagonals, and less the mean, which suits that by Pauli terms."""
    places = np.divmod(entries.positions, size)
    block = sparse.csr_array((entries.values, places), (size, size))[:rows, :rows]
    constant, splits, least = 0.0, [], LEAST_CONSTANT * abs(entries.values).max(initial=0)
    for centre in (midrange, lambda values: float(values.real.mean())):
        if abs(step := centre(block.diagonal())) > 0:
            constant, block = constant + step, block - step * sparse.eye_array(rows)
            splits += [(constant, general_matrix(block))] if abs(constant) > least else []
    return splits


def _constructions(
    n: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray, hermitian: bool
) -> list[Encoding]:
    if not len(values):
        return [zero(n)]
    entries = Entries(rows << n | columns, values)
    slots = slot_counts(n, entries)
    most = max(_QUICK_NUMBERS, _MOST_NUMBERS_A_SLOT * sum(slots))
    # Between equal costs the earlier is taken.
    lines = {by_pauli_terms: rows ^ columns, by_diagonals: (columns - rows) % 2**n}
    fitting = [b for b in lines if max(slots) > MAX_SLOTS or distinct(lines[b]) << n <= most]
    built = [build(n, rows, columns, values, hermitian) for build in fitting]
    is_needed = len(fitting) < len(lines) or all(option is None for option in built)
    if is_needed or n > SMALL_MATRIX_QUBITS:
        ranked = by_ranked_slots(n, entries, hermitian)
        built += [ranked] if is_needed or (ranked and ranked.bits <= FEW_BITS) else []
    return [option for option in built if option is not None]


def _padded(matrix: Any, size: int) -> tuple[sparse.coo_array, bool]:
    if sparse.issparse(matrix):
        matrix = _without_repeats(matrix.tocoo())
    square = sparse.csr_array(matrix.astype(complex if matrix.dtype.kind == "c" else float))
    if not np.isfinite(square.data).all():
        raise CobbleError("A matrix's entries must be finite, not NaN or infinite.")
    square.resize(size, size)
    skew = (square - square.conj().T).data
    hermitian = abs(skew).max(initial=0) <= _ROUNDING * abs(square.data).max(initial=0)
    if hermitian and len(skew):
        square = square / 2 + square.conj().T / 2
    square.sum_duplicates()
    square.eliminate_zeros()
    return square.tocoo(), bool(hermitian)


def _without_repeats(matrix: Any) -> Any:
    """A matrix that is assembled from parts lists a place once for each."""
    places = matrix.row.astype(np.int64) * matrix.shape[1] + matrix.col
    if matrix.has_canonical_format or distinct(places) == len(places):
        return matrix
    places, groups = np.unique(places, return_inverse=True)
    values = group_sums(groups, matrix.data * 1.0)
    return sparse.coo_array((values, np.divmod(places, matrix.shape[1])), matrix.shape)


def by_pauli_terms(
    n: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray, hermitian: bool
) -> Encoding | None:
    flips, group = np.unique(rows ^ columns, return_inverse=True)
    if len(flips) << n > MAX_PAULI_CANDIDATES:
        return None
    lines = np.zeros((len(flips), 2**n), values.dtype)
    lines[group, columns] = values / 2**n
    spectra = walsh_hadamard(lines)
    noise = 2.0**-51 * abs(lines).sum(axis=1, keepdims=True)
    kept = abs(spectra) > noise
    dropped = abs(walsh_hadamard(spectra * ~kept)).max(axis=1).sum()
    # Of a smooth matrix, so many terms may each be as small as noise that together they count.
    which, z = np.nonzero(spectra if beyond_rounding(dropped / abs(spectra).sum()) else kept)
    x = flips[which]
    coefficients = spectra[which, z] * POWERS_OF_I.conj()[np.bitwise_count(x & z) % 4]
    packed = [(side << (32 - n)).astype(">u4").view(np.uint8).reshape(-1, 4) for side in (x, z)]
    x_bytes, z_bytes = (side[:, : -(-n // 8)] for side in packed)
    return PauliSum(
        PauliTable.merging(n, x_bytes, z_bytes, coefficients.real if hermitian else coefficients)
    )


def by_diagonals(
    n: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray, hermitian: bool
) -> Encoding | None:
    """Σₖ diag(dₖ)·shift(k), where a constant diagonal needs only its shift."""
    size = 2**n
    offsets = (columns - rows) % size
    order = np.argsort(offsets, kind="stable")
    starts = np.flatnonzero(np.diff(offsets[order], prepend=-1))
    bands: dict[bool, dict[int, complex]] = {True: {}, False: {}}
    varying = []
    for members in np.split(order, starts[1:]):
        k, plain = int(offsets[members[0]]), columns[members] - rows[members]
        constant = (values[members] == values[members[0]]).all()
        if constant and len(members) == size:
            bands[True][k] = values[members[0]].item()
        elif constant and (plain == plain[0]).all() and len(members) == size - abs(plain[0]):
            bands[False][int(plain[0])] = values[members[0]].item()
        else:
            varying.append((k, members))
            if len(varying) * size > MAX_ENTRIES:
                return None
    terms = [term for cyclic in bands for term in band_terms(n, bands[cyclic], cyclic)]
    for k, members in varying:
        scaling = Diagonal(size, Entries(rows[members], real_if_possible(values[members])))
        terms.append((Product([scaling, shift(n, k)]) if k else scaling, 1))
    return Sum(*zip(*terms, strict=True))


def by_ranked_slots(
    n: int, entries: Entries, hermitian: bool, allowed: float = 0
) -> RankedSlots | None:
    if max(slot_counts(n, entries)) > MAX_SLOTS:
        return None
    bits = fewest_entry_bits(n, entries, allowed)
    return RankedSlots(n, entries, hermitian, bits)
