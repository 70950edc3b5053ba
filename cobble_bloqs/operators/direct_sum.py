"""Direct sums."""

import math
from collections.abc import Sequence

import attrs
import sympy
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding, lesser_split
from cobble_bloqs.core.forms import Form, compound_form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operands, require_same_width
from cobble_bloqs.core.shapes.extents import Extent, stacked
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Builder, Wire
from cobble_bloqs.gates.unary_iteration import select
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, inexact, is_symbolic
from cobble_bloqs.support.sizes import index_bits, largest

_ROUNDING = 1e-12
# Stands for the projectors on a selector qubit when commutation is worked out.
_SELECTOR = Basic("selector of a direct sum")


def same_alpha(a: Scalar, b: Scalar) -> bool:
    if is_symbolic(a, b):
        return a == b or sympy.expand(a - b) == 0
    return math.isclose(a, b, rel_tol=_ROUNDING)


@attrs.frozen(eq=False, repr=False, slots=False)
class DirectSum(Encoding):
    """The block-diagonal matrix M₁ ⊕ M₂ ⊕ … ⊕ Mₙ, which `direct_sum` builds.

    Zero blocks fill it up to a power of two. Its α and its error are the largest of any branch.

    Args:
        branches: The Mⱼ, all of one width, ordered like `scipy.linalg.block_diag`.
        pad: Raise each branch's α to the largest. Without it they must be equal.

    Registers:
        system: ⌈log₂ n⌉ selector qubits, then those of the branches.
        ancilla: The most that any branch needs. A padded branch needs one more than its own, and a
            zero block needs one.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.DirectSum([cb.Basic("A", 1, alpha=2), cb.Basic("B", 1, alpha=3)], pad=True)
        >>> M.alpha, M.ancilla_qubits(), M.shape
        (3.0, 2, (4, 4))
    """

    branches: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    pad: bool = attrs.field(default=False, converter=bool)

    def __attrs_post_init__(self) -> None:
        require_same_width("take the direct sum of", self.branches)
        first = self.branches[0]
        for other in () if self.pad else self.branches[1:]:
            if not same_alpha(first.alpha, other.alpha):
                raise CobbleError(
                    f"A direct sum needs equal subnormalizations, but {brief(first)} has α = "
                    f"{first.alpha} and {brief(other)} has α = {other.alpha}. Pass pad=True."
                )
        super().__attrs_post_init__()

    def with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        return padded_as_needed(operands)

    @property
    def selector_bits(self) -> int:
        return index_bits(len(self.branches))

    @property
    def zero_blocks(self) -> int:
        return (1 << self.selector_bits) - len(self.branches)

    @property
    def is_padded(self) -> bool:
        return self.zero_blocks > 0

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        selectors = [(_SELECTOR, wire, False) for wire in range(self.selector_bits)]
        return [*selectors, *((branch, self.selector_bits, False) for branch in self.branches)]

    def _find_width(self) -> Count:
        return self.selector_bits + self.branches[0].system_bitsize

    def _find_extent(self) -> Extent:
        rows, columns, _ = zip(*(branch.extent for branch in self.branches), strict=True)
        return Extent(stacked(rows, self.selector_bits), stacked(columns, self.selector_bits))

    def _find_alpha(self) -> Scalar:
        return largest(branch.alpha for branch in self.branches)

    @cached_property
    def _padded(self) -> list[Count]:
        """For each branch, 1 if its α must be raised and 0 if not."""

        def falls_short(alpha: Scalar) -> Count:
            if not self.pad or same_alpha(alpha, self.alpha):
                return 0
            if is_symbolic(alpha, self.alpha):
                return sympy.Piecewise((1, alpha * (1 + _ROUNDING) < self.alpha), (0, True))
            return 1

        return [falls_short(branch.alpha) for branch in self.branches]

    def _find_ancillas(self) -> Count:
        needs = [b.ancilla_bitsize + p for b, p in zip(self.branches, self._padded, strict=True)]
        return largest([*needs, min(self.zero_blocks, 1)])

    def _find_epsilon(self) -> Scalar:
        return largest(branch.epsilon for branch in self.branches)

    def _find_hermitian(self) -> bool:
        return all(branch.is_hermitian() for branch in self.branches)

    def _find_self_inverse(self) -> bool:
        return all(branch.is_self_inverse() for branch in self.branches)

    def _form(self, adjoint: bool) -> Form:
        return compound_form("direct sum", [branch.forms[adjoint] for branch in self.branches])

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.branches

    def _find_split(self) -> tuple[Scalar, Encoding]:
        splits = [branch.split_constant() for branch in self.branches]
        centred = None if self.zero_blocks else centred_branches(splits)
        return (0, self) if centred is None else lesser_split(self, centred)

    def _damp(self, c: Builder, j: int, spare: Wire) -> None:
        """Scale block j down to the common α, by a reflection so as to stay self-inverse."""
        if j >= len(self.branches):
            c.gate("x", spare)
            return
        ratio = self.branches[j].alpha / self.alpha
        angle = None if is_symbolic(ratio) or math.isnan(ratio) else -math.acos(ratio)
        with c.conjugated(lambda: c.rotate("ry", angle, spare)):
            c.gate("z", spare)

    def _is_damped(self, j: int) -> bool:
        return j >= len(self.branches) or self._padded[j] != 0

    def _describe(self, c: Builder) -> None:
        bits, system, ancilla = self.selector_bits, c.registers["system"], c.registers["ancilla"]
        for j in select(c, system[:bits], 1 << bits):
            if self._is_damped(j):
                self._damp(c, j, ancilla[-1])
            if j < len(self.branches):
                self.branches[j].apply(c, system[bits:], ancilla)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        blocks = [*operands, *[sparse.csr_array(operands[0].shape)] * self.zero_blocks]
        return sparse.block_diag([sparse.csr_array(block) for block in blocks], format="csr")

    def _text(self, operands: Sequence[str]) -> str:
        return f"({' ⊕ '.join(operands)})"


def direct_sum(*branches: Encoding, pad: bool = False) -> Encoding:
    """The block-diagonal matrix, ordered like `scipy.linalg.block_diag`.

    Args:
        *branches: The blocks, all of one width. Zero blocks fill them up to a power of two.
        pad: Raise each branch's α to the largest. Without it they must be equal.

    Returns:
        A `DirectSum`, whose α and error are the largest of any branch. The branches share their
        ancillas, and padding takes at most one more.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.direct_sum(cb.Identity(1), cb.Basic("Z"))
        >>> M.to_matrix().diagonal().real.astype(int).tolist()
        [1, 1, 1, -1]
    """
    return DirectSum(branches, pad)


def padded_as_needed(branches: Sequence[Encoding]) -> DirectSum:
    return DirectSum(branches, not all(same_alpha(b.alpha, branches[0].alpha) for b in branches))


def less_their_middle(
    splits: Sequence[tuple[Scalar, Encoding]],
) -> tuple[Scalar, list[Encoding]] | None:
    """The middle of some matrices' constants, and the matrices without it."""
    constants = [inexact(constant) for constant, _ in splits]
    if is_symbolic(*constants, *(rest.alpha for _, rest in splits)) or not any(constants):
        return None
    middle = (max(c.real for c in constants) + min(c.real for c in constants)) / 2
    return middle, [rest + (c - middle) for c, (_, rest) in zip(constants, splits, strict=True)]


def centred_branches(splits: Sequence[tuple[Scalar, Encoding]]) -> tuple[Scalar, Encoding] | None:
    centred = less_their_middle(splits)
    return centred and (centred[0], padded_as_needed(centred[1]))
