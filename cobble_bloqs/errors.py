"""The errors that the library raises on purpose."""


class CobbleError(Exception):
    """A type error in a program, bad input, a solver failure or a limit passed."""
