"""The errors that the library raises on purpose, and its one warning."""

import inspect
import warnings


class CobbleError(Exception):
    """The error that the library raises on purpose. Its message says what to mend.

    It stands for a type error in a program, bad input, a solver failure or a limit passed.

    Args:
        message: What went wrong.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.Identity(1) + cb.Identity(2)
        Traceback (most recent call last):
        cobble_bloqs.errors.CobbleError: Cannot add ...
    """


class PromiseWarning(UserWarning):
    """The warning that a stated bound, such as `kappa` or `gap`, is known to be false.

    The program is still built, but its stated error does not hold.

    Args:
        message: The promise, and what was found instead.

    Example:
        >>> import cobble_bloqs as cb
        >>> import warnings
        >>> with warnings.catch_warnings(record=True) as caught:
        ...     warnings.simplefilter("always")
        ...     _ = cb.inverse(cb.diagonal([1, 0.1]), 0.01, sigma_min=0.5)
        >>> caught[0].category is cb.PromiseWarning
        True
    """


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
