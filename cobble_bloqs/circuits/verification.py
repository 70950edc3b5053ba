"""`verify`: a program's circuit against its matrix, and its declared facts against both."""

from collections.abc import Mapping

import numpy as np

from cobble_bloqs.circuits.denotation import matrices_of, require_small, to_matrix, uses_stand_ins
from cobble_bloqs.circuits.simulation import apply_block
from cobble_bloqs.circuits.stand_ins import declared_partners, stand_ins_for
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, dense
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.product import Product

TOLERANCE = 1e-8
# Up to this many amplitudes the whole block is simulated; past it, a few random states.
_WHOLE_BLOCK_UP_TO = 2**22


def verify(program: Encoding) -> float:
    require_small(program, "verify a program")
    oracles = program.oracle_table.oracles()
    stand_ins = stand_ins_for(oracles, checked_oracles(oracles))
    matrices = matrices_of(program, stand_ins)
    for node, matrix in matrices.items():
        if isinstance(node, Product) and node.hermitian:
            _check_hermitian(node, dense(matrix), stand_ins)
        if isinstance(node, MatrixFunction) and not uses_stand_ins(node, stand_ins):
            node.check_promise(matrices[node.operand])
    error = _error(program, matrices[program], stand_ins)
    if error <= allowed_error(program):
        return error
    # Operands come first, so the first that fails holds no smaller fault.
    for node, matrix in matrices.items():
        error = _error(node, matrix, stand_ins)
        if not error <= allowed_error(node):
            break
    raise CobbleError(
        f"The circuit of {brief(node)} misses its matrix by {error:.3g}, past the tolerance of "
        f"{allowed_error(node):.3g}. It is the smallest faulty sub-program."
    )


def allowed_error(program: Encoding) -> float:
    return program.epsilon + TOLERANCE * program.subnormalization()


def _probes(qubits: int, ancillas: int) -> np.ndarray:
    """Orthonormal input states: all of them if they fit, and otherwise one or two at random."""
    size = 2**qubits
    if size * size << ancillas <= _WHOLE_BLOCK_UP_TO:
        return np.eye(size)
    count = 2 if size << ancillas <= _WHOLE_BLOCK_UP_TO // 2 else 1
    return np.linalg.qr(np.random.default_rng(0).normal(size=(size, 2 * count)).view(complex))[0]


def _error(program: Encoding, matrix: Matrix, stand_ins: Mapping[str, np.ndarray]) -> float:
    probes = _probes(program.system_bitsize, program.ancilla_bitsize)
    actual = apply_block(program, probes, stand_ins) * program.subnormalization()
    return _norm(actual - matrix @ probes)


def _norm(matrix: np.ndarray) -> float:
    return float(np.linalg.norm(matrix, 2)) if np.isfinite(matrix).all() else np.inf


def _check_hermitian(node: Encoding, matrix: np.ndarray, stand_ins: Mapping[str, object]) -> None:
    if _norm(matrix - matrix.conj().T) > 2 * allowed_error(node):
        opaque = uses_stand_ins(node, stand_ins)
        mend = "Declare commutes_with on its opaque oracles." if opaque else "Drop the declaration."
        raise CobbleError(f"{brief(node)} is declared Hermitian, but its matrix is not. {mend}")


def checked_oracles(oracles: list[Basic]) -> dict[Basic, np.ndarray]:
    """The matrices of those that have a circuit, once their declared facts are seen to hold."""
    known = {o: to_matrix(o) for o in oracles if o.circuit is not None or o.is_gate}
    partners = declared_partners(oracles)
    for oracle, matrix in known.items():
        if oracle.hermitian:
            _check_hermitian(oracle, matrix, {})
        if oracle.self_inverse and oracle.circuit is not None:
            _check_self_inverse(oracle)
        for other in filter(known.__contains__, partners[oracle]):
            slack = 2 * (
                allowed_error(oracle) * (other.alpha + other.epsilon)
                + allowed_error(other) * oracle.alpha
            )
            if _norm(matrix @ known[other] - known[other] @ matrix) > slack:
                raise CobbleError(
                    f"{oracle.name} and {other.name} are declared to commute, but they do not."
                )
    return known


def _check_self_inverse(oracle: Basic) -> None:
    width = oracle.system_bitsize + oracle.ancilla_bitsize
    whole = Basic(oracle.name, num_qubits=width, hermitian=False, circuit=oracle.circuit)
    require_small(whole, f"check that {oracle.name} is self-inverse")
    probes = _probes(width, 0)
    if _norm(apply_block(whole * whole, probes, {}) - probes) > TOLERANCE:
        raise CobbleError(
            f"{oracle.name} is declared self-inverse, but its circuit does not square to the "
            "identity. Drop the declaration."
        )
