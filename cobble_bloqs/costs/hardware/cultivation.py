"""The layout of Gidney 2025 (arXiv:2505.15917), on cultivated T states (arXiv:2409.17595)."""

import math
from fractions import Fraction
from typing import NamedTuple

from cobble_bloqs.costs.hardware.gidney_fowler import REACTION_CYCLES, SERIAL_PACE, ccz_states
from cobble_bloqs.costs.hardware.model import Machine, Workload
from cobble_bloqs.costs.hardware.patches import PatchModel, patch_qubits
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import toffolis

_FACTORY_PATCHES, _T_STATES_A_CCZ = 12, 8
# The paper rounds a factory's 114.7 cycles up to 150.
_PADDING = 150 / 114.7
# The paper has so many routing patches for so many logical qubits. To scale that is our choice.
_ROUTING, _ROUTED = 54, 131


class _TState(NamedTuple):
    error: float
    qubit_cycles: int

    @property
    def ccz_error(self) -> float:
        return 28 * self.error**2


_T_STATES = (_TState(1e-7, 30_000), _TState(1e-8, 38_000), _TState(2.2e-9, 58_000))


class CultivationModel(PatchModel):
    default_factories = 6
    pace = SERIAL_PACE

    def routing_patches(self, work: Workload) -> float:
        return max(_ROUTING, math.ceil(Fraction(_ROUTING * work.qubits, _ROUTED)))

    def machine(self, work: Workload, factories: int) -> Machine:
        gates = work.synthesized
        states = ccz_states(gates)
        source = next((each for each in _T_STATES if states * each.ccz_error <= work.share), None)
        if source is None:
            most = work.share / _T_STATES[-1].ccz_error
            raise CobbleError(
                f"Cultivation gives at most {most:.2g} CCZ states within the error budget, and "
                f"this takes {float(states):.2g}. Raise error_budget, or choose another model."
            )

        def cycles_at(distance: int) -> int:
            growing = (
                _T_STATES_A_CCZ * source.qubit_cycles / (_FACTORY_PATCHES * patch_qubits(distance))
            )
            period = round((growing + 4 * distance) * _PADDING)
            in_turn = (gates.t + toffolis(gates)) * max(distance, REACTION_CYCLES)
            return max(-(-states // factories) * period, in_turn)

        count = work.qubits + int(self.routing_patches(work)) + _FACTORY_PATCHES * factories
        patches = self.least_patches(work, count, cycles_at)
        return Machine(
            physical_qubits=patches.physical_qubits,
            cycles=patches.cycles,
            factories=factories,
            code_distance=patches.distance,
            error=patches.error + states * source.ccz_error,
            factory=f"{_FACTORY_PATCHES * patch_qubits(patches.distance):,} qubits, in which eight "
            f"T states are cultivated to an error of {source.error:g} and give one CCZ state",
        )

    def machines(self, work: Workload) -> list[Machine]:
        """Until the gates, and no longer the factories, set the pace."""
        gates = work.synthesized
        machines = [self.machine(work, 1)]
        while len(machines) < ccz_states(gates) and machines[-1].cycles > (
            gates.t + toffolis(gates)
        ) * max(machines[-1].code_distance, REACTION_CYCLES):
            machines.append(self.machine(work, len(machines) + 1))
        return machines

    def assumptions(self, machine: Machine) -> tuple[str, ...]:
        routing = (
            f"Routing takes {_ROUTING} patches for every {_ROUTED} logical qubits, as in Gidney's "
            "layout of that size. No qubit is kept in cold storage."
        )
        return (*super().assumptions(machine), routing)
