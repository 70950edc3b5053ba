"""The language: one operator a file, with its type rule, costs, matrix and circuit."""
