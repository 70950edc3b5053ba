"""Estimates over a grid of values."""

import itertools
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

import pandas as pd

from cobble_bloqs.core.node import Node
from cobble_bloqs.core.substitution import substituted
from cobble_bloqs.costs.estimate import FIELDS, costed, estimate
from cobble_bloqs.errors import FALSE_PROMISE, CobbleError, warn_of_promise


def sweep(
    program: Node, values: Mapping[Any, Iterable[Any]], executor: Executor | None = None
) -> pd.DataFrame:
    """A table with one row of `Estimate`'s fields for each combination of the values.

    The symbols' columns come first. One that has a field's name, such as epsilon, gets the
    suffix "_swept".

    Args:
        values: For each symbol, or its name, the values to put in. The last varies fastest.
        executor: Runs the estimates, if they are not to run one by one.
    """
    if not isinstance(values, Mapping) or not all(isinstance(v, Iterable) for v in values.values()):
        raise CobbleError("sweep takes a dict from symbols to sequences of values.")
    require_symbols(costed("sweep", program), values)
    points = list(itertools.product(*values.values()))
    settings = [dict(zip(values, point, strict=True)) for point in points]
    results = list((executor.map if executor else map)(partial(_figures, program), settings))
    for setting, figures in zip(settings, results, strict=True):
        # From here, because a warning in another process would not reach the caller.
        for sentence in figures[FIELDS.index("assumptions")]:
            if sentence.startswith(FALSE_PROMISE):
                warn_of_promise(f"At {setting}: {sentence}")
    names = [f"{symbol}_swept" if str(symbol) in FIELDS else str(symbol) for symbol in values]
    rows = [(*point, *figures) for point, figures in zip(points, results, strict=True)]
    return pd.DataFrame(rows, columns=[*names, *FIELDS])


def require_symbols(program: Node, symbols: Iterable[Any]) -> None:
    for symbol in symbols:
        if symbol not in program.symbols and symbol not in map(str, program.symbols):
            present = ", ".join(sorted(map(str, program.symbols))) or "none"
            raise CobbleError(f"The program has no symbol {symbol}. Its symbols are: {present}.")


def _figures(program: Node, setting: dict[Any, Any]) -> list[Any]:
    try:
        result = estimate(substituted(program, setting, warn=False))
    except CobbleError as error:
        raise CobbleError(f"At {setting}: {error}") from error
    return [getattr(result, field) for field in FIELDS]
