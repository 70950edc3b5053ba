"""Speed and memory, each beside a peer or a smaller size in the same run."""

import gc
import importlib.util
import math
import random
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from qualtran.resource_counting import QECGatesCost, get_cost_value

from cobble_bloqs.circuits.one_qubit_runs import as_h_x_rz, as_one_gate
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.dynamics.formulas.product_formula import product_formula
from cobble_bloqs.dynamics.formulas.splitting import splitting_of
from cobble_bloqs.dynamics.formulas.steps import fewest_steps
from cobble_bloqs.dynamics.formulas.system import system_of
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.functions.inverse import inverse
from cobble_bloqs.functions.sign import sign
from cobble_bloqs.inputs.load import load
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum, string_program
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sharing.alignment import align
from cobble_bloqs.polynomials.norms import sup_norm
from cobble_bloqs.polynomials.phases.peers import pyqsp_phases
from cobble_bloqs.polynomials.phases.qsp import qsp_phases
from cobble_bloqs.polynomials.series import numeric_series
from cobble_bloqs.suite import in_qualtran, lattices, paper
from cobble_bloqs.suite.oracles import opaque, self_inverse

Job = Callable[[], object]


class Timing(NamedTuple):
    what: str
    unit: str
    value: float
    against: str | None = None
    other: float | None = None


def _forget() -> None:
    """No run may gain from what an earlier one left in a cache."""
    for cached in (numeric_series, align, as_h_x_rz, as_one_gate):
        cached.cache_clear()
    for of_formulas in (splitting_of, system_of, fewest_steps):
        of_formulas.cache_clear()


def seconds(job: Job, repeats: int = 3) -> float:
    """The best of several runs, or of fewer once they have taken five seconds."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < 5:
        _forget()
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(job: Job) -> float:
    _forget()
    gc.collect()
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _growth(what: str, job_of: Callable[[int], Job], size: int) -> Iterator[Timing]:
    large, small = job_of(10 * size), job_of(size)
    for unit, measure in (("s", seconds), ("MB", megabytes)):
        yield Timing(
            what.format(f"{10 * size:,}"),
            unit,
            measure(large),
            f"the same at {size:,}",
            measure(small),
        )


def chebyshev_seconds(n: int) -> tuple[float, float]:
    """Tₙ from its monomial sum to OpenQASM, and pyqsp on its phases alone."""
    ours = seconds(lambda: paper.chebyshev(n).optimize().to_qasm())
    return ours, seconds(partial(pyqsp_phases, np.eye(n + 1)[n]))


def _random_series(degree: int) -> np.ndarray:
    series = np.random.default_rng(degree).normal(size=degree + 1)
    series[-2::-2] = 0
    return series * 0.9 / sup_norm(series)


def _phases() -> Iterator[Timing]:
    def job_of(degree: int) -> Job:
        return partial(qsp_phases, _random_series(degree))

    theirs = seconds(partial(pyqsp_phases, _random_series(300)))
    yield Timing("Phases, degree 300", "s", seconds(job_of(300)), "pyqsp", theirs)
    if importlib.util.find_spec("nlft_qsp"):
        from nlft_qsp.qsp import ChebyshevQSPPhaseFactors

        theirs = seconds(partial(ChebyshevQSPPhaseFactors.solve, _random_series(10**4).tolist()))
        yield Timing("Phases, degree 10,000", "s", seconds(job_of(10**4)), "nlft-qsp", theirs)
    for size in (10**3, 10**4):
        yield from _growth("Phases, degree {}", job_of, size)


def _function_costs() -> Iterator[Timing]:
    functions: dict[str, Callable[[], Encoding]] = {
        "evolve": lambda: evolve(self_inverse("A"), 1e5, 1e-6),
        "inverse": lambda: inverse(opaque("A"), 1e-3, kappa=6500),
        "sign": lambda: sign(opaque("A"), 1e-6, gap=1.25e-4),
    }
    for name, build in functions.items():
        yield Timing(
            f"Estimate {name}, degree about 100,000", "s", seconds(partial(_estimate_of, build))
        )
    # Each builds a function of about the given degree.
    by_degree: dict[str, Callable[[float], Encoding]] = {
        "evolve": lambda degree: evolve(self_inverse("A"), degree, 1e-3),
        "inverse": lambda degree: inverse(opaque("A"), 1e-3, kappa=degree / math.log(100 * degree)),
        "sign": lambda degree: sign(opaque("A"), 1e-3, gap=6 / degree),
    }
    for name, of_degree in by_degree.items():
        large, small = (seconds(partial(_estimate_of, partial(of_degree, d))) for d in (1e10, 1e3))
        yield Timing(f"Estimate {name}, degree about 10¹⁰", "s", large, "the same at 10³", small)


def _ring_sizes() -> Iterator[Timing]:
    """The slowest of sizes on both sides of every change of method, beside a small one."""

    def job_of(spins: int) -> Job:
        ring = lattices.ising_ring(spins)
        return lambda: estimate(evolve(ring, 10, 1e-3))

    sizes = [1000, 10_000, 30_000, 50_000, 80_000, 10**5, 10**6, 10**9]
    slowest = max(seconds(job_of(spins)) for spins in sizes)
    what = "Estimate a ring's evolution, the slowest of 10³ to 10⁹ spins"
    yield Timing(what, "s", slowest, "the same at 100", seconds(job_of(100)))


def _formula_bounds() -> Iterator[Timing]:
    def job_of(model: Callable[[int], Encoding], sites: int) -> Job:
        hamiltonian = model(sites)
        return lambda: product_formula(hamiltonian, 10, 1e-3).epsilon

    for name, model, odd in (
        ("an Ising ring", lattices.ising_ring, 0),
        ("an odd Heisenberg ring", lattices.heisenberg_ring, 1),
    ):
        large, small = (seconds(job_of(model, sites + odd)) for sites in (10**9, 10**3))
        what = f"Bound a product formula, {name} of about 10⁹ sites"
        yield Timing(what, "s", large, "the same at 10³", small)
    yield from _growth(
        "Bound a product formula, {} Heisenberg spins in random fields",
        partial(job_of, lattices.in_random_fields),
        30,
    )


def _estimate_of(build: Callable[[], Encoding]) -> object:
    return estimate(build())


def _random_labels(count: int, qubits: int) -> list[tuple[str, float]]:
    draw = random.Random(count)
    return [("".join(draw.choices("IXYZ", k=qubits)), draw.uniform(-1, 1)) for _ in range(count)]


def _optimizer() -> Iterator[Timing]:
    def products(count: int) -> Any:
        draw, letters = random.Random(0), [opaque(f"O{k}") for k in range(50)]
        terms = [draw.uniform(-1, 1) * Product(draw.choices(letters, k=3)) for _ in range(count)]
        return _summed(terms).optimize()

    def recurrence() -> object:
        previous, current = Identity(1), opaque("A")
        for _ in range(99):
            previous, current = current, 2 * opaque("A") * current - previous  # type: ignore[assignment]
        return current.optimize()

    for size in (100, 1000):
        yield from _growth(
            "Optimize {} three-factor products", lambda n: partial(products, n), size
        )
    jobs: dict[str, Any] = {
        "a product of 30 two-term sums": lambda: Product(
            [opaque(f"A{k}") + opaque(f"B{k}") for k in range(30)]
        ).optimize(),
        "the Chebyshev recurrence to degree 100": recurrence,
        "sum() of 10,000 oracles": lambda: _summed(
            [k * opaque(f"O{k}") for k in range(10**4)]
        ).optimize(),
        "sum() of 10,000 12-qubit Pauli tensors": lambda: _summed(
            [c * string_program(s) for s, c in _random_labels(10**4, 12)]
        ).optimize(),
    }
    for what, job in jobs.items():
        yield Timing(f"Optimize {what}", "s", seconds(job))


def _summed(terms: list[Encoding]) -> Encoding:
    return sum(terms[1:], terms[0])


def _loading() -> Iterator[Timing]:
    with tempfile.TemporaryDirectory() as folder:

        def job_of(count: int) -> Job:
            path = Path(folder, f"{count}.txt")
            path.write_text("".join(f"{c} {label}\n" for label, c in _random_labels(count, 24)))
            return lambda: estimate(load(path))

        for size in (10**4, 10**5):
            yield from _growth("Load and estimate {} terms", job_of, size)


def _export() -> Iterator[Timing]:
    ours, theirs = chebyshev_seconds(30)
    yield Timing("chebyshev-30 to OpenQASM", "s", ours, "pyqsp, phases alone", theirs)
    yield from _growth(
        "Export {} Pauli terms",
        lambda n: partial(PauliSum(_random_labels(n, 12)).to_qasm, "nam"),
        1000,
    )


def _file(path: Path) -> Iterator[Timing]:
    terms = load(path).terms  # type: ignore[attr-defined]
    theirs = seconds(
        lambda: get_cost_value(in_qualtran.linear_combination(terms), QECGatesCost()), 1
    )
    ours = seconds(lambda: estimate(load(path)))
    yield Timing(
        f"Load and estimate {path.name}", "s", ours, "Qualtran's LinearCombination", theirs
    )
    yield Timing(f"{path.name} to OpenQASM", "s", seconds(lambda: load(path).to_qasm("nam")))


def benchmarks(files: Sequence[Path]) -> list[Callable[[], Iterator[Timing]]]:
    return [
        _phases,
        _function_costs,
        _ring_sizes,
        _formula_bounds,
        _optimizer,
        _loading,
        _export,
        *(partial(_file, p) for p in files),
    ]
