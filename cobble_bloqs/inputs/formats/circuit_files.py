"""OpenQASM 2.0 and Cirq's JSON, as a unitary oracle. The JSON may hold a Pauli sum instead."""

import re

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.lowering.gate_list import rewired
from cobble_bloqs.inputs.circuits.cirq_json import read_cirq_json
from cobble_bloqs.inputs.circuits.cirq_objects import Item
from cobble_bloqs.inputs.circuits.measurements import unitary_part
from cobble_bloqs.inputs.circuits.qasm import read_qasm
from cobble_bloqs.inputs.libraries.declared import Declared
from cobble_bloqs.inputs.libraries.unitaries import unitary_oracle
from cobble_bloqs.inputs.reading.json_text import JsonText
from cobble_bloqs.inputs.reading.source import Source

_QASM = re.compile(
    r'^[ \t]*+(?:(?i:OPENQASM)\s++\d[\d.]*+\s*+;|qreg\s++\w++\s*+\[|include\s++")', re.M
)
_JSON = re.compile(r"(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*+[\[{]", re.S)


def recognizes(source: Source) -> bool:
    return _is_cirq_json(source) or bool(_QASM.search(source.text))


def _is_cirq_json(source: Source) -> bool:
    """Cirq's objects further down may be no more than the metadata of a table of terms."""
    if '"cirq_type"' not in source.text or not _JSON.match(source.text):
        return False
    top = JsonText(source).value
    return Item(top[0] if top and isinstance(top, list) else top, ()).kind not in ("", "complex")


def read(source: Source) -> Encoding:
    source.require_no_key()
    found = read_cirq_json(source) if _JSON.match(source.text) else read_qasm(source)
    if isinstance(found, Encoding):
        return found
    width, entries = found
    if source.reverse:
        entries = rewired(entries, dict(enumerate(reversed(range(width)))))
    try:
        return unitary_oracle(unitary_part(width, entries), Declared())
    except CobbleError as error:
        raise source.error(str(error)) from error
