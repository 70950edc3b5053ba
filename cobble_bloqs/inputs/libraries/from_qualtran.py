"""Qualtran's bloqs as programs: its combinators lifted, and anything else as an oracle."""

import cmath
import math
from typing import Any

import attrs
import sympy
from qualtran import Bloq, CtrlSpec, Side
from qualtran.bloqs import basic_gates, block_encoding
from qualtran.bloqs.block_encoding.chebyshev_polynomial import ScaledChebyshevPolynomial
from qualtran.bloqs.block_encoding.sparse_matrix_hermitian import SparseMatrixHermitian

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.bloq import ControlledCircuit
from cobble_bloqs.gates.lowering.costs import ADJOINTS, CONTROLLED, core_of
from cobble_bloqs.gates.lowering.registers import by_role, qubits_in
from cobble_bloqs.inputs.libraries.declared import Declared, checked
from cobble_bloqs.inputs.libraries.rounding import rounding_error, stated
from cobble_bloqs.inputs.libraries.unitaries import oracle_name, unitary_oracle
from cobble_bloqs.inputs.libraries.zero_signal import ZeroSignal
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.direct_sum import direct_sum
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.singular_value_poly import SingularValuePoly
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.checks import as_count
from cobble_bloqs.support.graphs import bottom_up
from cobble_bloqs.support.scalars import Scalar, is_symbolic, settle
from cobble_bloqs.support.sizes import total

_CHEBYSHEV = block_encoding.ChebyshevPolynomial | ScaledChebyshevPolynomial


def from_qualtran(bloq: Bloq, facts: Declared) -> Encoding:
    # Facts hold alike for a bloq, its adjoint and its controlled form, so they go to the core.
    core = bloq
    while _is_modified(core):
        (core,) = _operands(core)
    lifted: dict[int, Encoding] = {}
    for node in bottom_up(bloq, _operands):
        operands = [lifted[id(operand)] for operand in _operands(node)]
        lifted[id(node)] = _lift(node, operands, facts if node is core else Declared())
    return lifted[id(bloq)]


def _is_modified(bloq: Bloq) -> bool:
    """Whether this is an adjoint, or a controlled block encoding."""
    if isinstance(bloq, CONTROLLED):
        return isinstance(core_of(bloq), block_encoding.BlockEncoding)
    return isinstance(bloq, ADJOINTS)


def _operands(bloq: Any) -> tuple[Bloq, ...]:
    if isinstance(bloq, block_encoding.LinearCombination):
        return bloq._block_encodings
    if isinstance(bloq, block_encoding.Product | block_encoding.TensorProduct):
        return bloq.block_encodings
    if isinstance(bloq, block_encoding.Phase | _CHEBYSHEV):
        return (bloq.block_encoding,)
    return (bloq.subbloq,) if _is_modified(bloq) else ()


def _lift(bloq: Any, operands: list[Encoding], facts: Declared) -> Encoding:
    if isinstance(bloq, Encoding):
        return facts.add_to(bloq)
    if _is_modified(bloq):
        (operand,) = operands
        return (
            operand.adjoint()
            if isinstance(bloq, ADJOINTS)
            else _controlled(operand, bloq.ctrl_spec)
        )
    if operands:
        return facts.add_to(_combination(bloq, operands))
    if isinstance(bloq, block_encoding.Unitary):
        facts.require_alpha(bloq, bloq.alpha)
        gate = _unitary(bloq.U, attrs.evolve(facts, alpha=None), bloq.epsilon / bloq.alpha)
        return gate if bloq.alpha == 1 else bloq.alpha * gate
    if isinstance(bloq, block_encoding.LCUBlockEncoding) and bloq.control_val is not None:
        plain = _oracle(attrs.evolve(bloq, control_val=None), facts)
        return _controlled(plain, CtrlSpec(cvs=bloq.control_val))
    if isinstance(bloq, block_encoding.BlockEncoding):
        return _oracle(bloq, facts)
    ancillas, _, system = by_role(bloq)
    return _named_block(bloq, facts) if ancillas and system else _unitary(bloq, facts, 0)


def _combination(bloq: Any, operands: list[Encoding]) -> Encoding:
    if isinstance(bloq, block_encoding.LinearCombination):
        return Sum(operands, bloq._lambd)
    if isinstance(bloq, block_encoding.Product):
        return Product(operands)
    if isinstance(bloq, block_encoding.TensorProduct):
        return Tensor(operands)
    if isinstance(bloq, block_encoding.Phase):
        return _half_turns(bloq.phi) * operands[0]
    scaled = isinstance(bloq, ScaledChebyshevPolynomial)
    alpha = bloq.block_encoding.alpha
    base = operands[0] if scaled or alpha == 1 else operands[0] / alpha
    # Qualtran's circuit alternates U and U†, which is Tₙ itself on a Hermitian operand.
    kind = Poly if base.is_hermitian() else SingularValuePoly
    return kind(base, [0] * as_count(bloq.order, "The order") + [1], basis="chebyshev")


def _controlled(program: Encoding, spec: CtrlSpec) -> Encoding:
    """α × the block of the controlled circuit: M where the controls are on, and α·I elsewhere."""
    if spec.num_cbits or spec.is_symbolic():
        raise CobbleError(
            f"Cannot encode {brief(program)} under a classical or symbolic control. Encode it "
            "first, then call controlled()."
        )
    alpha = program.alpha
    for _, _, bit in reversed(ControlledCircuit(program, spec).conditions):
        idle = Identity(program.system_bitsize)
        branches = [idle if alpha == 1 else alpha * idle, program]
        program = direct_sum(*(branches if bit else branches[::-1]), pad=True)
    return program


def _half_turns(phi: Scalar) -> Scalar:
    if is_symbolic(phi := settle(phi)):
        return sympy.exp(sympy.I * sympy.pi * phi)
    return 1j ** int(2 * phi % 4) if 2 * phi % 1 == 0 else cmath.exp(1j * math.pi * phi)


def _unitary(bloq: Bloq, facts: Declared, epsilon: Scalar) -> Encoding:
    if isinstance(bloq, basic_gates.Identity):
        return facts.match(Identity(bloq.bitsize))
    if bloq.signature.n_qubits() == 0 or any(r.side != Side.THRU for r in bloq.signature):
        raise CobbleError(f"{brief(bloq)} is no unitary on qubits: all its registers must be THRU.")
    return unitary_oracle(bloq, facts, epsilon)


def _named_block(bloq: Bloq, facts: Declared) -> Encoding:
    """A bloq that is a block encoding only by the names of its registers."""
    ancillas = qubits_in(by_role(bloq).ancillas)
    alpha = 1 if facts.alpha is None else facts.alpha
    return _wrapped(bloq, bloq, ancillas, facts, alpha, epsilon=0)


def _oracle(bloq: Any, facts: Declared) -> Encoding:
    if any(r.name == "ctrl" and r.total_bits() == 1 for r in bloq.signature):
        raise CobbleError(f"{brief(bloq)} is controlled. Encode it first, then call controlled().")
    if (alpha := stated(bloq, "alpha")) is not None:
        facts.require_alpha(bloq, alpha)
    elif (alpha := facts.alpha) is None:
        raise CobbleError(
            f"{brief(bloq)} does not state its α. Give it as encode(bloq, alpha=...), on that "
            "bloq alone."
        )
    circuit = ZeroSignal(bloq)
    epsilon = total([stated(bloq, "epsilon") or 0, rounding_error(bloq, alpha) or 0])
    return _wrapped(bloq, circuit, circuit.ancillas, facts, alpha, epsilon)


def _wrapped(
    bloq: Bloq, circuit: Bloq, ancillas: Any, facts: Declared, alpha: Scalar, epsilon: Scalar
) -> Encoding:
    # A unitary that is its own inverse is Hermitian, and so is its block.
    if facts.self_inverse and facts.hermitian is False:
        raise CobbleError("A self-inverse circuit has a Hermitian block. Drop hermitian=False.")
    declared = bool(facts.hermitian or facts.self_inverse)
    known = facts.hermitian is None and isinstance(bloq, SparseMatrixHermitian)
    oracle = Basic(
        oracle_name(bloq),
        ancillas,
        num_qubits=circuit.signature.n_qubits() - ancillas,
        alpha=alpha,
        epsilon=epsilon,
        hermitian=declared or known,
        self_inverse=bool(facts.self_inverse),
        circuit=circuit,
    )
    return checked(oracle) if declared else oracle
