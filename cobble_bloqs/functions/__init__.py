"""Matrix functions, each the polynomial of least degree that meets its error."""
