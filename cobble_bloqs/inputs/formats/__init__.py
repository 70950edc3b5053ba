"""One file a format. Each accounts for every line of a file, or says which it cannot."""
