"""One design at one point, and what the entries of a comparison assume."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.model import shown
from cobble_bloqs.stored import Stored


@attrs.frozen(eq=False)
class Contender(Stored):
    """A row of a comparison.

    Args:
        point: The swept values, by name.
        model: The hardware model that was asked for.
        no_hardware: Why that model gives no figures, if it gives none.
    """

    design: str
    point: Mapping[str, Any]
    answer: Answer
    model: str | None = None
    no_hardware: str | None = None

    @property
    def assumptions(self) -> list[str]:
        return [*self.answer.assumptions, *filter(None, [self.no_hardware])]


def entry_of(
    design: str,
    point: Mapping[str, Any],
    answer: Answer,
    model: str | None,
    factories: int | None = None,
) -> Contender:
    if model is None:
        return Contender(design, point, answer)
    try:
        hardware = answer.cost.physical(model, factories=factories)
    except CobbleError as error:
        return Contender(design, point, answer, model, f"There are no hardware figures. {error}")
    return Contender(design, point, attrs.evolve(answer, hardware=hardware), model)


def name_at(design: str, point: Mapping[str, Any]) -> str:
    values = ", ".join(f"{name} = {value}" for name, value in point.items())
    return f"{design} at {values}" if point else design


def assumptions_of(entries: Sequence[Contender]) -> list[str]:
    """Each sentence once. One that does not hold for all says which designs it is for."""
    holders: dict[str, list[Contender]] = {}
    for entry in entries:
        for sentence in entry.assumptions:
            holders.setdefault(sentence, []).append(entry)
    shared = [sentence for sentence, own in holders.items() if len(own) == len(entries)]
    return shared + [
        f"For {_names(own, entries)}: {sentence}"
        for sentence, own in holders.items()
        if sentence not in shared
    ]


def _names(some: Sequence[Contender], entries: Sequence[Contender]) -> str:
    in_part = {entry.design for entry in entries if entry not in some}
    names = (name_at(e.design, e.point if e.design in in_part else {}) for e in some)
    return "; ".join(map(shown, dict.fromkeys(names)))
