"""What a node is, in words."""

import re
from typing import Any

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.lowest_eigenvalue import Energy
from cobble_bloqs.algorithms.molecular_energy import MolecularEnergy
from cobble_bloqs.algorithms.solve import Solver
from cobble_bloqs.chemistry.fitting.fit import Fit
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.chemistry.noted import Noted, WithAssumptions
from cobble_bloqs.chemistry.shifted import sector_text
from cobble_bloqs.dynamics.equations.decay import Decay
from cobble_bloqs.dynamics.equations.hermitian import HermitianDecay
from cobble_bloqs.dynamics.equations.solve_ode import OdeSolver
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.dynamics.light_cone import ConeExpectation
from cobble_bloqs.errors import brief
from cobble_bloqs.functions.evolution import Evolution
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.chosen import Chosen
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.reporting.answers.quantities import amount, bound, counted
from cobble_bloqs.support.scalars import is_symbolic

# What is built to an error of its own.
Approximation = MatrixFunction | Algorithm | Decay | ProductFormula

# Any other class is called by the words of its name.
_NAMES = {
    "AlgorithmState": "amplified state of an algorithm",
    "AmplitudeMagnitude": "amplitude estimation",
    "AmplitudePart": "phase estimation of an amplitude",
    "Deflated": "deflated matrix",
    "Expectation": "phase estimation of an expectation",
    "GroundState": "ground-state filter",
    "NormEstimation": "amplitude estimation of a norm",
    "Normalized": "amplitude amplification",
    "Gqet": "generalized QSP",
    "Qsvt": "QSVT",
    "Shared": "terms that share their calls",
    "Shifted": "symmetry shift",
    "Tensor": "tensor product",
    "TwoPhase": "two-phase QSP",
}


def fit_of(circuit: Any) -> Fit | None:
    """The fitted factors that a molecule's energy rests on, if any."""
    molecule = circuit.molecule if isinstance(circuit, MolecularEnergy) else None
    return None if molecule is None else molecule.fit


def error_kind(circuit: Any) -> str:
    return "bounded" if fit_of(circuit) is None else "estimated (fitted)"


def name_of(node: Any) -> str:
    name = type(node).__name__
    return _NAMES.get(name) or re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()


def kind_of(node: Any) -> str:
    """The node itself, without its operands."""
    match node:
        case Molecule():
            electrons = sector_text(node.electrons or 0, node.spin)
            return f"molecule of {counted(node.orbitals, 'orbital')} and {electrons}"
        case Noted() | Chosen():
            return kind_of(node.operand)
        case PauliSum():
            return f"Pauli sum of {counted(len(node.table), 'term')}"
        case GeneralMatrix():
            entries = counted(len(node.entries.values), "nonzero entry", "nonzero entries")
            return f"{' × '.join(map(amount, node.shape))} matrix with {entries}"
        case Sum():
            return "scaling" if len(node.terms) == 1 else f"sum of {len(node.terms):,} terms"
        case Product():
            power = "" if node.power == 1 else f", to the power {amount(node.power)}"
            return f"product of {counted(len(node.factors), 'factor')}{power}"
        case Poly():
            return f"polynomial of degree {node.degree:,}"
        case Evolution():
            return "time evolution"
        case ProductFormula():
            return "product formula"
        case Decay() | HermitianDecay():
            return "decay"
        case OdeSolver():
            return "differential equation by an amplified decay"
        case ConeExpectation():
            return f"{_NAMES['Expectation']}, in a {node.construction}"
        case Energy():
            return "phase estimation"
        case Solver():
            return "linear solver by kernel reflection"
    return name_of(node) if node.operands else brief(node)


def part_of(node: Any) -> str:
    """A part of a breakdown: its kind, with a short number or two to tell it from its like."""
    if isinstance(node, Noted | Chosen):
        return part_of(node.operand)
    words = kind_of(node)
    if not node.operands and not isinstance(node, ProductFormula):
        return words if node.as_query is not None else with_short_numbers(words)
    if isinstance(node, Evolution | ProductFormula | Decay | HermitianDecay):
        words += " for t = " + amount(node.t)
    if isinstance(node, Approximation) and not is_symbolic(node.epsilon):
        words += f", within {bound(node.epsilon)}" if node.epsilon else ""
    return words


def with_short_numbers(text: str) -> str:
    """Decimals to three digits. It is for our own notation, and not for a user's names."""
    return re.sub(r"(?<![\w.])\d+\.\d+(e[-+]?\d+)?", lambda found: f"{float(found[0]):.3g}", text)


def circuit_of(node: Any) -> str:
    """As `kind_of`, and how it is built where there is a choice."""
    has_choice = isinstance(node, PauliSum | ProductFormula)
    return kind_of(node) + (f", by {node.construction}" if has_choice else "")


def construction_of(node: Any) -> str:
    """The node, and those within it for as long as there is one operand."""
    nodes = [node]
    while len(nodes[-1].operands) == 1:
        nodes += nodes[-1].operands
    # A factor or a shift in front has no gates, and the reader has no use for it.
    steps = [circuit_of(n) for n in nodes[:-1] if not isinstance(n, Sum | WithAssumptions | Chosen)]
    steps.append(circuit_of(nodes[-1]))
    return ", around ".join(steps if len(steps) <= 4 else [*steps[:2], "…", steps[-1]])
