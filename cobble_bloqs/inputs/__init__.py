"""`encode` for other libraries' objects, and `load` for files."""
