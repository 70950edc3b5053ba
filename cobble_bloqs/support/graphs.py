"""Walks over shared graphs that visit each node once and never recurse."""

from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from typing import Any, TypeAlias, TypeVar, cast

from cobble_bloqs.errors import CobbleError

Node = TypeVar("Node")
Result = TypeVar("Result")

# A recursive computation: it yields each sub-computation and is sent back its result.
Recursion: TypeAlias = Generator[Any, Any, Result]


def bottom_up(
    root: Node, children: Callable[[Node], Iterable[Node]], key: Callable[[Node], Hashable] = id
) -> Iterator[Node]:
    """Every node that `root` reaches, each after its children."""
    seen = {key(root): root}  # Holding the nodes keeps their ids apart.
    stack = [(root, iter(children(root)))]
    while stack:
        for child in stack[-1][1]:
            if key(child) not in seen:
                seen[key(child)] = child
                stack.append((child, iter(children(child))))
                break
        else:
            yield stack.pop()[0]


def itself(node: Node) -> Node:
    return node


def run(task: Recursion[Result]) -> Result:
    """Carry out a task on a stack of our own. A sub-task's error is raised where it was yielded."""
    stack, result, error = [task], None, None
    while stack:
        try:
            stack.append(stack[-1].throw(error) if error else stack[-1].send(result))
            result = error = None
        except StopIteration as finished:
            stack.pop()
            result, error = finished.value, None
        except CobbleError as raised:
            stack.pop()
            error = raised
    if error:
        raise error
    return cast(Result, result)
