"""All that an operator implements. `Wrapper` supplies most of it for an operator on one operand."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from cobble_bloqs.core.arguments import with_operands
from cobble_bloqs.core.forms import Form, atom_form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.oracles.table import OracleTable, merged
from cobble_bloqs.core.shapes.claims import Claims
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.support.scalars import Count, Scalar

if TYPE_CHECKING:
    from cobble_bloqs.core.encoding import Encoding
    from cobble_bloqs.core.paulis import PauliTerms


class Hooks(CircuitBloq):
    """An operator is a frozen attrs class. Its operands are the fields that have the converter
    `as_operand` or `as_operands`.

    Only `Encoding` calls the hooks with an underscore. It has the facts of all operands by then, so
    a hook reads those and never recurses.
    """

    if TYPE_CHECKING:

        @property
        def operands(self) -> tuple[Encoding, ...]: ...

    def _lacks(self, hook: str) -> NotImplementedError:
        return NotImplementedError(f"{type(self).__name__} lacks the hook {hook}.")

    # Required.

    def _find_ancillas(self) -> Count:
        """The post-selected qubits. Work qubits, which come back clean, are not among them."""
        raise self._lacks("_find_ancillas")

    def _find_alpha(self) -> Scalar:
        """α, with which the circuit's block is the matrix over α."""
        raise self._lacks("_find_alpha")

    def _find_epsilon(self) -> Scalar:
        """A bound on the spectral norm of α × the block less the matrix."""
        raise self._lacks("_find_epsilon")

    def _find_hermitian(self) -> bool:
        """True only if the matrix is Hermitian for all values of its symbols."""
        raise self._lacks("_find_hermitian")

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        """The matrix from those of the operands, by arithmetic that ignores the circuit."""
        raise self._lacks("_matrix")

    def _describe(self, c: Builder) -> None:
        """Give the circuit's steps to `c`. They must cancel wherever `c.control` is off."""
        raise self._lacks("_describe")

    def _text(self, operands: Sequence[str]) -> str:
        """How it prints, from how the operands do."""
        raise self._lacks("_text")

    # Required where the default is wrong.

    def _find_width(self) -> Count:
        """The system qubits. `require_same_width` checks that operands agree on them."""
        return self.operands[0].system_bitsize

    def _find_extent(self: Any) -> Extent:
        """Its rows and columns before padding. By default those of a lone operand, or all."""
        if len(self.operands) == 1 and self.operands[0].system_bitsize == self.system_bitsize:
            return self.operands[0].extent
        return Extent.whole(self.system_bitsize, elastic=self.is_identity)

    def _find_claims(self: Any) -> Claims | None:
        """Its rows wire by wire, if it leaves some wires idle. By default it leaves none."""
        return Claims.of(self.extent)

    def _find_strict_shape(self) -> bool:
        """Whether a state or a block matrix is within, so that shapes must agree."""
        return any(operand.has_strict_shape for operand in self.operands)

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        """The encodings that one run of the circuit runs, and how often."""
        return [(operand, 1) for operand in self.operands]

    def _own_queries(self) -> dict[str, Count]:
        """The queries that it makes itself, by name."""
        return {}

    def _find_oracles(self) -> OracleTable:
        """The oracles within, so that two of one name are refused."""
        return merged([operand.oracle_table for operand in self.operands])

    def _own_assumptions(self) -> Iterable[str]:
        """A sentence for each thing that its figures rest on and that nobody checked."""
        return ()

    def _check_arguments(self) -> None:
        """The checks of the function that builds it, for when `subs` changes it."""

    def _arguments(self: Any) -> dict[str, Any]:
        """The keyword arguments that build it again. Equal ones mean an equal operator."""
        return {f.alias: getattr(self, f.name) for f in attrs.fields(type(self))}

    def with_operands(self: Any, operands: Sequence[Encoding]) -> Encoding:
        """The same operator on operands that have the same matrices."""
        return with_operands(self, operands)

    # Whether it fills a smaller matrix up with zeros.
    is_padded: ClassVar[Any] = False
    # Whether it is the state that an algorithm leaves, whose ancillas do not end at zero.
    is_from_algorithm: ClassVar[Any] = False
    # What the user promised of its operands, each as a `Promise`.
    promises: ClassVar[Any] = ()
    # Whether it was fitted to a ground energy, and may be far from its matrix on other states.
    is_fitted: ClassVar[Any] = False
    # Whether its circuit keeps the number of electrons of each spin, however it is rounded.
    keeps_electrons: ClassVar[Any] = False

    @property
    def own_error(self) -> Scalar | None:
        """The error that it approximates within. `cheapest` sets that anew, as its `error`."""
        return getattr(self, "error", None)

    def after_subs(self: Any) -> Any:
        """What it becomes once `subs` has put values in."""
        return self

    def with_constant_out(self: Any) -> Any:
        """The same answer, less any constant of its operands that it can add at no cost."""
        return self

    # Optional. Each lets the type checker or the optimizer see more, and its default is safe.

    is_identity = is_gate = False
    # How it is built, in words, where it is one of several circuits for its matrix.
    construction: ClassVar[Any] = None
    # For each of its table lookups, the words in a row and whether each row has a qubit.
    lookup_shapes: ClassVar[Any] = ()

    def with_swapping_lookups(self: Any) -> Any:
        """The same rounded matrix, with no lookup one-hot. By default it has one, or `shapes`."""
        if hasattr(self, "shapes"):
            return self.changed(shapes=tuple((block, False) for block, _ in self.lookup_shapes))
        return self.changed(one_hot=False)

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        """α × the block, by arithmetic, from the same of the operands. An operator that rounds its
        numbers overrides this, and `verify` then allows it no epsilon."""
        return self._matrix(operands)

    def _find_self_inverse(self) -> bool:
        """True only if the whole circuit squares to the identity."""
        return False

    def _find_paulis(self) -> PauliTerms | None:
        """The matrix as a sum of Pauli strings, where it is a short one."""
        return None

    def _form(self: Any, adjoint: bool) -> Form:
        """A form of the matrix or its adjoint. Equal forms must mean equal matrices."""
        return atom_form(self._token.serial, adjoint)

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        """Encodings of which the matrix is a polynomial: each with its first wire and whether
        it enters as its adjoint. With none, the matrix commutes only with itself."""
        return []

    def _find_split(self: Any) -> tuple[Scalar, Encoding]:
        """c and R with this matrix equal to c·I + R, where R is cheaper. Otherwise 0 and itself."""
        return 0, self

    def _beside(self, other: Encoding) -> Encoding | None:
        """Its tensor product with `other` as one operator, if that has a constant to give up."""
        return None

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        """The operands whose `constant_split` that hook reads."""
        return ()

    def _find_overrun(self) -> float:
        """The most, over the matrix functions within, of its epsilon over the one asked for."""
        return max([operand.overrun for operand in self.operands], default=1.0)

    def _find_tree_size(self) -> tuple[int, int]:
        """The nodes that lie under adjoints, and all nodes, in the program written as a tree."""
        sizes = [operand.tree_size for operand in self.operands]
        return sum([under for under, _ in sizes]), 1 + sum([size for _, size in sizes])

    def apply(self: Any, c: Builder, system: Wires, ancilla: Wires) -> None:
        """Run on the system wires and as many of the ancilla wires as are needed."""
        c.add(self, system + ancilla[: self.ancilla_bitsize])

    _apply = apply  # Its name in 1.0.0.
