"""Bands, diagonals, projectors, coordinates, the Fourier transform, and stencils' spectra."""
