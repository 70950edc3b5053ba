"""Phase solvers. Every answer is multiplied out and compared with its polynomial."""
