"""Shapes before padding, and their type errors."""
