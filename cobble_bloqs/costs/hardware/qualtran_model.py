"""The search for a code distance, for models that are made of Qualtran's parts."""

import abc
import math
from fractions import Fraction
from typing import ClassVar

import attrs
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import (
    AlgorithmSummary,
    DataBlock,
    LogicalErrorModel,
    MagicStateFactory,
    MultiFactory,
    PhysicalCostModel,
    PhysicalParameters,
    QECScheme,
)

from cobble_bloqs.costs.hardware.model import HardwareModel, Machine, Workload
from cobble_bloqs.gates.t_count import t_count

DISTANCES = range(3, 201, 2)


@attrs.frozen
class _WholeStates(MultiFactory):
    """Qualtran's factories divide the time evenly, as if several could share one state."""

    states: int

    def n_cycles(self, n_logical_gates: GateCounts, logical_error_model: LogicalErrorModel) -> int:
        if not self.states:
            return 0
        alone = self.base_factory.n_cycles(n_logical_gates, logical_error_model)
        turns = math.ceil(Fraction(self.states, self.n_factories))
        # A CCZ factory takes longer over T gates than over a Toffoli.
        first_t = GateCounts(t=min(n_logical_gates.t, 1))
        period = self.base_factory.n_cycles(first_t, logical_error_model)
        return max(period, math.ceil(Fraction(alone * turns, self.states)))


class QualtranModel(HardwareModel):
    """A run lasts as long as the slower of the factories and the data block."""

    scheme: ClassVar[QECScheme]

    @abc.abstractmethod
    def data_block(self, distance: int) -> DataBlock: ...

    @abc.abstractmethod
    def factory(self, gates: GateCounts, share: float) -> tuple[MagicStateFactory, str] | None:
        """A factory that spoils at most `share` of the runs, and its kind in words."""

    def states(self, factory: MagicStateFactory, gates: GateCounts) -> int:
        """How often a factory must deliver."""
        return t_count(gates)

    @property
    def noise(self) -> LogicalErrorModel:
        return LogicalErrorModel(physical_error=self.physical_error, qec_scheme=self.scheme)

    def machine(self, work: Workload, factories: int) -> Machine:
        return self._least_machine(work, *self._factory_for(work), factories)

    def machines(self, work: Workload) -> list[Machine]:
        factory, kind = self._factory_for(work)
        one_a_state = max(1, self.states(factory, work.synthesized))
        fastest = self._least_machine(work, factory, kind, one_a_state)
        machines = [self._least_machine(work, factory, kind, 1)]
        while machines[-1].cycles > fastest.cycles:
            machines.append(self._least_machine(work, factory, kind, len(machines) + 1))
        return machines

    def _factory_for(self, work: Workload) -> tuple[MagicStateFactory, str]:
        if (found := self.factory(work.synthesized, work.share)) is None:
            raise work.refusal()
        return found

    def _least_machine(
        self, work: Workload, factory: MagicStateFactory, kind: str, count: int
    ) -> Machine:
        summary = AlgorithmSummary(n_algo_qubits=work.qubits, n_logical_gates=work.synthesized)
        physics = PhysicalParameters(**attrs.asdict(self))
        supply = _WholeStates(factory, count, self.states(factory, summary.n_logical_gates))
        for distance in DISTANCES:
            block = self.data_block(distance)
            model = PhysicalCostModel(physics, block, supply, self.scheme)
            cycles = model.n_cycles(summary)
            if block.data_error(work.qubits, cycles, self.noise) <= work.share:
                return Machine(
                    physical_qubits=int(model.n_phys_qubits(summary)),
                    cycles=cycles,
                    factories=count,
                    code_distance=distance,
                    error=float(model.error(summary)),
                    factory=f"{factory.n_physical_qubits():,} qubits, with {kind}",
                )
        raise work.refusal()
