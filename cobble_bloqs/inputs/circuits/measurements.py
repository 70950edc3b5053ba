"""A circuit that ends in measurements, as the unitary before them."""

from collections.abc import Sequence

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.lowering.gate_list import Entry, GateList, netlist_of
from cobble_bloqs.gates.lowering.netlist import Netlist

MEASURE = "measure"
NOT_FINAL = (
    "A gate follows a measurement of its qubit, so the circuit is not unitary. Only final "
    "measurements can be left out."
)


def measurement(wire: int) -> Entry:
    return MEASURE, 0.0, (wire,), ()


def left_out(measured: Sequence[object], gates: Sequence[object]) -> list[str]:
    """The note on the measurements of these qubits after these gates, if there are any."""
    if measured and not gates:
        raise CobbleError("The circuit only measures, so it has no unitary to encode.")
    names = brief(", ".join(map(str, measured)))
    return [f"its final measurements, of qubit(s) {names}, are left out."] if names else []


def unitary_part(
    width: int, entries: Sequence[Entry], notes: Sequence[str] = ()
) -> GateList | Netlist:
    """The entries without their measurements, in a form that names what it leaves out."""
    measured: set[int] = set()
    gates = []
    for entry in entries:
        name, _, wires, controls = entry
        if name == MEASURE and not controls:
            measured.update(wires)
        elif name == MEASURE or (measured and measured & {*wires, *dict(controls)}):
            raise CobbleError(NOT_FINAL)
        else:
            gates.append(entry)
    notes = [*notes, *left_out(sorted(measured), gates)]
    if notes or not all(isinstance(entry[0], str) for entry in gates):
        return netlist_of(width, gates, notes=notes)
    return GateList(width, tuple(gates))
