"""Pickles. They name this module alone, and our classes by name, so that all other files can move.

Format 2 is a table of rows: a class, its arguments, and which of those are numbers of earlier rows.
"""

import importlib
import pkgutil
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from cobble_bloqs.errors import CobbleError

FORMAT = 2
# Where stored classes are looked for. No two of them may share a name.
_FOLDERS = (
    "support polynomials gates core operators matrices functions chemistry algorithms dynamics "
    "inputs costs rewriting choosing circuits suite reporting"
)

Row = tuple[Any, dict[str, Any], Sequence[Any]]


@cache
def class_named(name: str) -> type:
    for folder in _FOLDERS.split():
        package = importlib.import_module(f"{__package__}.{folder}")
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            kind = vars(importlib.import_module(found.name)).get(name)
            if isinstance(kind, type) and kind.__module__ == found.name:
                return kind
    raise CobbleError(f"This version has no class {name}. Upgrade to the one that stored it.")


def is_ours(kind: type) -> bool:
    return kind.__module__.startswith(f"{__package__}.")


def reduction(rows: Iterable[Row]) -> tuple[Any, ...]:
    """What `__reduce__` returns for the object of the last row."""
    return restore, (FORMAT, [(k.__name__ if is_ours(k) else k, *rest) for k, *rest in rows])


def restore(version: int, rows: Iterable[Row]) -> Any:
    if version > FORMAT:
        raise CobbleError(f"This pickle has format {version}. Upgrade to open it.")
    built: list[Any] = []
    for kind, arguments, references in rows:
        for name in references:
            at = arguments[name]
            arguments[name] = tuple(built[k] for k in at) if type(at) is tuple else built[at]
        kind = class_named(kind) if isinstance(kind, str) else kind
        # A class whose arguments have changed says how to read the older ones.
        arguments = getattr(kind, "from_older", dict)(arguments)
        built.append(kind(*arguments.pop("*", ()), **arguments))
    return built[-1]


def blank(name: str) -> object:
    return object.__new__(class_named(name))


class Stored:
    """Pickles an attrs class as its name and fields, one with `args` as those, and any other as
    its attributes."""

    __slots__ = ()

    def __reduce__(self: Any) -> tuple[Any, ...]:
        kind = type(self)
        if (fields := getattr(kind, "__attrs_attrs__", None)) is not None:
            return reduction(
                [(kind, {f.alias: getattr(self, f.name) for f in fields if f.init}, ())]
            )
        if hasattr(self, "args"):
            return reduction([(kind, {"*": self.args}, ())])
        return blank, (kind.__name__,), vars(self)
