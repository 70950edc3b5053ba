"""The ground state."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np
import sympy

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.amplification import Amplification, amplification_within
from cobble_bloqs.algorithms.arguments import (
    STATED_ROUNDING,
    as_error,
    as_overlap,
    as_range,
    further_constant,
    over,
    prepared_by,
    range_promise,
    shown_range,
    without_constant,
)
from cobble_bloqs.algorithms.as_state import as_state
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.ground_space import (
    GroundSpace,
    cheap_ground_space,
    has_false_levels,
    overlap_despite,
    overlap_promise,
    sector_promises,
)
from cobble_bloqs.algorithms.phase_errors import (
    PHASE_FLOOR,
    PHASE_SHARE,
    phase_tolerance,
    with_phase_error,
)
from cobble_bloqs.algorithms.phases.phase_estimation import arc_between
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operand, require_unfitted
from cobble_bloqs.core.substitution import Aside, checked
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.promise import Promise, rounded
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.padding import ZERO_VALUE
from cobble_bloqs.matrices.spectrum import slack_of
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.methods.qsvt import shared_qsvt
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.polynomials.filters import (
    ABOVE_PEAK,
    PeakFilter,
    depth_for,
    filter_order,
    leak_of,
)
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero, readable, settle
from cobble_bloqs.support.sizes import least_where, times, total

# A leak above this filters nothing, and its peak would no longer stand out from its ripples.
_MOST_LEAK = 0.1
# A formula's filter leaks at most 0.005, which `ABOVE_PEAK` covers.
_LEAST_FORMULA_DEPTH = 6


class _Filtering(NamedTuple):
    """The polynomial of the operand, and how its result is amplified.

    Args:
        passed: The least amplitude with which the ground state passes.
    """

    filtered: Encoding
    amplification: Amplification
    passed: Scalar = 1


def _filter_formula(
    low: Scalar, high: Scalar, excited: Scalar, leak_ratio: Scalar
) -> tuple[PeakFilter, Scalar]:
    """A bound on the filter, and on its least value on the bracket over its peak."""
    is_at_edge = _reaches_the_edge(low)
    first, last, beyond = (
        sympy.acos(level) for level in (-1 if is_at_edge else low, high, excited)
    )
    if low == high:
        last = first
    centre = (first + last) / 2
    a = (centre - beyond) / 2
    # Off its centre by a share s of its width, the filter has 1 − √(1 − s²) of its fall.
    at_ends = a if low == high else sympy.sqrt((first - beyond) * (last - beyond)) / 2
    depth = sympy.Max(depth_for(leak_ratio / ABOVE_PEAK), _LEAST_FORMULA_DEPTH)
    peak = PeakFilter(a, filter_order(at_ends, depth), centre)
    if low == high:
        return peak, 1
    # Rounding the order up deepens it by at most 1. At −α its mirror image can double its peak.
    least = sympy.exp((depth + 1) * (1 - a / at_ends))
    return peak, settle(least / 2 if is_at_edge else least)


def _reaches_the_edge(low: Scalar) -> bool:
    return bool(sympy.sympify(low + 1).is_nonpositive)


def _as_gap(value: object) -> Scalar:
    return as_positive(value, "gap")


def _as_energy(value: object) -> tuple[Scalar, Scalar]:
    return as_range(value, "energy")


@attrs.frozen(eq=False, repr=False, slots=False)
class GroundState(StateAlgorithm):
    """A filter that peaks at the ground energy, applied to a state and amplified.

    Args:
        shift: A constant term that was taken out of the operand. `energy` includes it.

    Registers:
        outcome: The ancillas of the filter, and a damping qubit where that is needed.
        ancilla: Those of a starting state that comes from an algorithm.
    """

    operand: Encoding = attrs.field(converter=as_operand)
    column: Encoding = attrs.field(converter=as_operand)
    shift: Scalar
    error: Scalar = attrs.field(converter=as_error)
    overlap: Scalar = attrs.field(converter=as_overlap)
    energy: tuple[Scalar, Scalar] = attrs.field(converter=_as_energy)
    gap: Scalar = attrs.field(converter=_as_gap)

    @cached_property
    def _preparation(self) -> Encoding:
        return prepared_by(self.column, "ground_state")

    @property
    def _turn(self) -> Scalar:
        """How far the operand's error can turn the ground state (Davis and Kahan 1970)."""
        error = self.operand.epsilon
        if not is_symbolic(error, self.gap) and 2 * error >= self.gap:
            raise CobbleError(f"The error {error:.3g} of {brief(self.operand)} closes the gap.")
        return over(error, self.gap - error)

    @cached_property
    def _overlap(self) -> Scalar:
        return overlap_despite(overlap_despite(self.overlap, self._preparation.epsilon), self._turn)

    def _levels(self) -> tuple[Scalar, Scalar, Scalar]:
        """Over α: the ends of the ground energy's bracket, and the lowest excited energy."""
        (low, high), error = self.energy, readable(self.operand.epsilon)
        levels = low - error, high + error, low + self.gap - error
        return tuple(
            over(level - readable(self.shift), self.operand.alpha or 1) for level in levels
        )

    def _filter(self, leak_ratio: Scalar) -> tuple[PeakFilter, Scalar]:
        """The shortest whose leak is within `leak_ratio` of its least value on the bracket."""
        low, high, excited = self._levels()
        if is_symbolic(low, high, excited, leak_ratio):
            return _filter_formula(low, high, excited, leak_ratio)
        if high < -1 - STATED_ROUNDING or low > 1 + STATED_ROUNDING:
            raise CobbleError(
                f"energy is {shown_range(*self.energy)}, but every eigenvalue lies within "
                f"α = {self.operand.alpha:g} of {self.shift:g}. Correct energy."
            )
        lowest, high = (min(max(level, -1.0), 1.0) for level in (low, high))
        reach = arc_between(lowest, high - lowest) / 2
        width = arc_between(lowest, excited - lowest) - reach if excited < 1 else math.pi
        if excited <= high:
            raise CobbleError(
                f"The bracket {shown_range(*self.energy)} of the energy, with the operand's error, "
                "is as wide as the gap. Narrow it with energy() first."
            )
        centre = math.acos(lowest) - reach
        a = math.sin(min(width, centre) / 2) or 1.0

        def meets(order: int) -> bool:
            least = PeakFilter(a, order, centre).least_within(reach)
            return leak_of(a, order) <= min(leak_ratio * least, _MOST_LEAK)

        most = fewest = max(filter_order(a, depth_for(min(2 * leak_ratio, _MOST_LEAK))), 2)
        while not meets(most):
            most *= 2
        order = least_where(meets, fewest, most)
        peak = PeakFilter(a, order, centre)
        return peak, peak.least_within(reach)

    @cached_property
    def _plan(self) -> _Filtering:
        p, error = self._overlap, self.error
        if p == 1 or (not is_symbolic(p, error) and 1 - p <= error**2):
            return _Filtering(Identity(self.system_bitsize), Amplification(0, 1.0))
        error = error * (1 - PHASE_SHARE)
        peak, least = self._filter(error * (p / (1 - p)) ** 0.5 / 2)
        amplitude = least * p**0.5
        if not is_symbolic(amplitude) and amplitude < ZERO_VALUE:
            raise CobbleError("Too little of the state passes the filter. Narrow energy's bracket.")
        request = Request(
            self.operand,
            lambda: peak,
            tolerance=phase_tolerance(self.error * amplitude, peak.degree),
        )
        body = shared_qsvt(request)
        passed = amplitude / body.alpha
        return _Filtering(body, amplification_within(passed, 1.0, self.confidence), passed)

    @property
    def outcome_qubits(self) -> Count:
        return self._plan.filtered.ancilla_bitsize + self._plan.amplification.damping_qubits

    @property
    def success_probability(self) -> Scalar:
        return self._plan.amplification.success

    def with_constant_out(self) -> Any:
        constant, rest = further_constant(self.operand)
        return self.changed(operand=rest, shift=self.shift + constant) if constant else self

    def _find_ancillas(self) -> Count:
        return self._preparation.ancilla_bitsize

    @property
    def _can_stray(self) -> bool:
        """Whether the state's error can lie in padding, which the filter may pass. A column of
        given amplitudes keeps its zeros when it is rounded."""
        return has_false_levels(self.operand) and not isinstance(self.column, Column)

    def _state_tolerance(self) -> tuple[Scalar, bool]:
        return self.overlap**0.5 * (self.error if self._can_stray else 1), False

    def _find_epsilon(self) -> Scalar:
        filtered, amplification, passed = self._plan
        phases = times(2, filtered.epsilon / filtered.alpha, amplification.calls)
        stray = over(self._preparation.epsilon, passed) if self._can_stray else 0
        return total([with_phase_error(self.error, phases), self._turn, stray])

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        calls = self._plan.amplification.calls
        return [(self._plan.filtered, calls), (self._preparation, calls)]

    @cached_property
    def promises(self) -> list[Promise]:
        ground = None if is_symbolic(self.shift) else cheap_ground_space(self.operand)
        slack = slack_of(self.operand) if ground else 0
        lowest = ground and ground.energy + self.shift
        statement = f"the next level lies at least {number(self.gap)} above the ground energy"
        gap = Promise(statement)
        if ground is not None and not is_symbolic(self.gap):
            holds = ground.gap + 2 * slack >= self.gap * (1 - STATED_ROUNDING)
            mend = (
                None
                if holds
                else f"It is {ground.gap:.6g} above. Give gap={rounded(ground.gap, up=False)}."
            )
            gap = Promise(statement, holds, mend)
        return [
            overlap_promise(self.operand, self.column, self.overlap, ground),
            *sector_promises(self.operand, self.column),
            range_promise("energy", "the ground energy", self.energy, lowest, slack),
            gap,
        ]

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        if is_symbolic(*self._levels(), self.error, self._overlap):
            edge = "" if _reaches_the_edge(self._levels()[0]) else " and from that less α"
            yield (
                f"The formulas for {brief(self)} are fitted bounds, for epsilon up to 0.01 and a "
                "gap up to α/4. They take the ground energy's bracket, with the operand's error, "
                f"to be at most half a gap wide, and more than a gap from the constant term{edge}."
                f" {PHASE_FLOOR}"
            )

    def _describe(self, c: Builder) -> None:
        outcome, system = c.registers["outcome"], c.registers["system"]

        def call() -> None:
            self._preparation.apply(c, system, c.registers["ancilla"])
            self._plan.filtered.apply(c, system, outcome)

        self._amplify(c, self._plan.amplification, call)

    def _target(self, matrices: Sequence[np.ndarray]) -> np.ndarray:
        return GroundSpace.of(self.operand, matrices[0]).vectors

    def _result(self, matrices: Sequence[np.ndarray]) -> np.ndarray:
        level = self._target(matrices)
        vector = level @ (level.conj().T @ matrices[1][:, 0])
        return vector / (np.linalg.norm(vector) or 1)

    def assumptions_as_state(self) -> Iterable[str]:
        ground = None if is_symbolic(self.shift) else cheap_ground_space(self.operand)
        if ground is None or ground.vectors.shape[1] > 1:
            yield (
                f"If the lowest level of {brief(self.operand)} is degenerate, the answer is for "
                "some state or mixture within it."
            )

    def _text(self, operands: Sequence[str]) -> str:
        shift = "" if is_zero(self.shift) else f" + {number(self.shift)}"
        return f"ground_state({operands[0]}{shift}, {number(self.error)}, state={operands[1]})"


def ground_state(
    H: Encoding,
    epsilon: Scalar,
    *,
    state: Any,
    overlap: Scalar,
    energy: Any,
    gap: Scalar,
    confidence: float = 0.95,
) -> Algorithm:
    """Prepare the ground state of H, by filtering a state that overlaps it.

    Args:
        H: A Hermitian operand.
        epsilon: The error of the state, as √(1 − fidelity). The error of H comes on top.
        state: The starting state, or an algorithm that leaves it.
        overlap: Promises that its squared overlap with the ground state is at least this.
        energy: Promises the lowest eigenvalue, or that it lies in (low, high).
        gap: Promises that the next level lies at least this much higher.
        confidence: The least probability of success.

    Returns:
        An algorithm for a state, which others can take as theirs.

    Example:
        >>> import cobble_bloqs as cb
        >>> H = cb.PauliSum({"Z": 0.6, "X": 0.8})
        >>> ground = cb.ground_state(H, 1e-3, state=[0, 1], overlap=0.7, energy=-1, gap=2)
        >>> abs(cb.simulate(ground).state).round(1).tolist()
        [0.4, 0.9]
    """
    require_unfitted("ground_state", H)
    column, (shift, rest) = as_state(state, "ground_state"), without_constant("ground_state", H)
    column = fitted_to("ground_state", H, column)
    return checked(
        GroundState(
            rest,
            column,
            shift,
            epsilon,
            overlap,
            energy,
            gap,
            confidence=confidence,
            written=Aside(H),
        ).amplifying_states()
    )
