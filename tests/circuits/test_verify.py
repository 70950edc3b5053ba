from collections import Counter

import attrs
import cirq
import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.circuits.simulation import apply_block
from tests.random_programs import random_program
from tests.support import oracle

A, B, N = oracle("A")[0], oracle("B")[0], oracle("N", hermitian=False)[0]


@pytest.mark.parametrize("seed", range(1000, 1030))
def test_the_sparse_simulator_agrees_with_numpy(seed):
    program, matrix = random_program(seed)
    block = program.alpha * apply_block(program, np.eye(len(matrix)), {})
    np.testing.assert_allclose(block, matrix, atol=1e-9 * program.alpha + 1e-12)


def test_stand_ins_have_the_declared_facts():
    p = cb.Basic("P", 2, num_qubits=2, alpha=3, commutes_with=["Q"])
    q, bare = cb.Basic("Q", num_qubits=2), cb.Basic("R", num_qubits=2, hermitian=False)
    with_z = cb.Basic("V", 1, commutes_with=["Z"]) * cb.Basic("Z")
    for program in (cb.Poly(p * q, [1, 2, -1]) + bare, cb.Poly(with_z, [0, 1, 1])):
        assert program.verify() < 1e-9


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        (cb.Basic("Q", 1, circuit=N.circuit), "Q is declared Hermitian"),
        (cb.Basic("Q", 1, self_inverse=True, circuit=A.circuit), "Q is declared self-inverse"),
        (cb.Basic("Q", 1, commutes_with=["B"], circuit=A.circuit) + B, "declared to commute"),
        (cb.Product([A, B], hermitian=True) + A, r"\(A \* B\) is declared Hermitian"),
    ],
)
def test_false_declarations_are_caught(program, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        program.verify()


@attrs.frozen(eq=False, repr=False, slots=False)
class Backwards(cb.Product):
    def _describe(self, c):
        cb.Product(self.factors[::-1])._describe(c)


def test_the_smallest_faulty_part_is_named():
    with pytest.raises(cb.CobbleError, match=r"circuit of \(A \* B\) misses"):
        cb.kron(N + Backwards([A, B]), A).verify()


def test_queries_can_be_counted_in_the_cirq_circuit():
    p, q = cb.Basic("P", 1), cb.Basic("Q", 2, hermitian=False)
    program = cb.Poly(p + q.adjoint() * q, [1, 2, 0, -1]) * q
    gates = [getattr(op.gate, "sub_gate", op.gate) for op in program.to_cirq().all_operations()]
    assert Counter(g.name for g in gates if hasattr(g, "name")) == program.queries(by_oracle=True)
    assert not any(map(cirq.is_measurement, gates))


def test_the_library_is_quiet(capsys):
    before = np.random.get_state()[1].copy()
    cb.Poly(cb.Basic("P", 1), [0.1, 1, -2, 0.5], solver="pyqsp").optimize().verify()
    cb.Poly(A, [0, 1, 0, -2], solver="pyqsp").to_cirq()
    assert capsys.readouterr() == ("", "")
    assert (np.random.get_state()[1] == before).all()
