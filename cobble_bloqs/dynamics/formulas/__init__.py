"""Product formulas: their terms, layers, error bound and circuit."""
