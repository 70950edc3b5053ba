"""What a task asks for, and the stages that feed it, in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from cobble_bloqs.algorithms.amplitude import AmplitudeMagnitude, AmplitudePart
from cobble_bloqs.algorithms.as_state import AlgorithmState
from cobble_bloqs.algorithms.expectation import Expectation
from cobble_bloqs.algorithms.ground_state import GroundState
from cobble_bloqs.algorithms.lowest_eigenvalue import Energy
from cobble_bloqs.algorithms.molecular_energy import MolecularEnergy
from cobble_bloqs.algorithms.norm import NormEstimation
from cobble_bloqs.algorithms.prepare import Normalized
from cobble_bloqs.algorithms.solve import Solver
from cobble_bloqs.core.run_counts import run_counts
from cobble_bloqs.dynamics.equations.decay import Decay
from cobble_bloqs.dynamics.equations.hermitian import HermitianDecay
from cobble_bloqs.dynamics.equations.solve_ode import OdeSolver
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.errors import brief
from cobble_bloqs.functions.evolution import Evolution
from cobble_bloqs.functions.inverse import Inverse
from cobble_bloqs.matrices.states.basis_state import BasisState
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.reporting.answers.kinds import Approximation, circuit_of
from cobble_bloqs.reporting.answers.quantities import amount, bound, counted
from cobble_bloqs.reporting.model import Phrase
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import is_symbolic

_PARTS = {"magnitude": "magnitude", "real": "real part", "imag": "imaginary part"}
# The tree and the breakdown list the rest.
_MOST_STAGES = 6


def bare(node: Any) -> Any:
    return bare(node.operand) if isinstance(node, Reshaped) else node


def roles_of(task: Any, first: str) -> list[str]:
    """A name for each operand. `first` is for one that needs no name of its own."""
    match task:
        case Expectation():
            return ["observable", "state"]
        case AmplitudeMagnitude() | AmplitudePart():
            return ["matrix", "bra", "ket"]
        case NormEstimation() | Normalized():
            return ["column"]
        case Solver():
            return [first, "right-hand side"]
        case Decay():
            return _generator_roles(task, first)
        case OdeSolver():
            return _generator_roles(task, first) + ["start", "source"][: len(task.columns)]
    return [first, *["starting state"] * (len(task.operands) - 1)]


def _generator_roles(task: Decay | OdeSolver, first: str) -> list[str]:
    return [first] if len(task.parts) == 1 else ["Hermitian part", "anti-Hermitian part"]


def _time(task: Any) -> Any:
    return task.t if is_symbolic(task.t) else f"{float(task.t):.12g}"


def goal_of(asked: Any) -> str | None:
    """None for a program that is no task."""
    match asked := bare(asked):
        case Energy():
            value = "energy" if isinstance(asked, MolecularEnergy) else "eigenvalue"
            start = "" if asked.overlap == 1 else f", from a squared overlap of {asked.overlap}"
            return f"the lowest {value}{start}"
        case ProductFormula() if asked.has_schedule:
            return Phrase("the evolution under a schedule, up to t = ", _time(asked))
        case Evolution() | ProductFormula():
            return Phrase("exp(-iHt) for t = ", _time(asked))
        case Decay() | HermitianDecay():
            return Phrase("exp(-At) for t = ", _time(asked))
        case OdeSolver():
            source = " + b" if len(asked.columns) > 1 else ""
            return f"the state along u(t) in du/dt = -Au{source}, for t = {_time(asked)}"
        case Inverse():
            return "the inverse, with no singular value below " + bound(asked.gap, up=False)
        case Solver():
            least = bound(asked.sigma_min, up=False)
            return "the state along x in Ax = b, with no singular value below " + least
        case GroundState():
            return "the ground state"
        case Normalized():
            return f"the state along {_column(asked.column)}"
        case NormEstimation():
            return f"the norm of {_column(asked.column)}"
        case Expectation():
            return f"the expectation of the observable in {_column(asked.column)}"
        case AmplitudeMagnitude() | AmplitudePart():
            return f"the {_PARTS[asked.part]} of an amplitude between two states"
        case AlgorithmState():
            return goal_of(asked.algorithm)
        case Product() if asked.shape[1] == 1 and len(asked.factors) == 2 and asked.power == 1:
            function, column = asked.factors
            if goal := goal_of(function):
                return f"the result of {goal}, applied to {_column(column)}"
    return None


def _column(column: Any) -> str:
    if isinstance(column := bare(column), BasisState):
        return brief(column) if column.k else "all zeros"
    if column.operands and (goal := goal_of(column)):
        return goal
    size = amount(column.alpha)
    return "the given state" if size == "1" else f"the given column (not normalized; α = {size})"


def stages_of(task: Any) -> Iterator[tuple[str, str]]:
    """The functions and algorithms within a task, each after those that it takes."""
    runs: Mapping[Any, Any] = run_counts(task)
    nodes = bottom_up(task, lambda node: node.operands, itself)
    stages = [n for n in nodes if isinstance(n, Approximation) and n is not task]
    for k, stage in enumerate(stages[:_MOST_STAGES], 1):
        calls = "; " + counted(runs[stage], "call") + " a run" if stage in runs else ""
        label = "Inner stage" + (f" {k}" if len(stages) > 1 else "")
        yield label, circuit_of(stage) + ", within " + bound(stage.epsilon) + calls
    if stages[_MOST_STAGES:]:
        yield "Further stages", amount(len(stages) - _MOST_STAGES)
