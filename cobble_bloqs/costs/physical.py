"""Surface-code costs: their record, the models by name, and the frontier."""

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import attrs
from qualtran.surface_code import PhysicalParameters

from cobble_bloqs.costs.hardware.active_volume import ActiveVolumeModel
from cobble_bloqs.costs.hardware.azure import AzureModel
from cobble_bloqs.costs.hardware.beverland import BeverlandModel
from cobble_bloqs.costs.hardware.cultivation import CultivationModel
from cobble_bloqs.costs.hardware.gidney_fowler import GidneyFowlerModel
from cobble_bloqs.costs.hardware.model import HardwareModel, Machine, Workload
from cobble_bloqs.costs.hardware.patches import FITTED_AT
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.checks import as_fixed_count, as_positive
from cobble_bloqs.support.pareto import unbeaten
from cobble_bloqs.support.scalars import is_symbolic

if TYPE_CHECKING:
    import pandas as pd

_THRESHOLD = 0.01


@attrs.frozen(getstate_setstate=False)
class PhysicalCost(Stored):
    """The hardware for one run of a circuit.

    Attributes:
        code_distance: The least odd distance of the data qubits that meets the error budget.
        physical_qubits: Data qubits, routing and the magic-state factories.
        hours: The time of one run, or of all of an algorithm's repetitions.
        hours_with_repetitions: The time of max(1, α) runs in one coherent circuit, at the distance
            that they need. It is infinite where the model cannot run so many.
        error: The chance of a fault in one run, from stored qubits and magic states.
        uncosted_oracles: Opaque oracles whose gates these figures leave out.
        factories: The number of magic-state factories.
        assumptions: Sentences on the error rate, the cycle time, the factories, the pace and
            any oracles that are left out.
    """

    model: str
    code_distance: int
    physical_qubits: int
    hours: float
    hours_with_repetitions: float
    error: float
    uncosted_oracles: tuple[str, ...]
    factories: int = 1
    assumptions: tuple[str, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Format 1 lacks the fields that have defaults."""
        PhysicalCost.__init__(self, **state)


MODELS: dict[str, HardwareModel] = {
    "gidney-fowler": GidneyFowlerModel(**attrs.asdict(PhysicalParameters.make_gidney_fowler())),
    "cultivation": CultivationModel(FITTED_AT, cycle_time_us=1.0),
    "active-volume": ActiveVolumeModel(FITTED_AT, cycle_time_us=1.0),
    "beverland": BeverlandModel(**attrs.asdict(PhysicalParameters.make_beverland_et_al())),
    "azure": AzureModel(**attrs.asdict(PhysicalParameters.make_beverland_et_al())),
}


def model_named(
    name: str, physical_error: float | None, cycle_time_us: float | None
) -> HardwareModel:
    if not isinstance(name, str) or name not in MODELS:
        raise CobbleError(f"Unknown model {name!r}. Choose one of: {', '.join(MODELS)}.")
    given = {"physical_error": physical_error, "cycle_time_us": cycle_time_us}
    changes = {key: as_positive(value, key) for key, value in given.items() if value is not None}
    if is_symbolic(*changes.values()) or changes.get("physical_error", 0) >= _THRESHOLD:
        raise CobbleError(
            f"physical_error and cycle_time_us are numbers, the first below {_THRESHOLD}."
        )
    return attrs.evolve(MODELS[name], **{key: float(value) for key, value in changes.items()})


def physical_cost(
    model: str,
    hardware: HardwareModel,
    work: Workload,
    *,
    factories: int | None,
    amplified: Callable[[], Workload] | None,
    repetitions: int,
    uncosted_oracles: tuple[str, ...],
) -> PhysicalCost:
    """What `Estimate.physical` gives. `amplified` builds the work of α runs, where α is above 1."""
    factories = hardware.default_factories if factories is None else factories
    factories = as_fixed_count(factories, "factories", least=1)
    machine = hardware.machine(work, factories)
    hours = repeated = hardware.hours(machine)
    if amplified is not None:
        try:
            repeated = hardware.hours(hardware.machine(amplified(), factories))
        except CobbleError:
            repeated = math.inf
    return PhysicalCost(
        model=model,
        code_distance=machine.code_distance,
        physical_qubits=machine.physical_qubits,
        hours=hours * repetitions,
        hours_with_repetitions=repeated * repetitions,
        error=machine.error,
        uncosted_oracles=uncosted_oracles,
        factories=machine.factories,
        assumptions=(
            *hardware.assumptions(machine),
            *hardware.caveats(work, machine),
            *left_out(uncosted_oracles),
        ),
    )


def machine_table(hardware: HardwareModel, work: Workload, repetitions: int) -> "pd.DataFrame":
    """What `Estimate.frontier` gives."""
    import pandas as pd  # Slow to import, and an estimate alone does not need it.

    return pd.DataFrame(
        {
            "physical_qubits": machine.physical_qubits,
            "hours": hardware.hours(machine) * repetitions,
            "factories": machine.factories,
            "code_distance": machine.code_distance,
            "error": machine.error,
        }
        for machine in unbeaten_machines(hardware.machines(work))
    )


def left_out(oracles: tuple[str, ...]) -> tuple[str, ...]:
    """A sentence on the opaque oracles, if there are any."""
    sentence = (
        f"The figures leave out the gates of {', '.join(oracles)}, so the hardware and its time "
        "are lower bounds."
    )
    return (sentence,) if oracles else ()


def unbeaten_machines(machines: Iterable[Machine]) -> list[Machine]:
    """By rising qubits, those that are faster than every smaller one."""
    return unbeaten(sorted(machines), lambda machine: (machine.physical_qubits, machine.cycles))
