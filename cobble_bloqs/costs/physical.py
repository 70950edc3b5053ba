"""Surface-code costs, by Qualtran's models."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import attrs
from qualtran.surface_code import (
    AlgorithmSummary,
    CCZ2TFactory,
    FifteenToOne,
    MagicStateFactory,
    PhysicalCostModel,
)

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import is_symbolic

_DISTANCES = range(3, 201, 2)
_THRESHOLD = 0.01
# The models work in floats, which larger counts would overflow.
_MOST_T_GATES = 10**200


@attrs.frozen
class PhysicalCost(Stored):
    """The hardware for one run of a circuit.

    Attributes:
        code_distance: The least odd distance of the data qubits that meets the error budget.
        physical_qubits: Data qubits, routing and one magic-state factory.
        hours: The time of one run, or of all of an algorithm's repetitions.
        hours_with_repetitions: The time of max(1, α) runs in one coherent circuit, at the distance
            that they need. It is infinite where the model cannot run so many.
        error: The chance of a fault in one run, from stored qubits and magic states.
        uncosted_oracles: Opaque oracles whose gates these figures leave out.
    """

    model: str
    code_distance: int
    physical_qubits: int
    hours: float
    hours_with_repetitions: float
    error: float
    uncosted_oracles: tuple[str, ...]


class _Model(NamedTuple):
    """A model at a given distance, and its factories from the smallest that we try upwards."""

    at_distance: Callable[[int], PhysicalCostModel]
    factories: Callable[[], Iterable[MagicStateFactory]]


MODELS = {
    "gidney-fowler": _Model(
        PhysicalCostModel.make_gidney_fowler,
        lambda: (CCZ2TFactory(d, 2 * d + 1) for d in range(15, 41, 2)),
    ),
    "beverland": _Model(
        PhysicalCostModel.make_beverland_et_al,
        lambda: (FifteenToOne(d + 6, d, d) for d in range(3, 23, 2)),
    ),
}


def model_named(name: str, physical_error: float | None, cycle_time_us: float | None) -> _Model:
    if not isinstance(name, str) or name not in MODELS:
        raise CobbleError(f"Unknown model {name!r}. Choose one of: {', '.join(MODELS)}.")
    given = {"physical_error": physical_error, "cycle_time_us": cycle_time_us}
    changes = {key: as_positive(value, key) for key, value in given.items() if value is not None}
    if is_symbolic(*changes.values()) or changes.get("physical_error", 0) >= _THRESHOLD:
        raise CobbleError(
            f"physical_error and cycle_time_us are numbers, the first below {_THRESHOLD}."
        )

    def at_distance(distance: int) -> PhysicalCostModel:
        model = MODELS[name].at_distance(distance)
        return attrs.evolve(model, physical_params=attrs.evolve(model.physical_params, **changes))

    return _Model(at_distance, MODELS[name].factories)


def least_hardware(
    family: _Model, summary: AlgorithmSummary, share: float
) -> tuple[int, PhysicalCostModel]:
    """The least distance and factory with which each fails at most `share` of the runs."""
    gates, qubits = summary.n_logical_gates, summary.n_algo_qubits
    if gates.total_t_count() > _MOST_T_GATES:
        raise CobbleError("No model can run so many T gates. Optimize or rescale the program.")
    noise = family.at_distance(3).logical_error_model
    factory = next((f for f in family.factories() if f.factory_error(gates, noise) <= share), None)
    for distance in _DISTANCES:
        if factory is None:
            break
        model = attrs.evolve(family.at_distance(distance), factory=factory)
        if model.data_block.data_error(qubits, model.n_cycles(summary), noise) <= share:
            return distance, model
    raise CobbleError(
        f"This model cannot run {gates.total_t_count():,} T gates within the error budget. "
        "Raise error_budget, lower physical_error, or choose another model."
    )
