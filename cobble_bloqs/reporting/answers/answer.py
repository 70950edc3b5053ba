"""The answer to a problem: what the command's table and the report's page both say."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.molecular_energy import MolecularEnergy
from cobble_bloqs.algorithms.norm import NormEstimation
from cobble_bloqs.algorithms.solve import Solver
from cobble_bloqs.algorithms.solving.deflation import Deflated
from cobble_bloqs.chemistry.fitting.fit import Fit
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.core.run_counts import run_counts
from cobble_bloqs.costs.estimate import Estimate
from cobble_bloqs.costs.formulas.rounding import with_short_constants
from cobble_bloqs.costs.physical import PhysicalCost
from cobble_bloqs.costs.rotations import odds_moved
from cobble_bloqs.dynamics.equations.decay import Decay
from cobble_bloqs.dynamics.equations.solve_ode import OdeSolver
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.dynamics.light_cone import ConeExpectation
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.gates.t_count import MIXED_FALLBACK, PROTOCOLS
from cobble_bloqs.matrices.states.preparation import unpadded
from cobble_bloqs.operators.methods.transform import Transform
from cobble_bloqs.operators.product import Product
from cobble_bloqs.reporting.answers.kinds import construction_of, fit_of, kind_of, name_of
from cobble_bloqs.reporting.answers.quantities import amount, bound, counted, duration
from cobble_bloqs.reporting.answers.stages import bare, goal_of, roles_of, stages_of
from cobble_bloqs.reporting.model import ALPHA_NEAR_ONE, Cell, Facts, Phrase, listed, shown
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.scalars import is_symbolic, is_zero
from cobble_bloqs.support.sizes import total

Lines = Iterator[tuple[str, str]]
THE_FIT = "the fit"


@attrs.frozen(slots=False)
class Answer(Stored):
    """A problem and its costs.

    Args:
        name: The input, as the user gave it.
        read: The program or molecule that it holds.
        asked: That under its task, before the optimizer.
        program: What was costed.
        amplified: The hardware for α runs in one circuit, if it matters and the model has any.
        cheapest: A line on the cheapest circuit, unless this is it.
        defaults: Sentences on what the command took, where the user gave nothing.
        unfitted: A line on fitted factors, for a molecule's energy that has none.
        synthesis: The protocol for rotations that `cost` was made with.
    """

    name: str
    read: Any
    asked: Any
    program: Any
    cost: Estimate
    hardware: PhysicalCost | None = None
    amplified: PhysicalCost | None = None
    cheapest: str | None = None
    defaults: Sequence[str] = ()
    unfitted: str | None = None
    synthesis: str = MIXED_FALLBACK.name

    @property
    def fit(self) -> Fit | None:
        return fit_of(self.program)

    def on_hardware(self, model: str, factories: int | None) -> "Answer":
        hardware, amplified = self.cost.physical(model, factories=factories), None
        alpha = self.cost.subnormalization
        if alpha > ALPHA_NEAR_ONE and math.isfinite(hardware.hours_with_repetitions):
            amplified = self.cost.physical(model, factories=factories, runs=alpha)
        return attrs.evolve(self, hardware=hardware, amplified=amplified)

    @cached_property
    def _task(self) -> Any:
        """The function or algorithm, unless there is none or the optimizer rewrote it away."""
        node, asked = map(bare, (self.program, self.asked))
        is_task = isinstance(node, MatrixFunction | Algorithm | Decay)
        # A light cone answers an expectation, and signal processing a formula.
        is_same = isinstance(node, type(asked)) or isinstance(asked, ProductFormula)
        return node if is_task and is_same else None

    @cached_property
    def _transform(self) -> Any:
        """The circuit of a function's polynomial. Run counts list the outermost node first."""
        return next((n for n in run_counts(self._task) if isinstance(n, Transform)), None)

    @cached_property
    def calls(self) -> Cell:
        """How often one run calls the task's first operand, or None if we cannot tell."""
        if isinstance(self._task, MatrixFunction):
            return self._transform and run_counts(self._transform)[self._transform.operand]
        if isinstance(self._task, Solver):
            return total(n for v, n in run_counts(self._task).items() if isinstance(v, Deflated))
        if isinstance(self._task, Decay | OdeSolver):
            counts, part = run_counts(self._task), self._task.parts[0]
            return counts.get(unpadded(part), counts.get(part))
        if isinstance(self._task, NormEstimation):  # Its one callee is the column, built anew.
            return list(run_counts(self._task).values())[1]
        return self._task and run_counts(self._task).get(self._task.operands[0])

    @property
    def _roles(self) -> list[str]:
        """Of the task's operands. A script's program may be a function or an algorithm already."""
        return roles_of(self._task, "operand" if self.asked == self.read else "input")

    @property
    def construction(self) -> str:
        """That of the task's first operand, or of the program if there is no task."""
        return construction_of(self.program if self._task is None else self._task.operands[0])

    @property
    def unit(self) -> str:
        return " hartree" if isinstance(self.program, MolecularEnergy) else ""

    @property
    def is_number(self) -> bool:
        return isinstance(self.program, Algorithm) and not isinstance(self.program, StateAlgorithm)

    @property
    def whole_error(self) -> Cell:
        """In a measured number, synthesis changes the odds of an outcome and not its value."""
        synthesis = 0 if self.is_number else self.cost.synthesis_error
        return with_short_constants(total([self.cost.epsilon, synthesis]))

    @property
    def error_parts(self) -> dict[str, Cell]:
        """Where `epsilon` comes from."""
        task, epsilon = self._task, self.cost.epsilon
        if isinstance(bare(self.program), ProductFormula):
            return {"the task": epsilon}
        if task is None:
            return {
                "the encoding" if self.asked == self.read else "the task and the encoding": epsilon
            }
        pairs = zip(self._roles, task.operands, strict=True)
        inexact = [role for role, operand in pairs if not is_zero(operand.epsilon)]
        apart = {"the light cone": task.cone_error} if isinstance(task, ConeExpectation) else {}
        if self.fit:
            apart[THE_FIT] = self.fit.error
        epsilon -= sum(apart.values())
        own = (task.own_error or 0) if inexact else epsilon
        source = f"the {self._roles[0]}'s encoding"
        if inexact not in ([], self._roles[:1]):
            source = " and ".join(f"the {role}" for role in inexact)
        return {"the task": own, **apart, source: epsilon - own}

    def drowns_in(self, error: Cell) -> bool:
        """Whether the zero matrix, or any state, would be within that error too."""
        alpha = self.cost.subnormalization
        return not self.is_number and not is_symbolic(error, alpha) and 0 < alpha <= error

    @property
    def assumptions(self) -> list[str]:
        sentences = [*self.cost.assumptions, *(self.hardware.assumptions if self.hardware else ())]
        return list(dict.fromkeys([*self.defaults, *sentences]))

    def facts(self) -> list[Facts]:
        return [
            Facts("Answer", list(self._headline())),
            Facts("Problem", list(self._problem())),
            Facts("Circuit", list(self._circuit())),
            Facts("Error", list(self._errors())),
        ]

    def _headline(self) -> Lines:
        cost, hardware = self.cost, self.hardware
        gates = amount(cost.total_t_count)
        if cost.repetitions != 1:
            gates += ", in " + counted(cost.repetitions, "run") + " of " + amount(cost.t_count)
        if cost.uncosted_oracles:
            gates += f", without the gates of {', '.join(cost.uncosted_oracles)}"
        yield "T gates in all", gates
        yield "Logical qubits", amount(cost.logical_qubits)
        if hardware:
            model = f"{hardware.model} model, code distance {hardware.code_distance}"
            yield "Physical qubits", f"{amount(hardware.physical_qubits)} ({model})"
            yield "Time", self._time(hardware)
            if self.amplified:
                qubits = counted(self.amplified.physical_qubits, "physical qubit")
                yield "For α runs", f"{qubits}; {self._time(self.amplified)}"
            elif cost.subnormalization > ALPHA_NEAR_ONE:
                yield "For α runs", duration(hardware.hours_with_repetitions)
        if self.fit:
            yield "Fitted factors", "used, so the error is estimated and not bounded"
        elif self.unfitted:
            yield "Fitted factors", self.unfitted
        if self.cheapest:
            yield "Cheapest", self.cheapest
        if not isinstance(self.program, Algorithm):
            alpha = cost.subnormalization
            value = alpha if is_symbolic(alpha) else shown(alpha)
            yield "α", Phrase(value, " (one run applies the matrix / α)")

    def _time(self, hardware: PhysicalCost) -> str:
        time, opaque = duration(hardware.hours), ", ".join(hardware.uncosted_oracles)
        return f"at least {time}, without {opaque}" if opaque else time

    def _problem(self) -> Lines:
        read, asked = self.read, self.asked
        qubits = 2 * read.orbitals if isinstance(read, Molecule) else read.system_bitsize
        yield "Read", kind_of(read) + ", on " + counted(qubits, "qubit")
        plain = "its circuit" if isinstance(asked, Algorithm) else "its block encoding"
        yield "Asked", goal_of(asked) or plain

    def _circuit(self) -> Lines:
        cost, task = self.cost, self._task
        each = "" if cost.repetitions == 1 else " a run"
        if task is None:
            yield "Construction", self.construction
            if self.asked != self.read and isinstance(bare(self.asked), Product):
                yield from stages_of(self.program)
            if self.asked == self.read and cost.queries != 0:
                least = (
                    ""
                    if cost.lower_bound is None
                    else " (lower bound " + bound(cost.lower_bound, up=False) + ")"
                )
                yield "Oracle queries", amount(cost.queries) + ", with each Pauli letter as one"
                yield "Queries × α", amount(cost.total_cost) + least
        else:
            method = kind_of(task)
            if isinstance(task, MatrixFunction) and self._transform:
                method = f"{name_of(self._transform)} of degree " + amount(task.series.degree)
            elif isinstance(task, Decay):
                method = task.construction
            yield "Construction", method
            what, operand = self._roles[0], task.operands[0]
            rest = "" if is_zero(getattr(task, "shift", 0)) else " without its constant"
            alpha = "α = " + amount(operand.alpha) + rest
            yield f"The {what}'s encoding", self.construction + "; " + alpha
            if self.calls is not None:
                in_all = ", " + amount(self.calls * cost.repetitions) + " in all" if each else ""
                yield f"Calls to the {what}", amount(self.calls) + each + in_all
            if isinstance(task, Algorithm):
                yield from stages_of(task)
        by_oracle = self.program.queries(by_oracle=True) if cost.uncosted_oracles else {}
        if opaque := [name for name in cost.uncosted_oracles if name in by_oracle]:
            yield f"Queries{each}", listed(amount(by_oracle[n]) + f" to {n}" for n in opaque)
        gates = {"Toffoli": cost.toffolis, "rotation": cost.rotations, "plain T gate": cost.t_gates}
        yield f"Gates{each}", listed(counted(count, name) for name, count in gates.items())
        if cost.cliffords is not None:
            yield f"Clifford gates{each}", amount(cost.cliffords)
        work = cost.logical_qubits - cost.system_qubits - cost.ancilla_qubits
        qubits = {"system": cost.system_qubits, "ancilla": cost.ancilla_qubits, "work": work}
        yield "Qubits", listed(counted(count, name, name) for name, count in qubits.items())

    def _errors(self) -> Lines:
        cost, program = self.cost, self.program
        whole = bound(self.whole_error) + self.unit
        if self.fit:
            whole += ", in part estimated"
        if self.is_number and program.confidence is None:
            yield "In all", whole + ", root-mean-square"
        elif self.is_number:
            yield "In all", whole
        elif isinstance(program, Algorithm):
            yield "In all", whole + ", as sqrt(1 - fidelity) of a run that succeeds"
        else:
            yield "In all", whole + ", in the spectral norm of the matrix"
        for source, error in self.error_parts.items():
            kind = ", estimated and not bounded" if source == THE_FIT else ""
            yield f"From {source}", bound(error) + self.unit + kind
        synthesis = bound(cost.synthesis_error)
        moved = odds_moved(cost.synthesis_error, PROTOCOLS[self.synthesis])
        odds = "none in the value; it moves the odds of a run by at most " + bound(moved)
        yield "From rotation synthesis", odds if self.is_number else synthesis
        if isinstance(program, Algorithm):
            yield from self._confidence()
        if self.hardware is None:
            yield "Hardware fault", f"not modelled; a run's budget is {amount(cost.error_budget)}"
        else:
            chance = f"a chance of {bound(self.hardware.error)} a run"
            in_all = min(self.hardware.error * cost.repetitions, 1)
            more = "" if cost.repetitions == 1 else f", at most {bound(in_all)} in all"
            yield "Hardware fault", chance + more

    def _confidence(self) -> Lines:
        program, runs = self.program, counted(self.cost.repetitions, "run")
        if program.confidence is None:
            return
        sure = f"{100 * program.confidence:.10g}%"
        if self.is_number:
            given = " with exact gates" + (", if the fit's estimate holds" if self.fit else "")
            yield "Confidence", f"{sure} of being within that error, from " + runs + given
        else:
            chance = bound(program.success_probability, up=False)
            success = f"{sure} of a success in " + runs
            yield "Confidence", success + "; a run's chance is " + chance + " or more"
