"""The errors that the library raises on purpose."""


class CobbleError(Exception):
    """A type error in a program, bad input, a solver failure or a limit passed."""


def brief(program: object) -> str:
    """A value as text that is short enough for an error message."""
    text = str(program)
    return text if len(text) <= 80 else text[:79] + "…"
