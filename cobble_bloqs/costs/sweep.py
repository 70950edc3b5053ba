"""Estimates over a grid of values."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

import attrs
import pandas as pd
from qualtran import Bloq

from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.core.substitution import substituted
from cobble_bloqs.costs.estimate import FIELDS, costed, estimate
from cobble_bloqs.errors import FALSE_PROMISE, CobbleError, brief, warn_of_promise


def sweep(
    program: Node | Callable[..., Node],
    values: Mapping[Any, Iterable[Any]],
    executor: Executor | None = None,
    *,
    optimize: bool | Mapping[str, Any] = False,
) -> pd.DataFrame:
    """Estimate the costs at each combination of some values.

    Args:
        program: A program or an algorithm with symbols, or a function that builds one from the
            values, which it is given by name.
        values: For each symbol, or its name, the values to put in. The last varies fastest.
        executor: Runs the points, if they are not to run one by one.
        optimize: Whether to optimize each point, or the arguments of `optimize` to do so with.

    Returns:
        A table with a row for each combination: the symbols' columns, and then the fields of
        `Estimate`. A symbol that has a field's name, such as epsilon, gets the suffix
        `_swept`.

    Raises:
        Exception: That of the first point that fails, once all have run. It names the point, and
            its attribute `finished` is the table of the others.

    Example:
        >>> import cobble_bloqs as cb
        >>> table = cb.sweep(lambda n: cb.laplacian(n), {"n": [10, 20, 40]})
        >>> table["t_count"].tolist()
        [36, 76, 156]
    """
    settings = grid("sweep", values)
    if isinstance(program, Bloq) or not callable(program):
        require_symbols(program := costed("sweep", program), values)
    figures_at = partial(_figures, program, _optimizer_arguments(optimize))
    names = [f"{symbol}_swept" if str(symbol) in FIELDS else str(symbol) for symbol in values]
    pending = [
        executor.submit(figures_at, each).result if executor else partial(figures_at, each)
        for each in settings
    ]
    rows, failures = [], []
    for setting, result in zip(settings, pending, strict=True):
        try:
            rows.append((*setting.values(), *result()))
        except (Exception, KeyboardInterrupt) as error:
            failures.append((setting, error))
            if isinstance(error, KeyboardInterrupt):
                break
    table = pd.DataFrame(rows, columns=[*names, *FIELDS])
    if failures:
        raise _named(failures, table)
    for setting, sentences in zip(settings, table["assumptions"], strict=True):
        # From here, because a warning in another process would not reach the caller.
        for sentence in sentences:
            if sentence.startswith(FALSE_PROMISE):
                warn_of_promise(f"At {setting}: {sentence}")
    return table


def grid(what: str, values: Mapping[Any, Iterable[Any]]) -> list[dict[Any, Any]]:
    """Each combination of the values. The last varies fastest."""
    if not isinstance(values, Mapping) or not all(map(_is_series, values.values())):
        raise CobbleError(f"{what} takes a dict from symbols to sequences of values.")
    return [dict(zip(values, point, strict=True)) for point in itertools.product(*values.values())]


def _named(failures: list[tuple[dict[Any, Any], Any]], table: pd.DataFrame) -> Any:
    """The first error, or an interruption. It keeps its type, for callers that catch that."""
    setting, error = failures[-1 if isinstance(failures[-1][1], KeyboardInterrupt) else 0]
    others = [str(each) for each, _ in failures if each is not setting]
    more = f" It failed too at {brief(', '.join(others), 200)}." if others else ""
    cause = str(error).rstrip(".") or type(error).__name__
    message = (
        f"At {setting}: {cause}.{more} This error's `finished` holds the {len(table)} other row(s)."
    )
    error.args = (message,)
    if message not in str(error):  # Its class words it from other attributes.
        error.add_note(message)
    vars(error)["finished"] = table
    return error


def _is_series(values: object) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str)


def _optimizer_arguments(optimize: object) -> dict[str, Any] | None:
    if isinstance(optimize, bool):
        return {} if optimize else None
    names = attrs.fields_dict(Settings)
    if not isinstance(optimize, Mapping) or not optimize.keys() <= names.keys():
        raise CobbleError(
            f"optimize is True, False or a dict with some of {', '.join(names)}; "
            f"got {brief(optimize)}."
        )
    Settings(**optimize)  # It checks the values.
    return dict(optimize)


def require_symbols(program: Node, symbols: Iterable[Any]) -> None:
    for symbol in symbols:
        if symbol not in program.symbols and symbol not in map(str, program.symbols):
            present = ", ".join(sorted(map(str, program.symbols))) or "none"
            raise CobbleError(f"The program has no symbol {symbol}. Its symbols are: {present}.")


def _figures(program: Any, optimize: dict[str, Any] | None, setting: dict[Any, Any]) -> list[Any]:
    if isinstance(program, Node):
        point: Any = substituted(program, setting, warn=False)
    else:
        point = program(**{str(name): value for name, value in setting.items()})
    if isinstance(point, Molecule):
        raise CobbleError("A molecule has no cost. Return energy(molecule, epsilon).")
    if optimize is not None:
        point = costed("sweep", point).optimize(**optimize)
    result = estimate(point)
    return [getattr(result, field) for field in FIELDS]
