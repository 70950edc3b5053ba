import pickle

import pytest
import sympy
from qualtran.resource_counting import GateCounts, QECGatesCost, QubitCount, get_cost_value

import cobble_bloqs as cb
from cobble_bloqs.operators.methods import METHODS

alpha = sympy.Symbol("alpha", positive=True)
w = sympy.Symbol("w", real=True)
n, m, k = sympy.symbols("n m k", positive=True, integer=True)
SYMBOLS = (alpha, w, n, m, k)


def programs(alpha, w, n, m, k):
    facts = {"num_qubits": n, "self_inverse": True, "gates": GateCounts(t=10 * n)}
    a, b = cb.Basic("A", m, alpha=alpha, **facts), cb.Basic("B", 1, **facts)
    yield w * a + b - 1
    yield (a + w * b) ** k * a
    yield cb.kron(a**k, cb.Identity(n), b.adjoint())
    yield cb.direct_sum(a, w * b, pad=True)
    for method in METHODS:
        yield cb.Poly(a + b, [1, w, 0.5, -2], method=method)
        yield cb.Poly(a, [0, 0, 0, 0, 0, w], basis="chebyshev", method=method)


@pytest.mark.parametrize("values", [(0.7, -1.3, 3, 2, 8), (1, 2, 1, 1, 1), (2.5, 0.1, 2, 5, 5)])
def test_substituting_gives_the_numeric_programs_costs(values):
    known = dict(zip(SYMBOLS, values, strict=True))
    for general, special in zip(programs(*SYMBOLS), programs(*values), strict=True):
        assert general.subs(known).total_cost() == special.total_cost()
        assert isinstance(general.subnormalization(), sympy.Expr)
        for cost in ("queries", "subnormalization", "total_cost", "ancilla_qubits"):
            formula = sympy.sympify(getattr(general, cost)())
            assert float(formula.subs(known)) == pytest.approx(getattr(special, cost)(), rel=1e-12)
        assert cb.estimate(general).subs(known) == cb.estimate(special)
        # A symbolic angle counts as generic, so gates agree or are an upper bound.
        formula = sympy.sympify(get_cost_value(general, QECGatesCost()).total_t_count())
        assert formula.subs(known) >= get_cost_value(special, QECGatesCost()).total_t_count()
        qubits = sympy.sympify(get_cost_value(general, QubitCount()))
        assert qubits.subs(known) >= get_cost_value(special, QubitCount())


def test_gate_formulas_are_exact_where_no_angle_is_special():
    values = (0.7, -1.3, 3, 2, 8)
    for general, special in list(zip(programs(*SYMBOLS), programs(*values), strict=True))[:3]:
        formula = cb.estimate(general).t_count.subs(dict(zip(SYMBOLS, values, strict=True)))
        assert formula == cb.estimate(special).t_count


def test_a_polynomials_norm_evaluates_lambdifies_and_pickles():
    formula = cb.Poly(cb.Basic("A", 1, alpha=alpha), [0, 3, 0, -4]).subnormalization()
    assert sympy.lambdify(alpha, formula)(2.0) == pytest.approx(26, rel=1e-6)
    assert float(pickle.loads(pickle.dumps(formula)).subs(alpha, 1)) == 1


def test_a_value_must_meet_its_symbols_assumptions():
    with pytest.raises(cb.CobbleError, match="declared real"):
        (w * cb.Basic("A")).subs({"w": 1j})


def test_a_common_symbolic_factor_needs_no_rotation():
    assert cb.estimate(w * cb.Basic("X") - w * cb.Basic("Z")).t_count == 0
