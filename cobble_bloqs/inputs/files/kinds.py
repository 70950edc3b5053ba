"""Files that are not read, named for what they are. Asked only once reading has failed."""

import codecs
import re

_SAVE = "Save the operator as text, CSV or .npy"
_NO_DATA = "Give the file of numbers behind it"
_UNPACK = "Unpack it, and give one of its files"
_AS_EDGES = "Read it with NetworkX, and give the graph to encode()"
_AS_ARRAY = "Give the object to encode(), or save it with numpy.save"
_ZIP = rb"PK\x03\x04"
_AS_FERMIONS = (
    "If they are fermions, write a term a line as OpenFermion does, such as '-2.0 [1^ 0]' for "
    "+_1 -_0, or give the FermionOperator to encode()"
)
# As XACC, OpenFermion, Qiskit Nature, PennyLane and people write one.
_LADDER = (
    rb"(?<![\w.^])\d++\^(?= *+[\"']| ++\d)|(?<![\w}])[+-]_\d"
    rb"|\b[abcf](?:_?\d++)?(?:\xe2\x81\xba|\^?\xe2\x80\xa0|\^?\{?\\?_?dag|[+^]_\d)"
)
# How each kind starts, what it is, and the mend.
_KINDS = [
    (
        rb"\x80[\x02-\x05]|(?:\([dl]p\d+|c(?:numpy|scipy|copy_?reg|openfermion)[\w.]*\n\w+)\n",
        "a pickle, which is never loaded",
        _SAVE,
    ),
    (_ZIP + rb"(?!.*\.npy).*data\.pkl", "a PyTorch pickle, which is never loaded", _SAVE),
    (_ZIP + rb"(?!.*\.npy).*xl/(?:work|_rels)", "an Excel workbook", "Save the sheet as CSV"),
    (_ZIP + rb".{26}mimetype.*spreadsheet", "an OpenDocument spreadsheet", "Save it as CSV"),
    (_ZIP + rb"(?!.*\.npy).*(?:word|ppt)/", "a Word or PowerPoint document", _SAVE),
    (rb"\xd0\xcf\x11\xe0", "an old Excel or Word file", "Save it as CSV or text"),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7-Zip or RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd|\x04\x22\x4d\x18|\x1f\x9d", "packed by zstd, LZ4 or compress", _UNPACK),
    (rb"\x1f\x8b\x08|\xfd7zXZ|BZh[1-9]1AY", "compressed many times over", "Unpack it first"),
    (rb"%PDF-", "a PDF document", _NO_DATA),
    (rb"\x89PNG", "a PNG image", _NO_DATA),
    (rb"\xff\xd8\xff", "a JPEG image", _NO_DATA),
    (rb"GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}|RIFF.{4}WEBP", "an image", _NO_DATA),
    (rb"PAR1", "a Parquet table", "Save it with pandas' to_csv"),
    (rb"ARROW1", "an Arrow or Feather table", "Save it with pandas' to_csv"),
    (rb"SQLite format 3\0", "an SQLite database", "Export the table as CSV"),
    (rb"CDF[\x01\x02\x05]", "a netCDF file", "Save the variable with numpy.save"),
    (rb"QISKIT[\0-\x08\x0b-\x1f]|QISKIT.[\0-\x08]", "Qiskit's QPY", "Save it with qasm2.dump"),
    (rb"\x7fELF|MZ.\0|\xcf\xfa\xed\xfe", "a compiled program", _NO_DATA),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file with `git lfs pull`"),
    (rb"(?i)\s*+<(?:!doctype html|html|head)", "an HTML page", "Download the raw file"),
    (rb"\s*+<(?:\?xml|svg|graphml|gexf)", "XML", _SAVE),
    (
        rb'\s*+\{(?=\s*+"(?:cells|nbformat|metadata)").*"(?:cell_type|nbformat)"',
        "a Jupyter notebook",
        _SAVE,
    ),
    (
        rb"\s*+\d++[ \t\r]*+\n[^\n]*+\n[ \t]*+[A-Z][a-z]?(?:[ \t]++[-+]?\d*+\.?\d[\d.eE+-]*+){3}",
        "an XYZ geometry, with no integrals",
        "Compute them, as with PySCF, and save an FCIDUMP",
    ),
    (rb"\s*+graph\s*+\[", "a graph in GML", _AS_EDGES),
    (rb"(?i)\s*+\*(?:network|vertices)", "a graph in Pajek's format", _AS_EDGES),
    (rb"(?:c[^\n]*+\n)*+p (?:edge|col|sp) ", "a graph in the DIMACS format", _AS_EDGES),
    (rb">>(?:graph|sparse)6<<", "a graph in graph6", _AS_EDGES),
    (rb'\s*+\{\s*+"directed".*"nodes"', "a graph as node-link JSON", _AS_EDGES),
    (rb"\s*+(?:array\(|Operator\(|<Compressed|<COOrd)", "a printed matrix", _AS_ARRAY),
    (rb"\s*+\[\s*+\[\s*+[-\d][-+\d.,eEj\s\[\]]*+\Z", "a matrix as nested lists", _AS_ARRAY),
    (rb"\s*+Fermionic ?Op(?:erator\n|\()", "Qiskit Nature's FermionicOp", "Map it to qubits"),
    (
        rb"(?im).*?(?:schema[^\n]*broombridge"
        rb"|^[ \t-]*+(?:integral_sets|one_electron_integrals) *:)",
        "Broombridge YAML, a molecule's integrals",
        "Save them as an FCIDUMP, or fill the arrays in every index order and call "
        "molecule((h, g, constant))",
    ),
    (
        rb"(?m).*?^(?:import [\w.]++(?: as \w++|,[^\n]++)?\r?$|from [\w.]++ import |def \w++\()",
        "Python source, which is never run",
        "Give the object to encode(), or script.py:name to the command",
    ),
    (
        # In text with no Pauli string; not in a comment, nor in the brackets that are read.
        rb"(?m)(?!.*?(?:\0|\b(?:[IXYZ]{2,}\b|[XYZ]\d)))"
        rb".*?^(?![^\n]*?[\d)j.] *\[ *\d)(?:[^#%/\n])*?(?:" + _LADDER + rb")",
        "a sum of fermionic or other ladder operators, in a notation that is not read",
        _AS_FERMIONS,
    ),
]
# Every mark lies this near the start or, in a zip archive's list of names, the end.
_EDGE = 2**13


def foreign_kind(data: bytes) -> str | None:
    """What the file is and what to do about it, if it is of a known kind."""
    if data.startswith((b"\x89HDF", b"\x93NUMPY", b"MATLAB")):
        return None
    edges = data[:_EDGE].removeprefix(b"\xef\xbb\xbf")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        edges = edges.decode("utf-16", errors="replace").encode()
    edges += data[-_EDGE:] if data.startswith(b"PK") else b""
    for start, kind, mend in _KINDS:
        if re.match(start, edges, re.DOTALL):
            return f"This is {kind}. {mend}."
    return None
