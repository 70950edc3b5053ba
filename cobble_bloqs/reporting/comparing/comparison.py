"""`compare`, and the `Comparison` that it gives."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from qualtran import Bloq

from cobble_bloqs import __version__
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.core.node import Node
from cobble_bloqs.costs.estimate import costed, estimate
from cobble_bloqs.costs.physical import model_named
from cobble_bloqs.costs.sweep import grid
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.section import section_of
from cobble_bloqs.reporting.comparing.entries import entry_of, name_at
from cobble_bloqs.reporting.comparing.figure import comparison_figure
from cobble_bloqs.reporting.comparing.ratios import Ratios, rated
from cobble_bloqs.reporting.comparing.table import comparison_table, records
from cobble_bloqs.reporting.cost_tables import program_table
from cobble_bloqs.reporting.files import write_together
from cobble_bloqs.reporting.formats import FORMATS, files_of
from cobble_bloqs.reporting.formats.page import comparison_html
from cobble_bloqs.reporting.model import DEFAULT_TITLE, Report
from cobble_bloqs.stored import Stored

Design = Node | Callable[..., Node]


class Comparison(Stored):
    """Designs side by side, as `compare` gives them.

    Example:
        >>> import cobble_bloqs as cb
        >>> both = cb.compare({"small": cb.laplacian(4), "large": cb.laplacian(8)})
        >>> both.table["caveats"].tolist()
        [(), ('8 system qubits',)]
    """

    def __init__(self, ratios: Ratios) -> None:
        self._ratios = ratios

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each design and point: `design`, the swept values and the fields of `Estimate`.

        `ratio` is `cost` over the baseline's, and `measure` names that cost. `caveats` says how a
        design is unlike the baseline. A hardware model adds `physical_qubits` and `hours`.
        """
        return pd.DataFrame(records(self._ratios)).astype({"ratio": float})

    def to_latex(self) -> str:
        """A table to paste into a paper, and a list of its assumptions."""
        return self._as("latex")

    def to_markdown(self) -> str:
        """The same table and list in Markdown."""
        return self._as("markdown")

    def plot(self) -> Figure:
        """A Matplotlib figure of the cost: a bar a design, or a line against the last value."""
        return comparison_figure(self._ratios)

    def write(self, folder: str | Path, *, title: str = DEFAULT_TITLE) -> None:
        """Writes the files of `cobble-bloqs report`, with a section a design at the last point.

        Args:
            folder: It is made if need be. Files of the report's own names are replaced.
            title: Of the page.
        """
        entries = [row.entry for row in self._ratios.rows]
        last = {entry.design: entry for entry in entries}.values()
        sections = [
            section_of(
                entry.answer, None, None, entry.model or "gidney-fowler", None, f"input-{k}-"
            )
            for k, entry in enumerate(last, 1)
        ]
        programs = program_table({e.answer.name: {"As given": e.answer.cost} for e in entries})
        comparison = comparison_table(self._ratios)
        report = Report(title, [programs], sections, comparison, {"version": __version__})
        write_together({Path(folder, name): text for name, text in files_of(report).items()})

    def _as(self, form: str) -> str:
        return FORMATS[form](Report("", [], (), comparison_table(self._ratios, with_plot=False)))

    def __repr__(self) -> str:
        return self._as("table").rstrip()

    def _repr_html_(self) -> str:
        return comparison_html(comparison_table(self._ratios, with_plot=False))


def compare(
    designs: Mapping[str, Design],
    *,
    baseline: str | None = None,
    values: Mapping[Any, Iterable[Any]] | None = None,
    physical: str | None = None,
) -> Comparison:
    """The costs of several designs, each as it stands, with their ratios to a baseline.

    The ratio is of all T gates for algorithms, and of T gates × α for programs. If the baseline
    has opaque oracles, their queries take the place of T gates.

    Args:
        designs: By name, a program or an algorithm, or a function that builds one from the values.
        baseline: The name of the design whose ratio is 1, by default the first.
        values: For each symbol, or its name, the values to put in, as for `sweep`.
        physical: A hardware model, such as "gidney-fowler", for physical qubits and hours.

    Returns:
        A `Comparison`.

    Example:
        >>> import cobble_bloqs as cb
        >>> A = cb.Basic("A", 1)
        >>> cb.compare({"written": A * A + A * A, "merged": 2 * A * A}).table["ratio"].tolist()
        [1.0, 0.5]
    """
    names = list(designs) if isinstance(designs, Mapping) else []
    if not names or not all(isinstance(name, str) for name in names):
        raise CobbleError(f"compare takes a dict from names to designs; got {brief(designs)}.")
    if baseline is not None and baseline not in names:
        raise CobbleError(f"The baseline {brief(baseline)} is none of {', '.join(names)}.")
    if physical is not None:
        model_named(physical, None, None)
    tasks: dict[str, Any] = {
        name: each if _builds(each) else _task(each) for name, each in designs.items()
    }
    points, entries = _points({} if values is None else values, tasks.values()), []
    for name, design in tasks.items():
        for point in points:
            try:
                task = _task(design(**point)) if _builds(design) else _with_values(design, point)
                answer = Answer(name_at(name, point), task, task, task, estimate(task))
            except Exception as error:
                error.add_note(f"This is for the design {name_at(name, point)}.")
                raise
            entries.append(entry_of(name, point, answer, physical))
    return Comparison(rated(entries, names[0] if baseline is None else baseline))


def _builds(design: object) -> bool:
    return callable(design) and not isinstance(design, Bloq)


def _task(design: object) -> Any:
    if isinstance(design, Molecule):
        raise CobbleError("A molecule has no cost. Compare energy(molecule, epsilon).")
    return costed("compare", design)


def _points(values: Mapping[Any, Iterable[Any]], designs: Iterable[Any]) -> list[dict[str, Any]]:
    """By name and in Python's own numbers, which JSON takes."""
    points = [
        {str(k): v.item() if isinstance(v, np.generic) else v for k, v in point.items()}
        for point in grid("compare", values)
    ]
    if not points or len(points[0]) < len(values):
        raise CobbleError("values must name each symbol once, with at least one value.")
    if not any(map(_builds, designs := list(designs))):
        present = sorted({str(symbol) for design in designs for symbol in design.symbols})
        if absent := [name for name in points[0] if name not in present]:
            listed = ", ".join(present) or "none"
            raise CobbleError(f"No design has the symbol {absent[0]}. Theirs are: {listed}.")
    return points


def _with_values(task: Any, point: Mapping[str, Any]) -> Any:
    """A symbol may belong to another design."""
    own = {name: value for name, value in point.items() if name in map(str, task.symbols)}
    return task.subs(own) if own else task
