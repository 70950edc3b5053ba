"""The one place that picks a construction, splits an error, or trades qubits for gates."""
