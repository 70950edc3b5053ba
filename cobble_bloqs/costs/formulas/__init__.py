"""Formulas for readers: short constants, leading terms, LaTeX, and text that sympy parses."""
