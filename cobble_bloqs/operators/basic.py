"""Oracles: named gates, opaque black boxes, and circuits that the user supplies."""

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import cirq
import numpy as np
from qualtran import Bloq
from qualtran.resource_counting import GateCounts

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.oracles.assumptions import oracle_assumptions
from cobble_bloqs.core.oracles.circuit import check_circuit, uncosted_within
from cobble_bloqs.core.oracles.table import OracleTable
from cobble_bloqs.core.paulis import LETTER_BITS, PauliTerms
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.bloq import Call, Resources
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.lowering.circuits import CircuitGate, gates_of, width_of
from cobble_bloqs.gates.lowering.costs import ForeignCosts, foreign_costs
from cobble_bloqs.gates.lowering.gate_list import GateList
from cobble_bloqs.gates.lowering.netlist import Netlist
from cobble_bloqs.gates.lowering.symbols import SymbolicCircuit, with_symbols_in_sight
from cobble_bloqs.gates.multiplexed import beyond_rounding
from cobble_bloqs.gates.primitives import Gate, matrix_of
from cobble_bloqs.operators.identity import Identity, as_width
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_count, as_positive
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic

# Each named gate's primitive, which the identity lacks.
GATES = {
    "I": None,
    "X": "x",
    "Y": "y",
    "Z": "z",
    "H": "h",
    "S": "s",
    "T": "t",
    "CNOT": "cx",
    "CZ": "cz",
    "SWAP": "swap",
}


@attrs.frozen(repr=False)
class _Default:
    """A default that can be told from the same value given on purpose."""

    value: object

    def __repr__(self) -> str:
        return repr(self.value)


_ZERO, _ONE, _TRUE, _FALSE, _EMPTY = map(_Default, (0, 1, True, False, ()))


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class Basic(Encoding):
    """An oracle: a named matrix, known by the facts that you declare. Each use is one query.

    One of I, X, Y, Z, H, S, T, CNOT, CZ and SWAP with no other argument is that gate.

    Args:
        name: Unique among the oracles of a program.
        num_ancillas: The number of post-selected qubits, 0 by default.
        num_qubits: The number of system qubits, 1 by default.
        alpha: The subnormalization, 1 by default.
        epsilon: A bound on the spectral-norm error of α × the block, 0 by default.
        hermitian: Whether the matrix is Hermitian. It is by default.
        self_inverse: Whether the circuit squares to the identity. By default it does not.
        commutes_with: The names of oracles whose matrices commute with this one.
        circuit: A Bloq or a Cirq gate on the ancillas and then the system qubits. A bloq's
            registers `ancilla`, `resource` and `system` go by their names. Any other circuit that
            `encode` takes, or one from `encode` or `load`, has its ancillas first too, and
            `num_qubits` defaults to the rest.
        gates: For an opaque oracle, the gates of one query, whether controlled or not.
        work_qubits: For an opaque oracle, the clean qubits that a query borrows and returns.

    Example:
        >>> import cobble_bloqs as cb
        >>> A = cb.Basic("A", num_ancillas=2, num_qubits=10, alpha=3)
        >>> (A * A + A).queries(), (A * A + A).alpha
        (3, 12.0)
    """

    name: str
    num_ancillas: Count
    num_qubits: Count
    _alpha: Scalar
    _epsilon: Scalar
    hermitian: bool
    self_inverse: bool
    commutes_with: tuple[str, ...]
    circuit: Any
    gates: GateCounts | None
    work_qubits: Count

    def __init__(
        self,
        name: str,
        num_ancillas: Count = _ZERO,
        *,
        num_qubits: Count = _ONE,
        alpha: Scalar = _ONE,
        epsilon: Scalar = _ZERO,
        hermitian: Any = _TRUE,
        self_inverse: Any = _FALSE,
        commutes_with: Any = _EMPTY,
        circuit: Any = None,
        gates: GateCounts | None = None,
        work_qubits: Count = 0,
    ) -> None:
        if not isinstance(name, str) or not name:
            raise CobbleError(f"An oracle's name must be a non-empty string, not {name!r}.")
        if (unitary := _by_position(name, circuit, num_ancillas, num_qubits)) is not None:
            circuit = unitary
            if num_qubits is _ONE:
                num_qubits = _beside_ancillas(name, width_of(circuit), num_ancillas)
        facts = [num_ancillas, num_qubits, alpha, epsilon, hermitian, self_inverse, commutes_with]
        work_qubits = as_count(work_qubits, f"The number of work qubits of {name}")
        is_stated = circuit is not None or gates is not None or work_qubits != 0
        bare = not is_stated and all(isinstance(f, _Default) for f in facts)
        num_ancillas, num_qubits, alpha, epsilon, hermitian, self_inverse, commutes_with = (
            fact.value if isinstance(fact, _Default) else fact for fact in facts
        )
        if is_gate := bare and name in GATES:
            num_qubits = 2 if name in ("CNOT", "CZ", "SWAP") else 1
            hermitian = self_inverse = name not in ("S", "T")
        self.__attrs_init__(
            name,
            as_count(num_ancillas, f"The number of ancillas of {name}"),
            as_width(num_qubits),
            as_positive(alpha, f"The subnormalization alpha (α) of {name}"),
            as_positive(epsilon, f"The epsilon of {name}", or_zero=True),
            bool(hermitian),
            bool(self_inverse),
            _names(commutes_with),
            circuit.circuit if isinstance(circuit, SymbolicCircuit) else circuit,
            _gate_counts(gates),
            work_qubits,
        )
        vars(self).update(is_gate=is_gate, is_identity=is_gate and name == "I")

    def __attrs_post_init__(self) -> None:
        if self.circuit is None:
            return
        if self.gates is not None:
            raise CobbleError(f"{self.name} has a circuit, which sets its gates. Drop `gates`.")
        if self.work_qubits != 0:
            raise CobbleError(
                f"{self.name} has a circuit, which sets its qubits. Drop `work_qubits`, and count "
                "any that the circuit shows among num_ancillas."
            )
        check_circuit(self.name, self.circuit, self.num_ancillas, self.num_qubits)

    def _arguments(self) -> dict[str, Any]:
        if self.is_gate:
            return {"name": self.name}
        return super()._arguments() | {"circuit": self._circuit_argument}

    @cached_property
    def _circuit_argument(self) -> Any:
        """The circuit, in a form where `subs` finds its symbols."""
        return self.circuit if self.circuit is None else with_symbols_in_sight(self.circuit)

    def _find_width(self) -> Count:
        return self.num_qubits

    def _find_ancillas(self) -> Count:
        return self.num_ancillas

    def _find_alpha(self) -> Scalar:
        return self._alpha

    def _find_epsilon(self) -> Scalar:
        moved = beyond_rounding(self.netlist.moved) if self.netlist else 0
        return self._epsilon + moved * self._alpha if moved else self._epsilon

    def _find_hermitian(self) -> bool:
        return self.hermitian

    def _find_self_inverse(self) -> bool:
        return self.self_inverse

    def _find_paulis(self) -> PauliTerms | None:
        return {LETTER_BITS[self.name]: 1} if self.is_gate and self.name in LETTER_BITS else None

    def _form(self, adjoint: bool) -> Form:
        return IDENTITY.forms[0] if self.is_identity else super()._form(adjoint)

    def _find_oracles(self) -> OracleTable:
        return OracleTable.of([] if self.is_identity else [self])

    def _own_queries(self) -> dict[str, Count]:
        return {} if self.is_identity else {self.name: 1}

    @property
    def as_query(self) -> Call | None:
        return None if self.is_gate else Call(self)

    @cached_property
    def netlist(self) -> Netlist | None:
        return None if self.circuit is None else gates_of(self.circuit, self.num_ancillas != 0)

    @cached_property
    def foreign_costs(self) -> ForeignCosts | None:
        """What Qualtran states of a bloq that we cannot decompose."""
        stated = isinstance(self.circuit, Bloq) and self.is_opaque
        return foreign_costs(self.circuit) if stated else None

    @cached_property
    def stated_resources(self) -> Resources:
        """The cost of a query that we cannot decompose, as far as anybody states it."""
        if self.foreign_costs is not None:
            return self.foreign_costs.resources
        return Resources(self.gates or GateCounts(), self.work_qubits, 0)

    @cached_property
    def uncosted_in_a_query(self) -> dict[str, Count]:
        """What the gate counts of one query leave out, by name, and how often it runs."""
        if self.foreign_costs is not None:
            return uncosted_within(self.name, self.circuit, self.foreign_costs)
        return {self.name: 1} if self.is_opaque and self.gates is None else {}

    def _own_assumptions(self) -> Iterable[str]:
        return self._assumed

    @cached_property
    def _assumed(self) -> tuple[str, ...]:
        return () if self.is_gate else tuple(oracle_assumptions(self))

    def _require_numbers(self) -> None:
        """A supplied circuit is the same whatever α and ε are."""

    def _describe(self, c: Builder) -> None:
        system = c.registers["system"]
        if self.netlist is not None:
            self.netlist.describe(c, c.registers["ancilla"] + system)
        elif primitive := GATES[self.name]:
            c.gate(primitive, *system)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        primitive = GATES[self.name]
        return matrix_of(Gate(primitive)) if primitive else np.eye(2)

    def _text(self, operands: Sequence[str]) -> str:
        return self.name


IDENTITY = Identity(1)


def _by_position(name: str, circuit: Any, ancillas: Any, system: Any) -> Any:
    """The gates of a circuit that does not say which qubits are ancillas, or else None."""
    if is_foreign := not isinstance(circuit, Bloq | cirq.Gate | SymbolicCircuit | None):
        from cobble_bloqs.inputs.oracle_circuit import encoded_circuit

        circuit = encoded_circuit(name, circuit)
    if not isinstance(circuit, Encoding) or circuit.ancilla_bitsize != 0:
        return None
    inner = circuit.circuit if isinstance(circuit, Basic) else None
    if isinstance(inner, GateList | CircuitGate | Netlist):
        return inner
    # A program whose one register is the oracle's system serves as it is.
    fits = circuit.system_bitsize == (1 if system is _ONE else system) and ancillas in (_ZERO, 0)
    if fits or circuit.symbols or (circuit.alpha, circuit.epsilon) != (1, 0):
        return circuit if is_foreign else None
    return gates_of(circuit) if inner is None else inner


def _beside_ancillas(name: str, width: int, ancillas: Any) -> Count:
    count = 0 if ancillas is _ZERO else as_count(ancillas, f"The number of ancillas of {name}")
    if is_symbolic(count) or count >= width:
        raise CobbleError(
            f"The circuit of {name} has {width} qubit(s), so num_ancillas must be a number below "
            f"that, not {count}."
        )
    return width - count


def _names(names: Any) -> tuple[str, ...]:
    items = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    items = [item.name if isinstance(item, Basic) else item for item in items]
    if not all(isinstance(item, str) for item in items):
        raise CobbleError(f"commutes_with holds oracle names, not {brief(names)}.")
    return tuple(sorted(set(items)))


def _gate_counts(gates: object) -> GateCounts | None:
    if gates is None:
        return None
    if not isinstance(gates, GateCounts):
        raise CobbleError(f"gates must be a Qualtran GateCounts, not {brief(gates)}.")
    counts = attrs.asdict(gates)
    for kind, count in counts.items():
        as_positive(count, f"The {kind} count", or_zero=True)
    return GateCounts(
        **{k: v if is_symbolic(v) or v != int(v) else int(v) for k, v in counts.items()}
    )
