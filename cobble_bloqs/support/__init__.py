"""Scalars that are numbers or symbols, graph walks and caching."""
