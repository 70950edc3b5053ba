"""A term as a sequence of slots: encodings on given wires."""

from collections.abc import Sequence
from typing import NamedTuple

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sharing.alignment import Word, align
from cobble_bloqs.operators.sharing.permuted import Permuted
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.scalars import Scalar, exact, is_symbolic

# A small graph can be an enormous tree, so opening stops here.
_MOST_OPENED = 512


class Slot(NamedTuple):
    """An encoding on some of the system's wires, or on all of them if `wires` is None."""

    node: Encoding
    wires: tuple[int, ...] | None


def slots_of(term: Encoding) -> tuple[Scalar, list[Slot]]:
    """The scalar in a term, and its slots in the order in which they act."""
    width = term.system_bitsize
    scalar, slots, opened = 1, [], 0
    stack = [Slot(term, None if is_symbolic(width) or width > 4096 else tuple(range(width)))]
    while stack:
        node, wires = slot = stack.pop()
        opened += 1
        if not node.operands or opened > _MOST_OPENED:
            slots += [] if node.is_identity else [slot]
        elif isinstance(node, Sum) and len(node.terms) == 1:
            scalar = scalar * exact(node.weights[0])
            stack.append(Slot(node.terms[0], wires))
        elif isinstance(node, Product) and node.power == 1:
            stack += [Slot(factor, wires) for factor in node.factors]
        elif isinstance(node, Tensor) and wires is not None:
            spans = zip(node.factors, node.starts, node.starts[1:], strict=False)
            stack += [Slot(factor, wires[start:end]) for factor, start, end in spans]
        elif isinstance(node, Permuted) and wires is not None:
            stack.append(Slot(node.operand, tuple(wires[wire] for wire in node.wires)))
        else:
            slots.append(slot)
    return scalar, slots


def shared_schedule(terms: Sequence[list[Slot]]) -> list[tuple[Slot, tuple[int, ...]]]:
    """Slots in an order that holds every term, each with the terms that use it there."""
    letters: dict[Slot, int] = {}
    words = tuple(_word(slots, letters) for slots in terms)
    slots = list(letters)
    costs = tuple(1 if is_symbolic(s.node.queries()) else max(s.node.queries(), 1) for s in slots)
    return [(slots[letter], users) for letter, users in align(words, costs)]


def _word(slots: list[Slot], letters: dict[Slot, int]) -> Word:
    """Slots on disjoint wires may change places."""
    latest: dict[int, int] = {}
    word = []
    for position, slot in enumerate(slots):
        before = 0
        for wire in slot.wires or (0,):
            before |= latest.get(wire, 0)
            latest[wire] = 1 << position
        word.append((letters.setdefault(slot, len(letters)), before))
    return tuple(word)
