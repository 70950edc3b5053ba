"""Cirq and OpenQASM export, simulation and verification."""
