"""The operators that only the optimizer builds."""
