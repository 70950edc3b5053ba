"""One result, in the format that the options ask for."""

from argparse import Namespace
from typing import Any

from cobble_bloqs.reporting.answers.kinds import fit_of
from cobble_bloqs.reporting.formats import FORMATS
from cobble_bloqs.reporting.formats.data import json_object, table_as_csv
from cobble_bloqs.reporting.model import Report, Table


def _cell(name: str, value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return value
    return (" " if name.endswith("assumptions") else ", ").join(value) or None


def fit_fields(program: Any, options: Namespace) -> dict[str, Any]:
    """Only where a fit was asked for, so that other records keep their fields."""
    if (fit := fit_of(program)) is not None:
        return {"fitted": True, "fit_error": fit.error}
    return {"fitted": False, "fit_error": 0.0} if options.heuristic else {}


def record(fields: dict[str, Any], options: Namespace) -> str:
    """One result: an object in JSON, a header and a row in CSV, and otherwise two columns."""
    if options.format == "json":
        return json_object(fields)
    cells = {k: _cell(k, v) for k, v in fields.items()}
    if options.format == "csv":
        return table_as_csv(Table("result", "", "", list(cells), [list(cells.values())]))
    table = Table("result", options.input, "", ("Field", "Value"), list(cells.items()))
    return FORMATS[options.format](Report("", [table]))
