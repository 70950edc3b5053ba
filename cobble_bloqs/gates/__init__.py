"""Small circuit bloqs, and the means to describe a circuit once for counting and for building."""
