"""A program's gates on the exported qubits: work qubits, then ancillas, then the system."""

from collections.abc import Callable, Iterator

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.run_counts import run_counts
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.bloq import Call
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import Gate

MAX_EXPORTED_GATES = 2 * 10**7


def require_numbers(program: Encoding, action: str) -> None:
    if program.symbols:
        names = ", ".join(sorted(map(str, program.symbols)))
        raise CobbleError(f"Cannot {action} with the symbols {names}. Put numbers in with subs().")


def circuit_size(program: Encoding) -> int:
    """About how many operations the circuit lists."""
    opaque = [(node, runs) for node, runs in run_counts(program).items() if node.is_opaque]
    stated = sum(
        runs * sum(attrs.astuple(n.resources.gates)) for n, runs in opaque if not n.operands
    )
    return int(sum(attrs.astuple(program.resources.gates)) - stated + program.queries())


def placed_gates(
    program: Encoding, keep: Callable[[Call], bool]
) -> Iterator[tuple[Gate | Call, list[int]]]:
    """Each gate with its qubits. Those of a query are its control, ancillas and system."""
    require_numbers(program, "build a circuit")
    if (size := circuit_size(program)) > MAX_EXPORTED_GATES:
        raise CobbleError(
            f"The circuit is too large to build: a {len(str(size))}-digit number of gates, past "
            f"the limit of {MAX_EXPORTED_GATES:,}. Optimize it, or use estimate() for its costs."
        )
    return _placed(program, keep)


def _placed(
    program: Encoding, keep: Callable[[Call], bool]
) -> Iterator[tuple[Gate | Call, list[int]]]:
    system, count = program.system_bitsize, program.logical_qubits
    work = count - system - program.ancilla_bitsize
    places = [*range(count - system, count), *range(work, count - system), *range(work)]
    for gate, wires in expand(program, keep):
        qubits = [places[wire] for wire in wires]
        if isinstance(gate, Call):
            first, split = int(gate.controlled), gate.controlled + gate.oracle.system_bitsize
            qubits = qubits[:first] + qubits[split:] + qubits[first:split]
        yield gate, qubits
