"""What `simulate` returns."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.stored import Stored

# Either array then takes 256 MB.
MOST_VECTOR_QUBITS, MOST_DENSITY_QUBITS = 24, 12
# Far above the rounding of millions of gates.
_ROUNDING = 1e-9
# Up to this many basis states, a dense eigensolver is the quicker.
_MOST_DENSE = 256


class Simulation(Stored):
    """The end of a simulated run. Qubit 0 is the most significant, and padding is included.

    Attributes:
        probability: Of success. It is 1 for an algorithm for a number, which keeps every run.
        outcomes: For an algorithm, the chance of each value of its `decode`. Empty for a program.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.simulate(cb.Basic("X"), [1, 0])
        Simulation(1 system qubit(s), probability=1)
    """

    def __init__(
        self,
        qubits: int,
        probability: float,
        outcomes: Mapping[float, float],
        runs: Sequence[tuple[np.ndarray, sparse.csc_array]],
        error: float = 0,
    ) -> None:
        """Each run has the system's basis states in use, and their unit-norm amplitudes in a column
        for each state of the other qubits. `error` is the task's own, as √(1 − fidelity)."""
        self.probability, self.outcomes = probability, dict(outcomes)
        self._qubits, self._runs, self._error = qubits, runs, error

    def __repr__(self) -> str:
        return f"Simulation({self._qubits} system qubit(s), probability={self.probability:.6g})"

    @cached_property
    def state(self) -> np.ndarray:
        """The system's unit vector given success, with its phase for a program.

        Where other qubits stay entangled within the algorithm's epsilon, it is the eigenvector of
        `density_matrix` with the most weight. Past that it raises a `CobbleError`.
        """
        self._require_within(MOST_VECTOR_QUBITS, "state")
        rows, values = self._leading
        vector = np.zeros(2**self._qubits, complex)
        vector[rows] = values
        return vector

    @cached_property
    def amplitudes(self) -> dict[int, complex]:
        """The entries of `state` that are not zero, by index, at any width."""
        rows, values = self._leading
        return dict(zip(rows.tolist(), values.tolist(), strict=True))

    @cached_property
    def density_matrix(self) -> np.ndarray:
        """The system's, given success, with all other qubits traced out."""
        self._require_within(MOST_DENSITY_QUBITS, "density_matrix")
        rows, branches = self._branches
        matrix = np.zeros((2**self._qubits,) * 2, complex)
        matrix[np.ix_(rows, rows)] = (branches @ branches.conj().T).toarray()
        return matrix

    def _require_within(self, most: int, name: str) -> None:
        if self._qubits > most:
            raise CobbleError(
                f"{name} is a dense array, for at most {most} system qubits, and there are "
                f"{self._qubits}. Read amplitudes, which lists only the entries that are not zero."
            )

    @cached_property
    def _branches(self) -> tuple[np.ndarray, sparse.csc_array]:
        if not self.probability:
            raise CobbleError("The run succeeds with probability 0, so it leaves no state.")
        if len(self._runs) > 1 and _gap_between(self._runs) > _ROUNDING:
            raise CobbleError(
                "The system stays entangled with uniform numbers that are too many to list, so "
                "only probability and outcomes are known. Simulate it with an exact encoding."
            )
        return self._runs[-1]

    @cached_property
    def _leading(self) -> tuple[np.ndarray, np.ndarray]:
        rows, branches = self._branches
        if branches.shape[1] == 1:
            return rows, branches.toarray()[:, 0]
        weight, vector = _heaviest(branches)
        if 1 - weight > self._error**2 + _ROUNDING:
            raise CobbleError(
                f"The system stays entangled with other qubits: no vector has more than "
                f"{weight:.6g} of its weight. Read density_matrix."
            )
        largest = vector[abs(vector).argmax()]
        return rows, vector * abs(largest) / largest


def _heaviest(branches: sparse.csc_array) -> tuple[float, np.ndarray]:
    """The largest eigenvalue of the density matrix, and its vector."""
    size, adjoint = branches.shape[0], branches.conj().T
    if size <= _MOST_DENSE:
        weights, vectors = np.linalg.eigh((branches @ adjoint).toarray())
    else:
        density = LinearOperator((size, size), lambda v: branches @ (adjoint @ v), dtype=complex)
        weights, vectors = eigsh(density, 1, v0=np.random.default_rng(0).normal(size=size))
    return float(weights[-1]), vectors[:, -1]


def _gap_between(runs: Sequence[tuple[np.ndarray, sparse.csc_array]]) -> float:
    """How far the density matrices of two folded runs lie apart, on a seeded vector."""
    every = np.unique(np.concatenate([rows for rows, _ in runs]))
    probe = np.random.default_rng(0).normal(size=len(every))
    images = np.zeros((len(runs), len(every)), complex)
    for image, (rows, branches) in zip(images, runs, strict=True):
        places = np.searchsorted(every, rows)
        image[places] = branches @ (branches.conj().T @ probe[places])
    return float(np.linalg.norm(images[0] - images[-1]))
