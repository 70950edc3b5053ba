"""All the costs of a program in one record."""

from __future__ import annotations

import html
import math
from collections.abc import Mapping
from typing import Any

import attrs
from qualtran.surface_code import AlgorithmSummary

from cobble_bloqs.costs.lower_bound import lower_bound
from cobble_bloqs.costs.physical import PhysicalCost, least_hardware, model_named
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import (
    BUDGET_SHARE,
    DEFAULT_ERROR_BUDGET,
    T_PER_TOFFOLI,
    t_count,
    toffolis,
)
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.operators.operands import operand_of
from cobble_bloqs.operators.structure import uncosted_queries
from cobble_bloqs.polynomials.scalars import Count, Scalar, as_positive, is_symbolic, substitute


@attrs.frozen
class Estimate:
    """The costs of one run of a program's circuit. Only `total_cost` and `lower_bound` include α.

    Attributes:
        total_cost: Queries × α.
        lower_bound: What no exact circuit on black-box oracles beats, or None if we know none.
        epsilon: A bound on the spectral-norm error of α × the block, with exact rotations.
        ancilla_qubits: The post-selected qubits.
        logical_qubits: System, ancilla and work qubits together.
        toffolis: Toffoli, And and controlled-swap gates.
        t_gates: The T gates that appear as such.
        rotations: Rotations by angles that are no multiple of π/4, or are not solved yet.
        t_count: `t_gates`, 4 for each Toffoli, and the synthesis of the rotations.
        error_budget: The chance of error in one run that the hardware may add.
        uncosted_oracles: Opaque oracles without `gates`, which the gate counts leave out.
    """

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
    _program: Encoding = attrs.field(eq=False, repr=False)

    def subs(self, values: Mapping[Any, Any]) -> Estimate:
        """The estimate of the program with values put in for its symbols."""
        return estimate(self._program.subs(values), substitute(self.error_budget, values))

    def physical(
        self,
        model: str = "gidney-fowler",
        *,
        physical_error: float | None = None,
        cycle_time_us: float | None = None,
    ) -> PhysicalCost:
        """Physical qubits and hours on a surface code, at a distance that meets `error_budget`.

        Args:
            model: Qualtran's "gidney-fowler" or "beverland".
            physical_error: The error rate of a physical operation, if not the model's 1e-3.
            cycle_time_us: The time of a code cycle, if not the model's.
        """
        if is_symbolic(self.t_count, self.logical_qubits, self.subnormalization, self.error_budget):
            raise CobbleError("Physical costs need numbers. Put them in with subs() first.")
        synthesized = self.t_count - T_PER_TOFFOLI * self.toffolis
        gates = attrs.evolve(self._program._resources.gates, t=synthesized, rotation=0)
        summary = AlgorithmSummary(n_algo_qubits=self.logical_qubits, n_logical_gates=gates)
        family = model_named(model, physical_error, cycle_time_us)
        distance, hardware = least_hardware(family, summary, self.error_budget * BUDGET_SHARE)
        hours = float(hardware.duration_hr(summary))
        return PhysicalCost(
            model=model,
            code_distance=distance,
            physical_qubits=int(hardware.n_phys_qubits(summary)),
            hours=hours,
            hours_with_repetitions=hours * self.subnormalization,
            error=float(hardware.error(summary)),
            uncosted_oracles=self.uncosted_oracles,
        )

    def to_dict(self) -> dict[str, Any]:
        """The fields in a form that JSON takes, with formulas as strings."""
        fields = attrs.asdict(self, recurse=False, filter=lambda f, _: f.name != "_program")
        fields["uncosted_oracles"] = list(self.uncosted_oracles)
        return {name: _for_json(value) for name, value in fields.items()}

    def _rows(self) -> list[tuple[str, str]]:
        fields = self.to_dict() | {"uncosted_oracles": ", ".join(self.uncosted_oracles) or None}
        return [
            (
                name,
                f"{value:.6g}"
                if isinstance(value, float)
                else "–"
                if value is None
                else str(value),
            )
            for name, value in fields.items()
        ]

    def __str__(self) -> str:
        return "\n".join(f"{name:17} {value}" for name, value in self._rows())

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{name}</th><td>{html.escape(text)}</td></tr>" for name, text in self._rows()
        )
        return f"<table>{''.join(rows)}</table>"


def _for_json(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    return str(value) if is_symbolic(value) else value


def estimate(A: Encoding, error_budget: Scalar = DEFAULT_ERROR_BUDGET) -> Estimate:
    """The costs of a program as it stands. It builds no circuit and solves no phase.

    Args:
        A: The program. Call `optimize` first for the costs of its optimized form.
        error_budget: The chance of error in one run. A third of it pays for rotation synthesis.
    """
    program = operand_of("estimate", A)
    budget = as_positive(error_budget, "error_budget")
    if not is_symbolic(budget) and budget >= 1:
        raise CobbleError(f"error_budget is a probability and must be below 1; got {budget}.")
    gates = program._resources.gates
    return Estimate(
        queries=program.queries(),
        subnormalization=program.subnormalization(),
        total_cost=program.total_cost(),
        lower_bound=lower_bound(program),
        epsilon=program.epsilon,
        system_qubits=program.system_bitsize,
        ancilla_qubits=program.ancilla_qubits(),
        logical_qubits=program._logical_qubits,
        toffolis=toffolis(gates),
        t_gates=gates.t,
        rotations=gates.rotation,
        t_count=t_count(gates, budget),
        error_budget=budget,
        uncosted_oracles=tuple(uncosted_queries(program)),
        program=program,
    )
