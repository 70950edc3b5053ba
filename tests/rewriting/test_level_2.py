import inspect
import itertools
import random
import sys

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs import Poly, direct_sum, kron, suite
from cobble_bloqs.operators.sharing.shared import Shared
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.objective import Objective
from cobble_bloqs.rewriting.rules import RULES
from cobble_bloqs.rewriting.search import Search
from cobble_bloqs.suite import beyond
from tests.marks import slow, slow_among
from tests.rewriting.test_level_1 import REWRITES as LEVEL_1
from tests.support import assert_control_is_exact, assert_encodes, oracle, oracle_for

(A, a), (B, _), (C, _) = map(oracle, "ABC")
N, M = oracle("N", hermitian=False)[0], oracle("M", hermitian=False)[0]
P = oracle_for("P", a @ a / 2 - a / 9, commutes_with=["A"])
x, y, z, h, s, t, i, cnot = map(cb.Basic, [*"XYZHSTI", "CNOT"])
F, G = [0, 1, 0, -2], [1, 0, -3]
SQUARE = A * A + 2 * (A * B + B * A) + 4 * B * B

# The rule, a program on which it fires, and the most that the result may cost.
REWRITES = [
    ("share_queries", A * B + 1j * B * A, 3 * 2),
    ("share_queries", kron(A, B) + kron(A, x) + kron(z, B) + kron(z, x) * 2, 4 * 5),
    ("share_queries", direct_sum(A * B, B * A), 3),
    ("share_queries", direct_sum(A, -2 * B * A, C * B, pad=True), 3 * 2),
    ("singular_value_fusion", 2 * N.adjoint() * N - 1, 2),
    ("singular_value_fusion", 2 * N * N.adjoint() - 1, 2),
    ("singular_value_fusion", 4 * N * N.adjoint() * N - 3 * N, 3),
    ("singular_value_fusion", 2 * (N * M).adjoint() * (N * M) - 1, 4),
    ("singular_value_fusion", 1 - (1j * N + M).adjoint() * (N - 1j * M) * 0.5j, 4),
    ("singular_value_fusion", Poly(N.adjoint() * N, [1, -8, 8]), 4),
    ("fuse_run", N * Poly(A, F) * Poly(A, G) * B, 7 * 2),
    ("centre_polynomials", 2 * A * A - 2 * B * B, 4 * 2),
    ("factor_idle_wires", 2 * kron(A * A, i) - 1 + kron(i, B), 3 * 2),
    ("polynomial_fusion", SQUARE - 4.5, 4 * 4.5),
    ("collect_powers", kron(A * A, i) + 2 * kron(A, B) + kron(i, B * B) - 2, 4 * 2),
    ("collect_powers", A * A + 2 * A * P + P * P - 2, 4 * 2),
    ("expand_products", (A + B) * (A - B) + (B - A) * (A + B) + 2 * (B * B - A * A) * 0, 3 * 4),
    ("expand_products", (x + z) ** 2, 0),
    ("expand_products", Poly(kron(x, y) + kron(z, i), [0, 1, 0, 1]), 3 * 6),
    ("expand_run", cb.Product([A + B] * 5 + [x + z, x + z] + [A - C] * 5), 20 * 2**11),
    ("multiply_gates", A * x * y * B, 3),
    ("multiply_gates", s.adjoint() * h * h * t * t, 0),
    ("multiply_gates", cnot * cnot, 0),
    ("multiply_gates", cb.shift(3, 2) * cb.shift(3, 3).adjoint() - cb.shift(3, -1), 0),
    ("merge_tensors", kron(x, y) * kron(y, y), 1),
    ("merge_tensors", kron(N, i) * kron(i, M) - kron(i, M) * kron(N, i), 0),
    ("commute_factors", A * P * A - P * A * A, 0),
]


@pytest.mark.parametrize(("rule", "program", "most"), REWRITES, ids=lambda v: str(v)[:50])
def test_each_rule_fires_and_keeps_the_matrix(rule, program, most):
    optimized = program.optimize()
    assert rule in [step.rule for step in program.explain()]
    assert optimized.total_cost() <= most * (1 + 1e-6)
    np.testing.assert_allclose(optimized.to_matrix(), program.to_matrix(), atol=1e-9)
    assert optimized.verify() <= 1e-9 * program.alpha


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_every_proposal_of_a_rule_has_the_same_matrix(rule):
    """Whether or not the search would take it."""
    proposals = 0
    paulis = cb.PauliSum({"XI": 1, "ZI": -2, "YZ": 0.5, "II": 0.1})
    concrete = [paulis, paulis - 2j * kron(x, y) + kron(A, B), cb.encode(np.diag([1, 2, 3j]))]
    p, hops = cb.momentum(2), cb.lattice_sum(cb.PauliSum({"XX": 1, "YZ": -2}), 6, 2)
    concrete += [p * p, Poly(p / 2, [0, 1, 0, -1]), hops + cb.lattice_sum(z, 6, 1)]
    for program in [program for _, program, _ in LEVEL_1 + REWRITES] + concrete:
        context = Context.of(program, 2, Objective("t", program))
        core = context.normalize(program).core
        for proposal in rule.propose(core, context) if isinstance(core, rule.kinds) else ():
            np.testing.assert_allclose(proposal.to_matrix(), core.to_matrix(), atol=1e-9)
            proposals += 1
    assert proposals


@pytest.mark.parametrize(
    "plain",
    [
        x * h + 2j * h * x - s,
        kron(x, z) + kron(x, h) - kron(y, z),
        direct_sum(x * h, 2 * h * x, s, pad=True),
        (x + z) * h + h * (x + z) * (x + z),
    ],
    ids=str,
)
def test_the_shared_circuit(plain):
    assert_encodes(Shared(plain), plain.to_matrix())
    assert_control_is_exact(Shared(plain))


@pytest.mark.parametrize(
    ("name", "most"),
    {
        "simulation-example": 8.0,
        "regression-example": 8.0,
        "penalized-coupler": 12.4,
        "laplacian-filter": 55.68,
        "ols-ridge": 3087,
        "matrix-inversion": 69.84,
        "hamiltonian-simulation": 30.0,
        "hamiltonian-simulation-self-inverse": 25.3,
        "spectral-thresholding": 51.61,
        "anticommutator": 6,
        "double-commutator": 20,
        "staircase": 9,
        "difference-of-squares": 16,
        "gram": 2,
        "ols-ridge-general": 3087,
        "sign-series": 22.42,
        "time-evolution": 17.1,
        "long-evolution": 1060,
    }.items(),
)
def test_benchmark_costs(name, most):
    optimized = suite.find(name).optimize()
    assert optimized.total_cost() <= most * (1 + 1e-4)
    assert optimized.verify() <= optimized.epsilon + 1e-10


@pytest.mark.parametrize("name", slow_among(beyond.EXPRESSIONS, "ols-ridge-general"))
def test_gains_hold_when_renamed_rescaled_reordered_and_nested(name):
    build = beyond.EXPRESSIONS[name]
    best = build().optimize()
    hermitian = "gram" not in name and "general" not in name
    program = build(
        lambda n: cb.Basic(f"other {'ZYX'['ABCN'.index(n) % 3]}", 3, hermitian=hermitian)
    )
    backwards = cb.Sum(program.terms[::-1], program.weights[::-1])
    q, w = cb.Basic("Q", 1), cb.Basic("W", 1)
    for variant, queries, alpha in [
        (program, 0, best.alpha),
        (-3e7j * backwards, 0, 3e7 * best.alpha),
        (q * backwards * w, 2, best.alpha),
        (kron(q, program) + kron(w, w), 3, best.alpha + 1),
        (direct_sum(program.adjoint(), q, pad=True), 1, max(best.alpha, 1)),
    ]:
        wanted = (best.queries() + queries) * alpha
        assert variant.optimize().total_cost() <= wanted * (1 + 1e-6)


def test_gains_hold_when_made_longer():
    letters = [cb.Basic(f"O{k}", 1) for k in range(12)]
    stairs = [k * cb.Product(letters[:k]) for k in range(1, 13)]
    random.Random(0).shuffle(stairs)
    assert sum(stairs).optimize().queries() == 12
    orders = sum(map(cb.Product, itertools.permutations(letters[:3])))
    assert orders.optimize().queries() == 7
    p, nested = letters[:2]
    for _ in range(5):
        nested = p * nested - nested * p
    assert nested.optimize().total_cost() <= 11 * 32
    cube = sum(map(cb.Product, itertools.product(letters[:3], repeat=3))) - 6.75 * sum(letters[:3])
    assert cube.optimize().total_cost() <= 9 * 6.75 * (1 + 1e-6)


@pytest.mark.slow
def test_large_programs_stay_tractable():
    draw, letters = random.Random(0), [cb.Basic(f"O{k}", 1) for k in range(20)]
    long_sum = sum(
        draw.uniform(-1, 1) * cb.Product(draw.choices(letters, k=3)) for _ in range(1000)
    )
    assert long_sum.optimize().queries() <= 3 * 20
    long_product = cb.Product(
        [draw.choice(letters[:9]) + draw.choice(letters[9:]) for _ in range(30)]
    )
    assert long_product.optimize().total_cost() <= 60 * 2**30


def test_nothing_is_inferred_from_a_missing_ancilla():
    u = cb.Basic("U", self_inverse=True)
    assert (u * u).optimize().queries() == 2


def test_a_users_oracle_keeps_a_gates_name():
    assert (x * y + cb.Basic("Z", 1)).optimize().queries(by_oracle=True) == dict.fromkeys("XYZ", 1)


def test_a_method_is_chosen_for_the_whole_program():
    polynomial = Poly(cb.Basic("V", 1, self_inverse=True), [1, 1, -1])
    assert polynomial.optimize().queries() == 2
    assert (polynomial * cb.Basic("Q", 1) ** 100).optimize().queries() == 104


def test_a_function_keeps_its_operand_self_inverse_where_that_pays():
    v = cb.Basic("V", 1, self_inverse=True)
    program = cb.evolve(kron(v, x) + kron(x, v) + kron(v, v) + kron(z, z) + kron(y, y), 9, 1e-6)
    assert program.optimize().alpha < 1.01


def test_the_t_objective_refuses_to_trade_gates_for_queries():
    def program(gates):
        p, q = (cb.Basic(name, 1, gates=gates) for name in "PQ")
        return p * q + q * p

    assert program(GateCounts(t=1)).optimize().queries() == 3
    assert program(GateCounts(t=1)).optimize(objective="t").queries() == 4
    assert program(GateCounts(t=1000)).optimize(objective="t").queries() == 3
    assert program(None).optimize(objective="t").queries() == 3


w, v = sympy.symbols("w v", real=True)
alpha, plain = sympy.Symbol("alpha", positive=True), sympy.Symbol("beta")
n, k = sympy.symbols("n k", positive=True, integer=True)
U, V, W = (
    cb.Basic(name, 1, num_qubits=n, alpha=size)
    for name, size in zip("UVW", (alpha, 1, plain), strict=True)
)


@pytest.mark.parametrize(
    ("program", "queries"),
    [
        (w * U + v * U + V - V, 1),
        (w * U * V + v * V * U, 3),
        (U**k * V + w * U**k * W, k + 2),
        (kron(U, V) + w * kron(U, W), 3),
        (direct_sum(kron(U, V), kron(U, W), pad=True), 3),
        (4 * W**3 - 3 * W, 3),
        (w * U**3 + v * U, 3),
        (((U - V) + (U - V) ** 2 / 2) * ((U - V) - (U - V) ** 2 / 2), 8),
        (Poly(U, [1, 1, 1, w]), 3),
        (w * Poly(V, [1, 1, 1, 1, 1]), 4),
        (cb.evolve(U + U, alpha, 1e-3), cb.evolve(2 * U, alpha, 1e-3).queries()),
    ],
    ids=lambda value: str(value)[:40],
)
def test_with_symbols_a_rewrite_is_no_dearer_for_any_values(program, queries):
    optimized = program.optimize()
    assert optimized.queries() == queries
    assert optimized.optimize() == optimized
    for size, weight in itertools.product((0.01, 1, 7), (-2, 0.1, 30)):
        values = {alpha: size, plain: size, w: weight, v: 0.5, n: 1, k: 3}
        assert optimized.subs(values).total_cost() <= program.subs(values).total_cost() * (1 + 1e-6)
    assert optimized.subs(values | {alpha: 0.5}).verify() < 1e-3


def test_a_symbolic_function_gains_from_its_operand():
    for build in (lambda m: cb.evolve(m, alpha, 1e-3), lambda m: cb.inverse(m, 1e-3, sigma_min=w)):
        assert build(2 * U - U).optimize() == build(U)


def test_with_symbols_complex_coefficients_do_not_pass_for_real_ones():
    program = Poly(U, [1 + 1j, 0, 1], method="horner")
    values = {alpha: 0.01, n: 1}
    assert program.optimize().subs(values).total_cost() <= program.subs(values).total_cost()


def test_a_symbolic_factor_in_front_leaves_the_rest_numeric():
    horner = suite.find("hamiltonian-simulation").with_method("horner")
    assert (w * horner).optimize(level=1).queries() == 29


def test_with_symbols_a_trade_does_not_fire():
    program = Poly(U, [1, 1, -1], method="qsvt")
    assert program.subs({alpha: 0.01, n: 1}).optimize(level=1).method == "horner"
    assert program.optimize(level=1) == program


@pytest.mark.parametrize(("doublings", "links"), [(32, 250), slow(60, 1100)])
def test_work_follows_the_graph(doublings, links):
    p, q, r = (cb.Basic(name, 1) for name in "PQR")
    squared = nested = chain = p
    for _ in range(doublings):
        squared, nested = squared * squared, Poly(nested, [-1, 0, 2])
    for _ in range(links):
        chain = (chain * q + r) / 2
    # With less room than the chain is deep, any recursion through it would fail.
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 200)
    try:
        for program in (squared, nested, chain):
            assert program.optimize().total_cost() <= program.total_cost() * (1 + 1e-12)
    finally:
        sys.setrecursionlimit(usual)


def test_a_gain_that_enables_the_next_runs_through_in_one_pass():
    p, q = cb.Basic("P", 1), cb.Basic("Q", 1)
    chain = p
    for _ in range(40):
        chain = (chain * q + p) / 2
    context = Context.of(chain, 1, Objective("queries", chain))
    assert Search(context, RULES, tracing=False, reached=set())(chain).program.queries() == 41


def test_operands_that_gain_alone_do_not_hide_one_that_gains_in_the_whole():
    bonds = [("I" * k + 2 * letter).ljust(50, "I") for k in range(49) for letter in "XYZ"]
    chain = cb.PauliSum(dict.fromkeys(bonds, 0.25)).optimize(objective="t")
    assert cb.estimate(chain).t_count * chain.alpha < 14_600


def test_a_polynomial_of_known_gates_is_multiplied_out():
    base = cb.Basic("X") + 4 * cb.Basic("H")
    assert (base - 1e-4 * base**3).optimize().queries() == 4
