"""Choosing a state's circuit."""

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.states.lookup_state import LookupState, fewest_bits
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.rewriting.context import Context


def choose_state_circuit(core: State, context: Context) -> Iterator[Encoding]:
    """A state ↦ the same by exact rotations, or by lookups of some precision and width."""
    yield State(core.length, core.entries)
    bits = core.bits if isinstance(core, LookupState) else None
    if context.precision:
        bits = fewest_bits(core, core.epsilon + context.precision * core.alpha)
    if bits is not None:
        room = context.objective.extra_qubits
        work = None if room is None else room - core.ancilla_bitsize - bits
        yield LookupState(core.length, core.entries, bits, work)
