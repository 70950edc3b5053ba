"""Simulation for the user: the state that a circuit leaves, and its outcomes."""
