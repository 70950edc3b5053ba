"""`energy`, of an operand or a molecule."""

from typing import Any, overload

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.arguments import without_constant
from cobble_bloqs.algorithms.as_state import as_state
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.lowest_eigenvalue import Energy
from cobble_bloqs.algorithms.molecular_energy import EnergyRequest, MolecularEnergy
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.operands import require_unfitted
from cobble_bloqs.core.substitution import Aside, checked
from cobble_bloqs.support.scalars import Scalar


@overload
def energy(
    H: Molecule,
    epsilon: Scalar,
    *,
    state: Any = None,
    overlap: Scalar = 1,
    confidence: float | None = 0.95,
    below: Scalar = None,
    max_qubits: int | None = None,
) -> MolecularEnergy: ...
@overload
def energy(
    H: Encoding,
    epsilon: Scalar,
    *,
    state: Any = None,
    overlap: Scalar = 1,
    confidence: float | None = 0.95,
    below: Scalar = None,
    max_qubits: int | None = None,
) -> Algorithm: ...
def energy(
    H: Encoding | Molecule,
    epsilon: Scalar,
    *,
    state: Any = None,
    overlap: Scalar = 1,
    confidence: float | None = 0.95,
    below: Scalar = None,
    max_qubits: int | None = None,
) -> Algorithm:
    """Estimate the ground-state energy of H, which is its lowest eigenvalue.

    Args:
        H: A Hermitian operand. Its constant term costs nothing. For a molecule, we choose the
            circuit, and its error is within `epsilon` too. That of a fit comes on top.
        epsilon: The absolute error. The error of an operand H comes on top.
        state: The starting state, or an algorithm that leaves it. With none, its preparation is
            left out; but a molecule with an `overlap` below 1 starts from Hartree–Fock.
        overlap: Promises that its squared overlap with the ground state is at least this.
        confidence: The least probability of being within `epsilon`, or None for an RMS error.
        below: Promises that the eigenvalue is at most this. Near −α that saves queries.
        max_qubits: The most logical qubits. If it takes more, it is optimized to fit.

    Returns:
        An algorithm for a number, by phase estimation. Its queries grow as α/epsilon.

    Example:
        >>> import cobble_bloqs as cb
        >>> algorithm = cb.energy(cb.PauliSum({"Z": 0.6, "X": 0.8}), 0.05, state=[1, -2])
        >>> chances = algorithm.verify()
        >>> round(algorithm.decode(max(chances, key=chances.get)), 1)
        -1.0
    """
    if isinstance(H, Molecule):
        request = EnergyRequest.of(H, epsilon, state, overlap, confidence, below)
        return checked(request.answered(max_qubits))
    require_unfitted("energy", H)
    shift, rest = without_constant("energy", H)
    start = [] if state is None else [fitted_to("energy", H, as_state(state, "energy"))]
    algorithm = checked(
        Energy(
            [rest, *start],
            shift,
            overlap,
            below,
            error=epsilon,
            confidence=confidence,
            written=Aside(H),
        ).amplifying_states()
    )
    return algorithm if max_qubits is None else algorithm.optimize(2, "t", 0, max_qubits)
