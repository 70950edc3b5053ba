"""From the command line's INPUT and options to a program."""

import contextlib
import runpy
import sys
import traceback
from argparse import Namespace
from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import Any

from qualtran import Bloq

from cobble_bloqs import suite
from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.energy import energy
from cobble_bloqs.algorithms.solve import solve
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.choosing.cheapest import cheapest
from cobble_bloqs.choosing.whole_error import most_of_a_formula, optimized_within
from cobble_bloqs.cli.arguments import MOLECULE_OPTIONS
from cobble_bloqs.cli.progress import stage, warn
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.costs.estimate import Estimate, estimate
from cobble_bloqs.costs.sweep import require_symbols
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.functions.inverse import inverse
from cobble_bloqs.inputs.encode import encode
from cobble_bloqs.inputs.formats.molecular_data import is_molecular_data
from cobble_bloqs.inputs.libraries.interaction_operator import is_interaction_operator
from cobble_bloqs.inputs.load import load
from cobble_bloqs.inputs.molecule import holds_integrals, molecule
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.support.scalars import is_symbolic

DEFAULT_FUNCTION_EPSILON = 1e-3
# So that the two errors, added in floats, stay within --epsilon.
_ROUNDING = 1e-12


@stage("Reading")
def read_input(text: str, options: Namespace) -> Any:
    """A program or, under --energy, the molecule of an input that holds integrals."""
    found = _found(text)
    given = [name for name in MOLECULE_OPTIONS if vars(options)[name] is not None]
    # Without electrons, an InteractionOperator is an operator like any other.
    is_molecule = bool(given) and is_interaction_operator(found)
    if (
        options.energy is not None
        and options.input_format is None
        and (is_molecule or _has_integrals(found))
    ):
        if options.key is not None:
            raise CobbleError(f"{text} holds one molecule, so drop --key.")
        system = molecule(
            found,
            electrons=options.electrons,
            spin=options.spin,
            frozen=options.frozen and chain(*options.frozen),
            active=options.active and chain(*options.active),
        )
        if system.electrons is None:
            raise CobbleError(f"{text} does not state its number of electrons. Give --electrons.")
        return system
    if given:
        raise CobbleError(
            f"--{given[0]} needs integrals, but {text} is no FCIDUMP, MolecularData or Molecule."
        )
    return _as_program(found, options.key, options.reverse, options.input_format)


def _has_integrals(found: Any) -> bool:
    return holds_integrals(found) if isinstance(found, Path) else isinstance(found, Molecule)


def _as_program(
    found: Any, key: str | None = None, reverse: bool = False, format: Any = None
) -> Any:
    if isinstance(found, Path):
        return load(found, key, reverse=reverse, format=format)
    if is_interaction_operator(found):
        return encode(found)
    return found.encode() if isinstance(found, Molecule) else found


def _found(text: str) -> Any:
    """The path of a data file, or what a suite name or `script.py:name` stands for."""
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
    return Path(text)


def _from_script(path: Path, name: str) -> Any:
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
        programs = (
            ", ".join(k for k, v in names.items() if isinstance(v, Bloq | Molecule)) or "none"
        )
        raise CobbleError(f"{path} defines no {name!r}. Its programs are: {programs}.")
    if is_molecular_data(value):
        return molecule(value)
    is_kept = isinstance(value, Algorithm | Molecule) or is_interaction_operator(value)
    return value if is_kept else encode(value)


def prepared(programs: list[Any], options: Namespace) -> list[Any]:
    """With the values of --set put in, and under the task that the options ask for."""
    values = dict(options.set)
    for name, value in options.set:
        if value != values[name]:
            warn(f"--set gives {name} twice: {values[name]} is used, and not {value}.")
    others = [program for program in programs if not isinstance(program, Molecule)]
    if values and not others:
        raise CobbleError("A molecule has no symbols, so drop --set.")
    for name in values:
        having = [program for program in others if name in map(str, program.symbols)]
        require_symbols((having or others)[0], [name])
    return [
        under_task(
            program if isinstance(program, Molecule) else _with_values(program, options), options
        )
        for program in programs
    ]


def _with_values(program: Any, options: Namespace) -> Any:
    """A name of --set may belong to another input."""
    own = set(map(str, program.symbols))
    return program.subs({name: value for name, value in options.set if name in own})


def _confidence(options: Namespace) -> dict[str, Any]:
    if options.confidence is None:
        return {}
    return {"confidence": None if options.confidence == "rms" else options.confidence}


def _molecular_energy(system: Molecule, options: Namespace) -> Algorithm:
    settings = {"overlap": options.overlap or 1, "max_qubits": options.max_qubits}
    return energy(system, options.energy, **settings, **_confidence(options))


@stage("Building")
def under_task(program: Any, options: Namespace) -> Any:
    if isinstance(program, Molecule):
        return _molecular_energy(program, options)
    epsilon, confidence = options.energy or whole_epsilon(options), _confidence(options)
    if options.evolve is not None:
        return evolve(program, options.evolve, epsilon)
    if options.invert is not None:
        return inverse(program, epsilon, kappa=None if options.invert == "auto" else options.invert)
    if options.energy is not None:
        return energy(program, epsilon, overlap=options.overlap or 1, **confidence)
    if options.solve is not None:
        # The key, the format and the order of labels belong to the matrix's file.
        vector = _as_program(_found(options.solve))
        return solve(
            program, _with_values(vector, options), epsilon, kappa=options.kappa, **confidence
        )
    return program


def _takes_function(options: Namespace) -> bool:
    return any(task is not None for task in (options.evolve, options.invert, options.solve))


def whole_epsilon(options: Namespace) -> float:
    if options.epsilon is not None:
        return options.epsilon
    return DEFAULT_FUNCTION_EPSILON if _takes_function(options) else 0


def has_task(options: Namespace) -> bool:
    return _takes_function(options) or options.energy is not None


@stage("Estimating")
def estimated(program: Any, options: Namespace, on_miss: Callable[[str], None] = warn) -> Estimate:
    """Rotations get what the program leaves of --epsilon, unless --error-budget gives less."""
    epsilon, by_default = whole_epsilon(options), estimate(program, options.error_budget)
    if not epsilon or (options.cheapest and program.choice is not None):
        return by_default
    left = epsilon - (
        most_of_a_formula(epsilon) if is_symbolic(program.epsilon) else program.epsilon
    )
    if left < 0 or (left == 0 and by_default.rotations != 0):
        on_miss(
            f"--epsilon {epsilon:g} is not met: the program errs by up to "
            f"{program.epsilon:.3g}, from its oracles or from the limit of floating point."
        )
    left = left * (1 - _ROUNDING) if left > 0 else epsilon
    if not is_symbolic(by_default.synthesis_error) and by_default.synthesis_error <= left:
        return by_default
    return estimate(program, options.error_budget, left)


@stage("Optimizing")
def optimized(program: Any, options: Namespace, level: int | None = None) -> Any:
    """At a level below the one that was asked for, it is a baseline with no limit on qubits."""
    epsilon, limit = whole_epsilon(options), options.max_qubits if level is None else None
    if options.cheapest and level is None:
        is_done = program.choice is not None and options.energy is not None  # A molecule's.
        return program if is_done else cheapest(program, epsilon or None, max_qubits=limit)
    level = options.level if level is None else level
    settings = (
        Settings(level=level, objective=options.objective, max_qubits=limit) if level else None
    )
    # The errors that an energy's input has come on top of its own.
    epsilon = epsilon if options.energy is None or program.symbols else program.epsilon
    if epsilon and program.choice is None:
        return optimized_within(program, epsilon, settings, has_task(options))
    return program.optimize(level, options.objective, 0, limit) if level else program


def answer_of(
    name: str, read: Any, asked: Any, options: Namespace, on_miss: Callable[[str], None] = warn
) -> Answer:
    """For an input and what `prepared` made of it."""
    program = optimized(asked, options)
    if not isinstance(read, Molecule):
        read = _with_values(read, options)
    answer = Answer(name, read, asked, program, estimated(program, options, on_miss))
    if answer.drowns_in(answer.whole_error):
        on_miss(
            f"The error of {answer.whole_error:.3g} reaches the result's α of "
            f"{answer.cost.subnormalization:.3g}, so the result says nothing. "
            "--epsilon is absolute: choose one well below α."
        )
    return answer


def program_of(options: Namespace) -> Any:
    (program,) = prepared([read_input(options.input, options)], options)
    return optimized(program, options)
