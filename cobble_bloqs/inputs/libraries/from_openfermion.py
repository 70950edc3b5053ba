"""OpenFermion's operators as Pauli sums, with fermions under Jordan-Wigner."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from cobble_bloqs.chemistry.noted import noted
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.paulis import LETTER_BITS, Bits, letters, string_product
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.limits import require_pauli_size
from cobble_bloqs.matrices.paulis.monomials import Algebra
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.checks import as_scalar
from cobble_bloqs.support.libraries import is_from
from cobble_bloqs.support.scalars import Scalar, inexact, is_symbolic

# A sum this small beside its parts is rounding: a term and its adjoint cancel in many strings.
_CANCELLED = 2.0**-48
# Each action as the letters of a Majorana monomial, with their weights.
_MAJORANAS: dict[object, list[tuple[int, complex]]] = {
    "γ": [(1, 1)],
    "γ′": [(2, 1)],
    0: [(1, 0.5), (2, 0.5j)],
    1: [(1, 0.5), (2, -0.5j)],
}
# Each mode doubles a term's Pauli strings. The terms past the first bound are counted before any is
# expanded, and one past the second would take over a second.
_FEW_MODES = 8
MOST_EXPANDED_MODES = 16
_DOCI_NOTE = (
    "The DOCIHamiltonian is read as its qubit_operator, which leaves out the diagonal of hr1 and "
    "takes hr1 and hr2 to be symmetric. They are not so here."
)

Term = tuple[Iterable[tuple[int, Any]], Any]


def is_openfermion(obj: Any) -> bool:
    return is_from(obj, "openfermion", "DOCIHamiltonian", "DiagonalCoulombHamiltonian") or any(
        isinstance(getattr(obj, name, None), Mapping) for name in ("terms", "n_body_tensors")
    )


def from_openfermion(operator: Any) -> Encoding:
    kinds = {kind.__name__ for kind in type(operator).__mro__}
    if "DOCIHamiltonian" in kinds:
        return _from_doci(operator)
    if "DiagonalCoulombHamiltonian" in kinds:
        return jordan_wigner(_coulomb_terms(operator), len(operator.one_body))
    if hasattr(operator, "n_body_tensors"):
        return jordan_wigner(_tensor_terms(operator.n_body_tensors), operator.n_qubits)
    terms = list(operator.terms.items())
    if "MajoranaOperator" in kinds:
        terms = [([(k // 2, "γ′" if k % 2 else "γ") for k in term], c) for term, c in terms]
    qubits = 1 + max((qubit for term, _ in terms for qubit, _ in term), default=0)
    require_pauli_size(len(terms), qubits)
    if kinds & {"FermionOperator", "MajoranaOperator"}:
        return jordan_wigner(terms, qubits)
    if any(action not in ("X", "Y", "Z") for term, _ in terms for _, action in term):
        raise CobbleError(
            f"A {type(operator).__name__} is no sum of Pauli strings or of fermions. Map it to a "
            "QubitOperator first."
        )
    return _pauli_sum([(_spin_bits(term, qubits), _coefficient(c)) for term, c in terms], qubits)


def _from_doci(doci: Any) -> Encoding:
    """The terms of its `qubit_operator`, whose own sum would drop those below 1e-8."""
    qubits = doci.n_qubits
    require_pauli_size(3 * math.comb(qubits, 2), qubits)
    parts = [doci.identity_part, *map(doci.z_term, range(qubits))]
    for term in (doci.zz_term, doci.xx_term, doci.yy_term):
        parts += [term(p, q) for p, q in combinations(range(qubits), 2)]
    terms = [(_spin_bits(term, qubits), c) for part in parts for term, c in part.terms.items()]
    unread = [m - m.T for m in (doci.hr1, doci.hr2)] + [np.diag(doci.hr1)]
    scale = max(abs(doci.hr1).max(), abs(doci.hr2).max())
    is_plain = all(abs(m).max() <= _CANCELLED * scale for m in unread)
    return noted(_pauli_sum(terms, qubits), () if is_plain else (_DOCI_NOTE,))


def _coulomb_terms(operator: Any) -> Iterable[Term]:
    yield from _tensor_terms({(): operator.constant, (1, 0): operator.one_body})
    for p, q in np.argwhere(operator.two_body):
        yield ((p, 1), (p, 0), (q, 1), (q, 0)), operator.two_body[p, q]


def _coefficient(value: Any) -> Scalar:
    return as_scalar(value, "A coefficient")


def _spin_bits(term: Iterable[tuple[int, str]], qubits: int) -> Bits:
    x, z = (sum(LETTER_BITS[p][side] << qubits - 1 - int(q) for q, p in term) for side in (0, 1))
    return x, z


def _tensor_terms(tensors: Mapping[tuple[int, ...], Any]) -> Iterable[Term]:
    for actions, tensor in tensors.items():
        tensor = np.asarray(tensor)
        for modes in np.argwhere(tensor):
            yield zip(modes, actions, strict=True), tensor[tuple(modes)]


def jordan_wigner(terms: Iterable[Term], qubits: int) -> Encoding:
    """A Pauli sum, and a tensor product for each term that has too many strings to list."""
    algebra = Algebra(qubits, fermionic=True)
    parts: dict[Bits, list[Any]] = defaultdict(list)
    long, products, weights, count = [], [], [], 0
    for actions, coefficient in terms:
        term, coefficient = [(int(m), action) for m, action in actions], _coefficient(coefficient)
        modes = len({mode for mode, action in term if action in (0, 1)})
        if modes <= _FEW_MODES:
            _add_strings(parts, algebra, term, coefficient)
        elif modes <= MOST_EXPANDED_MODES:
            long.append((term, coefficient))
            require_pauli_size(count := count + 2**modes, qubits)
        else:
            product, sign = _tensor_product(term, qubits)
            products.append(product)
            weights.append(sign * coefficient)
    for term, coefficient in long:
        _add_strings(parts, algebra, term, coefficient)
    if parts or not products:
        products.append(_pauli_sum([(bits, _added(each)) for bits, each in parts.items()], qubits))
    return Sum(products, [*weights, 1] if parts else weights) if weights else products[0]


def _add_strings(
    parts: dict[Bits, list[Any]], algebra: Algebra, term: list[tuple[int, Any]], coefficient: Any
) -> None:
    strings: dict[Bits, complex] = {(0, 0): 1}
    for mode, action in term:
        products: dict[Bits, complex] = defaultdict(complex)
        for letter, weight in _MAJORANAS[action]:
            factor = algebra.bits(((mode, letter),))
            for bits, value in strings.items():
                product, turns = string_product(bits, factor)
                products[product] += value * weight * 1j**turns
        strings = products
    for bits, value in strings.items():
        if value:
            parts[bits].append(coefficient * (value if value.imag else value.real))


def _tensor_product(term: list[tuple[int, Any]], qubits: int) -> tuple[Encoding, int]:
    """Each ladder operator is |0⟩⟨1| or |1⟩⟨0| on its qubit, and Z on those before it."""
    factors = np.tile(np.eye(2), (qubits, 1, 1))
    for mode, action in term:
        factors[:mode, :, 1] *= -1
        factors[mode] = factors[mode] @ np.eye(2, k=-1 if action else 1)
    # A term and its conjugate get one form, so that their sum is seen to be Hermitian.
    signs = np.where(factors[:, 0].sum(axis=1) + factors[:, 1, 0] < 0, -1, 1)
    factors *= signs[:, None, None]
    is_adjoint = factors.mT.tolist() < factors.tolist()
    product = Tensor(
        [
            PauliSum({"I": (a + d) / 2, "X": (b + c) / 2, "Y": 0.5j * (b - c), "Z": (a - d) / 2})
            for (a, b), (c, d) in (factors.mT if is_adjoint else factors)
        ]
    )
    return product.adjoint() if is_adjoint else product, int(signs.prod())


def _added(values: list[Any]) -> Scalar:
    if is_symbolic(*values):
        return sum(values)
    total, least = sum(map(complex, values)), _CANCELLED * sum(map(abs, values))
    return complex(*(0 if abs(part) < least else part for part in (total.real, total.imag)))


def _pauli_sum(terms: list[tuple[Bits, Scalar]], qubits: int) -> Encoding:
    strings, values = zip(*(terms or [((0, 0), 0)]), strict=True)
    if is_symbolic(*values):
        return PauliSum([(letters(bits, qubits), value) for bits, value in terms if value != 0])
    return PauliSum(PauliTable.from_bits(qubits, strings, list(map(inexact, values))))
