"""The error of synthesized rotations: how much they may add, and what kind of error it is."""

from collections.abc import Iterator

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.functions.promise import rounded
from cobble_bloqs.gates.t_count import BUDGET_SHARE, MIXED_FALLBACK, Protocol
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero


def magnification(program: Node) -> Scalar:
    """What an error in the circuit's unitary is multiplied by in its result."""
    if isinstance(program, Algorithm):
        return program.amplification
    return program.alpha if isinstance(program, Encoding) else 1.0


def _runs_in_one_answer(program: Node) -> Count:
    """Any run can spoil a number, but a state comes from the one run that succeeds."""
    return program.repetitions if isinstance(program, PhaseEstimation) else 1


def chosen_synthesis(program: Node) -> float | None:
    """The share of its whole error that `cheapest` left for the rotations."""
    return program.choice and program.choice.synthesis_error


def unitary_error(program: Node, budget: Scalar, synthesis_error: Scalar | None) -> Scalar:
    """What all rotations of one run together may move the circuit's unitary by."""
    synthesis_error = chosen_synthesis(program) if synthesis_error is None else synthesis_error
    if synthesis_error is None or is_zero(alpha := magnification(program)):
        return budget * BUDGET_SHARE / _runs_in_one_answer(program)
    relative = synthesis_error / alpha
    return relative if is_symbolic(relative) else min(relative, 1.0)


def odds_moved(error: Scalar, protocol: Protocol) -> Scalar:
    """A diamond distance moves a chance by up to itself, and a spectral norm by twice itself."""
    return error if protocol == MIXED_FALLBACK else 2 * error


def synthesis_assumptions(program: Node, added: Scalar, protocol: Protocol) -> Iterator[str]:
    if program.resources.gates.rotation == 0:
        return
    runs = _runs_in_one_answer(program)
    if protocol != MIXED_FALLBACK:
        effect = ""
        if isinstance(program, PhaseEstimation):
            in_all = _shown(odds_moved(added, protocol) * runs)
            effect = f", so the chance of a right answer by {in_all}"
        yield (
            f"Rotations are synthesized by the {protocol.name} protocol, and move the result by up "
            f"to {_shown(added)} in the spectral norm{effect}. Their T count is a mean over angles."
        )
        if program.choice is not None:
            yield (
                f"The circuit was chosen for the {MIXED_FALLBACK.name} protocol. Under this one, "
                "another with fewer rotations may be far cheaper."
            )
        return
    if isinstance(program, PhaseEstimation):
        in_all = "" if runs == 1 else f" a run, and {_shown(added * runs)} over all runs"
        effect = f"move the chance of a right answer by up to {_shown(added)}{in_all}"
    else:
        effect = f"add a synthesis error of {_shown(added)} to epsilon"
    yield (
        f"Rotations are synthesized at random, by the mixed fallback protocol, and {effect}. That "
        "is a diamond distance of the mixture, not a spectral norm: one draw can be further off."
    )


def _shown(error: Scalar) -> str:
    return str(error) if is_symbolic(error) else rounded(error, up=True)
