"""Concrete matrices, a folder a family, and what can be found out about them."""
