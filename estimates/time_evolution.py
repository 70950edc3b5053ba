"""Time evolution down to physical qubits and hours.

It takes a Heisenberg chain of 50 spins, or the Hamiltonian in a file whose name you give.
"""

import sys

import cobble_bloqs as cb

SPINS, TIME, EPSILON = 50, 100, 1e-3

bonds = [("I" * k + 2 * letter).ljust(SPINS, "I") for k in range(SPINS - 1) for letter in "XYZ"]
H = cb.load(sys.argv[1]) if len(sys.argv) > 1 else cb.PauliSum(dict.fromkeys(bonds, 0.25))

program = cb.cheapest(cb.evolve(H, TIME, EPSILON))
cost = cb.estimate(program, error_budget=1e-2)
hardware = cost.physical()

print(program)
print(f"{cost.t_count:,} T gates on {cost.logical_qubits} logical qubits, ε ≤ {cost.epsilon:.1e}")
print(f"code distance {hardware.code_distance}: {hardware.physical_qubits:,} physical qubits")
print(f"{hardware.hours:.3f} hours a run")
