"""`Encoding`, and what every operator gets from it."""
