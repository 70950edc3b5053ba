"""Stated errors, bounds and degrees on nested functions, wrapped bloqs and symbols.

`python -m tests.test_stated_figures FIRST LAST` runs any range of seeds.
"""

import sys
import warnings

import cirq
import numpy as np
import pytest
import sympy
from qualtran.bloqs import basic_gates, block_encoding

import cobble_bloqs as cb
from cobble_bloqs.circuits.simulation import apply_block
from cobble_bloqs.suite.oracles import generic_oracle
from tests.marks import slow_after
from tests.random_programs import Pair, add, multiply
from tests.support import distance, oracle, pauli_matrix

WEIGHT = sympy.Symbol("w", real=True)
# Longer circuits take too long to simulate by the thousand.
MOST_QUERIES = 150


class Draw:
    """Hermitian one-qubit programs, in the symbol WEIGHT, with their matrices at `self.weight`."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.weight = self.choose([0, 0.5, -1.25])

    def choose(self, options):
        return options[self.random.integers(len(options))]

    def leaf(self):
        a, b, c = self.random.normal(size=3).round(2).tolist()
        terms = [("I", a), ("X", b), ("Z", c)]
        gates = tuple(map(block_encoding.Unitary, (basic_gates.XGate(), basic_gates.Hadamard())))
        inner = cb.PauliSum(terms[1:])
        light = generic_oracle(self.choose("EF"))
        return self.choose(
            [
                lambda: Pair(*oracle("C", self_inverse=True)),
                lambda: Pair(light, light.to_matrix()),
                lambda: Pair(light, light.to_matrix()),
                lambda: Pair(cb.PauliSum(terms), pauli_matrix(terms)),
                lambda: Pair(cb.encode([[a, b], [b, c]]), np.array([[a, b], [b, c]])),
                lambda: Pair(
                    cb.encode(block_encoding.LinearCombination(gates, (a or 1.0, b or 1.0), 1)),
                    (a or 1) * cirq.unitary(cirq.X) + (b or 1) * cirq.unitary(cirq.H),
                ),
                lambda: (
                    Pair(
                        cb.Basic(f"Q{b},{c}", 1, alpha=inner.alpha or 1, circuit=inner),
                        pauli_matrix(terms[1:]),
                    )
                    if b and c
                    else self.leaf()
                ),
            ]
        )()

    def operand(self, depth):
        if depth == 0:
            return self.leaf()
        a = self.operand(depth - 1)

        def weighted():
            b = self.leaf()
            return Pair(a.program + WEIGHT * b.program, a.matrix + self.weight * b.matrix)

        return self.choose(
            [
                lambda: a,
                weighted,
                lambda: add([a, multiply(a, a, a)], [1, -0.5]),
                lambda: Pair(cb.Poly(a.program, [0.5, 0, -1]), np.eye(2) / 2 - a.matrix @ a.matrix),
                lambda: self.function(a, hermitian=True)(10 ** self.random.uniform(-3, -1)),
            ]
        )()

    def function(self, operand, hermitian=False):
        """From an epsilon to a function of the operand. Its promise is true."""
        values, vectors = np.linalg.eigh(operand.matrix)
        numeric = operand.program.subs({WEIGHT: self.weight})
        gap, t = 0.9 * abs(values).min(), self.random.uniform(-3, 3) / (numeric.alpha or 1)
        kinds = [(lambda e: cb.matrix_function(numeric, np.tanh, e), np.tanh)]
        if gap > 0.15 * numeric.alpha + 4 * numeric.epsilon:
            kinds += [
                (lambda e: cb.inverse(operand.program, e / gap, sigma_min=gap), np.reciprocal),
                (lambda e: cb.sign(operand.program, e, gap=gap), np.sign),
            ]
        if not hermitian:
            kinds += [(lambda e: cb.evolve(operand.program, t, e), lambda x: np.exp(-1j * t * x))]
        build, f = self.choose(kinds)
        return lambda e: Pair(build(e), vectors * f(values) @ vectors.conj().T)


def check(seed):
    for attempt in range(1000):
        draw = Draw([seed, attempt])
        operand = draw.operand(draw.choose([0, 1, 1, 2]))
        values = {WEIGHT: draw.weight}
        inner = operand.program.subs(values)
        if inner.alpha > 8 or inner.queries() > MOST_QUERIES:
            continue
        function, loose = draw.function(operand), 10 ** draw.random.uniform(-7, -1)
        program, matrix = function(loose)
        if (written := program.subs(values)).queries() <= MOST_QUERIES:
            break
    optimized = written.optimize()
    for form in {written, optimized}:
        block = form.alpha * apply_block(form, np.eye(2), {})
        assert distance(block, matrix) <= form.epsilon + 1e-13 * form.alpha
    assert optimized.epsilon <= written.epsilon * (1 + 1e-6)
    for each in (inner, written, optimized):
        bound = cb.estimate(each).lower_bound
        assert bound is None or bound <= each.optimize().total_cost() * (1 + 1e-14)
    tighter = function(loose / draw.choose([1.1, 2, 100])).program.subs(values)
    assert tighter.queries() >= written.queries()
    assert tighter.optimize().queries() >= optimized.queries()


@pytest.mark.parametrize("seed", slow_after(20, range(40)))
def test_stated_figures(seed):
    check(seed)


if __name__ == "__main__":
    warnings.simplefilter("error", cb.PromiseWarning)
    seeds, failed = range(*map(int, sys.argv[1:])), 0
    for seed in seeds:
        try:
            check(seed)
        except Exception as error:
            failed += 1
            line = error.__traceback__.tb_next.tb_lineno
            print(f"seed {seed}, line {line}: {error!r}", flush=True)
    print(f"{len(seeds) - failed} passed, {failed} failed")
