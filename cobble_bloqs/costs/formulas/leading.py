"""The terms of a formula that remain as some of its symbols grow."""

from collections.abc import Sequence
from typing import Any

import sympy

from cobble_bloqs.costs.formulas.growth import Scales, vanishes_beside
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.polynomials import bounds
from cobble_bloqs.polynomials.symbolic import PolynomialNorm
from cobble_bloqs.support.scalars import Scalar, is_scalar, is_symbolic, settle
from cobble_bloqs.support.sizes import ceil_log2


def leading(formula: Scalar, *large: Any) -> Scalar:
    """The leading terms of a cost formula, with their constants, as each of `large` grows.

    Args:
        formula: A sympy expression, such as a field of an `Estimate`.
        large: Symbols, or one over a symbol for one that shrinks. They grow independently, so a
            term stays unless another outgrows it at all rates. Other symbols are held fixed.

    Returns:
        A formula whose ratio to the given one tends to 1, but that floats are rounded up to four
        digits. It is no upper bound.

    Example:
        >>> import cobble_bloqs as cb, sympy
        >>> t, e = sympy.symbols("t e", positive=True)
        >>> cb.leading(sympy.ceiling(3 * t + sympy.sqrt(t) + sympy.log(1 + 2 / e)), t, 1 / e)
        3*t + log(1/e)
    """
    if not is_scalar(formula):
        raise CobbleError(
            f"leading takes a formula, such as an estimate's t_count; got {brief(formula)}."
        )
    powers = _powers(large)
    if not is_symbolic(formula):
        return formula
    # As in `subs`, a symbol is known by its name.
    symbols = sorted((s for s in formula.free_symbols if s.name in powers), key=str)
    if not symbols:
        return formula
    grown = {s: sympy.Dummy(str(s ** powers[s.name]), positive=True) for s in symbols}
    inner = formula.xreplace({s: x ** powers[s.name] for s, x in grown.items()})
    found = _Leader([*grown.values()]).of(inner)
    return settle(_short(found).xreplace({x: s ** powers[s.name] for s, x in grown.items()}))


def _powers(large: Sequence[Any]) -> dict[str, int]:
    if not large:
        raise CobbleError("Say what grows, as in leading(formula, t, 1 / epsilon).")
    powers: dict[str, int] = {}
    for entry in large:
        symbol, power = entry.as_base_exp() if isinstance(entry, sympy.Expr) else (None, 0)
        if not isinstance(symbol, sympy.Symbol) or power not in (1, -1):
            raise CobbleError(
                f"What grows is a symbol or one over a symbol; got {brief(repr(entry))}."
            )
        if powers.setdefault(symbol.name, int(power)) != power:
            raise CobbleError(f"{symbol} cannot both grow and shrink.")
    return powers


def _short(f: sympy.Expr) -> sympy.Expr:
    """Each float with the numbers that multiply it, as one short number."""
    if not f.has(sympy.Float):
        return f
    if f.is_number:
        return bounds.shortened(f)
    if f.is_Mul:
        parts = [part for factor in f.args for part in _with_shared_number(factor)]
        number = sympy.Mul(*(part for part in parts if part.is_number))
        return sympy.Mul(_short(number), *(_short(part) for part in parts if not part.is_number))
    return f.func(*map(_short, f.args)) if isinstance(f, sympy.Add | sympy.Max | sympy.Min) else f


def _with_shared_number(f: sympy.Expr) -> tuple[sympy.Expr, ...]:
    """A sum as a number times the rest, if every term has that number."""
    pairs = [term.as_coeff_Mul() for term in sympy.Add.make_args(f)]
    numbers, rests = zip(*pairs, strict=True)
    return (numbers[0], sympy.Add(*rests)) if len(set(numbers)) == 1 else (f,)


def _factored(f: sympy.Expr) -> sympy.Expr:
    """Floats and functions are factored as if they were symbols, which leaves them as they are."""
    names = {part: sympy.Dummy() for part in f.atoms(sympy.Float, sympy.Function)}
    found = sympy.factor(f.xreplace(names)).xreplace({v: k for k, v in names.items()})
    return min(sympy.factor_terms(f), found, key=sympy.count_ops)


def _multiplied_out(f: sympy.Expr) -> list[sympy.Expr]:
    """The terms of a formula, with the arguments of its functions and powers left alone."""
    if f.is_Add:
        return [term for part in f.args for term in _multiplied_out(part)]
    if f.is_Mul:
        first, rest = map(_multiplied_out, f.as_two_terms())
        return [a * b for a in first for b in rest]
    return [f]


class _Leader:
    def __init__(self, large: Sequence[sympy.Symbol]) -> None:
        self._large, self._scales = large, Scales(large)
        self._known: dict[sympy.Expr, sympy.Expr] = {}

    def of(self, f: sympy.Expr) -> sympy.Expr:
        if f not in self._known:
            self._known[f] = self._find(f) if f.args and f.has(*self._large) else f
        return self._known[f]

    def _find(self, f: sympy.Expr) -> sympy.Expr:
        if f.is_Add:
            return self._sum(f)
        if isinstance(f, sympy.Mul | sympy.Abs):
            return f.func(*map(self.of, f.args))
        if f.is_Pow and not f.exp.has(*self._large):
            return self.of(f.base) ** f.exp
        if isinstance(f, sympy.log):
            return self._log(f.args[0])
        if isinstance(f, sympy.ceiling | sympy.floor | ceil_log2):
            return self._whole(f)
        if isinstance(f, sympy.Max | sympy.Min):
            return self._extreme(f)
        if isinstance(f, sympy.Piecewise):
            return self._case(f)
        if isinstance(f, PolynomialNorm):
            return self._norm(f)
        if isinstance(f, sympy.exp) and self._vanishes(self.of(f.args[0]), sympy.S.One):
            return sympy.S.One
        self._scales.of(f)  # This refuses a function whose growth we do not know.
        return f

    def _vanishes(self, small: sympy.Expr, *large: sympy.Expr) -> bool:
        others = (self._scales.of(f) for f in large if f != 0)
        return vanishes_beside(self._scales.of(small), others)

    def _remaining(self, terms: Sequence[sympy.Expr]) -> list[sympy.Expr]:
        growths = [self._scales.of(term) for term in terms if term != 0]
        return [t for t in terms if t != 0 and not vanishes_beside(self._scales.of(t), growths)]

    def _sum(self, f: sympy.Expr) -> sympy.Expr:
        whole = self._remaining([self.of(term) for term in f.args])
        if len(whole) == 1:
            return whole[0]
        every = [term for part in whole for term in _multiplied_out(part)]
        gathered: dict[sympy.Expr, sympy.Expr] = {}
        for term in self._remaining(every):
            constant, growing = term.as_independent(*self._large, as_Add=False)
            gathered[growing] = gathered.get(growing, 0) + constant
        if any(constant.is_zero for constant in gathered.values()):
            if (expanded := f.expand()) != f:
                return self.of(expanded)
            raise CobbleError(f"The leading terms of {brief(f)} cancel. Simplify it first.")
        terms = [_factored(constant) * growing for growing, constant in gathered.items()]
        signs = {term.could_extract_minus_sign() for term in terms}
        if len(signs) > 1 and not self._are_bounded(terms):
            # A difference may be small, and then no term is negligible.
            raise CobbleError(
                f"The size of {brief(f)} depends on how its terms grow against each other. "
                "Give one that shrinks as 1/symbol, let fewer grow, or write one by another."
            )
        plain = sympy.Add(*terms)
        logs = sorted((g for g in plain.atoms(sympy.log) if g.has(*self._large)), key=str)
        forms = [plain, sympy.factor_terms(plain)]
        forms.append(sympy.factor_terms(sympy.collect(plain, logs, exact=True)))
        return min(forms, key=sympy.count_ops)

    def _are_bounded(self, terms: Sequence[sympy.Expr]) -> bool:
        """Whether all are bounded, so that only vanishing terms were dropped."""
        return all(set(self._scales.of(term).upper) == {self._scales.one} for term in terms)

    def _log(self, inner: sympy.Expr) -> sympy.Expr:
        top = self.of(inner)
        if (top - 1).is_zero:
            return self.of(inner - 1)
        if not top.has(*self._large):
            return sympy.log(top)
        factors = [f for f in sympy.Mul.make_args(top) if not self._is_steady(f)]
        rising = factors and all(map(self._rises, factors))
        falling = factors and all(self._rises(1 / f) for f in factors)
        if not (rising or falling):
            return sympy.log(inner)
        pairs = [factor.as_base_exp() for factor in factors]
        logs = [self.of(power) * sympy.log(base) for base, power in pairs]
        return sympy.Add(
            *self._remaining(
                [self.of(power) * sympy.log(self._bare(base, logs)) for base, power in pairs]
            )
        )

    def _is_steady(self, f: sympy.Expr) -> bool:
        return all({*orders} == {self._scales.one} for orders in self._scales.of(f))

    def _bare(self, f: sympy.Expr, logs: Sequence[sympy.Expr]) -> sympy.Expr:
        """A sum under one of `logs`, without the constants and terms that do not show in them."""
        if not f.is_Add:
            return f
        terms = {term.as_independent(*self._large, as_Add=False)[1] for term in f.args}
        shown = [term for term in terms if not self._vanishes(sympy.log(term), *logs)]
        return sympy.Add(*(shown if any(map(self._rises, shown)) else terms))

    def _whole(self, f: sympy.Expr) -> sympy.Expr:
        inner = self.of(f.args[0])
        if self._vanishes(sympy.S.One, inner):
            return self._log(inner) / sympy.log(2) if isinstance(f, ceil_log2) else inner
        if self._vanishes(inner, sympy.S.One) and inner.is_positive:
            return sympy.Integer(isinstance(f, sympy.ceiling))
        return f

    def _extreme(self, f: sympy.Expr) -> sympy.Expr:
        values = [self.of(value) for value in f.args]
        side = 1 if isinstance(f, sympy.Max) else -1

        def loses(a: sympy.Expr, b: sympy.Expr) -> bool:
            """The sign of the larger in size decides."""
            if self._vanishes(a, b):
                return self._sign(b) == side
            return self._vanishes(b, a) and self._sign(a) == -side

        return f.func(*(a for a in values if not any(loses(a, b) for b in values)))

    def _sign(self, f: sympy.Expr) -> int | None:
        """The sign of leading terms, once the symbols are large enough for every logarithm."""
        logs = {g: sympy.Dummy(positive=True) for g in f.atoms(sympy.log) if self._rises(g.args[0])}
        f = f.xreplace(logs)
        return 1 if f.is_positive else -1 if f.is_negative else 0 if f.is_zero else None

    def _rises(self, f: sympy.Expr) -> bool:
        return self._vanishes(sympy.S.One, f)

    def _case(self, f: sympy.Expr) -> sympy.Expr:
        cases = []
        for value, test in f.args:
            relations = [r for r in test.atoms(sympy.Rel) if r.has(*self._large)]
            test = test.xreplace({relation: self._holds(relation) for relation in relations})
            if test is not sympy.false:
                cases.append((self.of(value), test))
            if test is sympy.true:
                break
        return sympy.Piecewise(*cases)

    def _holds(self, relation: sympy.Rel) -> Any:
        """Whether it holds in the end, or the condition on the fixed symbols that decides that."""
        gap = self.of(relation.lhs - relation.rhs)
        constant, growing = gap.as_independent(*self._large, as_Add=False)
        if (sign := self._sign(growing)) is None:
            raise CobbleError(f"leading cannot tell whether {brief(relation)} holds in the end.")
        return relation.func(constant * sign, 0)

    def _norm(self, f: sympy.Expr) -> sympy.Expr:
        alpha, *coefficients = map(self.of, f.args)
        terms = [c * alpha**j for j, c in enumerate(coefficients)]
        if len(top := self._remaining(terms)) > 1:
            return f
        return abs(top[0]) * f.func(1, *[0] * terms.index(top[0]), 1)
