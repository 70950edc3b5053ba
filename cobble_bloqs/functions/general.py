"""Any function of a Hermitian matrix."""

import itertools
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

import attrs
import numpy as np
import sympy

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.operands import operand_of, require_unfitted
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.approximation import Approximation, budget
from cobble_bloqs.functions.function import MatrixFunction, is_numeric
from cobble_bloqs.functions.promise import Promise, rounded
from cobble_bloqs.matrices.spectrum import TO_CHECK, eigenvalues_near
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.polynomials.approximations import sampled
from cobble_bloqs.polynomials.approximations.sampled import Interval
from cobble_bloqs.polynomials.lipschitz import most_drift
from cobble_bloqs.polynomials.series import NumericSeries
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Scalar, is_symbolic

# An eigenvalue this close to the domain, beside α, is in it but for rounding.
_DOMAIN_ROUNDING = 1e-12
# Four real parts, each as large as a polynomial may get off its domain, with their margin.
_MOST_ALPHA = 4.1 * sampled.OFF_DOMAIN_BOUND


@attrs.frozen
class ScalarFunction(Stored):
    """A callable or a sympy expression in one symbol, made to take arrays."""

    source: Any

    def __call__(self, x: np.ndarray) -> np.ndarray:
        function = _lambdified(self.source) if isinstance(self.source, sympy.Expr) else self.source
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                values = np.asarray(function(x.copy()), complex)
            except Exception:  # It takes one number at a time, or fails at some.
                values = np.empty(0)
            if values.shape != x.shape:
                values = np.array([self._at(function, point) for point in x.tolist()], complex)
        if not np.isfinite(values).all():
            raise CobbleError(
                f"The function is not finite at {x[~np.isfinite(values)][0]:.6g}. "
                "Give a domain that avoids that point."
            )
        return values if values.imag.any() else values.real

    @staticmethod
    def _at(function: Callable[[float], Any], point: float) -> complex:
        try:
            return complex(function(point))
        except (ArithmeticError, NameError, TypeError, ValueError) as error:
            raise CobbleError(
                f"The function fails at {point:.6g}: {error}. Give a domain that avoids that point."
            ) from error

    def __str__(self) -> str:
        return getattr(self.source, "__name__", None) or brief(self.source)


@lru_cache(maxsize=64)
def _lambdified(expression: sympy.Expr) -> Callable[[Any], Any]:
    return sympy.lambdify(list(expression.free_symbols) or [sympy.Dummy()], expression)


def _nearest(values: np.ndarray, domain: Sequence[Interval], alpha: float) -> np.ndarray:
    """The closest points of the domain."""
    options = np.array([np.clip(np.clip(values, -alpha, alpha), *each) for each in domain])
    return options[abs(options - values).argmin(axis=0), np.arange(len(values))]


@attrs.frozen
class _Scaled:
    """x ↦ f(αx), which keeps rounding from leading off the domain."""

    function: ScalarFunction
    domain: tuple[Interval, ...]
    alpha: float

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.function(_nearest(self.alpha * x, self.domain, self.alpha))


@lru_cache(maxsize=64)
def _approximated(
    f: _Scaled, intervals: tuple[Interval, ...], error: float, _samples: int
) -> Approximation:
    """A hash of f's samples is in the key, as a callable may read a variable that has changed."""
    size = _MOST_ALPHA * (sampled.largest_value(f, intervals) + error)
    truncation, _ = budget(error, size, 0)
    series = NumericSeries(sampled.approximate(f, intervals, truncation))
    return Approximation(series, truncation, budget(error, size, series.degree)[1])


@attrs.frozen(eq=False, repr=False, slots=False)
class GeneralFunction(MatrixFunction):
    """f(H), given that the eigenvalues lie in the intervals of `domain`."""

    function: ScalarFunction
    domain: tuple[Interval, ...]
    # f was real on its domain when the node was made. The type must not change with α.
    real: bool

    def _intervals(self) -> list[Interval]:
        """The domain within [−α, α], scaled to [−1, 1]."""
        alpha = self.operand.alpha or 1
        clipped = [(max(low / alpha, -1), min(high / alpha, 1)) for low, high in self.domain]
        if not any(low <= high for low, high in clipped):
            raise CobbleError(f"The domain lies outside [−α, α] for α = {alpha:g}. Widen it.")
        return [(low, high) for low, high in clipped if low <= high]

    @property
    def _scaled(self) -> _Scaled:
        return _Scaled(self.function, self.domain, self.operand.alpha)

    def _approximate(self, error: Scalar) -> Approximation:
        if not is_numeric(self):
            raise CobbleError(
                "matrix_function has no closed-form cost. Put numbers in with subs()."
            )
        intervals = tuple(self._intervals())
        samples = hash(sampled.first_values(self._scaled, intervals).tobytes())
        return _approximated(self._scaled, intervals, error, samples)

    def _inherited_error(self, error: Scalar) -> Scalar:
        by_terms = super()._inherited_error(error)
        if is_symbolic(error, self.system_bitsize):
            return by_terms
        # Unless the block is Hermitian, each parity moves on its own, in twice the dimension.
        signs = [1] if self.operand.is_self_inverse() else [1, -1]
        domain, error = self._intervals(), error / self.operand.alpha
        ends = [sorted([s * low, s * high]) for s in signs for low, high in domain]
        reached = [(low - error, high + error) for low, high in ends]
        series = self.series.coefficients_of()
        slope, size = sampled.slope_and_half_range(self._scaled, domain, series, reached)
        dimension = len(signs) * 2**self.system_bitsize
        return min(by_terms, len(signs) * most_drift(slope, size, error, dimension))

    def _check_arguments(self) -> None:
        if is_numeric(self):
            self._intervals()

    @cached_property
    def promises(self) -> list[Promise]:
        alpha = math.inf if is_symbolic(self.operand.alpha) else self.operand.alpha
        if any(low <= -alpha and alpha <= high for low, high in self.domain):
            return []
        shown = " or ".join(f"[{low:.6g}, {high:.6g}]" for low, high in self.domain)
        statement = f"the eigenvalues of {brief(self.operand)} lie in {shown}"
        # Where a hole holds an eigenvalue, the one nearest to its middle lies in it.
        holes = [(a[1] + b[0]) / 2 for a, b in itertools.pairwise(self.domain)]
        found = eigenvalues_near(self.operand, [-alpha, alpha, *holes], TO_CHECK)
        if found is None:
            return [Promise(statement)]
        misses = abs(self._nearest_promised(found.values) - found.values)
        if misses.max() <= found.slack + _DOMAIN_ROUNDING * alpha:
            return [Promise(statement, found.is_complete)]
        low, high = rounded(found.values.min(), up=False), rounded(found.values.max(), up=True)
        correction = (
            f"One is {found.values[misses.argmax()]:.6g}, and they span ({low}, {high}). Widen the "
            "domain. As it is, the stated epsilon does not hold."
        )
        return [Promise(statement, correction=correction)]

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        yield f"The error of {brief(self)} is measured on samples of the function, not proved."

    def _find_hermitian(self) -> bool:
        return self.real

    def _nearest_promised(self, values: np.ndarray) -> np.ndarray:
        return _nearest(values, self.domain, self.operand.alpha)

    def _promised(self, values: np.ndarray) -> np.ndarray:
        return abs(self._nearest_promised(values) - values) <= _DOMAIN_ROUNDING * self.operand.alpha

    def _function(self, values: np.ndarray) -> np.ndarray:
        # Rounding may put a value just outside the domain, where f may not exist.
        nearest = np.where(self._promised(values), self._nearest_promised(values), values)
        return self.function(nearest)

    def _text(self, operands: Sequence[str]) -> str:
        return f"matrix_function({operands[0]}, {self.function}, {self.error})"


def _scalar_function(f: Any) -> ScalarFunction:
    if isinstance(f, sympy.FunctionClass | sympy.Lambda):
        f = f(sympy.Symbol("x"))
    if isinstance(f, sympy.Expr) and len(f.free_symbols) > 1:
        raise CobbleError(f"f must have one free symbol, but {f} has several. Substitute the rest.")
    if not isinstance(f, sympy.Expr) and not callable(f):
        raise CobbleError(f"f must be a callable or a sympy expression, not {brief(f)}.")
    try:
        hash(f)
    except TypeError:
        return ScalarFunction(f.__call__)
    return ScalarFunction(f)


def _domain(domain: Any) -> tuple[Interval, ...]:
    try:
        pairs = np.array([-np.inf, np.inf] if domain is None else domain, float).reshape(-1, 2)
    except (TypeError, ValueError):
        pairs = np.empty((0, 2))
    if not len(pairs) or not (pairs[:, 0] < pairs[:, 1]).all():
        raise CobbleError(f"domain must be (low, high) or a list of such pairs, not {domain!r}.")
    merged: list[Interval] = []
    for low, high in sorted(pairs.tolist()):
        if merged and low <= merged[-1][1]:
            low, high = merged[-1][0], max(high, merged.pop()[1])
        merged.append((low, high))
    return tuple(merged)


def matrix_function(H: Encoding, f: Any, epsilon: Scalar, *, domain: Any = None) -> Encoding:
    """Any function of a Hermitian matrix: f(H), within `epsilon` in the spectral norm.

    It is a polynomial that fits f on the domain. α is at least about the largest |f| there. It
    adds up to three ancillas to those of H, and at most one if the fit is real and even or odd.

    Args:
        H: A Hermitian operand.
        f: A Python callable, or a sympy expression in one symbol. Its values may be complex.
        epsilon: The error of truncation and phases. The error of H comes on top.
        domain: Promises that the eigenvalues lie in (low, high), or in one of a list of such
            intervals. By default it is [−α, α], with the α of H.

    Returns:
        A program for f(H).

    Example:
        >>> import cobble_bloqs as cb
        >>> import numpy as np
        >>> M = cb.matrix_function(cb.diagonal([1, -0.5]), np.exp, epsilon=1e-6)
        >>> M.to_matrix().diagonal().real.round(3).tolist()
        [2.718, 0.607]
    """
    require_unfitted("matrix_function", H)
    require_hermitian("matrix_function", operand_of("matrix_function", H))
    node: Any = GeneralFunction(H, epsilon, _scalar_function(f), _domain(domain), real=False)
    if is_numeric(node):
        node = node._sharing(attrs.evolve(node, real=node.series.is_real), "_approximation")
    return checked(node)
