"""Gidney and Fowler's CCZ factories (arXiv:1812.01238), beside a block with 50% routing."""

import math

import attrs
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import (
    CCZ2TFactory,
    DataBlock,
    LogicalErrorModel,
    MagicStateFactory,
    QECScheme,
    SimpleDataBlock,
)

from cobble_bloqs.costs.hardware.model import Workload
from cobble_bloqs.costs.hardware.qualtran_model import QualtranModel
from cobble_bloqs.gates.t_count import t_count, toffolis

# The paper's factory is made for this error rate, and has 15 at its first level.
_PAPERS_ERROR, _FIRST_LEVEL_DISTANCES = 1e-3, range(15, 41, 2)
# At a lower rate, all of these pairs of distances compete.
_ANY_DISTANCES = [
    (first, second) for first in range(5, 41, 2) for second in range(first + 2, 81, 2)
]
# From a measurement to the choice that rests on it: the customary 10 µs, at 1 µs a cycle.
REACTION_CYCLES = 10
SERIAL_PACE = (
    "Toffoli and T gates run one at a time, each for at least as many cycles as the code "
    f"distance and a reaction time of {REACTION_CYCLES} cycles. Other gates take no time."
)


def ccz_states(gates: GateCounts) -> int:
    """One gives a Toffoli, or two T gates."""
    return toffolis(gates) + (gates.t + 1) // 2


@attrs.frozen
class SerialDataBlock(SimpleDataBlock):
    """Takes one magic state a step. Qualtran's block takes any number at once."""

    def n_cycles(self, n_logical_gates: GateCounts, logical_error_model: LogicalErrorModel) -> int:
        return (n_logical_gates.t + toffolis(n_logical_gates)) * max(self.data_d, REACTION_CYCLES)


@attrs.frozen
class TwoLevelTFactory(CCZ2TFactory):
    """Fowler and Gidney's factory (arXiv:1808.06709), whose second level is 15-to-1 as well.

    It cubes the first level's error, which the CCZ factory squares. Eight first-level blocks feed
    one of the second level, on 12d × 8d in all, for one T state in 6.5d cycles.
    """

    def n_physical_qubits(self) -> int:
        return 4 * 8 * 2 * (8 * self.distillation_l1_d**2 + self.distillation_l2_d**2)

    def factory_error(
        self, n_logical_gates: GateCounts, logical_error_model: LogicalErrorModel
    ) -> float:
        # The second level is a first-level block at a larger distance.
        block = CCZ2TFactory(distillation_l1_d=self.distillation_l2_d)
        each = (
            block.l1_topo_error_factory(logical_error_model)
            + block.l1_topo_error_t_gate(logical_error_model)
            + 35 * self.l1_error(logical_error_model) ** 3
        )
        return each * t_count(n_logical_gates)

    def n_cycles(self, n_logical_gates: GateCounts, logical_error_model: LogicalErrorModel) -> int:
        return math.ceil(6.5 * self.distillation_l2_d * t_count(n_logical_gates))


_MANY_STATES = GateCounts(toffoli=1000)
_KINDS = {
    CCZ2TFactory: "15-to-1 and then CCZ distillation",
    TwoLevelTFactory: "two levels of 15-to-1 distillation",
}


class GidneyFowlerModel(QualtranModel):
    scheme = QECScheme.make_gidney_fowler()
    pace = SERIAL_PACE

    def data_block(self, distance: int) -> DataBlock:
        return SerialDataBlock(distance)

    def states(self, factory: MagicStateFactory, gates: GateCounts) -> int:
        if isinstance(factory, TwoLevelTFactory):
            return t_count(gates)
        return ccz_states(gates)

    def routing_patches(self, work: Workload) -> float:
        return work.qubits / 2

    def factory(self, gates: GateCounts, share: float) -> tuple[MagicStateFactory, str] | None:
        """The first kind that will do, at the distances of least qubits × time."""
        is_papers = self.physical_error >= _PAPERS_ERROR
        pairs = [(d, 2 * d + 1) for d in _FIRST_LEVEL_DISTANCES] if is_papers else _ANY_DISTANCES
        noise = self.noise
        for kind, words in _KINDS.items():
            options = sorted(
                (kind(*pair) for pair in pairs),
                key=lambda each: each.n_physical_qubits() * each.n_cycles(_MANY_STATES, noise),
            )
            if found := next((f for f in options if f.factory_error(gates, noise) <= share), None):
                first, second = found.distillation_l1_d, found.distillation_l2_d
                return found, f"{words} at distances {first} and {second}"
        return None
