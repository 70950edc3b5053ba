"""The state along the solution of Poisson's equation for a point source, against grid size."""

import sympy

import cobble_bloqs as cb

for qubits in (4, 8, 12, 16):
    laplacian = cb.laplacian(qubits, "dirichlet")
    solver = cb.cheapest(cb.solve(laplacian, cb.basis_state(qubits, 2 ** (qubits - 1)), 1e-3))
    cost = cb.estimate(solver)
    print(
        f"{2**qubits:6,} points: {solver.expected_queries():.3g} queries on average, "
        f"{cost.total_t_count:.3g} T gates for 95%, {cost.logical_qubits} logical qubits"
    )

kappa, epsilon, norm = sympy.symbols("kappa epsilon nu", positive=True)
for name, known in (("known", norm), ("unknown", None)):
    formula = cb.solve(cb.Basic("A", 1), cb.basis_state(1, 0), epsilon, kappa=kappa, norm=known)
    print(f"Queries a run, with the solution's norm {name}: {formula.queries()}")
