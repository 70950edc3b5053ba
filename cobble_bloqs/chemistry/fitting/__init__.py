"""Fitted factors: a far cheaper Hamiltonian, whose error is estimated and not bounded."""
