"""How fast a product of powers and logarithms grows, as several symbols grow independently."""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import sympy

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.matrices.lattices.folds import extra_swaps
from cobble_bloqs.matrices.lattices.uniform import has_odd_factor, odd_log2, odd_part_zeros
from cobble_bloqs.polynomials.symbolic import PolynomialNorm
from cobble_bloqs.support.sizes import ceil_log2

# For each symbol x, the powers of eˣ, x, log x, log log x and log log log x.
Order: TypeAlias = tuple[tuple[sympy.Expr, ...], ...]
_SCALES = 5
_BOUNDED = (has_odd_factor, sympy.sin, sympy.cos, sympy.frac, sympy.sign)


class Growth(NamedTuple):
    """Up to constants, a size is at most the sum of `upper`, and at least each of `lower`."""

    upper: list[Order]
    lower: list[Order]


def _signs(a: Order, b: Order) -> set[int | None]:
    """For each symbol, whether a grows faster (1) or slower (−1) than b. None is unknown."""
    return set(map(_sign, a, b))


def _sign(a: Sequence[sympy.Expr], b: Sequence[sympy.Expr]) -> int | None:
    for gap in (p - q for p, q in zip(a, b, strict=True)):
        if not gap.is_zero:
            return 1 if gap.is_positive else -1 if gap.is_negative else None
    return 0


def is_slower(a: Order, b: Order) -> bool:
    return _signs(a, b) - {0} == {-1}


def vanishes_beside(small: Growth, large: Iterable[Growth]) -> bool:
    lower = [order for each in large for order in each.lower]
    return all(any(is_slower(a, b) for b in lower) for a in small.upper)


def _times(a: Order, b: Order) -> Order:
    return tuple(tuple(map(sympy.Add, p, q)) for p, q in zip(a, b, strict=True))


def _raised(a: Order, power: sympy.Expr) -> Order:
    return tuple(tuple(p * power for p in powers) for powers in a)


class Scales:
    """The growth of formulas in these symbols, whose sums hold only their leading terms."""

    def __init__(self, large: Sequence[sympy.Symbol]) -> None:
        self.large = large
        self.one: Order = ((sympy.S.Zero,) * _SCALES,) * len(large)
        self.constant = Growth([self.one], [self.one])

    def _unit(self, which: int, scale: int) -> Order:
        if scale >= _SCALES:
            raise CobbleError("leading takes logarithms nested at most three deep.")
        powers = tuple(sympy.Integer(k == scale) for k in range(_SCALES))
        return (*self.one[:which], powers, *self.one[which + 1 :])

    def of(self, f: sympy.Expr) -> Growth:
        if not f.has(*self.large):
            return self.constant
        if f.is_Symbol:
            return Growth(*[[self._unit(self.large.index(f), 1)]] * 2)
        if isinstance(f, sympy.Add | sympy.Max | sympy.Abs):
            return self._sum(f.args)
        if f.is_Mul:
            first, rest = map(self.of, f.as_two_terms())
            pairs = (itertools.product(a, b) for a, b in zip(first, rest, strict=True))
            return Growth(*([*{_times(a, b) for a, b in each}] for each in pairs))
        if f.is_Pow or isinstance(f, sympy.exp):
            return self._power(f)
        if isinstance(f, sympy.log):
            return self._log(f.args[0])
        if isinstance(f, sympy.ceiling | sympy.floor):
            upper, lower = self.of(f.args[0])
            return Growth([*upper, self.one], [o for o in lower if is_slower(self.one, o)])
        if isinstance(f, sympy.Min):
            return Growth(self.of(f.args[0]).upper, [])
        if isinstance(f, sympy.Piecewise):
            cases = [self.of(value) for value, _ in f.args]
            shared = set.intersection(*(set(case.lower) for case in cases))
            return Growth([order for case in cases for order in case.upper], [*shared])
        if isinstance(f, PolynomialNorm):
            return self._sum([c * f.args[0] ** j for j, c in enumerate(f.args[1:]) if c != 0])
        # These swing between zero and a bound, so they can only be outgrown.
        if isinstance(f, _BOUNDED) or isinstance(f, extra_swaps) and f.args[2] in (1, 2):
            return Growth([self.one], [])
        if isinstance(f, odd_log2 | odd_part_zeros | extra_swaps | ceil_log2):
            return Growth([*self._log(f.args[0]).upper, self.one], [])
        if isinstance(f, sympy.Mod):
            return Growth(self.of(f.args[1]).upper, [])
        raise CobbleError(f"leading does not know how {brief(f)} grows.")

    def _sum(self, terms: Sequence[sympy.Expr]) -> Growth:
        parts = [self.of(term) for term in terms]
        return Growth([o for p in parts for o in p.upper], [o for p in parts for o in p.lower])

    def _power(self, f: sympy.Expr) -> Growth:
        base, power = f.as_base_exp()
        if power.has(*self.large):
            return Growth(*[[self._exponential(f)]] * 2)
        upper, lower = ([_raised(order, power) for order in each] for each in self.of(base))
        if power.is_positive or len({*upper, *lower}) == 1 and lower:
            return Growth(upper, lower)
        if power.is_negative and lower:
            return Growth(lower[:1], [])
        raise CobbleError(f"leading does not know how {brief(f)} grows.")

    def _exponential(self, f: sympy.Expr) -> Order:
        """Rounding an exponent changes the power by a bounded factor."""
        base, power = f.as_base_exp()
        power = power.replace(ceil_log2, lambda n: sympy.log(n, 2))
        power = power.replace(
            lambda part: isinstance(part, sympy.ceiling | sympy.floor), lambda part: part.args[0]
        )
        scales = {x: self._unit(k, 0) for k, x in enumerate(self.large)}
        scales |= {sympy.log(x): self._unit(k, 1) for k, x in enumerate(self.large)}
        order = self.one
        for term in sympy.Add.make_args((power * sympy.log(base)).expand()):
            rate, scale = term.as_independent(*self.large, as_Add=False)
            if scale != 1 and scale not in scales:
                raise CobbleError(f"leading does not know how {brief(f)} grows.")
            order = _times(order, _raised(scales.get(scale, self.one), rate))
        return order

    def _log(self, f: sympy.Expr) -> Growth:
        inner = self.of(f)
        rising = [order for order in inner.lower if _signs(order, self.one) <= {0, 1}]
        return Growth(self._logs([*inner.upper, *inner.lower]) or [self.one], self._logs(rising))

    def _logs(self, orders: Iterable[Order]) -> list[Order]:
        return [
            self._unit(which, 1 + next(k for k, p in enumerate(powers) if p != 0))
            for order in orders
            for which, powers in enumerate(order)
            if any(p != 0 for p in powers)
        ]
