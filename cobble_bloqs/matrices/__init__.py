"""Concrete matrices: Pauli sums, structured and general matrices, other libraries, files."""
