"""The `cobble-bloqs` command. Nothing heavy is imported until the arguments are parsed."""

import atexit
import contextlib
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from cobble_bloqs.cli.arguments import parse
from cobble_bloqs.cli.progress import bars_on_a_terminal, fail, stage, warn
from cobble_bloqs.errors import CobbleError, PromiseWarning


@contextlib.contextmanager
def _warnings_to_stderr() -> Iterator[None]:
    """A warning of ours gets one plain line, whatever Python's warning filters say."""
    show_others, shown = warnings.showwarning, set()

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if category not in (PromiseWarning, UserWarning):
            show_others(message, category, *place, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(message)

    with warnings.catch_warnings(action="always", category=PromiseWarning):
        warnings.showwarning = show
        yield


@contextlib.contextmanager
def _ended_by_ctrl_c(is_the_process: bool) -> Iterator[None]:
    """An extension module that is loading can swallow a KeyboardInterrupt, or print it."""
    if not is_the_process or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_DFL)


def _result(arguments: Sequence[str] | None) -> str:
    options = parse(arguments)
    with bars_on_a_terminal():
        # Each command is a module whose `run` returns the text for standard output.
        with _ended_by_ctrl_c(arguments is None), stage("Starting"):
            command = importlib.import_module(f"{__name__}.{options.command}")
        with _warnings_to_stderr():
            return command.run(options)


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            sys.stdout.write(_result(arguments))
        finally:
            sys.stdout.flush()  # The help, too, may meet a closed pipe.
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        kind = "" if isinstance(error, CobbleError) else f"{type(error).__name__}: "
        fail(f"{kind}{error}")
        return 1
    return 0
