"""File readers. Each either accounts for every line of a file or says which it cannot."""
