"""The base of every operator."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from qualtran import DecomposeTypeError
from qualtran.bloqs.reflections.prepare_identity import PrepareIdentity
from qualtran.bloqs.state_preparation.black_box_prepare import BlackBoxPrepare

from cobble_bloqs.core.facts import Fact
from cobble_bloqs.core.forms import both_forms
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.parts import leaves
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.core.substitution import own_scalars
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.builder import Step
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.qualtran_bases import BlockEncoding
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import times

if TYPE_CHECKING:
    from cobble_bloqs.rewriting.explanation import Explanation

# A constant below this share of α is not worth building a program again for.
LEAST_CONSTANT = 0.01


@attrs.frozen(eq=False, repr=False, slots=False)
class Encoding(Node, BlockEncoding):
    """A program: a matrix M, and a circuit that holds M/α in the block where its ancillas are 0.

    Make one with `encode`, `Basic` or a named matrix, and combine them with `+`, `-`, `*`, `@`,
    `**` and `adjoint()`. The page "Architecture" says how to add an operator.

    Attributes:
        alpha: The subnormalization α.
        epsilon: The error ε, a bound on the spectral norm of M − α × the block. It counts any
            angle that is rounded off, but not the synthesis of rotations from T gates.
        shape: The rows and columns before padding.

    Registers:
        system: The qubits that M acts on, the most significant first.
        ancilla: Qubits that start at zero and are post-selected on zero. Work qubits, which
            always come back clean, are allocated inside the decomposition.

    References:
        C. Yuan, Cobble: Compiling Block Encodings for Quantum Computational Linear Algebra,
        PLDI 2026, doi:10.1145/3808255.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.Basic("X") + 2 * cb.Basic("Z")
        >>> M.subnormalization(), M.ancilla_qubits(), M.queries()
        (3.0, 1, 2)
    """

    # NumPy scalars then leave `c * A` to us.
    __array_ufunc__ = None

    alpha = Fact("_find_alpha")
    extent = Fact("_find_extent")
    claims = Fact("_find_claims")
    has_strict_shape = Fact("_find_strict_shape")
    pauli_terms = Fact("_find_paulis")
    constant_split = Fact("_find_split", over="_linear_operands")
    forms = Fact(both_forms)
    leaves = Fact(leaves)
    _hermitian = Fact("_is_square_and_hermitian")
    _self_inverse = Fact("_find_self_inverse")

    @cached_property
    def shape(self) -> tuple[Count, Count]:
        """The rows and columns before padding."""
        return self.extent.rows.size, self.extent.columns.size

    def matrix_from(self, operands: Sequence[Matrix], rounded: bool = False) -> Matrix:
        return self._rounded_matrix(operands) if rounded else self._matrix(operands)

    def joined_with(self, other: Encoding) -> Encoding | None:
        return self._beside(other)

    def own_steps(self) -> list[Step]:
        """The top level of the circuit, with its parts left whole."""
        return self._steps()

    @classmethod
    def definer(cls, rounded: bool = False) -> type:
        """The class that states its matrix, or its rounded matrix."""
        hook = "_rounded_matrix" if rounded else "_matrix"
        return next(base for base in cls.__mro__ if hook in vars(base))

    def _is_square_and_hermitian(self) -> bool:
        """The column b − b is not Hermitian, though its padded square is."""
        return self._find_hermitian() and (not self.has_strict_shape or self.extent.is_square)

    def _equals_its_adjoint(self) -> bool:
        return self._form(adjoint=False) == self._form(adjoint=True)

    @property
    def resource_bitsize(self) -> int:
        return 0

    @property
    def signal_state(self) -> BlackBoxPrepare:
        return BlackBoxPrepare(PrepareIdentity.from_bitsizes([self.ancilla_bitsize]))

    @property
    def register_sizes(self) -> dict[str, Count]:
        return {"system": self.system_bitsize, "ancilla": self.ancilla_bitsize}

    def _require_numbers(self) -> None:
        if self.symbols and is_symbolic(self.alpha, *own_scalars(self)):
            raise DecomposeTypeError(f"Cannot decompose {self}: put numbers in with subs().")

    def reading_notes(self) -> list[str]:
        return [
            f"Where all others are zero, the block is the matrix / {self.subnormalization()!r},",
            "up to a global phase.",
        ]

    def subnormalization(self) -> Scalar:
        """The factor by which the matrix is scaled down in the circuit.

        Returns:
            α, a number or a formula.
        """
        return _in_range(self.alpha, "subnormalization")

    def total_cost(self) -> Scalar:
        """The cost in queries, allowing for the repeats that post-selection needs.

        Returns:
            Queries × α, a number or a formula.
        """
        return _in_range(times(self._queries, self.alpha), "total cost")

    def ancilla_qubits(self) -> Count:
        """The number of post-selected qubits.

        Returns:
            A count or a formula. It leaves out work qubits, which come back clean.
        """
        return self.ancilla_bitsize

    def is_hermitian(self) -> bool:
        """Whether the type checker can show that the matrix is Hermitian.

        Returns:
            True if it can. False means only that it is not known.
        """
        return self._hermitian

    def is_self_inverse(self) -> bool:
        """Whether the circuit is known to square to the identity.

        Returns:
            True if so, which makes some functions of the matrix cheaper.
        """
        return self._self_inverse

    def split_constant(self) -> tuple[Scalar, Encoding]:
        """Take a multiple of the identity out of the matrix, to lower α.

        Returns:
            The number c and the program R with this matrix equal to c·I + R. c is a constant
            term, or for a concrete matrix the centre of its diagonal. It is 0 where we see none
            that makes R cheaper.
        """
        return _arithmetic().split_constant(self)

    def optimize(
        self,
        level: int = 2,
        objective: str = "queries",
        epsilon: float = 0,
        max_qubits: int | None = None,
    ) -> Encoding:
        """Rewrite the program to make it cheaper.

        Args:
            level: 1 for the paper's rewrites, 2 for all of ours.
            objective: "queries" minimizes queries × α, and "t" minimizes T count × α.
            epsilon: The error that may be added, in the spectral norm of the matrix.
            max_qubits: The most logical qubits that the result may take.

        Returns:
            A program for the same matrix that is no dearer.
        """
        from cobble_bloqs.choosing.optimizing import optimize

        asked = Settings(level=level, objective=objective, epsilon=epsilon, max_qubits=max_qubits)
        return optimize(self, asked)

    def explain(
        self,
        level: int = 2,
        objective: str = "queries",
        epsilon: float = 0,
        max_qubits: int | None = None,
    ) -> Explanation:
        """Show what `optimize` does with the same arguments.

        Args:
            level: As in `optimize`.
            objective: As in `optimize`.
            epsilon: As in `optimize`.
            max_qubits: As in `optimize`.

        Returns:
            The rules that fire, in order, with the program's cost after each. It prints as a table.
        """
        from cobble_bloqs.choosing.optimizing import explain

        asked = Settings(level=level, objective=objective, epsilon=epsilon, max_qubits=max_qubits)
        return explain(self, asked)

    def to_matrix(self, rounded: bool = False) -> np.ndarray:
        """The matrix that the program denotes, by NumPy arithmetic.

        Args:
            rounded: Give α × the circuit's block instead, which is within `epsilon` of it.

        Returns:
            A 2ⁿ × 2ⁿ array for n system qubits, with any padding. A state is its first column.
        """
        from cobble_bloqs.circuits.denotation import to_matrix

        return to_matrix(self, rounded)

    def to_qref(self) -> Any:
        """Export the registers and costs to QREF.

        Returns:
            One QREF routine, which Bartiq compiles.
        """
        from cobble_bloqs.circuits.qref_export import to_qref

        return to_qref(self)

    def _repr_html_(self) -> str:
        from cobble_bloqs.reporting.notebook import program_html

        return program_html(self)

    def verify(self) -> float:
        """Simulate the circuit, and check it against the matrix.

        Where listing them is slow, the values of a phase gradient and of the uniform numbers of
        alias sampling are sampled.

        Returns:
            The spectral-norm error. Past 13 system qubits, or a budget of work, it is the largest
            error in four seeded columns.
        """
        from cobble_bloqs.circuits.verification import verify

        return verify(self)

    @cached_property
    def _inverse(self) -> Encoding:
        from cobble_bloqs.operators.adjoint import Adjoint

        return Adjoint(self)

    def adjoint(self) -> Encoding:
        return self._inverse

    def __add__(self, other: Any) -> Encoding:
        return _arithmetic().add(self, other)

    def __radd__(self, other: Any) -> Encoding:
        return _arithmetic().add(other, self)

    def __sub__(self, other: Any) -> Encoding:
        return _arithmetic().subtract(self, other)

    def __rsub__(self, other: Any) -> Encoding:
        return _arithmetic().subtract(other, self)

    def __neg__(self) -> Encoding:
        return _arithmetic().scaled(-1, self)

    def __pos__(self) -> Encoding:
        return self

    def __mul__(self, other: Any) -> Encoding:
        return _arithmetic().multiply(self, other)

    def __rmul__(self, other: Any) -> Encoding:
        return _arithmetic().multiply(other, self)

    def __matmul__(self, other: Any) -> Encoding:
        return _arithmetic().matmul(self, other)

    def __truediv__(self, other: Any) -> Encoding:
        return _arithmetic().divide(self, other)

    def __pow__(self, exponent: Any) -> Encoding:
        return _arithmetic().raise_to(self, exponent)


def _arithmetic() -> Any:
    from cobble_bloqs.operators import arithmetic

    return arithmetic


def _in_range(value: Scalar, what: str) -> Scalar:
    if not is_symbolic(value) and not math.isfinite(value):
        raise CobbleError(
            f"The {what} is outside the floating-point range. Optimize or rescale the program."
        )
    return value


def lesser_split(whole: Encoding, split: tuple[Scalar, Encoding]) -> tuple[Scalar, Encoding]:
    """A constant and the rest, if that lowers α by enough to matter."""
    return split if split[1].alpha < (1 - LEAST_CONSTANT) * whole.alpha else (0, whole)
