"""Putting values in for the symbols of a program."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import attrs
import sympy
from qualtran import Bloq
from qualtran.resource_counting import GateCounts

from cobble_bloqs.core.arguments import map_operands
from cobble_bloqs.errors import CobbleError, brief, warn_at_caller, warn_of_promise
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.checks import substitute
from cobble_bloqs.support.graphs import bottom_up, itself

if TYPE_CHECKING:
    from cobble_bloqs.core.encoding import Encoding


@attrs.frozen
class Aside(Stored):
    """A program that a node keeps for reference. It is no operand, and no part of its identity."""

    program: Any = attrs.field(default=None, eq=False)
    # The `kappa` that the user stated of it.
    kappa: Any = attrs.field(default=None, eq=False, kw_only=True)


@attrs.frozen
class Given(Stored):
    """A program of which a node takes only the matrix. No rewrite sees it, as it is no operand.

    Args:
        bound: Symbols within it that are the node's own, and take no value.
    """

    program: Any
    bound: tuple[sympy.Symbol, ...] = ()


def own_scalars(node: Any) -> list[sympy.Basic]:
    """The symbolic expressions among a node's own arguments."""
    found = []
    for value in node._arguments().values():
        if isinstance(value, GateCounts):
            value = attrs.astuple(value)
        elif isinstance(value, Given):
            value = tuple(value.program.symbols.difference(value.bound))
        found += [v for v in (value if type(value) is tuple else [value]) if _is_symbolic(v)]
    return found


def _is_symbolic(value: object) -> bool:
    return isinstance(value, sympy.Basic)


def symbols(node: Any) -> frozenset[Any]:
    own = [scalar.free_symbols for scalar in own_scalars(node)]
    return frozenset().union(*own, *(operand.symbols for operand in node.operands))


def with_values(value: Any, values: Mapping[Any, Any]) -> Any:
    """An argument that is no operand, with values put in."""
    if isinstance(value, GateCounts):
        return GateCounts(**{k: substitute(v, values) for k, v in attrs.asdict(value).items()})
    if isinstance(value, Aside) and value.program is not None:
        program = substituted(value.program, values, warn=False)
        return Aside(program, kappa=substitute(value.kappa, values))
    if isinstance(value, Given):
        return Given(substituted(value.program, values, warn=False), value.bound)
    if type(value) is tuple:
        return tuple(substitute(item, values) for item in value)
    return substitute(value, values)


def checked(node: Any, warn: bool = True) -> Any:
    """The node, once its arguments have passed their checks and a false promise is warned of."""
    node._check_arguments()
    for promise in node.promises if warn else ():
        if promise.correction is not None:
            warn_of_promise(*promise.sentences())
    return node


def substituted(program: Any, values: Mapping[Any, Any], warn: bool = True) -> Encoding:
    if not isinstance(values, Mapping):
        raise CobbleError(f"subs takes a dict from symbols to values, not {values!r}.")
    done: dict[Encoding, Encoding] = {}
    for node in bottom_up(program, lambda n: n.operands if n.symbols else (), itself):
        done[node] = node
        if node.symbols:
            arguments = map_operands(node, done.__getitem__)
            done[node] = type(node)(**{k: with_values(v, values) for k, v in arguments.items()})
            if done[node] != node:
                done[node] = checked(done[node].after_subs(), warn)
    return done[program]


def is_for_oracle(key: Any, value: Any) -> bool:
    """Whether an item of the dict that `subs` takes is meant for an oracle, and not a symbol."""
    return isinstance(key, Bloq) or (isinstance(key, str) and isinstance(value, Bloq))


def has_programs(values: Any, task: Any) -> bool:
    """Whether any key is for an oracle, even if what it is given is no program."""
    if not isinstance(values, Mapping):
        return False
    names = {oracle.name for oracle in task.oracle_table.oracles()} - set(map(str, task.symbols))
    return any(is_for_oracle(key, value) or key in names for key, value in values.items())


def warn_of_unused(values: Any, present: Iterable[sympy.Symbol]) -> None:
    """A value for a symbol that is not there is most often a slip of the pen."""
    symbols = set(present)
    names = sorted(map(str, symbols))
    keys = list(values) if isinstance(values, Mapping) else []
    for key in symbols.intersection(keys):
        if values.get(str(key), values[key]) != values[key]:
            raise CobbleError(f"subs got two values for {key}, by its symbol and by its name.")
    if unused := [str(key) for key in keys if key not in symbols and key not in names]:
        same_name = " One of that name has other assumptions." if set(unused) & set(names) else ""
        warn_at_caller(
            f"subs got a value for {brief(', '.join(unused))}, which is no symbol here.{same_name} "
            f"The symbols are: {brief(', '.join(names)) or 'none'}."
        )
