"""Bands, diagonals and projectors, and the spectra of stencils."""
