"""What programs and pickles (format 1) of version 1.0.0 rely on, and has since moved."""

import importlib.machinery
import sys
from collections import namedtuple
from types import ModuleType
from typing import Any

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.stored import class_named, restore

_OLD_MODULES = """
functions.gapped gates.foreign matrices.anticommuting_sum matrices.band matrices.diagonal
matrices.files matrices.files.load matrices.files.source matrices.from_qualtran
matrices.general_matrix matrices.lookup_pauli_sum matrices.pauli_sum matrices.pauli_table
matrices.projector operators.encoding operators.permuted operators.shared operators.structure
operators.wrapper polynomials.scalars
"""
# Arguments held operands by their names: the first two one each, and the others a tuple.
_OPERAND_NAMES = ("operand", "M", "terms", "factors", "branches")

Row = namedtuple("Row", "kind arguments")


def undeclared_operands(kind: Any) -> list[Any]:
    """The fields that hold operands, in an operator of a user's that declares none."""
    return [field for field in kind.__attrs_attrs__ if field.name in _OPERAND_NAMES]


def from_table(rows: list[Row]) -> Any:
    def references(arguments: dict[str, Any]) -> list[str]:
        return [name for name in _OPERAND_NAMES if type(arguments.get(name)) in (int, tuple)]

    return restore(1, [(kind, arguments, references(arguments)) for kind, arguments in rows])


def _attribute(name: str) -> Any:
    if name in (package := sys.modules[__package__]).__all__:
        return getattr(package, name)
    if name == "FORMATS":
        return importlib.import_module(f"{__package__}.inputs.load").FORMATS
    try:
        return {"Row": Row, "from_table": from_table}.get(name) or class_named(name)
    except CobbleError:
        raise AttributeError(name) from None


class OldModules:
    """An import finder and loader, whose modules give each class from wherever it is now."""

    def find_spec(self: Any, name: str, *_: object) -> importlib.machinery.ModuleSpec | None:
        package, _dot, rest = name.partition(".")
        is_old = package == __package__ and rest in _OLD_MODULES.split()
        return importlib.machinery.ModuleSpec(name, self, is_package=True) if is_old else None

    def create_module(self, spec: object) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(__getattr__=_attribute, __file__=__file__)
