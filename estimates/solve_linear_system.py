"""Solve a small linear system by running the circuit of A⁻¹ on Cirq's simulator."""

import cirq
import numpy as np

import cobble_bloqs as cb

A = np.array([[3, -1, 0, 0], [-0.5, 3, -1, 0], [0, -0.5, 3, -1], [0, 0, -0.5, 3]])
b = np.array([1, 2, 0, -2]) / 3

solver = cb.inverse(cb.encode(A), 1e-4, sigma_min=1.5)
circuit = solver.to_cirq()

# The system qubits come last, so with all others zero the first amplitudes are the vector's.
state = np.zeros(2 ** len(circuit.all_qubits()), complex)
state[: len(b)] = b
result = cirq.Simulator(dtype=np.complex128).simulate(circuit, initial_state=state)
kept = result.final_state_vector[: len(b)]
x = solver.subnormalization() * kept

print("circuit:", x.real.round(4))
print("NumPy:  ", np.linalg.solve(A, b).round(4))
print(f"post-selection succeeds with probability {np.linalg.norm(kept) ** 2:.2f}")
