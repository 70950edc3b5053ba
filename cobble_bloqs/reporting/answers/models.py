"""One circuit under every hardware model."""

from cobble_bloqs.costs.estimate import Estimate
from cobble_bloqs.costs.physical import MODELS
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.answers.quantities import duration, worded
from cobble_bloqs.reporting.model import Cell, Table

_COLUMNS = ["Model", "Physical qubits", "Time", "Hours", "Factories", "Code distance", "Cycle, µs"]
_METHOD = (
    "The same circuit under each model, with that model's default number of factories. For "
    "active-volume that number is the working patches for each logical qubit."
)


def models_table(cost: Estimate) -> Table:
    rows: list[list[Cell]] = []
    models_of: dict[str, list[str]] = {}  # By sentence, so that each is said once.
    for name, model in MODELS.items():
        try:
            hardware = cost.physical(name)
        except CobbleError as error:
            models_of.setdefault(f"No figures. {error}", []).append(name)
            continue
        for sentence in hardware.assumptions:
            models_of.setdefault(sentence, []).append(name)
        figures = hardware.hours, hardware.factories, hardware.code_distance, model.cycle_time_us
        qubits, time = worded(hardware.physical_qubits), duration(hardware.hours)
        rows.append([name, qubits, time, *map(worded, figures)])
    sentences_of: dict[str, list[str]] = {}
    for sentence, names in models_of.items():
        sentences_of.setdefault(", ".join(names), []).append(sentence)
    notes = [f"Under {names}: {' '.join(each)}" for names, each in sentences_of.items()]
    note = " ".join([_METHOD, *notes] if rows else notes)
    return Table("models", "Hardware models side by side", note, _COLUMNS, rows)
