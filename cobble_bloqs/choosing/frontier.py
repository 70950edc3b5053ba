"""`frontier`: the circuits that nothing beats on both T gates and qubits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import attrs

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.walk import Walk
from cobble_bloqs.choosing.question import Question
from cobble_bloqs.choosing.refusals import too_wide
from cobble_bloqs.choosing.words import method_of
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.settings import as_max_qubits
from cobble_bloqs.costs.estimate import Estimate, estimate
from cobble_bloqs.costs.physical import model_named
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import DEFAULT_ERROR_BUDGET, MIXED_FALLBACK
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.pareto import unbeaten
from cobble_bloqs.support.progress import watched

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Circuit = TypeVar("Circuit", bound=Node)

_COLUMNS = ("logical_qubits", "total_t_count", "subnormalization", "epsilon")


@attrs.frozen(slots=False, repr=False)
class Frontier(Stored, Generic[Circuit]):
    """What `frontier` gives: circuits for one answer, each cheaper than all on fewer qubits.

    Attributes:
        circuits: By rising qubits, each as `cheapest` would give it. Iterating gives them too.

    Example:
        >>> import cobble_bloqs as cb
        >>> choices = cb.frontier(cb.laplacian(3))
        >>> list(choices.table.columns)
        ['logical_qubits', 'total_t_count', 'subnormalization', 'epsilon', 'method']
    """

    circuits: tuple[Circuit, ...]

    @cached_property
    def _costs(self) -> list[Estimate]:
        return [estimate(circuit) for circuit in self.circuits]

    @cached_property
    def _of_least_volume(self) -> list[Circuit]:
        chosen = self.circuits[0]
        return Question.of("frontier", chosen, None, chosen.choice.heuristic).least_volumes()

    @property
    def table(self) -> pd.DataFrame:
        """A row for each circuit: four fields of its `Estimate`, and its `method` in words.

        Queries to opaque oracles outweigh T gates, so where there are any, `total_cost` follows.
        """
        import pandas as pd  # Slow to import, and choosing a circuit does not need it.

        table = pd.DataFrame({k: [getattr(cost, k) for cost in self._costs] for k in _COLUMNS})
        table["method"] = [method_of(circuit) for circuit in self.circuits]
        if any(cost.uncosted_oracles for cost in self._costs):
            table["total_cost"] = [cost.total_cost for cost in self._costs]
        return table

    def within(self, max_qubits: int | None = None) -> Circuit:
        """The cheapest circuit on at most so many logical qubits.

        Args:
            max_qubits: The limit, or None for none.

        Returns:
            One of `circuits`.

        Raises:
            CobbleError: None fits. It states the fewest qubits that would.
        """
        limit = as_max_qubits(max_qubits)
        fitting = [each for each in self.circuits if limit is None or each.logical_qubits <= limit]
        if not fitting:
            raise too_wide(self.circuits[0].logical_qubits)
        return fitting[-1]

    def physical(
        self,
        model: str = "gidney-fowler",
        *,
        physical_error: float | None = None,
        cycle_time_us: float | None = None,
        runs: float = 1,
        error_budget: float = DEFAULT_ERROR_BUDGET,
        synthesis: str = MIXED_FALLBACK.name,
    ) -> pd.DataFrame:
        """The circuits and numbers of factories that nothing beats on physical qubits and hours.

        Args:
            model: The hardware model, as for `Estimate.physical`.
            physical_error: The error rate of a physical operation, if not the model's.
            cycle_time_us: The time of a code cycle in microseconds, if not the model's.
            runs: How often the circuit runs within one coherent computation.
            error_budget: The chance of error in one run, as for `estimate`.
            synthesis: The protocol for rotations, as for `estimate`.

        Returns:
            The columns of `Estimate.frontier` by rising physical qubits, and the circuit's
            `logical_qubits`, `total_t_count` and `subnormalization`, and the `circuit` itself. One
            that the model cannot run is left out. Under "active-volume", circuits with more T gates
            and fewer Clifford gates compete too, which takes a longer search.
        """
        import pandas as pd

        rows, failures = [], []
        circuits = self.circuits
        if model_named(model, physical_error, cycle_time_us).charges_cliffords:
            circuits = (*circuits, *self._of_least_volume)
        for circuit in watched(dict.fromkeys(circuits), "Machines"):
            cost = estimate(circuit, error_budget, synthesis=synthesis)
            try:
                machines = cost.frontier(
                    model, physical_error=physical_error, cycle_time_us=cycle_time_us, runs=runs
                )
            except CobbleError as failure:
                failures.append(failure)
                continue
            own = {name: getattr(cost, name) for name in _COLUMNS[:3]} | {"circuit": circuit}
            rows += [machine | own for machine in machines.to_dict("records")]
        if not rows:
            raise failures[-1]
        return pd.DataFrame(unbeaten(rows, lambda row: (row["physical_qubits"], row["hours"])))

    def plot(self) -> Figure:
        """Plot T gates against logical qubits.

        Returns:
            A Matplotlib figure.
        """
        from cobble_bloqs.reporting.frontier_plot import plot_circuits

        return plot_circuits(self.table)

    def __iter__(self) -> Iterator[Circuit]:
        return iter(self.circuits)

    def __len__(self) -> int:
        return len(self.circuits)

    def __repr__(self) -> str:
        return self.table.to_string(index=False)

    def _repr_html_(self) -> str:
        return self.table.to_html(index=False)


@overload
def frontier(
    task: Encoding, epsilon: float | None = None, *, heuristic: bool = False
) -> Frontier[Encoding]: ...
@overload
def frontier(
    task: Algorithm, epsilon: float | None = None, *, heuristic: bool = False
) -> Frontier[Algorithm]: ...
@overload
def frontier(
    task: Walk, epsilon: float | None = None, *, heuristic: bool = False
) -> Frontier[Walk]: ...
def frontier(task: Any, epsilon: float | None = None, *, heuristic: bool = False) -> Frontier[Any]:
    """The trade of qubits for T gates: the cheapest circuit at each number of logical qubits.

    No other that we find beats one of them on both qubits and the cost that `cheapest` lowers.

    Args:
        task: A program or an algorithm, in numbers.
        epsilon: The whole error, as for `cheapest`.
        heuristic: Whether to admit circuits whose error is estimated, and not bounded.

    Returns:
        A `Frontier`, with a `table`, a `plot()`, and the circuit `within()` any number of qubits.

    Example:
        >>> import cobble_bloqs as cb
        >>> H = cb.PauliSum({"XXI": 0.5, "IYY": 0.3, "ZIZ": -1.2})
        >>> choices = cb.frontier(cb.energy(H, 1e-3))
        >>> choices.table["total_t_count"].is_monotonic_decreasing
        True
    """
    return Frontier(tuple(Question.of("frontier", task, epsilon, heuristic).frontier()))
