"""One result, in the format that the options ask for."""

from argparse import Namespace
from typing import Any

from cobble_bloqs.reporting.formats import FORMATS
from cobble_bloqs.reporting.formats.data import json_object, table_as_csv
from cobble_bloqs.reporting.model import Report, Table


def record(fields: dict[str, Any], options: Namespace) -> str:
    """One result: an object in JSON, a header and a row in CSV, and otherwise two columns."""
    if options.format == "json":
        return json_object(fields)
    sentences = " ".join(fields.get("assumptions", ()))
    cells = {k: (", ".join(v) or None) if isinstance(v, list) else v for k, v in fields.items()}
    if options.format == "csv":
        cells |= {"assumptions": sentences or None} if "assumptions" in cells else {}
        return table_as_csv(Table("result", "", "", list(cells), [list(cells.values())]))
    cells.pop("assumptions", None)
    table = Table("result", options.input, sentences, ("Field", "Value"), list(cells.items()))
    return FORMATS[options.format](Report("", [table]))
