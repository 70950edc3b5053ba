"""From the command line's INPUT and options to a program."""

from __future__ import annotations

import contextlib
import runpy
import sys
import traceback
from argparse import Namespace
from pathlib import Path
from typing import Any

from qualtran import Bloq

from cobble_bloqs import suite
from cobble_bloqs.costs.sweep import require_symbols
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.functions.gapped import inverse
from cobble_bloqs.matrices.encode import encode
from cobble_bloqs.matrices.files.load import load
from cobble_bloqs.operators.encoding import Encoding

DEFAULT_FUNCTION_EPSILON = 1e-3


def read_input(text: str, options: Namespace) -> Encoding:
    """A data file, a suite name, or `script.py:name`."""
    script, _, name = text.partition(".py:")
    if name and not Path(text).exists():
        return _from_script(Path(f"{script}.py"), name)
    if text.endswith(".py"):
        raise CobbleError(f"Name the program in the script too, as in {text}:name.")
    if not Path(text).is_file() and (program := suite.find(text)) is not None:
        return program
    if not Path(text).exists():
        names = ", ".join([*suite.PROGRAMS, "chebyshev-2 to chebyshev-30"])
        raise CobbleError(f"{text} is no file, and no program of the suite: {names}.")
    return load(text, options.key, reverse=options.reverse)


def _from_script(path: Path, name: str) -> Encoding:
    if not path.is_file():
        raise CobbleError(f"{path}: No such script.")
    arguments, search_path = sys.argv, sys.path
    sys.argv, sys.path = [str(path)], [str(path.resolve().parent), *search_path]
    try:
        with contextlib.redirect_stdout(sys.stderr):  # Only results go to standard output.
            names = runpy.run_path(str(path), run_name=path.stem)
            value: Any = names.get(name)
            if callable(value) and not isinstance(value, Bloq) and not hasattr(value, "on"):
                value = value()
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        place = f"{path}, line {frames[-1].lineno}" if frames else path
        raise CobbleError(f"{place}: {type(error).__name__}: {error}") from error
    finally:
        sys.argv, sys.path = arguments, search_path
    if name not in names:
        programs = ", ".join(k for k, v in names.items() if isinstance(v, Bloq)) or "none"
        raise CobbleError(f"{path} defines no {name!r}. Its programs are: {programs}.")
    return encode(value)


def prepared(programs: list[Encoding], options: Namespace) -> list[Encoding]:
    """With the values of --set put in, and under the function that the options ask for."""
    values = dict(options.set)
    for name in values:
        having = [program for program in programs if name in map(str, program._symbols)]
        require_symbols((having or programs)[0], [name])
    programs = [program.subs(values) for program in programs]
    if options.evolve is not None:
        return [evolve(program, options.evolve, _epsilons(options)[0]) for program in programs]
    if options.invert is not None:
        return [
            inverse(program, _epsilons(options)[0], kappa=options.invert) for program in programs
        ]
    return programs


def _epsilons(options: Namespace) -> tuple[float, float]:
    """The shares of --epsilon for the function and for the optimizer, which spends it only on T."""
    if options.evolve is None and options.invert is None:
        return 0, options.epsilon or 0
    epsilon = DEFAULT_FUNCTION_EPSILON if options.epsilon is None else options.epsilon
    return (
        (epsilon / 2, epsilon / 2)
        if options.objective == "t" and options.level == 2
        else (epsilon, 0)
    )


def optimized(program: Encoding, options: Namespace, level: int | None = None) -> Encoding:
    level = options.level if level is None else level
    if not level:
        return program
    limit = options.max_qubits if level == options.level else None
    return program.optimize(level, options.objective, _epsilons(options)[1], limit)
