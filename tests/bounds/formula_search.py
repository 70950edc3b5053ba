"""Calls with random arguments, of which some are symbols, within the ranges that they name."""

import warnings

import numpy as np
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb

FIELDS = (
    "queries", "total_cost", "t_count", "total_t_count", "logical_qubits", "repetitions", "epsilon",
)  # fmt: skip
ZERO = cb.basis_state(1, 0)


class Draw:
    """Arguments by name. Those that are not `free` keep their first values."""

    def __init__(self, seed):
        self.rng, self.values, self.free = np.random.default_rng(seed), {}, {}

    def choice(self, name, *options):
        return self.values.setdefault(name, options[self.rng.integers(len(options))])

    def __call__(self, name, low, high):
        if name not in self.values or name in self.free:
            # The ends of a range are where a bound most often fails.
            share = np.clip(self.rng.uniform(-0.1, 1.1), 0, 1)
            self.values[name] = float(low * (high / low) ** share)
        return self.values[name]

    def argument(self, name, low, high):
        value = self(name, low, high)
        if self.choice(f"{name} is free", False, True):
            self.free[name] = sympy.Symbol(name, positive=True)
        return self.free[name] if self.is_symbolic and name in self.free else value

    def confidence(self, *more):
        return self.choice("confidence", 0.5, 0.68, 0.9, 0.95, 0.95, 0.99, 0.9999, *more)

    def oracle(self, most_error, alpha=1, name="A", ancillas=1, **options):
        is_exact = self.choice(f"{name} is exact", False, True)
        error = 0 if is_exact else self.argument(f"delta_{name}", most_error / 1e4, most_error)
        gates = GateCounts(toffoli=self.choice(f"{name} gates", 0, 1000))
        options.setdefault("self_inverse", self.choice(f"{name} is self-inverse", False, True))
        return cb.Basic(name, ancillas, alpha=alpha, epsilon=error, gates=gates, **options)


def energy(d, state=None):
    confidence = d.confidence(None)
    overlap = d.argument("p", 1e-4, 0.999) if confidence and d.choice("several", 0, 1) else 1
    below = d.argument("above", 1e-9, 2) - 1 if d.choice("has below", 0, 1) else None
    H = d.oracle(1e-3)
    error = d.argument("e", 1e-9, 0.1 if H.epsilon == 0 else 1e-3)
    if state is None and d.choice("has state", 0, 1):
        state = d.oracle(1e-3, name="U", self_inverse=False, ancillas=0) @ ZERO
    return cb.energy(H, error, state=state, overlap=overlap, confidence=confidence, below=below)


def _measured(d):
    return d.oracle(1e-2, d.argument("alpha", 1, 100)), d.argument("e", 1e-9, 0.1)


def expectation(d, state=ZERO):
    A, error = _measured(d)
    return cb.expectation(A, state, error, confidence=d.confidence(None))


def norm(d):
    A, error = _measured(d)
    return cb.norm(A @ ZERO, error, confidence=d.confidence(None))


def amplitude(d, state=None):
    (A, error), part = _measured(d), d.choice("part", "magnitude", "real", "imag")
    ket, part = (cb.basis_state(1, 1), part) if state is None else (state, "magnitude")
    return cb.amplitude(ZERO, A, ket, error, part=part, confidence=d.confidence(None))


def solve(d):
    kind = d.choice("norm", "none", "none", "known", "range", "open")
    error = d.argument("eta", 1e-10 if d.is_outermost else 1e-5, 1e-3)
    kappa = d.argument("kappa", 10, d.choice("most", 2e3, 1e9))
    norm = {
        "none": lambda: None,
        "known": lambda: d.argument("nu", 1, 10),
        "range": lambda: (1, d("high", 1.01, d.choice("widest", 2, 10))),
        "open": lambda: (1, d.argument("high", 2, 10)),
    }[kind]()
    A = d.oracle(0.009 / d.values["most"], name="M")
    return cb.solve(
        A,
        ZERO,
        error,
        kappa=kappa,
        norm=norm,
        confidence=d.confidence(0.999, 1 - 1e-8) if d.is_outermost else 0.95,
    )


def prepare(d):
    confidence, is_known = d.confidence() if d.is_outermost else 0.95, d.choice("is known", 0, 1)
    least = d.choice("least", 1e-4, 0.3)
    low = d.argument("low", least, 0.9)
    norm = low if is_known else (low, low * d.argument("spread", 1, 10))
    most = least * ((1 - confidence) ** 0.5 / 3.15 if is_known else 0.5)
    column = d.oracle(most, d.argument("beta", 1, 10), "V") @ ZERO
    return cb.prepare(column, norm=norm, confidence=confidence)


def ground_state(d):
    kind, least = d.choice("bracket", "point", "range", "edge"), d.choice("least gap", 1e-6, 0.05)
    gap, width = d.argument("gap", least, min(100 * least, 0.2)), d.argument("width", 1e-3, 0.45)
    low = -1 if kind == "edge" else -d.argument("depth", 0.35, 0.79)
    bracket = low if kind == "point" else (low, low + width * gap)
    error = d.argument("eta", 1e-9 if d.is_outermost else 1e-4, 0.01)
    return cb.ground_state(
        d.oracle(least / 50, name="H"), error, state=ZERO,
        overlap=d.argument("q", 2e-3, 0.999), energy=bracket, gap=gap,
        confidence=d.confidence() if d.is_outermost else 0.95,
    )  # fmt: skip


def pipeline(d):
    d.is_outermost = False
    state = d.choice("state", solve, prepare, ground_state)(d)
    return d.choice("task", expectation, amplitude, energy)(d, state)


def evolve(d):
    H = d.oracle(1e-4, d.argument("alpha", 0.1, 10))
    return cb.evolve(
        H, d.argument("t", 1e-3, d.choice("most", 100, 1e9)), d.argument("e", 1e-10, 0.3)
    )


def _gapped(d):
    # Polynomials of a middling degree are slow to work out.
    low, high = d.choice("sizes", (1.01, 20), (1e6, 1e9))
    return d.oracle(0.1 / high), d.argument("e", 1e-9, 0.3), d.argument("kappa", low, high)


def inverse(d):
    A, error, kappa = _gapped(d)
    return cb.inverse(A, error, kappa=kappa)


def sign(d):
    A, error, kappa = _gapped(d)
    return cb.sign(A, error, gap=1 / kappa)


CALLS = (energy, expectation, norm, amplitude, solve, prepare, ground_state, pipeline)
CALLS += (evolve, inverse, sign)


def _phase_floor(call, numbers):
    """What the assumptions say that solved phases may add to epsilon, for up to 1,000 filters."""
    if call in (evolve, inverse, sign):
        return 1e-14 * numbers.subnormalization * (numbers.queries + 1000)
    return 1e-14 * (numbers.queries + 1000**2) if call in (solve, ground_state) else 0


def shortfalls(call, seed, points=4):
    """The fields in which one formula is below the same call with numbers."""
    d = Draw(seed)

    def estimate(is_symbolic):
        d.is_symbolic, d.is_outermost = is_symbolic, True
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cb.PromiseWarning)
            return cb.estimate(call(d))

    try:
        estimate(False)
    except cb.CobbleError:
        return
    formula = estimate(True)
    for _ in range(points if d.free else 0):
        try:
            numbers = estimate(False)
        except cb.CobbleError:
            continue
        values = {symbol: sympy.Float(d.values[name], 30) for name, symbol in d.free.items()}
        bounds = {f: complex(sympy.sympify(getattr(formula, f)).xreplace(values)) for f in FIELDS}
        bounds["epsilon"] += _phase_floor(call, numbers)
        low = {
            field: round(bound.real / (getattr(numbers, field) or 1), 4)
            for field, bound in bounds.items()
            if bound.imag or not bound.real >= getattr(numbers, field) * (1 - 1e-9)
        }
        if low:
            yield low, list(d.free), dict(d.values)
