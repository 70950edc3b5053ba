"""T counts, with rotation synthesis charged from an error budget."""

import math

import sympy
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import BeverlandEtAlRotationCost

from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import largest, total

DEFAULT_ERROR_BUDGET = 1e-3
T_PER_TOFFOLI = 4
# Synthesis, magic states and stored qubits each get a third of the budget.
BUDGET_SHARE = 1 / 3


def toffolis(gates: GateCounts) -> Count:
    return total([gates.toffoli, gates.and_bloq, gates.cswap])


def t_per_rotation(rotations: Count, error: Scalar) -> Count:
    """T gates for each rotation, when all of them share an error in the unitary equally."""
    model, rotations = BeverlandEtAlRotationCost, largest([rotations, 1])
    if is_symbolic(rotations, error):
        bits = sympy.log(rotations / error) / math.log(2)
        return sympy.ceiling(model.slope * bits + model.overhead)
    bits = math.log2(rotations) - math.log2(error)
    return math.ceil(model.slope * bits + model.overhead)


def t_count(gates: GateCounts, error: Scalar = DEFAULT_ERROR_BUDGET * BUDGET_SHARE) -> Count:
    synthesis = gates.rotation * t_per_rotation(gates.rotation, error)
    return total([gates.t, T_PER_TOFFOLI * toffolis(gates), synthesis])
