"""What a hardware model is given, and what it answers."""

import abc
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

import attrs
from qualtran.resource_counting import GateCounts

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import MIXED_FALLBACK, T_PER_TOFFOLI, Protocol, t_count, toffolis

_MICROSECONDS_PER_HOUR = 3_600_000_000
# Patches × steps of a CNOT, and of each where one control has many targets (arXiv:2211.15465).
BLOCKS_A_CLIFFORD, _FEWEST_BLOCKS = 4, 1.5


class Workload(NamedTuple):
    """One coherent circuit.

    Attributes:
        rotation_error: What all synthesized rotations together may move its unitary by.
        share: The chance of a fault that stored qubits may add, and magic states as well.
    """

    qubits: int
    gates: GateCounts
    rotation_error: float
    share: float
    protocol: Protocol = MIXED_FALLBACK

    @property
    def t_count(self) -> int:
        return t_count(self.gates, self.rotation_error, self.protocol)

    @property
    def synthesized(self) -> GateCounts:
        """Each rotation becomes T gates on a spare qubit, and a measurement that teleports them."""
        count = toffolis(self.gates)
        return GateCounts(
            t=self.t_count - T_PER_TOFFOLI * count,
            toffoli=count,
            measurement=self.gates.measurement + self.gates.rotation,
        )

    def refusal(self) -> CobbleError:
        return CobbleError(
            f"This model cannot run {self.t_count:,} T gates within the error budget. "
            "Raise error_budget, lower physical_error, or choose another model."
        )


class Machine(NamedTuple):
    """Hardware that runs a workload within its budget. `factory` says in words what one is."""

    physical_qubits: int
    cycles: int
    factories: int
    code_distance: int
    error: float
    factory: str


@attrs.frozen
class HardwareModel(abc.ABC):
    physical_error: float
    cycle_time_us: float

    default_factories: ClassVar[int] = 1
    # Whether the cheapest circuit for it may be another than that of fewest T gates.
    charges_cliffords: ClassVar[bool] = False
    # Whether all its machines are quick to list, as one more thing to say of any one.
    is_quick: ClassVar[bool] = True

    @abc.abstractmethod
    def machine(self, work: Workload, factories: int) -> Machine:
        """The machine with so many factories."""

    @abc.abstractmethod
    def machines(self, work: Workload) -> list[Machine]:
        """The candidates for a frontier."""

    @property
    @abc.abstractmethod
    def pace(self) -> str:
        """A sentence on what limits the speed, however many factories there are."""

    def hours(self, machine: Machine) -> float:
        return self.cycle_time_us * machine.cycles / _MICROSECONDS_PER_HOUR

    def routing_patches(self, work: Workload) -> float | None:
        """Those on which Clifford gates would run, if the model takes those to be free."""
        return None

    def supply(self, machine: Machine) -> str:
        """A sentence on its magic states."""
        if not (count := machine.factories):
            return "The circuit needs no factory of magic states."
        factories = "1 factory" if count == 1 else f"{count:,} factories, each"
        return f"Magic states come from {factories} of {machine.factory}."

    def assumptions(self, machine: Machine) -> tuple[str, ...]:
        return (
            f"A physical operation fails with probability {self.physical_error:g}, "
            f"and a cycle of the surface code takes {self.cycle_time_us:g} µs.",
            self.supply(machine),
            self.pace,
        )

    def caveats(self, work: Workload, machine: Machine) -> Iterator[str]:
        """What a reader of this machine's figures alone would miss."""
        yield from self._clifford_caveat(work, machine)
        better = [
            other
            for other in (self.machines(work) if self.is_quick else ())
            if other.physical_qubits < machine.physical_qubits and other.cycles <= machine.cycles
        ]
        if not better:
            return
        best = min(better, key=lambda other: (other.cycles, other.physical_qubits))
        if best.cycles == machine.cycles:
            yield f"factories={best.factories} is as fast, on {best.physical_qubits:,} qubits."
        else:
            yield (
                f"factories={best.factories} beats this machine on both counts, with "
                f"{best.physical_qubits:,} qubits and {best.cycles / machine.cycles:.2g} of the "
                "time."
            )

    def _clifford_caveat(self, work: Workload, machine: Machine) -> Iterator[str]:
        if not (routing := self.routing_patches(work)) or not work.gates.clifford:
            return
        if not machine.cycles:
            yield 'Clifford gates are taken as free, and they are all it has. See "active-volume".'
            return
        ratio = work.gates.clifford / routing * machine.code_distance / machine.cycles
        if ratio * BLOCKS_A_CLIFFORD > 1:
            yield (
                "Clifford gates are taken as free. But packed perfectly on the routing "
                f"patches, they alone would take {ratio * _FEWEST_BLOCKS:.2g} to "
                f'{ratio * BLOCKS_A_CLIFFORD:.2g} times these hours. See "active-volume".'
            )
