"""Phase estimation: its circuit, its windows, and how often it runs."""
