"""An oracle's supplied circuit: whether it fits, and what in it has no cost."""

from typing import Any

import cirq
from qualtran import Bloq, Side

from cobble_bloqs.core.node import Node
from cobble_bloqs.core.run_counts import uncosted_queries
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.lowering.circuits import gates_of, width_of
from cobble_bloqs.gates.lowering.cirq_parts import is_slow_to_test
from cobble_bloqs.gates.lowering.costs import ForeignCosts, core_of, program_in
from cobble_bloqs.gates.lowering.registers import by_role, qubits_in
from cobble_bloqs.support.scalars import Count, is_symbolic


def check_circuit(name: str, circuit: Any, ancillas: Count, system: Count) -> None:
    _check_unitary(name, circuit)
    width, wanted = width_of(circuit), ancillas + system
    if width != wanted:
        raise CobbleError(
            f"The circuit of {name} acts on {width} qubit(s), but num_ancillas + "
            f"num_qubits is {wanted}. Set them to match."
        )
    if isinstance(circuit, Bloq) and ancillas != 0:
        named_ancillas, _, named_system = map(qubits_in, by_role(circuit))
        spare = ancillas - named_ancillas, system - named_system
        if any(count.is_negative if is_symbolic(count) else count < 0 for count in spare):
            raise CobbleError(
                f"The registers of {name}'s circuit name {named_ancillas} ancilla(s) and "
                f"{named_system} system qubit(s), but num_ancillas is {ancillas} and num_qubits "
                f"is {system}. Set them to match."
            )


def _check_unitary(name: str, circuit: object) -> None:
    if isinstance(circuit, Bloq):
        unitary = all(register.side == Side.THRU for register in circuit.signature)
    elif isinstance(circuit, cirq.Gate):
        unitary = set(cirq.qid_shape(circuit)) <= {2} and not _is_noisy(circuit)
    else:
        raise CobbleError(
            f"The circuit of {name} must be a Bloq or a Cirq gate, not {type(circuit).__name__}. "
            "For a matrix use cirq.MatrixGate."
        )
    if not unitary:
        raise CobbleError(f"The circuit of {name} must be a unitary on qubits: {brief(circuit)}.")
    try:
        hash(circuit)
    except TypeError as error:
        raise CobbleError(f"The circuit of {name} must be hashable: {error}.") from error


def _is_noisy(gate: cirq.Gate) -> bool:
    if is_slow_to_test(gate) and gates_of(gate) is not None:
        return False
    return cirq.has_kraus(gate) and not cirq.has_unitary(gate)


def uncosted_within(name: str, circuit: Bloq, costs: ForeignCosts) -> dict[str, Count]:
    """Our opaque oracles and others' leaves without a cost, in one run of an oracle's circuit."""
    counts: dict[str, Count] = {}
    for leaf, runs in costs.open_leaves.items():
        core = program_in(leaf)
        if isinstance(core, Node):
            inner = uncosted_queries(core)
        elif isinstance(core, CircuitBloq):
            inner = {}
        else:
            whole = core == core_of(getattr(circuit, "block", circuit))
            inner = {name if whole else type(core).__name__: 1}
        for part, count in inner.items():
            counts[part] = counts.get(part, 0) + runs * count
    return counts
