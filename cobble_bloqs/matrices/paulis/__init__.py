"""Sums of Pauli strings, and their circuits."""
