"""The state along the solution of a linear system."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.amplification import Amplification
from cobble_bloqs.algorithms.arguments import (
    STATED_ROUNDING,
    as_error,
    as_norm,
    as_start,
    over,
    prepared_by,
    range_promise,
    shown_range,
)
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.phase_errors import (
    PHASE_FLOOR,
    PHASE_SHARE,
    phase_tolerance,
    with_phase_error,
)
from cobble_bloqs.algorithms.solving.deflation import Deflated, Guessed
from cobble_bloqs.algorithms.solving.formula import (
    MOST_INHERITED,
    fitted_formula,
    formula_for,
    formula_range,
    guess_count,
)
from cobble_bloqs.algorithms.solving.plan import (
    MOST_GUESS_BITS,
    SolvePlan,
    default_guess_bits,
    solve_plan,
)
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operand, operand_of, require_unfitted
from cobble_bloqs.core.shapes.extents import Axis
from cobble_bloqs.core.substitution import Aside, checked
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.least_singular_value import (
    LOWER_SIGMA_MIN,
    bound_source,
    gap_promise,
    narrowed_gap,
    require_within_alpha,
    singular_value_bound,
)
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.padding import own_block
from cobble_bloqs.matrices.spectrum import (
    TO_CHECK,
    Found,
    least_singular_value,
    matrix_within,
    slack_of,
)
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.methods.qsvt import qsvt
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.polynomials.bounds import rounded
from cobble_bloqs.polynomials.filters import KernelFilter, filter_order
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_fixed_count, as_positive
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, readable, settle
from cobble_bloqs.support.sizes import times, total

# `phase_tolerance` allows for this many filters, over the amplitude that they leave.
_FILTERS_ALLOWED_FOR = 10


def _as_bound(value: object) -> Scalar:
    return as_positive(value, "sigma_min")


def _as_norm(value: object) -> tuple[Scalar, Scalar] | None:
    return None if value is None else as_norm(value)


def _as_guess_bits(value: object) -> int | None:
    bits = None if value is None else as_fixed_count(value, "guess_bits")
    if bits is not None and bits > MOST_GUESS_BITS:
        raise CobbleError(f"guess_bits is at most {MOST_GUESS_BITS}; got {bits}.")
    return bits


@attrs.frozen(eq=False, repr=False, slots=False)
class Solver(StateAlgorithm):
    """A reflection about the kernel of (I − b′b′†)(A ⊕ I), which takes |1⟩b towards |0⟩A⁻¹b.

    b′ is (|0⟩ + t|1⟩)·b for a guess t of the solution's norm. Several guesses are superposed
    and amplified. A projection on the kernel of (I − bb†)A may then refine the result.

    Args:
        guess_bits: For 2^guess_bits guesses, or None for about the fewest queries. Each guess takes
            two rotations a query, so fewer may suit a cheap operand.

    Registers:
        outcome: The qubit of the direct sum, the reflection's ancillas, and the projection's.
        ancilla: The guesses.

    References:
        Dalzell 2024.
    """

    matrix: Encoding = attrs.field(converter=as_operand)
    column: Encoding = attrs.field(converter=as_operand)
    error: Scalar = attrs.field(converter=as_error)
    sigma_min: Scalar = attrs.field(converter=_as_bound)
    norm: tuple[Scalar, Scalar] | None = attrs.field(converter=_as_norm)
    guess_bits: int | None = attrs.field(default=None, converter=_as_guess_bits, kw_only=True)
    bound_from: Aside = attrs.field(default=Aside(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.guess_bits is not None:
            self._check_arguments()  # So that `changed` refuses a number that cannot work.

    @cached_property
    def _preparation(self) -> Encoding:
        return prepared_by(self.column, "solve")

    @cached_property
    def _gap(self) -> Scalar:
        """Over α, the least singular value of the matrix that the circuit holds."""
        require_within_alpha(self.matrix, self.sigma_min, "sigma_min", LOWER_SIGMA_MIN)
        return over(narrowed_gap(self.matrix, self.sigma_min), self.matrix.alpha)

    @cached_property
    def _norms(self) -> tuple[Scalar, Scalar]:
        """The range of ‖A⁻¹b‖ for α = ‖b‖ = 1."""
        most = over(self.matrix.alpha, self.sigma_min)
        if self.norm is None:
            return 1, most
        low, high = (
            over(end, self.column.alpha) * readable(self.matrix.alpha) for end in self.norm
        )
        if is_symbolic(low, high, most):
            return low, high
        if low > most * (1 + STATED_ROUNDING) or high < 1 - STATED_ROUNDING:
            scale = self.column.alpha / self.matrix.alpha
            raise CobbleError(
                f"norm is {shown_range(*self.norm)}, but ‖A⁻¹b‖ lies from ‖b‖/α = {scale:g} to "
                f"‖b‖/sigma_min = {most * scale:g}. Correct norm."
            )
        return min(max(low, 1.0), most), max(min(high, most), 1.0)

    @property
    def sensitivities(self) -> Sequence[Scalar]:
        per_unit = over(1, self._gap)
        return [
            over(per_unit, self.matrix.alpha),
            over(per_unit, self._norms[0] * self.column.alpha),
        ]

    @cached_property
    def _inherited(self) -> Scalar:
        """How far the operands' errors can move the solution, over its norm."""
        errors = zip(self.sensitivities, self.operands, strict=True)
        moved = total(times(factor, operand.epsilon) for factor, operand in errors)
        if not is_symbolic(moved) and moved >= 1:
            raise CobbleError(
                "The errors of A and b can hide the solution. Make them more precise."
            )
        return moved

    @cached_property
    def _ratio(self) -> Scalar:
        return settle(over(*self._norms[::-1]))

    @cached_property
    def _plan(self) -> SolvePlan:
        gap, error, bits = self._gap, self.error * (1 - PHASE_SHARE), self.guess_bits
        if is_symbolic(self._ratio):
            if bits is not None:
                raise CobbleError("guess_bits needs the range of norms in numbers. Use subs().")
            return fitted_formula(self._ratio, error, self.confidence)
        # The reach is half the logarithm of the range of norms, which the operands' errors widen.
        moved = (0, MOST_INHERITED) if is_symbolic(self._inherited) else (self._inherited,) * 2
        least, reach = (math.log(self._ratio) / 2 - math.log1p(-each) for each in moved)
        if bits is None:
            bits = default_guess_bits(reach, self.confidence)
        if is_symbolic(gap, error, self._inherited):
            return formula_for((least, reach), error, self.confidence, bits)
        return solve_plan(reach, error, gap, self.confidence, bits)

    def _filtered(self, operand: Encoding, depth: Scalar, reflects: bool) -> Encoding:
        alpha = self._plan.alpha if reflects else 1.0
        series = KernelFilter(
            self._gap, filter_order(self._gap, depth), reflects, least_alpha=alpha
        )
        filters = (self._plan.calls + 1) * self.amplification
        error = self.error * min(_FILTERS_ALLOWED_FOR / filters, 1)
        tolerance = phase_tolerance(error, series.degree)
        return qsvt(Request(operand, lambda: series, tolerance=tolerance))

    @cached_property
    def _reflection(self) -> Encoding:
        """On the guesses, the qubit of the direct sum, and the system."""
        guesses, (low, high), values = self._plan.guesses, self._norms, None
        if not is_symbolic(low, high):
            values = tuple((math.sqrt(low * high) * np.exp(guesses.logarithms())).tolist())
        wide = DirectSum([self._scaled, Identity(self.system_bitsize)])
        matrix = Tensor([Identity(guesses.bits), wide]) if guesses.bits else wide
        count = guess_count(self._ratio) if is_symbolic(self._ratio) else None
        preparation = Tensor([Guessed(guesses.bits, values, count=count), self._preparation])
        return self._filtered(
            Deflated(matrix, preparation, guesses.bits), self._plan.depths[0], True
        )

    @cached_property
    def _scaled(self) -> Encoding:
        return Sum([self.matrix], [over(1, self.matrix.alpha)])

    @cached_property
    def _projections(self) -> list[Encoding]:
        deflated = Deflated(self._scaled, self._preparation)
        return [self._filtered(deflated, depth, False) for depth in self._plan.depths[1:]]

    @property
    def outcome_qubits(self) -> Count:
        return total(
            [1, *(each.ancilla_bitsize for each in (self._reflection, *self._projections))]
        )

    @property
    def success_probability(self) -> Scalar:
        return self._plan.success

    def expected_queries(self) -> Scalar:
        if is_symbolic(self.queries()):
            return times(rounded(1 / self.success_probability, up=True), self.queries())
        return super().expected_queries()

    @property
    def rows(self) -> Axis:
        return self.matrix.extent.columns

    def _find_ancillas(self) -> Count:
        return self._plan.guesses.bits

    def _find_epsilon(self) -> Scalar:
        errors = [
            self._plan.calls * self._reflection.epsilon / self._reflection.alpha,
            *(p.epsilon for p in self._projections),
        ]
        return total(
            [with_phase_error(self.error, sum(errors) * self.amplification), self._inherited]
        )

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        calls = self._plan.calls
        return [
            (self._preparation, calls),
            (self._reflection, calls),
            *((p, 1) for p in self._projections),
        ]

    @cached_property
    def promises(self) -> list[Promise]:
        found = None if is_symbolic(self.sigma_min) else least_singular_value(self.matrix, TO_CHECK)
        return self.promises_given(found)

    def promises_given(self, found: Found | None) -> list[Promise]:
        promises = [gap_promise(self.matrix, self.sigma_min, found, "sigma_min")]
        if self.norm is not None:
            matrices = [matrix_within(operand, TO_CHECK) for operand in self.operands]
            known = all(matrix is not None for matrix in matrices) and promises[0].is_true
            norm = float(np.linalg.norm(self._solution(matrices))) if known else None
            slack = (norm or 0) * slack_of(self.matrix) / self.sigma_min if known else 0
            promises.append(range_promise("norm", "‖A⁻¹b‖", self.norm, norm, slack))
        return promises

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        if is_symbolic(self._gap, self.error, self._ratio, self._inherited):
            held = formula_range(self._ratio, self._inherited, self.norm is not None)
            yield f"The formulas for {brief(self)} are fitted bounds, for {held}. {PHASE_FLOOR}"

    def _describe(self, c: Builder) -> None:
        outcome, guesses, system = (c.registers[name] for name in ("outcome", "ancilla", "system"))
        size, bits = 1 + self._reflection.ancilla_bitsize, self.ancilla_bitsize

        def call() -> None:
            c.each("h", guesses, bits)
            c.gate("x", outcome[0])
            self._preparation.apply(c, system, outcome)
            self._reflection.apply(c, guesses + outcome[:1] + system, outcome[1:])

        start = guesses + outcome[:size] + system, bits + size + self.system_bitsize
        Amplification(self._plan.calls // 2, 1.0).describe(c, call, (outcome[:size], size), start)
        for projection in self._projections:
            projection.apply(c, system, outcome[size:])

    def _solution(self, matrices: Sequence[Any]) -> np.ndarray:
        block, solution = own_block(self.matrix, matrices[0]), np.zeros(len(matrices[0]), complex)
        own, vector = block.of(matrices[0]), matrices[1][block.rows, 0]
        try:
            solution[block.columns] = np.linalg.solve(own, vector)
        except np.linalg.LinAlgError as error:
            raise CobbleError(f"{brief(self.matrix)} is singular.") from error
        return solution

    def _target(self, matrices: Sequence[np.ndarray]) -> np.ndarray:
        solution = self._solution(matrices)
        return solution[:, None] / np.linalg.norm(solution)

    def _text(self, operands: Sequence[str]) -> str:
        norm = "" if self.norm is None else f", norm={shown_range(*self.norm)}"
        bound = f"sigma_min={number(self.sigma_min)}"
        return f"solve({', '.join(operands)}, {number(self.error)}, {bound}{norm})"


def solve(
    A: Encoding,
    b: Any,
    epsilon: Scalar,
    *,
    kappa: Scalar = None,
    sigma_min: Scalar = None,
    norm: Any = None,
    confidence: float = 0.95,
) -> Algorithm:
    """Solve the linear system A·x = b: prepare the state x/‖x‖.

    Args:
        A: A square operand, which need not be Hermitian. Its error, and b's, come on top.
        b: A state that a unitary prepares.
        epsilon: The error of the state, as √(1 − fidelity).
        kappa: Promises that no singular value lies below α/kappa, with α as it is now.
        sigma_min: Promises that none lies below it. With neither, it is worked out.
        norm: Promises ‖A⁻¹b‖, or that it lies in (low, high). Knowing it saves over half.
        confidence: What `repetitions` are to reach. The plan is made for all of them.

    Returns:
        An algorithm for a state, which others can take as theirs. It is planned for the least
        total cost.

    Example:
        >>> import cobble_bloqs as cb
        >>> solver = cb.solve(cb.diagonal([1, 0.75]), [1, 1], 1e-2, sigma_min=0.75)
        >>> abs(cb.simulate(solver).state).round(1).tolist()
        [0.6, 0.8]
    """
    require_unfitted("solve", A)
    matrix, column = operand_of("solve", A), as_start(b, "solve")
    if matrix.shape[0] != matrix.shape[1]:
        raise CobbleError(f"solve needs a square matrix, and {brief(A)} has the shape {A.shape}.")
    column = fitted_to("solve", matrix, column)
    prepared_by(column, "solve")
    bound, found = singular_value_bound("solve", matrix, kappa, sigma_min)
    source = bound_source(matrix, kappa, sigma_min)
    solver = Solver(matrix, column, epsilon, bound, norm, confidence=confidence, bound_from=source)
    if found is not None:
        vars(solver)["promises"] = solver.promises_given(found)
    return checked(solver)
