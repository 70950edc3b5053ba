"""The circuits of a state."""

from collections.abc import Iterator
from functools import lru_cache

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.states.lookup_state import LookupState, fewest_bits
from cobble_bloqs.matrices.states.rotation_state import State

# Each of a state's many lookups has widths of its own. One must be this much wider to be tried.
_WIDER = 1.2


def choose_state_circuit(core: State, precision: float) -> Iterator[Encoding]:
    """A state ↦ the same by exact rotations, or by lookups of its rounded angles"""
    exact = _exact(core)
    if isinstance(core, LookupState):
        yield exact
    if precision and (bits := fewest_bits(exact, precision * core.alpha)) is not None:
        yield from _in_each_width(exact, bits)


@lru_cache(maxsize=16)
def _exact(core: State) -> State:
    return State(core.length, core.entries)


@lru_cache(maxsize=256)
def _in_each_width(exact: State, bits: int) -> list[Encoding]:
    plain, last = LookupState(exact.length, exact.entries, bits), 0.0
    shapes = {plain.shapes_within(float("inf"))}
    for width in sorted(plain.widths):
        if width >= _WIDER * last:
            shapes.add(plain.shapes_within(last := width))
    return [plain.laid_out(each) for each in sorted(shapes)]
