"""The benchmark programs, by name."""

import re
from collections.abc import Callable

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.suite import beyond, paper

PROGRAMS: dict[str, Callable[..., Encoding]] = (
    paper.EXPRESSIONS | paper.ALGORITHMS | beyond.EXPRESSIONS | beyond.FUNCTIONS
)


def find(name: str) -> Encoding | None:
    """The program of this name, which may be chebyshev-N for N from 2 to 30."""
    if match := re.fullmatch(r"chebyshev-([2-9]|[12][0-9]|30)", name):
        return paper.chebyshev(int(match[1]))
    return PROGRAMS[name]() if name in PROGRAMS else None
