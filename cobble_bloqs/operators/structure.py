"""What every operator gets from its list of arguments: keys, substitution and pickling."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import sympy
from qualtran.resource_counting import GateCounts

from cobble_bloqs.errors import CobbleError, warn_of_promise
from cobble_bloqs.support.checks import substitute
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import total

if TYPE_CHECKING:
    from cobble_bloqs.operators.encoding import Encoding

# The arguments that hold an operator's operands, one or several.
_SINGLE, _SEVERAL = ("operand", "M"), ("terms", "factors", "branches")
_MOST_LEAVES = 256


def _map_operands(arguments: dict[str, Any], change: Callable[[Any], Any]) -> dict[str, Any]:
    for name, value in arguments.items():
        if name in _SINGLE:
            return arguments | {name: change(value)}
        if name in _SEVERAL and type(value) is tuple:
            return arguments | {name: tuple(map(change, value))}
    return arguments


def key(node: Encoding) -> Hashable:
    return type(node), *_map_operands(node._arguments(), hash).values()


def with_operands(node: Encoding, operands: Sequence[Encoding], **changes: Any) -> Encoding:
    remaining = iter(operands)
    return type(node)(**_map_operands(node._arguments(), lambda _: next(remaining)) | changes)


def own_scalars(node: Encoding) -> list[sympy.Basic]:
    """The symbolic expressions among a node's own arguments."""
    found = []
    for value in node._arguments().values():
        if isinstance(value, GateCounts):
            value = attrs.astuple(value)
        found += [v for v in (value if type(value) is tuple else [value]) if _is_symbolic(v)]
    return found


def _is_symbolic(value: object) -> bool:
    return isinstance(value, sympy.Basic)


def symbols(node: Encoding) -> frozenset[Any]:
    own = [scalar.free_symbols for scalar in own_scalars(node)]
    return frozenset().union(*own, *(operand._symbols for operand in node.operands))


def _substitute(value: Any, values: Mapping[Any, Any]) -> Any:
    if isinstance(value, GateCounts):
        return GateCounts(**{k: substitute(v, values) for k, v in attrs.asdict(value).items()})
    if type(value) is tuple:
        return tuple(substitute(item, values) for item in value)
    return substitute(value, values)


def checked(node: Encoding, warn: bool = True) -> Encoding:
    """The node, once its arguments have passed their checks and a false promise is warned of."""
    node._check_arguments()
    if warn and node._promise is not None and node._promise.correction is not None:
        warn_of_promise(*node._promise.sentences())
    return node


def substituted(program: Encoding, values: Mapping[Any, Any], warn: bool = True) -> Encoding:
    if not isinstance(values, Mapping):
        raise CobbleError(f"subs takes a dict from symbols to values, not {values!r}.")
    done: dict[Encoding, Encoding] = {}
    for node in bottom_up(program, lambda n: n.operands if n._symbols else (), itself):
        done[node] = node
        if node._symbols:
            arguments = _map_operands(node._arguments(), done.__getitem__)
            done[node] = type(node)(**{k: _substitute(v, values) for k, v in arguments.items()})
            if done[node] != node:
                checked(done[node], warn)
    return done[program]


def run_counts(program: Encoding) -> dict[Encoding, Count]:
    """How often one run of a program runs each encoding within it."""
    order = list(bottom_up(program, lambda node: [used for used, _ in node._uses()], itself))
    parts: dict[Encoding, list[Count]] = {node: [] for node in order}
    parts[program].append(1)
    counts = {}
    for node in reversed(order):
        counts[node] = total(parts[node])
        for used, times in node._uses():
            parts[used].append(counts[node] * times)
    return counts


def queries_by_oracle(program: Encoding) -> dict[str, Count]:
    parts: dict[str, list[Count]] = {}
    for node, runs in run_counts(program).items():
        for name, count in node._own_queries().items():
            parts.setdefault(name, []).append(runs * count)
    totals = {name: total(parts[name]) for name in sorted(parts)}
    return {name: count for name, count in totals.items() if count != 0}


class Placed(NamedTuple):
    """An encoding or its adjoint, on the wires from `start` on."""

    node: Encoding
    start: Count = 0
    adjoint: bool = False

    def within(self, start: Count, adjoint: bool) -> Placed:
        flipped = self.adjoint != adjoint and not self.node._hermitian
        return Placed(self.node, start + self.start, flipped)


def placed_parts(whole: Placed) -> list[Placed]:
    """The encodings of which a matrix is a polynomial."""
    parts = whole.node._generators()
    return [Placed(*part).within(whole.start, whole.adjoint) for part in parts]


def leaves(node: Encoding) -> frozenset[Placed] | None:
    """The smallest encodings of which a matrix is a polynomial, unless they are too many."""
    found = set[Placed]()
    for part, start, adjoint in node._generators():
        if part._leaves is None or len(found) > _MOST_LEAVES:
            return None
        plain = start == 0 and not adjoint
        found.update(
            part._leaves if plain else (each.within(start, adjoint) for each in part._leaves)
        )
    return frozenset(found or [Placed(node)])


class Row(NamedTuple):
    """A node's class and arguments, with each operand given as an earlier row's number."""

    kind: Any
    arguments: dict[str, Any]


def to_table(program: Encoding) -> list[Row]:
    """A flat form, since pickle would recurse through a deep graph."""
    order = list(bottom_up(program, lambda node: node.operands, itself))
    numbers = {node: number for number, node in enumerate(order)}
    return [Row(type(n), _map_operands(n._arguments(), numbers.__getitem__)) for n in order]


def from_table(rows: list[Row]) -> Encoding:
    nodes: list[Encoding] = []
    for kind, arguments in rows:
        nodes.append(kind(**_map_operands(arguments, nodes.__getitem__)))
    return nodes[-1]


def uncosted_queries(program: Encoding) -> dict[str, Count]:
    """The queries whose gates nobody has stated, and which gate counts so leave out."""
    oracles = [oracle for oracle in program._oracles.oracles() if oracle._uncosted_in_a_query]
    queries = program.queries(by_oracle=True) if oracles else {}
    parts: dict[str, list[Count]] = {}
    for oracle in oracles:
        if oracle.name in queries:
            for name, count in oracle._uncosted_in_a_query.items():
                parts.setdefault(name, []).append(queries[oracle.name] * count)
    return {name: total(parts[name]) for name in sorted(parts)}


def assumptions(program: Encoding) -> tuple[str, ...]:
    """What a program's figures rest on, from the outermost node inwards."""
    nodes = reversed(list(bottom_up(program, lambda node: node.operands[::-1], itself)))
    return tuple(dict.fromkeys(s for node in nodes for s in node._own_assumptions()))
