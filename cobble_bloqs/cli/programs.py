"""From what the command has read, and its options, to a program and its answer."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import attrs

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.arguments import as_column
from cobble_bloqs.algorithms.energy import energy
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.molecular_energy import MolecularEnergy, fit_error
from cobble_bloqs.algorithms.solve import solve
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.choosing.cheapest import cheapest
from cobble_bloqs.choosing.own_errors import owners_in
from cobble_bloqs.choosing.whole_error import most_of_a_formula, observed_within, optimized_within
from cobble_bloqs.cli.progress import stage, warn
from cobble_bloqs.cli.reading import read_further, read_input
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.costs.estimate import Estimate, estimate
from cobble_bloqs.costs.sweep import require_symbols
from cobble_bloqs.dynamics.equations.decay import decay
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.functions.inverse import inverse
from cobble_bloqs.matrices.states.basis_state import basis_state
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.support.scalars import is_symbolic

DEFAULT_FUNCTION_EPSILON = 1e-3
# So that the two errors, added in floats, stay within --epsilon.
_ROUNDING = 1e-12
ONLY_MOLECULES = "--heuristic is only for the energy of a molecule: give integrals and --energy."


def prepared(programs: list[Any], options: Namespace) -> list[Any]:
    """With the values of --set put in, and under the task that the options ask for."""
    if options.heuristic and not any(_can_be_fitted(each, options) for each in programs):
        raise CobbleError(ONLY_MOLECULES)
    values = dict(options.set)
    for name, value in options.set:
        if value != values[name]:
            warn(f"--set gives {name} twice: {values[name]} is used, and not {value}.")
    others = [program for program in programs if not isinstance(program, Molecule)]
    others += read_further(options).values() if values else []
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


def _can_be_fitted(program: Any, options: Namespace) -> bool:
    if isinstance(program, MolecularEnergy):  # A script's.
        return program.molecule is not None
    return isinstance(program, Molecule)


def _with_values(program: Any, options: Namespace) -> Any:
    """A name of --set may belong to another input."""
    own = set(map(str, program.symbols))
    return program.subs({name: value for name, value in options.set if name in own})


def _confidence(options: Namespace) -> dict[str, Any]:
    if options.confidence is None:
        return {}
    return {"confidence": None if options.confidence == "rms" else options.confidence}


def left_by_fit(system: Molecule, whole_error: float) -> float:
    """A script's molecule may be fitted already."""
    if whole_error <= (taken := fit_error(system)):
        raise CobbleError(f"--energy is the whole error, and this molecule's fit takes {taken:g}.")
    return whole_error - taken


def _molecular_energy(system: Molecule, start: Any, options: Namespace) -> Algorithm:
    # A fitted circuit may meet a limit that no rigorous one does, so the limit waits for those.
    limit = None if options.heuristic else options.max_qubits
    settings = {"overlap": options.overlap or 1, "max_qubits": limit}
    return energy(
        system, left_by_fit(system, options.energy), state=start, **settings, **_confidence(options)
    )


def _start_of_evolution(program: Any, given: Any) -> Any:
    start = basis_state(program.system_bitsize, 0) if given is None else as_column(given, "--state")
    start = fitted_to("--state", program, start)
    rows, columns = program.extent.rows, start.extent.columns
    # It is clear of the padding by now, so it may take the matrix's rows.
    return start if start.extent.rows == rows else Reshaped(start, rows, columns, True)


def _observed(program: Any, further: dict[str, Any], options: Namespace) -> Algorithm:
    observable, epsilon = further["observe"], whole_epsilon(options)
    if options.solve is not None:
        state_at, size = partial(solve, program, further["solve"], kappa=options.kappa), 1
    else:
        start = _start_of_evolution(program, further.get("state"))
        state_at, size = partial(_evolved, program, options, start), start.alpha
    return observed_within(observable, state_at, size, epsilon, **_confidence(options))


def _evolves(options: Namespace) -> bool:
    return options.evolve is not None or options.decay is not None


def _evolution(program: Any, options: Namespace, epsilon: Any) -> Any:
    if options.decay is not None:
        return decay(program, options.decay, epsilon)
    return evolve(program, options.evolve, epsilon)


def _evolved(program: Any, options: Namespace, start: Any, epsilon: Any) -> Any:
    return _evolution(program, options, epsilon) @ start


@stage("Building")
def under_task(program: Any, options: Namespace) -> Any:
    further = {name: _with_values(each, options) for name, each in read_further(options).items()}
    start = further.get("state")
    if isinstance(program, Molecule):
        return _molecular_energy(program, start, options)
    if options.observe is not None:
        return _observed(program, further, options)
    epsilon, confidence = options.energy or whole_epsilon(options), _confidence(options)
    if _evolves(options) and start is not None:
        return _evolved(program, options, _start_of_evolution(program, start), epsilon)
    if _evolves(options):
        return _evolution(program, options, epsilon)
    if options.invert is not None:
        return inverse(program, epsilon, kappa=None if options.invert == "auto" else options.invert)
    if options.energy is not None:
        return energy(program, epsilon, state=start, overlap=options.overlap or 1, **confidence)
    if options.solve is not None:
        return solve(program, further["solve"], epsilon, kappa=options.kappa, **confidence)
    return program


def _takes_function(options: Namespace) -> bool:
    return _evolves(options) or options.invert is not None or options.solve is not None


def whole_epsilon(options: Namespace) -> float:
    if options.epsilon is not None:
        return options.epsilon
    return DEFAULT_FUNCTION_EPSILON if _takes_function(options) else 0


def has_task(options: Namespace) -> bool:
    return _takes_function(options) or options.energy is not None


@stage("Estimating")
def estimated(program: Any, options: Namespace, on_miss: Callable[[str], None] = warn) -> Estimate:
    """Rotations get what the program leaves of --epsilon, unless --error-budget gives less."""
    epsilon = whole_epsilon(options)
    by_default = estimate(program, options.error_budget, synthesis=options.synthesis)
    if not epsilon or (options.cheapest and program.choice is not None):
        return by_default
    left = epsilon - (
        most_of_a_formula(epsilon) if is_symbolic(program.epsilon) else program.epsilon
    )
    # In a number, synthesis moves the odds of an outcome and not its value.
    is_number = isinstance(program, Algorithm) and not isinstance(program, StateAlgorithm)
    if left < 0 or (left == 0 and by_default.rotations != 0 and not is_number):
        cause = "from its oracles or from the limit of floating point"
        if not has_task(options) and owners_in(program):
            cause = "as its script wrote it. --cheapest sets those errors anew"
        on_miss(
            f"--epsilon {epsilon:g} is not met: the program errs by up to "
            f"{program.epsilon:.3g}, {cause}."
        )
    if is_number:
        return by_default
    left = left * (1 - _ROUNDING) if left > 0 else epsilon
    if not is_symbolic(by_default.synthesis_error) and by_default.synthesis_error <= left:
        return by_default
    return estimate(program, options.error_budget, left, synthesis=options.synthesis)


@stage("Optimizing")
def optimized(program: Any, options: Namespace, level: int | None = None) -> Any:
    """At a level below the one that was asked for, it is a baseline with no limit on qubits."""
    epsilon, limit = whole_epsilon(options), options.max_qubits if level is None else None
    if options.cheapest and level is None:
        is_done = program.choice is not None and options.energy is not None  # A molecule's.
        if is_done and not options.heuristic:
            return program
        return cheapest(program, epsilon or None, max_qubits=limit, heuristic=options.heuristic)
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
    answer = Answer(
        name,
        read,
        asked,
        program,
        estimated(program, options, on_miss),
        synthesis=options.synthesis,
    )
    if options.observe is not None and _evolves(options) and options.state is None:
        answer = attrs.evolve(answer, defaults=["The evolution starts from all zeros."])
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
