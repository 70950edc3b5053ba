"""What the figures of a program rest on."""

from typing import Any

from cobble_bloqs.support.graphs import bottom_up, itself


def assumptions(program: Any) -> tuple[str, ...]:
    """What a program's figures rest on, from the outermost node inwards."""
    nodes = reversed(list(bottom_up(program, lambda node: node.operands[::-1], itself)))
    return tuple(dict.fromkeys(s for node in nodes for s in node._own_assumptions()))
