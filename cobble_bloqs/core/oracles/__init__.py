"""What is known of the oracles within a program."""
