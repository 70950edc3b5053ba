"""Matrices that come as their entries."""
