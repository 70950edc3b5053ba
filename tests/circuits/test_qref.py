import pytest
import sympy
from bartiq import compile_routine, evaluate
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb

n, k = sympy.symbols("n k", positive=True, integer=True)
w = sympy.Symbol("w", positive=True)
A = cb.Basic("A", 1, num_qubits=n, self_inverse=True, gates=GateCounts(cswap=n))


@pytest.mark.parametrize(
    "program",
    [
        cb.laplacian(n, "dirichlet") * w,
        (A + w * cb.Basic("B", 1, num_qubits=n)) ** k,
        cb.evolve(A, w, 1e-3) ** k,
        cb.Poly(cb.PauliSum({"XZ": 1, "YY": 2}), [1, 2, -3]),
    ],
    ids=str,
)
@pytest.mark.parametrize("values", [{"n": 5, "k": 8, "w": 0.7}, {"n": 1, "k": 1, "w": 200}])
def test_bartiq_compiles_our_costs(program, values):
    routine = compile_routine(program.to_qref()).routine
    result = evaluate(routine, {name: values[name] for name in routine.input_params}).routine
    cost = cb.estimate(program)
    for name, formula in {
        "t": cost.t_gates + 4 * cost.toffolis,
        "rotations": cost.rotations,
        "queries": cost.queries,
        "alpha": cost.subnormalization,
    }.items():
        wanted = sympy.sympify(formula).subs({symbol: values[symbol.name] for symbol in (n, k, w)})
        assert float(result.resources[name].value) == pytest.approx(float(wanted))
    assert result.ports["in_ancilla"].size == program.subs(values).ancilla_qubits()


def by_bartiq(program, values):
    schema = program.to_qref()
    names = schema.program.meta["parameters"]
    routine = compile_routine(schema).routine
    return evaluate(routine, {names[name]: value for name, value in values.items()}).routine


def alpha_ratio(program, **values):
    alpha = float(by_bartiq(program, values).resources["alpha"].value)
    return alpha / program.subs(values).alpha


@pytest.mark.parametrize(
    "names",
    [
        ("λ", "lambda", "lambda_1"),
        ("in", "if", "None"),
        ("my size", "my_size", "2nd"),
        ("PI", "oo", "E"),
        ("t", "alpha", "in_system_size"),
        ("N", r"\epsilon", "ε₁"),
        ("a.b", "#x", "能"),
    ],
    ids=str,
)
def test_any_symbol_name(names):
    size, scale, cost = (sympy.Symbol(name, positive=True, integer=True) for name in names)
    program = cb.Basic("A", size, num_qubits=size + 1, alpha=scale, gates=GateCounts(t=cost)) ** 2
    result = by_bartiq(program, dict(zip(names, (2, 3, 5), strict=True)))
    assert result.ports["in_system"].size == 3
    assert (result.resources["alpha"].value, result.resources["t"].value % 4) == (9, 2)


P, Q = cb.Basic("P", 1), cb.Basic("Q", 1, self_inverse=True)
r, z = sympy.Symbol("r", real=True), sympy.Symbol("z")


@pytest.mark.parametrize(
    "program",
    [
        sympy.pi * r * P + sympy.E * Q,
        (r + 2 * sympy.I) * P + sympy.exp(sympy.I * z) * Q,
        ((z + sympy.I) * P + (sympy.re(z) - sympy.im(z) + 1) * Q).adjoint(),
        (sympy.conjugate(z) + sympy.sign(r)) * P,
        cb.direct_sum(r * P, Q, pad=True),
        sympy.Piecewise((2, (r > 0) & (r < 1)), (3, sympy.Eq(r, -2)), (5, True)) * P,
        cb.Poly(P, [1, r, -3, 2], method="qsvt"),
        cb.Poly(r * P, [1, 2, -3, -1, 0.5, 0.2], method="qsvt"),
        cb.Poly(P, [1j, 0, z - 1], method="qsvt"),
        cb.Poly(P, [r * c for c in (0, 1, 0, -5, 0, 3, 0, 2)], method="qsvt"),
    ],
    ids=str,
)
@pytest.mark.parametrize("value", [0.7, -2])
def test_alpha_in_closed_form(program, value):
    values = {str(symbol): value for symbol in program.alpha.free_symbols}
    assert alpha_ratio(program, **values) == pytest.approx(1, rel=2e-6)


@pytest.mark.parametrize(
    ("program", "most"),
    [
        (cb.Poly(P, [0, r, 0, -5, 0, 3, 0, 2], method="qsvt"), 1.03),
        (cb.Poly(Q, [1, r, -3j], method="gqet"), 1.03),
        (cb.Poly(Q, [1, r, -3], method="two-phase"), 1.03),
        (cb.Poly(P, [0, r] + [0, 0.1] * 20, method="qsvt"), 1.01),
    ],
    ids=["qsvt", "gqet", "two-phase", "too long to sample"],
)
def test_alpha_without_a_closed_form_is_bounded(program, most):
    assert 1 <= alpha_ratio(program, r=0.7) <= most


def test_a_function_that_bartiq_lacks_is_refused():
    with pytest.raises(cb.CobbleError, match="no function for erf"):
        (sympy.erf(w) * P).to_qref()
