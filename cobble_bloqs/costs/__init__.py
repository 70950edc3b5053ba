"""Qualtran cost keys, estimates, lower bounds, physical costs and sweeps."""
