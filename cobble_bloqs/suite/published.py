"""Figures published in the paper (Yuan, PLDI 2026, doi:10.1145/3808255), for comparison only."""

# Queries and subnormalization, before and after optimization (its Table 3).
FUSION = {
    "simulation-example": ((8, 2.6), (4, 2.0)),
    "regression-example": ((12, 16.0), (8, 1.0)),
    "penalized-coupler": ((6, 8.2), (3, 6.2)),
    "laplacian-filter": ((8, 59.3), (2, 27.8)),
    "ols-ridge": ((148, 529.7), (18, 171.5)),
}
# Queries and subnormalization by method (its Table 4).
METHODS = {
    "matrix-inversion": {"lcu": (49, 5.15e4), "horner": (13, 5.15e4), "qsvt": (13, 5.4)},
    "hamiltonian-simulation": {"lcu": (120, 1066), "horner": (15, 1066), "qsvt": (29, 2.0)},
    "spectral-thresholding": {"lcu": (99, 5.27e5), "horner": (19, 5.27e5), "qsvt": (19, 2.7)},
}
# Non-Clifford gates and qubits after optimization, in the gate set {H, X, CNOT, Rz}.
GATES = {
    "simulation-example": (2, 3),
    "regression-example": (27, 3),
    "penalized-coupler": (34, 5),
    "laplacian-filter": (18, 6),
    "matrix-inversion": (53, 2),
    "hamiltonian-simulation": (631, 6),
}
