"""One circuit under every hardware model."""

from cobble_bloqs.costs.estimate import Estimate
from cobble_bloqs.costs.physical import MODELS
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.answers.quantities import duration, worded
from cobble_bloqs.reporting.model import Cell, Table

_COLUMNS = ["Model", "Physical qubits", "Time", "Hours", "Factories", "Code distance"]


def models_table(cost: Estimate) -> Table:
    rows: list[list[Cell]] = []
    refusals: dict[str, list[str]] = {}
    assumed = []
    for model in MODELS:
        try:
            hardware = cost.physical(model)
        except CobbleError as error:
            refusals.setdefault(str(error), []).append(model)
            continue
        assumed.append(f"Under {model}: {' '.join(hardware.assumptions)}")
        figures = hardware.hours, hardware.factories, hardware.code_distance
        rows.append(
            [
                model,
                worded(hardware.physical_qubits),
                duration(hardware.hours),
                *map(worded, figures),
            ]
        )
    method = "The same circuit under each model, with that model's default number of factories."
    missing = [f"None for {', '.join(models)}: {why}" for why, models in refusals.items()]
    note = " ".join([method] * bool(rows) + missing + assumed)
    return Table("models", "Hardware models side by side", note, _COLUMNS, rows)
