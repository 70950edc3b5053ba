"""PennyLane's operators, as Pauli sums where they state one and otherwise as matrices."""

import importlib
import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from cobble_bloqs.chemistry.noted import noted
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.inputs.circuits.limits import require_gates
from cobble_bloqs.inputs.libraries.from_openfermion import jordan_wigner
from cobble_bloqs.inputs.libraries.pauli_terms import placed_sum
from cobble_bloqs.matrices.general.general_matrix import general_matrix
from cobble_bloqs.matrices.limits import (
    MAX_DIMENSION,
    MAX_ENTRIES,
    require_pauli_size,
    require_within,
)
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.graphs import bottom_up
from cobble_bloqs.support.libraries import is_from, wire_order, wire_places

# An operator, the operators and numbers that it is built from, and how.
_Part = tuple[Any, list[Any], Any]
# Their matrices are those of product formulas, which only approximate an evolution.
_FORMULAS = (
    "TrotterProduct",
    "TrotterizedQfunc",
    "ApproxTimeEvolution",
    "CommutingEvolution",
    "QDrift",
)
# A longer product of one operator a wire is built as a tensor product, and not from its entries.
_MOST_MULTIPLIED = 10
_FORMULA_NOTE = (
    "PennyLane's {} is taken as its Trotter product, and epsilon leaves out any distance from the "
    "exact evolution. For a set error, use evolve()."
)


def from_sentence(sentence: Any, wires: Iterable[Any] = ()) -> Encoding:
    places, width = wire_places([*wires, *(wire for word in sentence for wire in word)])
    terms = [({places[w]: p for w, p in word.items()}, _number(c)) for word, c in sentence.items()]
    return placed_sum(list(terms), width)


def _number(coefficient: Any) -> complex:
    try:
        return complex(coefficient)
    except (TypeError, ValueError, RuntimeError) as error:
        raise CobbleError(f"A coefficient must be one number, not {brief(coefficient)}.") from error


def from_word(word: Any) -> Encoding:
    return from_sentence({word: 1})


def from_fermions(operator: Any) -> Encoding:
    words = {operator: 1} if is_from(operator, "pennylane", "FermiWord") else operator
    terms = [
        ([(mode, int(word[k, mode] == "+")) for k, mode in sorted(word)], _number(coefficient))
        for word, coefficient in words.items()
    ]
    qubits = 1 + max((mode for term, _ in terms for mode, _ in term), default=0)
    require_pauli_size(len(terms), qubits)
    return jordan_wigner(terms, qubits)


def from_operator(operator: Any) -> Encoding:
    qml = importlib.import_module("pennylane")
    with qml.QueuingManager.stop_recording():
        parts = _parts(operator, qml)
        mended = _mended(parts, qml)
        if (sentence := mended.pauli_rep) is not None:
            return from_sentence(sentence, operator.wires)
        require_gates(_factors(parts))
        formulas = {part.name for part, _, _ in parts if is_from(part, "pennylane", *_FORMULAS)}
        notes = tuple(map(_FORMULA_NOTE.format, sorted(formulas)))
        return noted(_from_matrix(mended, operator.wires), notes)


def _parts(operator: Any, qml: Any) -> list[_Part]:
    """Each operator within, and then the whole."""
    taken_apart, kind = {}, qml.operation.Operator

    def operands(part: Any) -> list[Any]:
        leaves, form = qml.pytrees.flatten(part, lambda x: x is not part and isinstance(x, kind))
        taken_apart[id(part)] = part, leaves, form
        return [leaf for leaf in leaves if isinstance(leaf, kind)]

    return [taken_apart[id(part)] for part in bottom_up(operator, operands)]


def _mended(parts: list[_Part], qml: Any) -> Any:
    """The whole, without the two things that PennyLane gets wrong.

    It multiplies a change of basis backwards for `pauli_rep`, which every holder keeps. And in the
    matrix of a sum, it adds a term without wires to every entry.
    """
    changed: dict[int, Any] = {}
    for part, leaves, form in parts:
        new = part
        if isinstance(part, qml.ops.ChangeOpBasis):
            new = qml.ops.Prod(*(changed.get(id(x), x) for x in part))
        elif any(id(leaf) in changed for leaf in leaves):
            new = qml.pytrees.unflatten([changed.get(id(x), x) for x in leaves], form)
        is_dense_sum = isinstance(new, qml.ops.Sum) and new.pauli_rep is None
        if is_dense_sum and new.wires and not all(x.wires for x in new):
            one = qml.Identity(new.wires[0])
            new = qml.ops.Sum(*(x if x.wires else np.ravel(x.matrix())[0] * one for x in new))
        if new is not part:
            changed[id(part)] = new
    return new


def _factors(parts: list[_Part]) -> int:
    """About how many matrices PennyLane multiplies or adds for the whole."""
    counts: dict[int, int] = {}
    for part, leaves, _ in parts:
        settings, times = part.hyperparameters, 1
        if is_from(part, "pennylane", *_FORMULAS):
            times = settings.get("n", 1) * 5 ** (settings.get("order", 1) // 2)
        elif is_from(part, "pennylane", "AmplitudeAmplification"):
            times = settings["iters"]
        elif is_from(part, "pennylane", "Pow") and not part.base.has_matrix:
            times = math.ceil(abs(part.z))
        counts[id(part)] = times * max(sum(counts.get(id(leaf), 0) for leaf in leaves), 1)
    return counts[id(part)]


def _from_matrix(operator: Any, wires: Any) -> Encoding:
    places, width = wire_places(wires)
    factors = list(operator) if is_from(operator, "pennylane", "Prod") else []
    is_one_per_wire = len(factors) == len(places) and all(len(f.wires) == 1 for f in factors)
    if is_one_per_wire and len(factors) > _MOST_MULTIPLIED:
        by_place = {places[f.wires[0]]: general_matrix(_matrix(f, f.wires)) for f in factors}
        return Tensor([by_place.get(place, Identity(1)) for place in range(width)])
    size = 2 ** min(width, 64)
    require_within(size, MAX_DIMENSION, "rows or columns")
    try:
        matrix = _matrix(operator, wire_order(places, width))
    except CobbleError:
        raise
    except Exception as error:  # Each operator has its own way to have no matrix.
        raise CobbleError(f"PennyLane gives no matrix for {brief(operator)}: {error!r}.") from error
    if np.shape(matrix) != (size, size):
        raise CobbleError(f"{brief(operator)} is not one operator on qubits.")
    return general_matrix(matrix)


def _matrix(operator: Any, order: list[Any]) -> Any:
    if operator.has_sparse_matrix:
        with suppress(Exception):  # Some take no order of wires, and powers fail in several ways.
            return operator.sparse_matrix(wire_order=order)
    require_within(4 ** len(order), MAX_ENTRIES, "matrix entries")
    return importlib.import_module("pennylane").matrix(operator, wire_order=order)
