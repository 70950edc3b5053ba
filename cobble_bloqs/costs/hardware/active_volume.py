"""The active volume of Litinski and Nickerson (arXiv:2211.15465), in which Cliffords cost too.

A block is one patch for as many cycles as its distance.
"""

import math
from fractions import Fraction

from cobble_bloqs.costs.hardware.gidney_fowler import REACTION_CYCLES
from cobble_bloqs.costs.hardware.model import BLOCKS_A_CLIFFORD, Machine, Workload
from cobble_bloqs.costs.hardware.patches import PatchModel
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI, toffolis

# With distillation. Undoing an And takes 5 blocks, and is counted as a Clifford and a measurement.
_BLOCKS = {
    "toffoli": 47,
    "and_bloq": 44,
    "cswap": 55,
    "clifford": BLOCKS_A_CLIFFORD,
    "measurement": 1,
}
_BLOCKS_A_T = Fraction(57, 2)
# It lists one to five factories, and keeps a frontier over thousands to a few dozen rows.
_GROWTH = 1.25
FEWEST_BLOCKS_A_T = _BLOCKS["and_bloq"] / T_PER_TOFFOLI


def volume_of(work: Workload) -> Fraction:
    blocks = sum(each * getattr(work.gates, kind) for kind, each in _BLOCKS.items())
    return blocks + _BLOCKS_A_T * work.synthesized.t


class ActiveVolumeModel(PatchModel):
    """It has no factories. Their number is instead that of working patches for each qubit."""

    charges_cliffords = True
    pace = (
        f"Each Clifford gate takes {BLOCKS_A_CLIFFORD} blocks, as a CNOT does, but those within a "
        f"synthesized rotation are left out. Each Toffoli or T gate waits "
        f"for a reaction time of {REACTION_CYCLES} cycles."
    )

    def machine(self, work: Workload, factories: int) -> Machine:
        working, volume = factories * max(work.qubits, 1), volume_of(work)
        steps = math.ceil(volume / working)
        patches = self.least_patches(work, 2 * working, lambda d: max(steps * d, _reactions(work)))
        return Machine(
            physical_qubits=patches.physical_qubits,
            cycles=patches.cycles,
            factories=factories,
            code_distance=patches.distance,
            error=patches.error,
            factory=f"{float(volume):.3g} blocks run on {working:,} working patches",
        )

    def machines(self, work: Workload) -> list[Machine]:
        """With about a quarter more working patches each, until reactions set the pace."""
        machines = [last := self.machine(work, 1)]
        while last.cycles > max(_reactions(work), last.code_distance):
            machines.append(last := self.machine(work, math.ceil(last.factories * _GROWTH)))
        return machines

    def supply(self, machine: Machine) -> str:
        return (
            f"An active volume of {machine.factory}, beside as many that remember. Any two patches "
            "can be linked. Distillation is charged at a fixed 35 blocks a CCZ and 25 a T state, "
            "and its error is left out."
        )


def _reactions(work: Workload) -> int:
    return REACTION_CYCLES * (work.synthesized.t + toffolis(work.gates))
