"""All the costs of a program in one record."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, cast

import attrs
from qualtran.resource_counting import GateCounts

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.core.assumptions import assumptions
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.operands import operand_of
from cobble_bloqs.core.run_counts import uncosted_queries
from cobble_bloqs.core.settings import require_among
from cobble_bloqs.core.substitution import has_programs, substituted, warn_of_unused
from cobble_bloqs.costs.formulas import tables, text
from cobble_bloqs.costs.formulas.rounding import finished, with_short_constants
from cobble_bloqs.costs.hardware.model import Workload
from cobble_bloqs.costs.lower_bound import lower_bound
from cobble_bloqs.costs.physical import PhysicalCost, machine_table, model_named, physical_cost
from cobble_bloqs.costs.rotations import (
    chosen_synthesis,
    magnification,
    synthesis_assumptions,
    unitary_error,
)
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import (
    BUDGET_SHARE,
    DEFAULT_ERROR_BUDGET,
    MIXED_FALLBACK,
    PROTOCOLS,
    t_count,
    toffolis,
)
from cobble_bloqs.inputs.replacing.task import with_programs
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.checks import as_positive, substitute
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import times, total

if TYPE_CHECKING:
    import pandas as pd

# The hardware models work in floats, which larger counts would overflow.
_MOST_GATES = 10**200
# From `queries` to `uncosted_oracles`, which every release has in this order.
_FIRST_FIELDS = 14


@attrs.frozen(getstate_setstate=False, init=False)
class Estimate(Stored):
    """What `estimate` gives: the costs of one run of a circuit, in numbers or formulas.

    Of the costs, only `total_cost` and `lower_bound` are multiplied by α.

    Attributes:
        queries: The calls of oracles in one run.
        subnormalization: α. The circuit's block is the matrix over α. It is 1 for an algorithm.
        total_cost: Queries × α, or for an algorithm queries × `repetitions`.
        lower_bound: What no exact circuit on black-box oracles beats, or None if we know none.
        epsilon: The error of the matrix, the state or the number, with exact rotations.
        system_qubits: The qubits that the matrix acts on.
        ancilla_qubits: The post-selected qubits, or an algorithm's outcome and ancillas.
        logical_qubits: System, ancilla and work qubits together.
        toffolis: Toffoli, And and controlled-swap gates.
        t_gates: The T gates that appear as such.
        rotations: Rotations by angles that are no multiple of π/4, or are not solved yet.
        t_count: `t_gates`, 4 for each Toffoli, and the synthesis of the rotations.
        error_budget: The chance of error in one run that the hardware may add.
        uncosted_oracles: Opaque oracles without `gates`, which the gate counts leave out.
        synthesis_error: What synthesized rotations add to `epsilon` in one run. By default they
            are drawn at random, and this is a diamond distance of their mixture.
        assumptions: A sentence for each thing that the figures rest on and that we did not check.
        repetitions: The runs that an algorithm needs for its confidence, and 1 for a program.
        total_t_count: `t_count` × `repetitions`.
        cliffords: The Clifford gates of one run, with one to undo each And, and none for the
            synthesis of rotations. None in the formulas of an algorithm.
        FUNCTIONS: The `locals` with which `sympy.sympify` reads the text of every formula.

    Example:
        >>> import cobble_bloqs as cb
        >>> cost = cb.estimate(cb.Basic("A", 2) + 3 * cb.Basic("B", 2))
        >>> cost.queries, cost.subnormalization, cost.total_cost, cost.uncosted_oracles
        (2, 4.0, 8.0, ('A', 'B'))
    """

    FUNCTIONS: ClassVar[dict[str, Any]] = text.FUNCTIONS

    queries: Count
    subnormalization: Scalar
    total_cost: Scalar
    lower_bound: Scalar | None
    epsilon: Scalar
    system_qubits: Count
    ancilla_qubits: Count
    logical_qubits: Count
    toffolis: Count
    t_gates: Count
    rotations: Count
    t_count: Count
    error_budget: Scalar
    uncosted_oracles: tuple[str, ...]
    _program: Node = attrs.field(eq=False, repr=False)
    # Later fields are keyword-only, with defaults, so that calls written for a release still work.
    synthesis_error: Scalar = attrs.field(default=0.0, kw_only=True)
    assumptions: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    repetitions: Count = attrs.field(default=1, kw_only=True)
    total_t_count: Count = attrs.field(
        default=attrs.Factory(lambda self: self.t_count * self.repetitions, takes_self=True),
        kw_only=True,
    )
    cliffords: Count | None = attrs.field(
        default=attrs.Factory(lambda self: _cliffords(self._program), takes_self=True), kw_only=True
    )
    # The arguments of `estimate`, which `subs` passes on.
    _synthesis: str = attrs.field(default=MIXED_FALLBACK.name, repr=False, kw_only=True)
    _asked_synthesis_error: Scalar | None = attrs.field(
        default=None, eq=False, repr=False, kw_only=True
    )

    def __init__(self, *values: Any, **named: Any) -> None:
        """Version 1.0.0 took the program after `uncosted_oracles`, and 1.1.0 two fields later."""
        first, later = values[:_FIRST_FIELDS], values[_FIRST_FIELDS:]
        is_short = len(later) == 1 and isinstance(later[0], Node)
        names = ["synthesis_error", "assumptions", "program", "asked_synthesis_error"]
        if len(later) > len(names):
            raise TypeError(f"Estimate takes at most {_FIRST_FIELDS + len(names)} fields in order.")
        by_name = dict(zip(["program"] if is_short else names, later, strict=False))
        cast(Any, self).__attrs_init__(*first, **by_name, **named)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Format 1 lacks the later fields, which its program gives."""
        current = estimate(state["_program"], state["error_budget"])
        for name, value in (attrs.asdict(current, recurse=False) | state).items():
            object.__setattr__(self, name, value)

    def subs(self, values: Mapping[Any, Any]) -> Estimate:
        """The estimate of the program with values put in for symbols, and programs for oracles.

        Args:
            values: Each key is a symbol, a `Basic`, or the name of either.

        Returns:
            A new `Estimate`, counted afresh with the same settings.
        """
        given: tuple[Scalar, ...] = self.error_budget, self._asked_synthesis_error
        others = [symbol for each in given if is_symbolic(each) for symbol in each.free_symbols]
        if has_programs(values, self._program):
            program, values = with_programs(self._program, values, others)
        else:
            warn_of_unused(values, [*self._program.symbols, *others])
            program = substituted(self._program, values)
        return estimate(
            program, *(substitute(each, values) for each in given), synthesis=self._synthesis
        )

    def physical(
        self,
        model: str = "gidney-fowler",
        *,
        physical_error: float | None = None,
        cycle_time_us: float | None = None,
        runs: float = 1,
        factories: int | None = None,
    ) -> PhysicalCost:
        """Physical qubits and hours on a surface code, at a distance that meets `error_budget`.

        Args:
            model: "gidney-fowler", "cultivation", "active-volume", "beverland", or "azure", which
                needs the `qdk` package.
            physical_error: The error rate of a physical operation, if not the model's 1e-3.
            cycle_time_us: The time of a code cycle in microseconds, if not the model's.
            runs: How often the circuit runs within one coherent computation, as it does under
                amplitude amplification. The runs share `error_budget` and the synthesis error.
            factories: The number of magic-state factories: by default one, or six for
                "cultivation". "azure" takes at most so many. For "active-volume" it is the working
                patches for each logical qubit.

        Returns:
            A record with `physical_qubits`, `hours`, `code_distance`, `factories`, `error` and
            `assumptions`. `hours` covers all of an algorithm's repetitions, and
            `hours_with_repetitions` max(1, α) runs of a program in one coherent circuit.
        """
        work = self._workload(runs)
        hardware = model_named(model, physical_error, cycle_time_us)
        amplified = partial(self._workload, runs, self.subnormalization)
        return physical_cost(
            model,
            hardware,
            work,
            factories=factories,
            amplified=amplified if self.subnormalization > 1 else None,
            repetitions=self.repetitions,
            uncosted_oracles=self.uncosted_oracles,
        )

    def frontier(
        self,
        model: str = "gidney-fowler",
        *,
        physical_error: float | None = None,
        cycle_time_us: float | None = None,
        runs: float = 1,
    ) -> pd.DataFrame:
        """The trade of physical qubits for hours, as the number of magic-state factories varies.

        Args:
            model: The hardware model, as for `physical`.
            physical_error: The error rate of a physical operation, if not the model's.
            cycle_time_us: The time of a code cycle in microseconds, if not the model's.
            runs: How often the circuit runs within one coherent computation.

        Returns:
            A table of the machines that no other beats on both, by rising qubits. Its columns
            `physical_qubits`, `hours`, `factories`, `code_distance` and `error` are as in
            `physical`.
        """
        work = self._workload(runs)
        hardware = model_named(model, physical_error, cycle_time_us)
        return machine_table(hardware, work, self.repetitions)

    def _workload(self, runs: float, factor: float = 1) -> Workload:
        """One circuit of `runs` × `factor` runs."""
        runs = as_positive(runs, "runs")
        error = unitary_error(self._program, self.error_budget, self._asked_synthesis_error)
        if is_symbolic(
            self.t_count, self.logical_qubits, self.subnormalization, self.error_budget, runs
        ):
            raise CobbleError("Physical costs need numbers. Put them in with subs() first.")
        if runs < 1:
            raise CobbleError(f"runs must be at least 1; got {runs}.")
        once, many = self._program.resources.gates, Fraction(runs) * Fraction(factor)
        gates = {kind: math.ceil(many * Fraction(n)) for kind, n in attrs.asdict(once).items()}
        share = self.error_budget * BUDGET_SHARE
        work = Workload(
            self.logical_qubits, GateCounts(**gates), error, share, PROTOCOLS[self._synthesis]
        )
        if work.t_count + work.gates.measurement > _MOST_GATES:
            raise CobbleError("No model can run so many T gates. Optimize or rescale the program.")
        return work

    def to_dict(self) -> dict[str, Any]:
        """The fields in a form that JSON takes.

        Returns:
            A dict by field name. Formulas are text, which `sympy.sympify` reads with
            `locals=Estimate.FUNCTIONS`.
        """
        return {name: _for_json(getattr(self, name)) for name in FIELDS}

    def to_latex(self) -> str:
        """A table with formulas as mathematics, and the assumptions below.

        Returns:
            LaTeX text that needs no package.
        """
        return tables.latex_table(self._figures(), self.assumptions)

    def _figures(self) -> dict[str, Any]:
        figures = {name: getattr(self, name) for name in FIELDS if name != "assumptions"}
        return figures | {"uncosted_oracles": ", ".join(self.uncosted_oracles) or None}

    def _rows(self) -> list[tuple[str, Any]]:
        first, *others = self.assumptions or [None]
        return [*self._figures().items(), ("assumptions", first), *(("", s) for s in others)]

    def __str__(self) -> str:
        return "\n".join(f"{name:17} {tables.plain_cell(value)}" for name, value in self._rows())

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{name}</th>{tables.html_cell(value)}</tr>" for name, value in self._rows()
        )
        return f"<table>{''.join(rows)}</table>"


FIELDS = [field.name for field in attrs.fields(Estimate) if not field.name.startswith("_")]


def costed(what: str, value: object) -> Any:
    return value if isinstance(value, Node) else operand_of(what, value)


def _cliffords(program: Any) -> Count | None:
    """An algorithm's formulas bound only what costs T gates."""
    if not isinstance(program, Node) or (program.symbols and not isinstance(program, Encoding)):
        return None
    return program.resources.gates.clifford


def _for_json(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    return text.formula_text(value) if is_symbolic(value) else value


def estimate(
    A: Node,
    error_budget: Scalar = DEFAULT_ERROR_BUDGET,
    synthesis_error: Scalar | None = None,
    *,
    synthesis: str = MIXED_FALLBACK.name,
) -> Estimate:
    """Count the queries, qubits and gates of a program or an algorithm as it stands.

    It builds no circuit and solves no phase, so it works at any size.

    Args:
        A: The program or algorithm. Call `optimize` first for the costs of its optimized form.
        error_budget: The chance of error in one run. Magic states and stored qubits get a third
            each.
        synthesis_error: The error that synthesized rotations may add to one run, on average over
            their random draws. By default it is α times the last third of `error_budget`, which
            the runs that give one number share. For a matrix or a state from `cheapest`, it is
            the share that was chosen.
        synthesis: The protocol for rotations. "fallback" takes about twice the T gates and
            "unitary" five times, and under those `synthesis_error` is a spectral norm.

    Returns:
        An `Estimate`, in formulas where the program has symbols. Print it for a table.

    Example:
        >>> import cobble_bloqs as cb
        >>> cost = cb.estimate(cb.laplacian(20))
        >>> cost.system_qubits, cost.subnormalization, cost.t_count
        (20, 4.0, 76)
    """
    program: Any = costed("estimate", A)
    require_among("synthesis", synthesis, tuple(PROTOCOLS))
    budget = as_positive(error_budget, "error_budget")
    if not is_symbolic(budget) and budget >= 1:
        raise CobbleError(f"error_budget is a probability and must be below 1; got {budget}.")
    if synthesis_error is not None:
        synthesis_error = as_positive(synthesis_error, "synthesis_error")
    is_program, gates = isinstance(program, Encoding), program.resources.gates
    repetitions = program.repetitions if isinstance(program, Algorithm) else 1
    error = unitary_error(program, budget, synthesis_error)
    added = chosen_synthesis(program) if synthesis_error is None else synthesis_error
    added = with_short_constants(times(error, magnification(program)) if added is None else added)
    figures = {
        "queries": program.queries(),
        "subnormalization": program.subnormalization() if is_program else 1.0,
        "total_cost": program.total_cost() if is_program else program.queries() * repetitions,
        "lower_bound": lower_bound(program) if is_program else None,
        "epsilon": program.epsilon,
        "system_qubits": program.system_bitsize,
        "ancilla_qubits": total(program.register_sizes.values()) - program.system_bitsize,
        "logical_qubits": program.logical_qubits,
        "toffolis": toffolis(gates),
        "t_gates": gates.t,
        "rotations": gates.rotation,
        "t_count": t_count(gates, error, PROTOCOLS[synthesis]),
        "synthesis_error": 0.0 if gates.rotation == 0 else added,
        "repetitions": repetitions,
        "cliffords": _cliffords(program),
    }
    return Estimate(
        **finished(figures, is_fitted=not is_program),
        error_budget=budget,
        uncosted_oracles=tuple(uncosted_queries(program)),
        assumptions=(
            *assumptions(program),
            *synthesis_assumptions(program, added, PROTOCOLS[synthesis]),
        ),
        program=program,
        asked_synthesis_error=synthesis_error,
        synthesis=synthesis,
    )
