"""The ground-state energy of a Hamiltonian, down to physical qubits and hours.

It takes a Heisenberg chain of 50 spins, or the Hamiltonian in a file whose name you give.
"""

import sys

import cobble_bloqs as cb

SPINS, EPSILON, OVERLAP = 50, 1.6e-3, 0.5

bonds = [("I" * k + 2 * letter).ljust(SPINS, "I") for k in range(SPINS - 1) for letter in "XYZ"]
H = cb.load(sys.argv[1]) if len(sys.argv) > 1 else cb.PauliSum(dict.fromkeys(bonds, 0.25))

# The encoding's cost grows only as the logarithm of its precision, so it gets a small share.
algorithm = cb.energy(H, 0.98 * EPSILON, overlap=OVERLAP)
cost = cb.estimate(algorithm.optimize(objective="t", epsilon=0.02 * EPSILON))
hardware = cost.physical()

print(f"Within {cost.epsilon:.2g} at 95%: the least of {cost.repetitions} runs")
print(f"{cost.total_t_count:,} T gates on {cost.logical_qubits} logical qubits")
print(f"{hardware.hours:.2f} hours on {hardware.physical_qubits:,} physical qubits")
print(*cost.assumptions, sep="\n")
