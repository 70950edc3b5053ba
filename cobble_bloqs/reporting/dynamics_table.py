"""Evolution on lattices: our two methods, a published estimate, and Qualtran's product formula."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

from cobble_bloqs.choosing.cheapest import cheapest
from cobble_bloqs.choosing.whole_error import optimized_within
from cobble_bloqs.choosing.words import method_of
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.dynamics.formulas.product_formula import product_formula
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.reporting.model import Cell, Table, bars
from cobble_bloqs.suite import lattices

_EPSILON, _TIME = 1e-3, 10
# The formula of Beverland et al. 2022, and their T gates and qubits, as Qualtran's tests hold them.
_ORDER, _STEPS = 4, 20
_BEVERLAND = 602_000, 100
_PEER_SITES = 100


class _Quench(NamedTuple):
    name: str
    hamiltonian: Callable[[], Encoding]
    t: int = _TIME
    is_slow: bool = True


_QUENCHES = (
    _Quench("Ising ring of 1,000", partial(lattices.ising_ring, 1000), is_slow=False),
    _Quench("Ising 10×10", partial(lattices.ising_square, 10)),
    *(
        _Quench(
            f"Heisenberg ring of {n} in random fields", partial(lattices.in_random_fields, n), n
        )
        for n in (50, 100)
    ),
    *(_Quench(f"Hubbard {n}×{n}", partial(lattices.hubbard, n)) for n in (8, 20)),
)


def _figures(circuit: Any, synthesis_error: float | None = None) -> list[Cell]:
    cost = estimate(circuit, synthesis_error=synthesis_error)
    error = cost.epsilon + cost.synthesis_error
    return [cost.t_count, cost.subnormalization, cost.logical_qubits, error, method_of(circuit)]


def both_methods(name: str, hamiltonian: Encoding, t: float) -> Iterator[list[Cell]]:
    task = evolve(hamiltonian, t, _EPSILON)
    processed = optimized_within(task, _EPSILON, Settings(objective="t"), is_ours=True)
    yield [name, "Signal processing", *_figures(processed, _EPSILON - processed.epsilon)]
    yield [name, "Cheapest", *_figures(cheapest(task, _EPSILON))]


def _given_steps(name: str, hamiltonian: Encoding) -> Iterator[list[Cell]]:
    formula: Any = product_formula(hamiltonian, _TIME, order=_ORDER, steps=_STEPS)
    yield [name, "Ours, a rotation a string", *_figures(formula.changed(batch=1))]
    yield [name, "Ours, counted angles", *_figures(formula)]


def beside_beverland() -> Iterator[list[Cell]]:
    name, (gates, qubits) = f"Ising 10×10, {_STEPS} steps of order {_ORDER}", _BEVERLAND
    yield [name, "Beverland et al. (published)", gates, 1.0, qubits, None, "a rotation a string"]
    yield from _given_steps(name, lattices.ising_square(10))


def beside_qualtran(sites: int) -> Iterator[list[Cell]]:
    name = f"Ising ring of {sites:,}, {_STEPS} steps of order {_ORDER}"
    bloq = lattices.trotterized_ring(sites, _TIME, _ORDER, _STEPS)
    gates = int(t_count(get_cost_value(bloq, QECGatesCost())))
    qubits = int(get_cost_value(bloq, QubitCount()))
    yield [name, "Qualtran", gates, 1.0, qubits, None, "TrotterizedUnitary of its Ising unitaries"]
    yield from _given_steps(name, lattices.ising_ring(sites))


def dynamics_table(full: bool) -> Table:
    chosen = [
        row
        for each in _QUENCHES
        if full or not each.is_slow
        for row in both_methods(f"{each.name}, t = {each.t}", each.hamiltonian(), each.t)
    ]
    note = (
        "exp(−iHt) on periodic lattices. The Ising ring is −ZZ − 0.7X, and the square X − ZZ. "
        f"Signal processing, optimized for T gates, and cheapest both have a whole error of "
        f"{_EPSILON:g}, synthesis included. The rows with given steps are Suzuki's formula for "
        f"t = {_TIME}, with rotations charged as estimate does. An error bound of 2 or more "
        "certifies nothing, and the peers' rows come with none. The figure of Beverland et al. "
        "2022 is second-hand, from Qualtran's tests. Qualtran's own Ising unitaries are for a ring "
        "alone, and are given the same merged exponentials as ours. Its Hubbard bloqs split H into "
        "plaquettes, which is another formula, so they are left out."
    ) + ("" if full else " --full adds more lattices.")
    columns = ("Problem", "Circuit", "T count", "α", "Logical qubits", "Error bound", "Method")
    rows = [*chosen, *beside_beverland(), *beside_qualtran(_PEER_SITES)]
    return Table("dynamics", "Dynamics", note, columns, rows, bars("T count", chosen, 2))
