"""Block-encoding programs as Qualtran bloqs: costs, circuits and optimization.

The public names are listed in `__init__.pyi`. They load on first use, because importing Qualtran
takes seconds.
"""

import ast
import importlib
import pkgutil
import sys
from typing import Any

from cobble_bloqs.moved import OldModules

__version__ = "1.2.0"
sys.meta_path.append(OldModules())

_HOMES = {
    imported.name: line.module
    for line in ast.parse(pkgutil.get_data(__name__, "__init__.pyi")).body
    if isinstance(line, ast.ImportFrom)
    for imported in line.names
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
