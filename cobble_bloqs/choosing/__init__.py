"""The one place that picks a construction, splits an error, or trades qubits for gates.

Its words, on the example of `evolve(H, t, epsilon)` for a Pauli sum H:

- The *whole* is the circuit for the task: the evolution.
- A *hole* is a part of it whose circuit we choose: H.
- A *way* is one circuit for a hole: H by rotations, or by a lookup of so many bits.
- A *rung* is a step on the fixed ladder of precisions that ways come at.
- An *owner* is a node that approximates within an error of its own: the evolution's polynomial.
  Owners get the error that the holes leave.
- A *lead* is a lower bound on circuits that are not built yet, and a *point* is a built one.
"""
