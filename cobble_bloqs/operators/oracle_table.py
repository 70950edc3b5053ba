"""The oracles of a program by name, which refuses two oracles of one name."""

from __future__ import annotations

import itertools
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

    def _has(self, oracle: Any) -> bool:
        position, known = self.entries.get(oracle.name, (self.size, None))
        if position < self.size and known is not oracle and known != oracle:
            raise CobbleError(
                f"Two different oracles are named {oracle.name!r} in one program. "
                "Rename one, or build both with the same arguments."
            )
        return position < self.size

    def _with(self, oracle: Any) -> OracleTable:
        with _lock:
            entries = self.entries
            if self.size < _COPY_BELOW or len(entries) != self.size:
                entries = dict(itertools.islice(entries.items(), self.size))
            entries[oracle.name] = (self.size, oracle)
            return OracleTable(entries, self.size + 1)


def merged(tables: list[OracleTable]) -> OracleTable:
    result = max(tables, key=lambda table: table.size, default=OracleTable({}, 0))
    for table in tables:
        if table.entries is not result.entries:
            for oracle in table.oracles():
                if not result._has(oracle):
                    result = result._with(oracle)
    return result
