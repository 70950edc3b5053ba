"""Polynomials that approximate functions on [−1, 1], with their degrees and error bounds."""
