"""The oracles of a program by name, which refuses two oracles of one name."""

from __future__ import annotations

import itertools
import operator
import threading
from collections.abc import Iterable
from typing import Any, NamedTuple

from cobble_bloqs.errors import CobbleError

_COPY_BELOW = 32
_lock = threading.RLock()


class OracleTable(NamedTuple):
    """The first `size` entries of a dict, which larger programs may go on to extend.

    Sharing the dict keeps a program that is built term by term linear in time and memory.
    """

    entries: dict[str, tuple[int, Any]]
    size: int

    @classmethod
    def of(cls, oracles: Iterable[Any]) -> OracleTable:
        entries = {oracle.name: (i, oracle) for i, oracle in enumerate(oracles)}
        return cls(entries, len(entries))

    def oracles(self) -> list[Any]:
        with _lock:
            return [oracle for _, oracle in itertools.islice(self.entries.values(), self.size)]


def merged(tables: list[OracleTable]) -> OracleTable:
    result = max(tables, key=operator.itemgetter(1), default=OracleTable({}, 0))
    entries, size = result
    with _lock:
        for table in tables:
            if table.entries is result.entries:
                continue
            for name, (_, oracle) in list(itertools.islice(table.entries.items(), table.size)):
                position, known = entries.get(name, (size, None))
                if position >= size:
                    if entries is result.entries and (size < _COPY_BELOW or len(entries) != size):
                        entries = dict(itertools.islice(entries.items(), size))
                    entries[name] = size, oracle
                    size += 1
                elif known is not oracle and known != oracle:
                    raise CobbleError(
                        f"Two different oracles are named {name!r} in one program. "
                        "Rename one, or build both with the same arguments."
                    )
    return result if size == result.size else OracleTable(entries, size)
