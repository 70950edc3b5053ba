"""A task with programs in place of its oracles."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

import sympy

from cobble_bloqs.chemistry.noted import noted
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.substitution import Aside, is_for_oracle, substituted, warn_of_unused
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.inputs.replacing.facts import fit_for, unchecked_commutation, with_widths
from cobble_bloqs.inputs.replacing.rebuilding import Change, rebuilt
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.support.graphs import bottom_up


def with_programs(
    task: Node, given: Mapping[Any, Any], others: Iterable[sympy.Symbol] = ()
) -> tuple[Any, dict[Any, Any]]:
    """The new task, and the values of symbols, among them those that the programs' widths fix.

    Args:
        others: Symbols outside the task that may be given values too.
    """
    # Equal nodes may have been written differently, so they go by `id`.
    nodes = list(bottom_up(task, _written_parts, id))
    oracles = list(dict.fromkeys(node for node in nodes if isinstance(node, Basic)))
    programs = _programs(given, oracles, task)
    values = {key: value for key, value in given.items() if not is_for_oracle(key, value)}
    warn_of_unused(values, [*others, *(s for n in (task, *programs.values()) for s in n.symbols)])
    values = with_widths(values, programs)
    programs = {o: fit_for(o, substituted(p, values), values) for o, p in programs.items()}
    unchecked = unchecked_commutation(oracles, programs, values)

    done: dict[int, Any] = {}

    def new(node: Any) -> Any:
        if id(node) in done:
            return done[id(node)]
        return programs[node] if node in programs else substituted(node, values)

    whole = task.choice.task if _is_chosen(task) else task
    for node in nodes:
        if node in programs:
            done[id(node)] = programs[node]
        elif any(id(part) in done for part in _written_parts(node)):
            done[id(node)] = (
                _chosen_afresh(node, new(node.choice.task))
                if _is_chosen(node)
                else rebuilt(node, Change(new, values))
            )
        if node is whole and unchecked:
            done[id(node)] = _assuming(new(node), unchecked)
    return new(task), values


def _is_chosen(node: Node) -> bool:
    return node.choice is not None and node.choice.task is not None


def _written_parts(node: Node) -> list[Any]:
    if _is_chosen(node):
        return [node.choice.task]
    asides = [value.program for value in vars(node).values() if isinstance(value, Aside)]
    return [*node.operands, *(program for program in asides if program is not None)]


def _programs(given: Mapping[Any, Any], oracles: list[Basic], task: Node) -> dict[Any, Encoding]:
    programs: dict[Any, Encoding] = {}
    for key, value in given.items():
        if not is_for_oracle(key, value):
            if any(key == o.name for o in oracles) and key not in map(str, task.symbols):
                raise _no_program(key, value)
            continue
        oracle = _oracle(key, oracles, task)
        if not isinstance(value, Encoding):
            raise _no_program(oracle.name, value)
        if programs.setdefault(oracle, value) != value:
            raise CobbleError(f"subs got two programs for {oracle.name}, by itself and by name.")
    return programs


def _no_program(name: str, value: Any) -> CobbleError:
    return CobbleError(
        f"subs takes a program for the oracle {name}, not the {type(value).__name__} "
        f"{brief(value)}. For a matrix or another library's object, use encode()."
    )


def _oracle(key: Any, oracles: list[Basic], task: Node) -> Basic:
    if not isinstance(key, str | Basic):
        raise CobbleError(f"subs replaces symbols and oracles, and {brief(key)} is neither.")
    if isinstance(key, str) and key in map(str, task.symbols):
        raise CobbleError(f"{key} names a symbol, which takes no program. Give the Basic as key.")
    name = key if isinstance(key, str) else key.name
    found = next((oracle for oracle in oracles if key in (oracle, oracle.name)), None)
    if found is None:
        names = sorted({oracle.name for oracle in oracles if not oracle.is_gate})
        same_name = " One of that name has other arguments." if name in names else ""
        raise CobbleError(
            f"subs got a program for {name}, which is no oracle here.{same_name} The oracles "
            f"are: {brief(', '.join(names)) or 'none'}."
        )
    if found.is_gate:
        raise CobbleError(f"{name} is a gate, whose matrix is fixed. Only an oracle is replaced.")
    return found


def _chosen_afresh(chosen: Node, task: Node) -> Any:
    from cobble_bloqs.choosing.cheapest import cheapest
    from cobble_bloqs.choosing.question import Question

    choice = chosen.choice
    # The default is the task's own error, which the new task has anew.
    is_default = choice.epsilon == Question.of("subs", choice.task, None, choice.heuristic).epsilon
    epsilon, asked = None if is_default else choice.epsilon, cast(Any, task)
    return cheapest(asked, epsilon, max_qubits=choice.max_qubits, heuristic=choice.heuristic)


def _assuming(task: Any, sentences: tuple[str, ...]) -> Any:
    if isinstance(task, Encoding):
        return noted(task, sentences)
    first, *others = task.operands
    return task.with_operands([noted(first, sentences), *others])
