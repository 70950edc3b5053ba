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
