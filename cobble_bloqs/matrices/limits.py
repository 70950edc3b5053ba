"""Limits on input, checked before anything large is allocated."""

from cobble_bloqs.errors import CobbleError

MAX_FILE_BYTES = 2**29
MAX_JSON_DEPTH = 64
MAX_TERMS = 5_000_000
MAX_PAULI_QUBITS = 10_000
MAX_LETTERS = 10**9  # terms × qubits
MAX_DIMENSION = 2**24
MAX_ENTRIES = 2**26  # stored entries, and also occupied diagonals × padded size
MAX_SLOTS = 2**24  # entries of the fullest row or column × padded size


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise CobbleError(f"{count:,} {what} are past the limit of {limit:,}.")


def require_pauli_size(terms: int, qubits: int) -> None:
    require_within(terms, MAX_TERMS, "terms")
    require_within(qubits, MAX_PAULI_QUBITS, "qubits")
    require_within(terms * qubits, MAX_LETTERS, "letters (terms × qubits)")


def require_matrix_size(shape: tuple[int, ...], entries: int) -> None:
    if len(shape) != 2 or min(shape) < 1:
        mend = " For a vector, use state()." if len(shape) == 1 else ""
        raise CobbleError(f"A matrix needs two non-empty axes, not the shape {shape}.{mend}")
    require_within(max(shape), MAX_DIMENSION, "rows or columns")
    require_within(entries, MAX_ENTRIES, "matrix entries")
