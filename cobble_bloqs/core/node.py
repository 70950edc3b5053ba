"""What programs and algorithms share: operands, identity, substitution, storage and exports."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self, cast

import attrs

from cobble_bloqs.core.arguments import operands_in, stored_form, token_of
from cobble_bloqs.core.facts import Fact
from cobble_bloqs.core.hooks import Hooks
from cobble_bloqs.core.run_counts import queries_by_oracle, query_count
from cobble_bloqs.core.substitution import has_programs, substituted, symbols, warn_of_unused
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.graphs import bottom_up, itself

if TYPE_CHECKING:
    import cirq

    from cobble_bloqs.core.encoding import Encoding

_LONGEST_TEXT = 2000


@attrs.frozen(eq=False, repr=False, slots=False)
class Node(Hooks):
    """Its facts come from its `Hooks`, and are worked out once."""

    if TYPE_CHECKING:

        @property
        def choice(self) -> Any: ...

    else:
        # What `cheapest` was asked, if this is its answer. A class that can be one has a field.
        choice = None

    system_bitsize = Fact("_find_width")
    ancilla_bitsize = Fact("_find_ancillas")
    epsilon = Fact("_find_epsilon")
    overrun = Fact("_find_overrun")
    tree_size = Fact("_find_tree_size")
    oracle_table = Fact("_find_oracles")
    symbols = Fact(symbols)
    _queries = Fact(query_count)
    _token = Fact(token_of)

    @cached_property
    def operands(self) -> tuple[Encoding, ...]:
        return operands_in(self)

    def changed(self, **arguments: Any) -> Self:
        """The same operator with other values for some of its arguments."""
        return type(self)(**self._arguments() | arguments)

    def __attrs_post_init__(self) -> None:
        _ = self.oracle_table

    def queries(self, by_oracle: bool = False) -> Any:
        """Count the oracle queries in one run.

        Args:
            by_oracle: Whether to count each oracle apart.

        Returns:
            A count or a formula, or a dict of them by oracle name.
        """
        return queries_by_oracle(self) if by_oracle else self._queries

    def subs(self, values: Mapping[Any, Any]) -> Self:
        """Put values in for symbols, and programs for oracles.

        Args:
            values: Each key is a symbol, a `Basic`, or the name of either. What holds a replaced
                oracle is planned afresh, as if it had been written with that program.

        Returns:
            A new program or algorithm. This one does not change.

        Raises:
            CobbleError: A program breaks a fact that was declared of its oracle, or the task has
                no such oracle.
        """
        if has_programs(values, self):
            from cobble_bloqs.inputs.replacing.task import with_programs

            return cast(Self, with_programs(self, values)[0])
        warn_of_unused(values, self.symbols)
        return cast(Self, substituted(self, values))

    def reading_notes(self) -> list[str]:
        """How to read the circuit's result, in lines for the head of an exported file."""
        raise NotImplementedError

    def to_cirq(self) -> cirq.Circuit:
        """Export the circuit to Cirq.

        Returns:
            A circuit on line qubits in the order: any outcome, work qubits, ancillas, the system.
        """
        from cobble_bloqs.circuits.cirq_export import to_cirq

        return to_cirq(self)

    def to_qasm(self, gateset: str | None = None) -> str:
        """Export the circuit to OpenQASM 2.0.

        Args:
            gateset: None for the gates of `qelib1.inc`, or "nam" for h, x, cx and rz.

        Returns:
            The text, in the qubit order of `to_cirq`.
        """
        from cobble_bloqs.circuits.qasm_export import to_qasm

        return to_qasm(self, gateset)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Node) and self._token is other._token)

    def __hash__(self) -> int:
        return self._token.serial

    def __reduce__(self) -> tuple[Any, ...]:
        return stored_form(self)

    def __str__(self) -> str:
        texts: dict[Node, str] = {}
        for node in bottom_up(self, lambda parent: parent.operands, itself):
            text = node._text([texts[operand] for operand in node.operands])
            texts[node] = text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
        return texts[self]

    @property
    def label(self) -> str:
        """Its text, with an ellipsis for each operand that has operands."""
        return self._text(["…" if each.operands else each._text([]) for each in self.operands])

    def __repr__(self) -> str:
        return str(self)
