"""exp(−iHt) as a product of the exponentials of its parts."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any

import attrs
import sympy

from cobble_bloqs.core.assumptions import assumptions
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import operand_of
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.core.substitution import Given, checked, substituted
from cobble_bloqs.dynamics.formulas.exact import exact_evolution
from cobble_bloqs.dynamics.formulas.phasing import phase
from cobble_bloqs.dynamics.formulas.schedules import CLOCK, integral
from cobble_bloqs.dynamics.formulas.schemes import (
    BEST_SCHEMES,
    CLOCK_PART,
    MOST_ORDER,
    Stage,
    in_turn,
    suzuki,
)
from cobble_bloqs.dynamics.formulas.splitting import Splitting, splitting_of
from cobble_bloqs.dynamics.formulas.steps import Steps, fewest_steps, given_steps
from cobble_bloqs.dynamics.formulas.system import system_of
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wire
from cobble_bloqs.matrices.padding import has_padding
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_count, as_fixed_count, as_positive, as_real
from cobble_bloqs.support.scalars import Count, Scalar, is_real, is_symbolic, is_zero

# A schedule's fit takes at most this share of the error. That costs 1% more steps, and no gate
# hangs on the fit's degree.
_FIT_SHARE = 2**-4
# With the steps given there is no error to share, so the fit is to about round-off.
_FINEST_FIT = 1e-10


def _as_t(value: object) -> Scalar:
    return as_real(value, "t")


def _as_error(value: object) -> Scalar | None:
    return None if value is None else as_positive(value, "epsilon")


def _as_order(value: object) -> int | None:
    order = None if value is None else as_fixed_count(value, "order", least=1)
    if order is not None and (order > MOST_ORDER or (order > 1 and order % 2)):
        raise CobbleError(f"order is 1, or even and at most {MOST_ORDER}; got {order}.")
    return order


def _as_steps(value: object) -> Count | None:
    return None if value is None else as_count(value, "steps", 1)


def _as_batch(value: object) -> int | None:
    return None if value is None else as_fixed_count(value, "batch", least=1)


@attrs.frozen(eq=False, repr=False, slots=False)
class ProductFormula(Encoding):
    """A unitary with α = 1 and no ancilla, which makes no query. See `product_formula`.

    Args:
        batch: The most strings of one angle that are counted together, or None for all. Fewer take
            fewer qubits and more rotations, and 1 is a rotation for each string.
    """

    hamiltonian: Given
    t: Scalar = attrs.field(converter=_as_t)
    error: Scalar | None = attrs.field(converter=_as_error)
    order: int | None = attrs.field(default=None, converter=_as_order)
    steps: Count | None = attrs.field(default=None, converter=_as_steps)
    batch: int | None = attrs.field(default=None, converter=_as_batch, kw_only=True)

    @property
    def has_schedule(self) -> bool:
        return CLOCK in self.hamiltonian.program.symbols

    @cached_property
    def splitting(self) -> Splitting:
        if not self.has_schedule:
            return splitting_of(self.hamiltonian.program, 1, 0)
        if is_symbolic(self.error):
            raise CobbleError("A schedule is fitted to epsilon, which so must be a number.")
        # In steps of 16, so that a search through errors shares its bounds.
        tolerance = self.error and 16.0 ** math.floor(math.log(self.error * _FIT_SHARE, 16))
        return splitting_of(self.hamiltonian.program, self.t, tolerance or _FINEST_FIT)

    @cached_property
    def plan(self) -> Steps:
        schemes = BEST_SCHEMES if self.order is None else (suzuki(self.order),)
        if self.error is None:
            return given_steps(self.splitting, schemes[0], self.t, self.steps)
        return fewest_steps(self.splitting, schemes, self.t, self.error)

    def _check_arguments(self) -> None:
        _ = self.plan

    @property
    def construction(self) -> str:
        batches = "" if self.batch is None else f", in batches of {self.batch}"
        steps = f"{self.plan.count} step{'s' * (self.plan.count != 1)}"
        return f"{steps} of {self.plan.scheme.name}{batches}"

    @property
    def is_padded(self) -> bool:
        return has_padding(self.hamiltonian.program)

    def _find_width(self) -> Count:
        return self.hamiltonian.program.system_bitsize

    def _find_extent(self) -> Extent:
        return self.hamiltonian.program.extent._replace(elastic=False)

    def _find_ancillas(self) -> Count:
        return 0

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        # The bound moves in jumps with the steps, and a larger task splits its error smoothly.
        return self.plan.error if self.error is None or is_zero(self.plan.error) else self.error

    def _find_hermitian(self) -> bool:
        return False

    def _own_assumptions(self) -> Iterable[str]:
        yield from assumptions(self.hamiltonian.program)
        if self.splitting.schedules.error:
            yield (
                "A schedule is fitted by a polynomial. The error of that fit, "
                f"{self.splitting.schedules.error:.2g}, is sampled and not proved."
            )
        if is_symbolic(self.plan.count) and self.error is not None:
            yield f"The formulas for {brief(self)} hold for α·t/epsilon up to 10¹²."
        if is_symbolic(self.system_bitsize):
            least = self.splitting.least_length
            yield f"The formulas for {brief(self)} hold for lengths of at least {least}."

    def _describe(self, c: Builder) -> None:
        plan, control = self.plan, c.control
        # A constant, symmetric formula reads the same backwards. With the control off, its second
        # half has its angles negated and undoes the first, so no rotation needs the control.
        in_halves = (
            control is not None
            and plan.scheme.is_symmetric
            and self.splitting.schedules.are_constant
        )
        if c.counting:
            self._count(c, in_halves)
            return
        c.solved(tuple)  # All angles are paid for as generic.
        stages = in_turn(
            plan.stages, plan.count if in_halves else plan.passes, plan.scheme.is_symmetric
        )
        if not in_halves:
            left_out = self._list(c, stages, partial(_turn, c, control, None))
        else:
            left_out = self._list(c, stages, partial(_turn, c, None, None))
            with c.negated(control):
                left_out += self._list(c, stages[::-1], partial(_turn, c, None, control))
        c.rotate("gphase", -left_out - integral(self.splitting.system.constant, self.t))

    def _list(self, c: Builder, stages: Sequence[Stage], turn: Any) -> float:
        """It leaves out a global phase exp(−ix), and returns x."""
        splitting, count, left_out, clock = self.splitting, self.plan.count, 0.0, 0.0
        groups = splitting.groups(splitting.system.every_term(), self.batch)
        with c.under(None):
            for part, share in stages:
                if part == CLOCK_PART:
                    clock += share / count
                    continue
                shapes = splitting.schedules.at(clock)
                for group in groups[part]:
                    angle = float(group.size * shapes[group.shape]) * share * self.t / count
                    system = c.registers["system"]
                    left_out += angle * phase(c, system, group, self.batch, partial(turn, angle))
        return left_out

    def _count(self, c: Builder, in_halves: bool) -> None:
        plan, control, counts = self.plan, c.control, self.splitting.counts(self.batch)
        if in_halves:
            turns = [partial(_turn, c, None, negator) for negator in (None, control)]
            with c.negated(control):
                pass
        else:
            turns = [partial(_turn, c, control, None)]
        for part, runs in plan.runs(plan.count if in_halves else plan.passes).items():
            gates, rotations, work = counts[part]
            for turn in turns:
                with c.under(None), c.work(work):
                    with c.part("counting equal angles") if work != 0 else nullcontext():
                        for gate, times in gates.items():
                            for _ in c.repeat(runs * times):
                                c.emit(gate, ANYWHERE)
                    for _ in c.repeat(runs * rotations):
                        turn(None, 1, ANYWHERE)
        c.rotate("gphase", None)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return exact_evolution(system_of(self.hamiltonian.program), self.system_bitsize, self.t)

    def _text(self, operands: Sequence[str]) -> str:
        error = "" if self.error is None else f", {number(self.error)}"
        given = {"order": self.order, "steps": self.steps}
        options = "".join(f", {name}={value}" for name, value in given.items() if value is not None)
        hamiltonian = brief(self.hamiltonian.program, 200).replace(CLOCK.name, "time")
        return f"product_formula({hamiltonian}, {number(self.t)}{error}{options})"


def _turn(
    c: Builder, control: Wire, negator: Wire, angle: float | None, multiple: float, wire: Wire
) -> None:
    """rz under a control, or with its angle negated where another wire is set."""

    def negate() -> None:
        if negator is not None:
            c.gate("cx", negator, wire)

    with c.conjugated(negate), c.under(control):
        c.rotate("rz", None if angle is None else angle * multiple, wire)


def product_formula(
    H: Encoding,
    t: Scalar,
    epsilon: Scalar | None = None,
    *,
    order: int | None = None,
    steps: Count | None = None,
    time: sympy.Symbol | None = None,
) -> Encoding:
    """The time evolution exp(−iHt) by a Trotter–Suzuki product formula.

    It has α = 1, no ancilla, and a proved bound as its `epsilon`.

    Args:
        H: Pauli terms with real weights, a `lattice_sum` of those, or a sum of both.
        t: The time, of either sign.
        epsilon: The most error in the spectral norm. We take the formula and the steps.
        order: Of Suzuki's formula: 1, or even.
        steps: With `order` and in place of `epsilon`, their number.
        time: A symbol in the weights of H that runs from 0 to t.

    Returns:
        A program. Strings of equal angle share their rotations; `.changed(batch=1)` has one each.

    Example:
        >>> import cobble_bloqs as cb
        >>> ring = cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": -0.7}), shape=4, window=2)
        >>> evolution = cb.product_formula(ring, t=0.5, epsilon=1e-2)
        >>> evolution.verify() <= evolution.epsilon <= 1e-2
        True
    """
    hamiltonian = operand_of("product_formula", H)
    if (epsilon is None) == (steps is None) or (steps is not None and order is None):
        raise CobbleError("product_formula takes either epsilon, or order and steps.")
    if time is not None:
        if not (named := [s for s in hamiltonian.symbols if str(time) == s.name]):
            raise CobbleError(f"time is {brief(time)}, which is no symbol of {brief(H)}.")
        if is_symbolic(t) and t.has(*named):
            raise CobbleError(f"{time} runs from 0 to t, so t cannot hold it.")
        hamiltonian = substituted(hamiltonian, dict.fromkeys(named, CLOCK), warn=False)
    system = system_of(hamiltonian)
    if is_real(system.constant) is False:
        raise CobbleError(f"product_formula needs a Hermitian matrix, and {brief(H)} is not one.")
    free = {
        s for term in system.terms if is_symbolic(term.weight) for s in term.weight.free_symbols
    }
    if names := sorted(map(str, free - {CLOCK})):
        raise CobbleError(
            f"The bound needs the weights in numbers. Put those in for {', '.join(names)} with "
            "subs(), or name the symbol of a schedule with time=."
        )
    return checked(ProductFormula(Given(hamiltonian, (CLOCK,)), t, epsilon, order, steps))
