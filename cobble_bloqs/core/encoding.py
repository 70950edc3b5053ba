"""The base of every operator."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import attrs
import numpy as np
from qualtran import DecomposeTypeError
from qualtran.bloqs.block_encoding import BlockEncoding
from qualtran.bloqs.reflections.prepare_identity import PrepareIdentity
from qualtran.bloqs.state_preparation.black_box_prepare import BlackBoxPrepare

from cobble_bloqs.core.arguments import from_table, key, to_table, with_operands
from cobble_bloqs.core.facts import Fact, Token, token_for
from cobble_bloqs.core.forms import Form, atom_form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.oracle_table import OracleTable, merged
from cobble_bloqs.core.parts import Placed, leaves
from cobble_bloqs.core.run_counts import queries_by_oracle
from cobble_bloqs.core.substitution import own_scalars, substituted, symbols
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import times, total

if TYPE_CHECKING:
    import cirq

    from cobble_bloqs.core.paulis import PauliTerms
    from cobble_bloqs.rewriting.explanation import Explanation

_LONGEST_TEXT = 2000
# A constant below this share of α is not worth building a program again for.
LEAST_CONSTANT = 0.01


@attrs.frozen(eq=False, repr=False, slots=False)
class Encoding(CircuitBloq, BlockEncoding):
    """A circuit that holds M/α in the block where its ancillas are zero.

    An operator states its facts in the `_find_*` methods, in terms of its operands' facts.

    Registers:
        system: The qubits that M acts on, the most significant first.
        ancilla: Qubits that start at zero and are post-selected on zero. Work qubits, which
            always come back clean, are allocated inside the decomposition.

    References:
        C. Yuan, Cobble: Compiling Block Encodings for Quantum Computational Linear Algebra,
        PLDI 2026, doi:10.1145/3808255.
    """

    # NumPy scalars then leave `c * A` to us.
    __array_ufunc__ = None

    # Whether this node fills a smaller matrix up with zeros.
    _is_padded: ClassVar[Any] = False
    is_identity = is_gate = False
    # What the user promised of this node's operands.
    _promise: ClassVar[Any] = None

    system_bitsize = Fact("_find_width")
    ancilla_bitsize = Fact("_find_ancillas")
    alpha = Fact("_find_alpha")
    epsilon = Fact("_find_epsilon")
    _queries = Fact("_find_queries")
    _hermitian = Fact("_find_hermitian")
    _self_inverse = Fact("_find_self_inverse")
    _forms = Fact("_find_forms")
    _paulis = Fact("_find_paulis")
    _leaves = Fact("_find_leaves")
    _oracles = Fact("_find_oracles")
    _symbols = Fact("_find_symbols")
    tree_size = Fact("_find_tree_size")
    _overrun = Fact("_find_overrun")
    _split = Fact("_find_split", over="_linear_operands")
    _token = Fact("_find_token")

    @property
    def operands(self) -> tuple[Encoding, ...]:
        return ()

    def _find_width(self) -> Count:
        return self.operands[0].system_bitsize

    def _find_ancillas(self) -> Count:
        raise NotImplementedError

    def _find_alpha(self) -> Scalar:
        raise NotImplementedError

    def _find_epsilon(self) -> Scalar:
        raise NotImplementedError

    def _find_hermitian(self) -> bool:
        raise NotImplementedError

    def _find_self_inverse(self) -> bool:
        return False

    def _find_paulis(self) -> PauliTerms | None:
        """The matrix as a sum of Pauli strings, where it is a short one."""
        return None

    def _find_forms(self) -> tuple[Form, Form]:
        """The forms of the matrix and of its adjoint."""
        own = self._form(adjoint=False)
        return own, own if self._hermitian else self._form(adjoint=True)

    def _form(self, adjoint: bool) -> Form:
        return atom_form(self._token.serial, adjoint)

    def _equals_its_adjoint(self) -> bool:
        return self._form(adjoint=False) == self._form(adjoint=True)

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        """Encodings of which the matrix is a polynomial: each with its first wire and whether
        it enters as its adjoint. With none, the matrix commutes only with itself."""
        return []

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        """The operands whose constant terms make up this node's."""
        return ()

    def _find_split(self) -> tuple[Scalar, Encoding]:
        """c and R with this matrix equal to c·I + R, where R is cheaper. Otherwise 0 and itself."""
        return 0, self

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        """The encodings that one run of the circuit runs, and how often."""
        return [(operand, 1) for operand in self.operands]

    def _own_queries(self) -> dict[str, Count]:
        return {}

    def _own_assumptions(self) -> Iterable[str]:
        """A sentence for each thing that this node's figures rest on and that nobody checked."""
        return ()

    def _check_arguments(self) -> None:
        """The checks of the function that builds this node, for when `subs` changes it."""

    def _find_overrun(self) -> float:
        """The most, over the matrix functions within, of its epsilon over the one asked for."""
        return max([operand._overrun for operand in self.operands], default=1.0)

    def _find_queries(self) -> Count:
        used = [operand._queries * count for operand, count in self._uses()]
        return total([*used, *self._own_queries().values()])

    def _find_oracles(self) -> OracleTable:
        return merged([operand._oracles for operand in self.operands])

    def _find_leaves(self) -> frozenset[Placed] | None:
        return leaves(self)

    def _find_symbols(self) -> frozenset[Any]:
        return symbols(self)

    def _find_tree_size(self) -> tuple[int, int]:
        """The nodes that lie under adjoints, and all nodes, in the program written as a tree."""
        shapes = [operand.tree_size for operand in self.operands]
        return sum([under for under, _ in shapes]), 1 + sum([size for _, size in shapes])

    def _find_token(self) -> Token:
        return token_for(key(self))

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        """The matrix, from those of the operands."""
        raise NotImplementedError

    def _text(self, operands: Sequence[str]) -> str:
        raise NotImplementedError

    def _arguments(self) -> dict[str, Any]:
        """The keyword arguments that build this node again."""
        return {f.alias: getattr(self, f.name) for f in attrs.fields(type(self))}

    def _with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        """The same operator on operands that have the same matrices."""
        return with_operands(self, operands)

    def _apply(self, c: Builder, system: Wires, ancilla: Wires) -> None:
        """Run on the system wires and as many of the ancilla wires as are needed."""
        c.add(self, system + ancilla[: self.ancilla_bitsize])

    def __attrs_post_init__(self) -> None:
        _ = self._oracles

    @property
    def resource_bitsize(self) -> int:
        return 0

    @property
    def signal_state(self) -> BlackBoxPrepare:
        return BlackBoxPrepare(PrepareIdentity.from_bitsizes([self.ancilla_bitsize]))

    @property
    def _sizes(self) -> dict[str, Count]:
        return {"system": self.system_bitsize, "ancilla": self.ancilla_bitsize}

    def _require_numbers(self) -> None:
        if self._symbols and is_symbolic(self.alpha, *own_scalars(self)):
            raise DecomposeTypeError(f"Cannot decompose {self}: put numbers in with subs().")

    def queries(self, by_oracle: bool = False) -> Any:
        """The number of oracle queries in one run, or a dict of them by oracle name."""
        return queries_by_oracle(self) if by_oracle else self._queries

    def subnormalization(self) -> Scalar:
        """α, the factor by which the matrix is scaled down in the circuit."""
        return _in_range(self.alpha, "subnormalization")

    def total_cost(self) -> Scalar:
        """Queries × α."""
        return _in_range(times(self._queries, self.alpha), "total cost")

    def ancilla_qubits(self) -> Count:
        """The number of post-selected qubits."""
        return self.ancilla_bitsize

    def is_hermitian(self) -> bool:
        """Whether the type checker can show that the matrix is Hermitian."""
        return self._hermitian

    def is_self_inverse(self) -> bool:
        """Whether the circuit is known to square to the identity."""
        return self._self_inverse

    def split_constant(self) -> tuple[Scalar, Encoding]:
        """The number c and the program R with this matrix equal to c·I + R.

        c is a constant term, or for a concrete matrix the centre of its diagonal. It is 0 where
        we see none that makes R cheaper.
        """
        return _arithmetic().split_constant(self)

    def subs(self, values: Mapping[Any, Any]) -> Encoding:
        """The program with values put in for symbols, which may be given by name."""
        return substituted(self, values)

    def optimize(
        self,
        level: int = 2,
        objective: str = "queries",
        epsilon: float = 0,
        max_qubits: int | None = None,
    ) -> Encoding:
        """A program for the same matrix that is no dearer.

        Args:
            level: 1 for the paper's rewrites, 2 for all of ours.
            objective: "queries" minimizes queries × α, and "t" minimizes T count × α.
            epsilon: The error that may be added, in the spectral norm of the matrix.
            max_qubits: The most logical qubits that the result may take.
        """
        from cobble_bloqs.rewriting.optimizer import optimize

        return optimize(self, level, objective, epsilon, max_qubits)

    def explain(
        self,
        level: int = 2,
        objective: str = "queries",
        epsilon: float = 0,
        max_qubits: int | None = None,
    ) -> Explanation:
        """The rules that `optimize` fires, in order, with the program's cost after each."""
        from cobble_bloqs.rewriting.optimizer import explain

        return explain(self, level, objective, epsilon, max_qubits)

    def to_matrix(self) -> np.ndarray:
        """The matrix that the program denotes, by NumPy arithmetic."""
        from cobble_bloqs.circuits.denotation import to_matrix

        return to_matrix(self)

    def to_cirq(self) -> cirq.Circuit:
        """The circuit on line qubits: work qubits, then ancillas, then the system."""
        from cobble_bloqs.circuits.cirq_export import to_cirq

        return to_cirq(self)

    def to_qasm(self, gateset: str | None = None) -> str:
        """OpenQASM 2.0 in the qubit order of `to_cirq`. The gate set "nam" is h, x, cx and rz."""
        from cobble_bloqs.circuits.qasm_export import to_qasm

        return to_qasm(self, gateset)

    def to_qref(self) -> Any:
        """The registers and costs as one QREF routine, which Bartiq compiles."""
        from cobble_bloqs.circuits.qref_export import to_qref

        return to_qref(self)

    def _repr_html_(self) -> str:
        from cobble_bloqs.reporting.notebook import program_html

        return program_html(self)

    def verify(self) -> float:
        """Simulate the circuit against the matrix, and return the spectral-norm error."""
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

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Encoding) and self._token is other._token)

    def __hash__(self) -> int:
        return self._token.serial

    def __reduce__(self) -> tuple[Callable[..., Encoding], tuple[Any, ...]]:
        return from_table, (to_table(self),)

    def __str__(self) -> str:
        texts: dict[Encoding, str] = {}
        for node in bottom_up(self, lambda parent: parent.operands, itself):
            text = node._text([texts[operand] for operand in node.operands])
            texts[node] = text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
        return texts[self]

    def __repr__(self) -> str:
        return str(self)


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
