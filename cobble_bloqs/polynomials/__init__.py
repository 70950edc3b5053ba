"""Chebyshev series, norms, approximations and phase solvers. Imports no Qualtran or Cirq."""
