"""Sums of a local term over a lattice."""
