"""Arrays that are plainly parts of one operator, and so must not be taken for the whole."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.matrix_files.variables import Variable

# What the array is, and how to get the operator.
_INTEGRALS = (
    "a part of a molecule's integrals. Read the arrays, and call molecule((h, g, constant))"
)
_TERMS = (
    "a part of a table of terms. Save the terms as text or JSON, such as '0.5 XIZ', or give a "
    "dict of them to encode()"
)
_EDGES = (
    "a graph's edges or their weights. Save a row for each edge with numpy.savetxt, and load that "
    'with format="edges"'
)
_LIST = (
    "a part of a list of Pauli terms, edges or entries, which has codes or indices and their "
    "weights. Build the dict of terms, the graph or the matrix, and give it to encode()"
)
IN_DOUBT = (
    "is read as a matrix, but may list edges, entries or coded terms. If so, build the graph, the "
    "matrix or the dict of terms, and give it to encode()"
)
_SPARSE = "a part of a sparse array. Build that with SciPy, and save it with scipy.sparse.save_npz"
_COMPLEX = "one part of a complex array. Save real + 1j * imag as one array"
_MODEL = "one set of a model's coefficients. Build its terms, as with lattice_sum or OpenFermion"

_COEFFICIENTS = r".*(?:coef[a-z]*|weights?|amp(?:litude)?s)"
_WEIGHTS = rf"{_COEFFICIENTS}|.*(?:val(?:ue)?s?|data|entries)|[cvw]s?"
_ONE_BODY = (
    r"(?:.*(?:one|1)(?:body|e|el|electron)|h?core|oei)(?:int[a-z]*|tensor|coef[a-z]*|ao|mo)?"
)
_TWO_BODY = (
    r"(?:.*(?:two|2)(?:body|e|el|electron)|(?:ao|mo)?eris?|tei|chol[a-z]*)"
    r"(?:int[a-z]*|tensor|coef[a-z]*|ao|mo)?"
)
_GRAPH = r".*(?:edges?|links|bonds|arcs)(?:list|index|indices|array)?"
_LABELS = r"(?:label|string|term|op|operator|word)s"
_CODES = r".*(?:pauli|symplectic).*|terms"
_PLACES = r"ind(?:ex|ices)|idx|[xz]?masks?|.*paulis?"
# Names that, all in one group, are the parts of something. Its weights are a part too.
_SETS = [
    (("indices", "indptr"), _SPARSE),
    (("(?:row|i)s?(?:ind[a-z]*|idx)?", "(?:col(?:umn)?|j)s?(?:ind[a-z]*|idx)?", _WEIGHTS), _SPARSE),
    (("diag[a-z]*|bands|data", "offsets|(?:off|sub|super)diag[a-z]*"), _SPARSE),
    (("(?:source|src|from)s?", "(?:target|dst|to)s?"), _EDGES),
    (("re(?:al)?.?|.*real(?:part)?|.re", "im(?:ag)?.?|.*imag[a-z]*|.im"), _COMPLEX),
    (("j(?:ij|[xyz]+)?|couplings?|quadratic", "h[ixyz]?|fields?|bias(?:es)?|linear"), _MODEL),
    (("t(?:ij)?|hop[a-z]*", "u|hubbardu|onsite[a-z]*|interactions?"), _MODEL),
]
# Under these names an array is the whole operator, whatever stands beside it.
_WHOLE = re.compile(r"[AaH]|(?i:mat(?:rix)?|ham(?:iltonian)?|adj(?:acency)?(?:_?matrix)?)")
# These stand beside a matrix without changing it: a system's vectors, results, sizes, a mesh.
_APART = re.compile(
    r"[bfxy]0?|rhs|sol(?:ution)?|(?:psi|.*state)0?|eig.*|spectrum|energies|evals|evecs"
    r"|seed|[mn]|(?:n|num)(?:qubits|sites|rows|cols|nodes)|dim[a-z]*|size|shape|id|version|xyz?"
    r"|coord[a-z]*|vertices|elements|kappa|cond[a-z]*|multiplicity|charge"
)
# Two nodes, and up to two numbers: a weight and a time, or a real and an imaginary part.
WIDEST_LIST = 4
_PAULI_CODES = 4  # I, X, Y and Z


def is_whole(each: Variable) -> bool:
    return bool(_WHOLE.fullmatch(each.own_name))


def stands_apart(each: Variable) -> bool:
    return _is_named(each, _APART.pattern)


def part_of(chosen: Variable, variables: list[Variable]) -> str | None:
    """What the array is and how to get the operator, if it is plainly no operator by itself."""
    if not chosen.is_array or (chosen.axes < 2 and stands_apart(chosen)):
        return None
    group = [each for each in variables if each.path[:-1] == chosen.path[:-1]]
    return next(_findings(chosen, group, variables), None)


def _findings(chosen: Variable, group: list[Variable], variables: list[Variable]) -> Iterator[str]:
    if _is_integral(chosen, variables):
        yield _INTEGRALS
    labels = [each for each in group if each.read is None]
    if any(_is_named(each, ".*pauli.*") for each in labels):
        yield _TERMS
    if is_whole(chosen):
        return
    # Beside a square, labels name its rows.
    if not chosen.is_square and any(
        _is_named(each, _LABELS) or chosen.axes == 1 and _is_parallel(chosen, each)
        for each in labels
    ):
        yield _TERMS
    for names, kind in _SETS:
        # A matrix called h or u beside a number called J or t is the model itself.
        own = names[:1] if kind is _MODEL and chosen.axes > 1 else (*names, _WEIGHTS)
        if _is_named(chosen, "|".join(own)) and all(
            any(_is_named(each, name) for each in group) for name in names
        ):
            yield kind
    if chosen.axes == 2:
        vectors = [e for e in group if e.axes == 1 and _is_parallel(e, chosen)]
        yield from _listing(chosen, [e for e in vectors if e.is_array or _is_named(e, _WEIGHTS)])
    for each in group if chosen.axes == 1 else ():
        if each.is_array and not is_whole(each) and _is_parallel(chosen, each):
            if each.axes == 2:
                yield from _listing(each, [chosen])
            elif _is_named(each, _PLACES) or each.axes > 2 and _is_named(chosen, _WEIGHTS):
                yield _LIST


def _is_named(each: Variable, names: str) -> bool:
    return bool(re.fullmatch(names, re.sub(r"[\W_]", "", each.own_name.lower())))


def _is_parallel(vector: Variable, table: Variable) -> bool:
    return vector.size in (table.shape or ())


def _is_integral(chosen: Variable, variables: list[Variable]) -> bool:
    """Whether it is two-electron integrals, or a matrix on the orbitals of some."""
    arrays = [each for each in variables if each.is_array and each.axes]
    if _is_named(chosen, _TWO_BODY) and not chosen.is_square or _has_four_indices(chosen):
        return True
    # Either it is the one-electron matrix, or it is what stands beside one.
    squares = [chosen] if chosen.is_square else []
    squares += [e for e in arrays if e.is_square and _is_one_body(e)]
    for square in squares:
        n = (square.shape or (0,))[0]
        pairs = n * (n + 1) // 2
        for other in arrays if square is chosen else [chosen]:
            # Whole, packed as by PySCF, or as a stack of factors.
            fits = other.size in (n**4, pairs**2, pairs * (pairs + 1) // 2)
            is_stack = other.axes > 2 and (other.shape or ()).count(n) > 1
            is_named = _is_named(other, f"[ghv]2?|{_TWO_BODY}") and other.shape != square.shape
            if fits and (is_named or _has_four_indices(other)):
                return True
            if is_stack and (_is_named(other, _TWO_BODY) or _is_one_body(square)):
                return True
    return _is_named(chosen, _ONE_BODY) and any(_is_named(each, _TWO_BODY) for each in arrays)


def _is_one_body(each: Variable) -> bool:
    return _is_named(each, f"h1?|{_ONE_BODY}") and not is_whole(each)


def _has_four_indices(each: Variable) -> bool:
    return each.axes == 4 and len(set(each.shape or ())) == 1


def _listing(table: Variable, vectors: list[Variable]) -> Iterator[str]:
    """Whole numbers that their name, their form or the `vectors` along them show to be a list."""
    vectors = [each for each in vectors if not stands_apart(each)]
    is_weighted = any(_is_named(each, _COEFFICIENTS) for each in vectors)
    if table.is_square and not is_weighted or (rows := _rows(table)) is None:
        return
    whole = _whole_columns(rows)
    if _is_named(table, _GRAPH) and whole[:2].all():
        yield _EDGES
    elif whole.all() and not np.array_equal(rows, rows.T):
        are_codes = _is_named(table, _CODES) or vectors and rows.max() < _PAULI_CODES
        if rows.shape[1] == 2 and _are_edges(rows):
            yield _EDGES
        elif is_weighted or are_codes:
            yield _LIST


def may_be_list(table: Variable) -> bool:
    """Whether a table's rows look like edges, entries or coded terms, though nothing says so."""
    if table.is_square or is_whole(table) or (rows := _rows(table)) is None:
        return False
    whole, width = _whole_columns(rows), rows.shape[1]
    is_upright = width == 2 or table.shape == rows.shape
    if is_upright and width <= WIDEST_LIST and whole[:2].all() and _are_edges(rows[:, :2]):
        return True
    weight_at_an_end = width > 2 and whole.sum() == width - 1 and whole[1:-1].all()
    return bool(weight_at_an_end and 0 < rows[:, whole].max() < _PAULI_CODES)


def _rows(table: Variable) -> np.ndarray | None:
    """A dense table of real numbers, turned so that it is tall."""
    if table.is_array and table.read and not table.is_sparse and table.axes == 2:
        with suppress(CobbleError):  # It is reported if the table is picked.
            values = np.squeeze(table.read())
            if values.dtype.kind != "c":
                return values if len(values) >= values.shape[1] else values.T
    return None


def _whole_columns(rows: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return np.asarray(((rows >= 0) & (rows % 1 == 0)).all(axis=0))


def _are_edges(ends: np.ndarray) -> bool:
    """No pair stands twice, but nodes do. Two rows are no sign of a list."""
    pairs = ends[:, 0] + 1j * ends[:, 1]
    pairs_differ = len(np.unique(pairs)) == len(ends)
    return len(ends) > 2 and pairs_differ and len(np.unique(ends)) < ends.size
