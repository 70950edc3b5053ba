"""From the command line's INPUT and options to a program."""

import contextlib
import runpy
import sys
import traceback
from argparse import Namespace
from pathlib import Path
from typing import Any

from qualtran import Bloq

from cobble_bloqs import suite
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.costs.estimate import Estimate, estimate
from cobble_bloqs.costs.sweep import require_symbols
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.functions.inverse import inverse
from cobble_bloqs.inputs.encode import encode
from cobble_bloqs.inputs.load import load
from cobble_bloqs.support.scalars import is_symbolic

DEFAULT_FUNCTION_EPSILON = 1e-3
# Synthesis keeps at least this share of --epsilon. It costs a rotation 1.2 T gates more than all of
# it would, and a function 2% more degree or less.
_SYNTHESIS_SHARE = 0.2
# So that the two errors, added in floats, stay within --epsilon.
_ROUNDING = 1e-12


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
        having = [program for program in programs if name in map(str, program.symbols)]
        require_symbols((having or programs)[0], [name])
    programs = [program.subs(values) for program in programs]
    if options.evolve is not None:
        return [evolve(program, options.evolve, _epsilons(options)[0]) for program in programs]
    if options.invert is not None:
        kappa = None if options.invert == "auto" else options.invert
        return [inverse(program, _epsilons(options)[0], kappa=kappa) for program in programs]
    return programs


def _takes_function(options: Namespace) -> bool:
    return options.evolve is not None or options.invert is not None


def _whole_epsilon(options: Namespace) -> float:
    if options.epsilon is not None:
        return options.epsilon
    return DEFAULT_FUNCTION_EPSILON if _takes_function(options) else 0


def _epsilons(options: Namespace) -> tuple[float, float]:
    """The shares of --epsilon for the function and for the optimizer, which spends it only on T."""
    epsilon = _whole_epsilon(options) * (1 - _SYNTHESIS_SHARE)
    if not _takes_function(options):
        return 0, epsilon
    spends = options.objective == "t" and options.level == 2
    return (epsilon / 2, epsilon / 2) if spends else (epsilon, 0)


def estimated(program: Encoding, options: Namespace) -> Estimate:
    """Rotations get what the program leaves of --epsilon, unless --error-budget gives less."""
    epsilon, by_budget = _whole_epsilon(options), estimate(program, options.error_budget)
    left = epsilon * _SYNTHESIS_SHARE
    if not is_symbolic(program.epsilon):
        if program.epsilon > (epsilon - left) * (1 + _ROUNDING) > 0:
            print(
                f"cobble-bloqs: warning: --epsilon {epsilon:g} is not met: the program errs by up "
                f"to {program.epsilon:.3g}, from its oracles or from the limit of floating point.",
                file=sys.stderr,
            )
        left = max(left, epsilon - program.epsilon) * (1 - _ROUNDING)
    if (
        not epsilon
        or not is_symbolic(by_budget.synthesis_error)
        and by_budget.synthesis_error <= left
    ):
        return by_budget
    return estimate(program, options.error_budget, left)


def optimized(program: Encoding, options: Namespace, level: int | None = None) -> Encoding:
    level = options.level if level is None else level
    if not level:
        return program
    limit = options.max_qubits if level == options.level else None
    return program.optimize(level, options.objective, _epsilons(options)[1], limit)


def program_of(options: Namespace) -> Encoding:
    (program,) = prepared([read_input(options.input, options)], options)
    return optimized(program, options)
