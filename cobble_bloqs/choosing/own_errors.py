"""The errors that functions and algorithms are asked for, as against those that they inherit."""

import math
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.support.graphs import bottom_up, itself


def down_to_owners(whole: Node) -> list[Node]:
    """Its nodes, each after its operands, but none within one that has an error of its own."""
    return list(bottom_up(whole, lambda n: n.operands if n.own_error is None else (), itself))


def owners_in(whole: Node) -> list[Node]:
    """The outermost nodes that approximate within an error of their own."""
    return [node for node in down_to_owners(whole) if node.own_error is not None]


def with_own_error(node: Any, error: float) -> Any:
    return replanned(node, error=error)


def replanned(node: Any, **plan: Any) -> Any:
    other = node.changed(**plan)
    if "promises" in vars(node):  # They are of the same matrices, and checking them is costly.
        vars(other)["promises"] = node.promises
    return other


def scale_of(node: Node) -> float:
    """A power of two near its α, which so does not hang on the error that it was written with."""
    alpha = node.alpha if isinstance(node, Encoding) else 1
    return 2.0 ** round(math.log2(alpha)) if alpha else 1.0
