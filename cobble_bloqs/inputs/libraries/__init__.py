"""Other libraries' objects as programs."""
