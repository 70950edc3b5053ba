"""Qualtran's bloqs as programs: its combinators lifted, and anything else as an oracle."""

from __future__ import annotations

import cmath
import math
from typing import Any

import attrs
import qualtran
import sympy
from qualtran import Bloq, BloqBuilder, CompositeBloq, Register, Side, Signature, SoquetT
from qualtran.bloqs import basic_gates, block_encoding
from qualtran.bloqs.block_encoding.chebyshev_polynomial import ScaledChebyshevPolynomial
from qualtran.bloqs.block_encoding.sparse_matrix_hermitian import SparseMatrixHermitian
from qualtran.bloqs.reflections.prepare_identity import PrepareIdentity
from qualtran.bloqs.state_preparation.black_box_prepare import BlackBoxPrepare

from cobble_bloqs.caching import cached_property
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Step
from cobble_bloqs.gates.composite import add_steps
from cobble_bloqs.graphs import bottom_up
from cobble_bloqs.matrices.unitaries import oracle_name, unitary_oracle
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.singular_value_poly import SingularValuePoly
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.polynomials.scalars import Scalar, as_count, is_symbolic, settle

_CHEBYSHEV = block_encoding.ChebyshevPolynomial | ScaledChebyshevPolynomial


def from_qualtran(bloq: Bloq) -> Encoding:
    lifted: dict[int, Encoding] = {}
    for node in bottom_up(bloq, _operands):
        lifted[id(node)] = _lift(node, [lifted[id(operand)] for operand in _operands(node)])
    return lifted[id(bloq)]


def _operands(bloq: Any) -> tuple[Bloq, ...]:
    if isinstance(bloq, block_encoding.LinearCombination):
        return bloq._block_encodings
    if isinstance(bloq, block_encoding.Product | block_encoding.TensorProduct):
        return bloq.block_encodings
    if isinstance(bloq, block_encoding.Phase | _CHEBYSHEV):
        return (bloq.block_encoding,)
    return (bloq.subbloq,) if isinstance(bloq, qualtran.Adjoint) else ()


def _lift(bloq: Any, operands: list[Encoding]) -> Encoding:
    if isinstance(bloq, Encoding):
        return bloq
    if isinstance(bloq, block_encoding.BlockEncoding) and any(
        r.name == "ctrl" for r in bloq.signature
    ):
        raise CobbleError(f"{brief(bloq)} is controlled. Encode it first, then call controlled().")
    if isinstance(bloq, block_encoding.LinearCombination):
        return Sum(operands, bloq._lambd)
    if isinstance(bloq, block_encoding.Product):
        return Product(operands)
    if isinstance(bloq, block_encoding.TensorProduct):
        return Tensor(operands)
    if isinstance(bloq, block_encoding.Phase):
        return _half_turns(bloq.phi) * operands[0]
    if isinstance(bloq, _CHEBYSHEV):
        scaled = isinstance(bloq, ScaledChebyshevPolynomial)
        base = (
            operands[0]
            if scaled or bloq.block_encoding.alpha == 1
            else operands[0] / bloq.block_encoding.alpha
        )
        # Qualtran's circuit alternates U and U†, which is Tₙ itself on a Hermitian operand.
        kind = Poly if base.is_hermitian() else SingularValuePoly
        return kind(base, [0] * as_count(bloq.order, "The order") + [1], basis="chebyshev")
    if isinstance(bloq, qualtran.Adjoint):
        return operands[0].adjoint()
    if isinstance(bloq, block_encoding.Unitary):
        gate = _unitary(bloq.U, bloq.epsilon / bloq.alpha)
        return gate if bloq.alpha == 1 else bloq.alpha * gate
    return _oracle(bloq) if isinstance(bloq, block_encoding.BlockEncoding) else _unitary(bloq, 0)


def _half_turns(phi: Scalar) -> Scalar:
    if is_symbolic(phi := settle(phi)):
        return sympy.exp(sympy.I * sympy.pi * phi)
    return 1j ** int(2 * phi % 4) if 2 * phi % 1 == 0 else cmath.exp(1j * math.pi * phi)


def _unitary(bloq: Bloq, epsilon: Scalar) -> Encoding:
    if isinstance(bloq, basic_gates.Identity):
        return Identity(bloq.bitsize)
    if not bloq.signature.n_qubits() or any(r.side != Side.THRU for r in bloq.signature):
        raise CobbleError(f"{brief(bloq)} is no unitary on qubits: all its registers must be THRU.")
    # A bloq that returns itself as its adjoint has declared that much.
    return unitary_oracle(
        bloq, not isinstance(bloq, CompositeBloq) and bloq.adjoint() == bloq, epsilon
    )


def _oracle(bloq: Any) -> Encoding:
    if bloq.alpha is None:
        raise CobbleError(f"{brief(bloq)} does not state its α. Wrap it with Basic(circuit=...).")
    circuit = ZeroSignal(bloq)
    return Basic(
        oracle_name(bloq),
        circuit.ancillas,
        num_qubits=circuit.system,
        alpha=bloq.alpha,
        epsilon=bloq.epsilon,
        hermitian=isinstance(bloq, SparseMatrixHermitian),
        circuit=circuit,
    )


@attrs.frozen(slots=False)
class ZeroSignal(Bloq):
    """G†·U·G for a block encoding U with signal state G|0⟩, so that its block is top left.

    Every qubit outside the system counts as an ancilla: what Qualtran calls a resource does not
    always come back clean, and reflections must then cover it.
    """

    block: Any

    @cached_property
    def _prepare(self) -> Bloq | None:
        state = self.block.signal_state
        inner = state.prepare if isinstance(state, BlackBoxPrepare) else state
        return None if isinstance(inner, PrepareIdentity) else state

    @cached_property
    def _registers(self) -> tuple[list[Register], list[Register]]:
        """The block's registers outside and inside the system, then the signal state's junk."""
        own = list(self.block.signature)
        targets = {r.name for r in getattr(self.block, "target_registers", ())} | {"system"}
        names = {r.name for r in own} | (
            {"selection"} if "ancilla" in {r.name for r in own} else set()
        )
        junk = [
            r for r in (self._prepare.signature if self._prepare else ()) if r.name not in names
        ]
        inner = getattr(self.block, "prepare", None)
        borrowed = inner.signature if isinstance(inner, Bloq) else ()
        if any(r.side != Side.THRU for r in (*own, *junk, *borrowed)):
            raise CobbleError(
                f"{brief(self.block)} allocates junk that it cannot return clean. Give its PREPARE "
                "THRU registers."
            )
        return [r for r in own if r.name not in targets] + junk, [
            r for r in own if r.name in targets
        ]

    @property
    def ancillas(self) -> Any:
        return sum(register.total_bits() for register in self._registers[0])

    @property
    def system(self) -> Any:
        return sum(register.total_bits() for register in self._registers[1])

    @cached_property
    def signature(self) -> Signature:
        return Signature.build(ancilla=self.ancillas, system=self.system)

    def _calls(self) -> list[Bloq]:
        if self._prepare is None:
            return [self.block]
        return [self._prepare, self.block, self._prepare.adjoint()]

    def build_call_graph(self, ssa: Any) -> dict[Bloq, int]:
        return {bloq: self._calls().count(bloq) for bloq in self._calls()}

    def build_composite_bloq(self, bb: BloqBuilder, **soqs: SoquetT) -> dict[str, SoquetT]:
        wires, start = {}, 0
        for register in (*self._registers[0], *self._registers[1]):
            wires[register.name] = tuple(range(start, start + register.total_bits()))
            start += register.total_bits()
        wires.setdefault("selection", wires.get("ancilla", ()))
        steps = [
            Step(bloq, sum((wires[register.name] for register in bloq.signature), ()), 0)
            for bloq in self._calls()
        ]
        return add_steps(bb, self.signature, steps, soqs)
