"""Circuits that read a table: lookups, their layouts, and alias sampling."""
