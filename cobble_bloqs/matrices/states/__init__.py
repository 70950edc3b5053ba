"""Columns and their preparation."""
