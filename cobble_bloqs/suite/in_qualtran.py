"""The paper's five expression programs, written with Qualtran's own classes."""

import math
from collections.abc import Mapping
from typing import Any

import attrs
import cirq
from qualtran import Bloq, BloqBuilder, Signature
from qualtran.bloqs.basic_gates import CNOT, Identity, Swap, XGate, YGate, ZGate
from qualtran.bloqs.block_encoding import LinearCombination, Product, TensorProduct, Unitary
from qualtran.bloqs.block_encoding.lcu_block_encoding import LCUBlockEncoding
from qualtran.bloqs.multiplexers.select_pauli_lcu import SelectPauliLCU
from qualtran.bloqs.state_preparation import StatePreparationAliasSampling

from cobble_bloqs.stored import Stored

# Qualtran rounds a sum's coefficients to this many bits.
COEFFICIENT_BITS = 16


@attrs.frozen
class FanOut(Stored, Bloq):
    """CNOTs from the first of four qubits to the others."""

    @property
    def signature(self) -> Signature:
        return Signature.build(a=1, b=1, c=1, d=1)

    def build_composite_bloq(self, bb: BloqBuilder, **soqs: Any) -> dict[str, Any]:
        for name in "bcd":
            soqs["a"], soqs[name] = bb.add_t(CNOT(), ctrl=soqs["a"], target=soqs[name])
        return soqs

    def adjoint(self) -> Bloq:
        return self


# The oracles are two Hermitian gates that do not commute, and that no rule knows by name.
_A, _B, _ONE = Unitary(Swap(2)), Unitary(FanOut()), Unitary(Identity(4))


def _sum(*terms: tuple[float, Any]) -> Any:
    return LinearCombination.of_terms(*terms, lambd_bits=COEFFICIENT_BITS)


def _power(base: Any, exponent: int) -> Any:
    return Product((base,) * exponent) if exponent > 1 else (_ONE, base)[exponent]


def linear_combination(terms: Mapping[str, Any]) -> Any:
    """A Pauli sum as a Qualtran user would write it."""
    gates = {"I": Identity(), "X": XGate(), "Y": YGate(), "Z": ZGate()}
    strings = [TensorProduct(tuple(Unitary(gates[letter]) for letter in label)) for label in terms]
    return _sum(*zip(terms.values(), strings, strict=True))


def sampled_selection(terms: Mapping[str, Any]) -> Any:
    """A Pauli sum by Qualtran's own parts for one: alias sampling and unary iteration."""
    strings = [
        cirq.DensePauliString(label, coefficient=math.copysign(1, weight))
        for label, weight in terms.items()
    ]
    sizes = [abs(weight) for weight in terms.values()]
    each = 2**-COEFFICIENT_BITS * sum(sizes) / len(sizes)
    prepare = StatePreparationAliasSampling.from_probabilities(sizes, precision=each)
    select = SelectPauliLCU(int(prepare.selection_bitsize), len(strings[0]), tuple(strings))
    return LCUBlockEncoding(select=select, prepare=prepare)


def simulation_example() -> Any:
    xx, yy = (TensorProduct((Unitary(gate),) * 2) for gate in (XGate(), YGate()))
    return _sum((1.0, _sum((1.0, xx), (1.0, yy))), (0.3, _sum((1.0, xx), (-1.0, yy))))


def regression_example() -> Any:
    error = _sum((1.0, _A), (-1.0, _B))
    return Product(tuple(_sum((1.0, error), (half, _power(error, 2))) for half in (0.5, -0.5)))


def penalized_coupler() -> Any:
    z, i = Unitary(ZGate()), Unitary(Identity())
    zi, iz, zz, ii = map(TensorProduct, ((z, i), (i, z), (z, z), (i, i)))
    penalty = _sum((1.0, zi), (-1.0, iz), (1.0, ii))
    return _sum((2.0, zi), (2.0, iz), (1.2, zz), (-1.0, penalty))


def laplacian_filter() -> Any:
    across = [_sum((a, _ONE), (b, _A)) for a, b in ((1.0, 0.5), (-2.9, 3.4))]
    down = [_sum((a, _ONE), (b, _B)) for a, b in ((1.1, 0.4), (-5.8, -0.3))]
    return _sum(*((1.0, TensorProduct((f, p))) for p in down for f in across))


def ols_ridge() -> Any:
    gram = _power(_A, 2)
    step = _sum((1.0, _ONE), (-0.5, gram))
    ols = _sum(*((1.0, _power(step, k)) for k in range(9)))
    ridge = _sum(*(((-2.0) ** k, _power(gram, k)) for k in range(9)))
    return _sum((0.25, Product((_A, ols, _A))), (1.0, Product((_A, ridge, _A))))


PROGRAMS = {
    "simulation-example": simulation_example,
    "regression-example": regression_example,
    "penalized-coupler": penalized_coupler,
    "laplacian-filter": laplacian_filter,
    "ols-ridge": ols_ridge,
}
