"""What an oracle's figures rest on, in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from qualtran import Bloq
from qualtran.bloqs.block_encoding import BlockEncoding
from qualtran.resource_counting import get_bloq_callee_counts

from cobble_bloqs.core.assumptions import assumptions
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import brief
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.lowering.costs import program_in
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Scalar, is_symbolic

if TYPE_CHECKING:
    from cobble_bloqs.operators.basic import Basic


def oracle_assumptions(oracle: Basic) -> Iterator[str]:
    if facts := list(_declared_facts(oracle)):
        yield f"Oracle {oracle.name} is taken as stated: {'; '.join(facts)}."
    circuit, netlist = oracle.circuit, oracle.netlist
    yield from (f"{oracle.name}: {note}" for note in (netlist.notes if netlist else ()))
    is_foreign = isinstance(circuit, Bloq) and circuit is not netlist
    within = _programs_within([circuit] if is_foreign else netlist.bloqs if netlist else [])
    # A wrapper of ours knows more about its block encoding than we can say in general.
    if is_foreign and hasattr(circuit, "assumptions"):
        yield from circuit.assumptions(oracle.name)
    else:
        yield from _of_hidden_encodings(oracle, within)
    ours = [part for part in within if isinstance(part, Node)]
    yield from sorted({s for part in ours for s in _of_one_run(oracle, part)})
    yield from sorted({s for part in ours for s in assumptions(part)})


def _declared_facts(oracle: Basic) -> Iterator[str]:
    # A bare unitary is its own matrix, so there is nothing to take on trust.
    if oracle.circuit is None or (oracle.num_ancillas, oracle.alpha, oracle.epsilon) != (0, 1, 0):
        yield f"α = {_text(oracle.alpha)}, epsilon = {_text(oracle.epsilon)}"
    if oracle.hermitian:
        yield "Hermitian"
    if oracle.self_inverse:
        yield "self-inverse"
    if oracle.commutes_with:
        yield f"commutes with {', '.join(oracle.commutes_with)}"
    if oracle.work_qubits != 0:
        yield f"{oracle.work_qubits} work qubit(s)"
    left_out = oracle.uncosted_in_a_query
    if oracle.name in left_out:
        yield "its gates are left out"
    elif oracle.is_opaque:
        source = "its `gates`" if oracle.circuit is None else "Qualtran's counts"
        yield f"a query costs {source}, with or without a control"
    if parts := sorted(left_out.keys() - {oracle.name}):
        yield f"the gates of {', '.join(parts)} are left out"
    if oracle.foreign_costs is not None and not oracle.foreign_costs.counts_qubits:
        yield "its work qubits are left out"


def _programs_within(bloqs: Sequence[Bloq]) -> list[Any]:
    """Our programs, walks and algorithms, and other libraries' block encodings."""

    def callees(bloq: Any) -> Sequence[Bloq]:
        if bloq is None:
            return bloqs
        if (core := program_in(bloq)) is not bloq:
            return [core]
        try:
            return (
                []
                if isinstance(bloq, CircuitBloq)
                else [b for b, _ in get_bloq_callee_counts(bloq)]
            )
        except Exception:  # A broken call graph does not stop a bloq that decomposes.
            return []

    parts = bottom_up(None, callees, itself)
    return [part for part in parts if isinstance(part, BlockEncoding | Node)]


def _of_one_run(oracle: Basic, part: Node) -> Iterator[str]:
    if (runs := getattr(part, "repetitions", None)) is not None:
        yield (
            f"{oracle.name} holds only the circuit of {brief(part)}. That algorithm's promise "
            f"needs {runs} run(s) from all zeros, and its outcome read."
        )


def _of_hidden_encodings(oracle: Basic, within: list[Any]) -> Iterator[str]:
    if oracle.num_ancillas == 0 and any(part.ancilla_bitsize != 0 for part in within):
        yield (
            f"{oracle.name} is taken as a unitary on all its registers, so nothing post-selects "
            "the ancillas of the encodings inside it."
        )
    if any(not isinstance(part, Node) or part.epsilon != 0 for part in within):
        yield f"The epsilon of {oracle.name} does not add the errors of the encodings inside it."


def _text(value: Scalar) -> str:
    return str(value) if is_symbolic(value) else f"{value:.6g}"
