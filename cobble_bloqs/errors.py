"""The errors that the library raises on purpose, and its one warning."""

import inspect
import warnings


class CobbleError(Exception):
    """A type error in a program, bad input, a solver failure or a limit passed."""


class PromiseWarning(UserWarning):
    """A stated bound, such as `kappa` or `gap`, is known to be false. So is the stated error."""


# How an assumption begins if it is known to be false.
FALSE_PROMISE = "False promise"


def warn_of_promise(message: str) -> None:
    warn_at_caller(message, PromiseWarning)


def warn_at_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line of the user's code that led here."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def brief(program: object, longest: int = 80) -> str:
    """A value as text that is short enough for an error message."""
    text = str(program)
    return text if len(text) <= longest else text[: longest - 1] + "…"
