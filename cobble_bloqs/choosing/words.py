"""How a circuit is built, in words."""

from typing import Any

from cobble_bloqs.core.node import Node
from cobble_bloqs.support.graphs import bottom_up, itself

# A longer list says less than its length does.
_MOST_LISTED = 5


def method_of(circuit: Node) -> str:
    """A circuit's constructions in words: each once, the outermost first."""
    nodes = list(bottom_up(circuit, lambda node: node.operands, itself))
    words = list(dict.fromkeys(_words(node) for node in reversed(nodes) if node.construction))
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED - 1 :] = [f"{len(words) - _MOST_LISTED + 1} more"]
    return "; ".join(words) or "exact algebra"


def _words(node: Any) -> str:
    blocks = [block for block, _ in node.lookup_shapes]
    if max(blocks, default=1) == 1 and not any(hot for _, hot in node.lookup_shapes):
        return node.construction
    one_hot = ", one-hot" if any(hot for _, hot in node.lookup_shapes) else ""
    up_to = "up to " if len(set(blocks)) > 1 else ""
    return f"{node.construction} (rows of {up_to}{max(blocks)}{one_hot})"
