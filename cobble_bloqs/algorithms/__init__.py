"""Whole algorithms, one a file: circuits whose outcome is an energy, a state or a solution."""
