"""What an oracle's figures rest on, in sentences."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from qualtran import Bloq
from qualtran.bloqs.block_encoding import BlockEncoding
from qualtran.resource_counting import get_bloq_callee_counts

from cobble_bloqs.core.assumptions import assumptions
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.lowering.costs import core_of
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Scalar, is_symbolic

if TYPE_CHECKING:
    from cobble_bloqs.operators.basic import Basic


def oracle_assumptions(oracle: Basic) -> Iterator[str]:
    if facts := list(_declared_facts(oracle)):
        yield f"Oracle {oracle.name} is taken as stated: {'; '.join(facts)}."
    if isinstance(oracle.circuit, Bloq):
        within = _encodings_within(oracle.circuit)
        # A wrapper of ours knows more about its block encoding than we can say in general.
        if hasattr(oracle.circuit, "assumptions"):
            yield from oracle.circuit.assumptions(oracle.name)
        else:
            yield from _of_hidden_encodings(oracle, within)
        yield from sorted({s for p in within if isinstance(p, Encoding) for s in assumptions(p)})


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


def _encodings_within(circuit: Bloq) -> list[BlockEncoding]:
    def callees(bloq: Bloq) -> list[Bloq]:
        if (core := core_of(bloq)) is not bloq:
            return [core]
        try:
            return (
                []
                if isinstance(bloq, CircuitBloq)
                else [b for b, _ in get_bloq_callee_counts(bloq)]
            )
        except Exception:  # A broken call graph does not stop a bloq that decomposes.
            return []

    return [part for part in bottom_up(circuit, callees, itself) if isinstance(part, BlockEncoding)]


def _of_hidden_encodings(oracle: Basic, within: list[BlockEncoding]) -> Iterator[str]:
    if oracle.num_ancillas == 0 and any(part.ancilla_bitsize != 0 for part in within):
        yield (
            f"{oracle.name} is taken as a unitary on all its registers, so nothing post-selects "
            "the ancillas of the encodings inside it."
        )
    if any(not isinstance(part, Encoding) or part.epsilon != 0 for part in within):
        yield f"The epsilon of {oracle.name} does not add the errors of the encodings inside it."


def _text(value: Scalar) -> str:
    return str(value) if is_symbolic(value) else f"{value:.6g}"
