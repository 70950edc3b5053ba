"""Writes format_1.pickle.gz. Run it with version 1.0.0 (commit ef4994e) on the path.

It stores an object of every class that a user can get hold of, each beside what was true of it.
"""

import gzip
import pickle
import sys
from fractions import Fraction

import cirq
import numpy as np
import sympy
from qualtran import CtrlSpec
from qualtran.bloqs import block_encoding
from qualtran.bloqs.basic_gates import Ry
from qualtran.bloqs.block_encoding import sparse_matrix
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs import suite


def programs():
    n, w = sympy.Symbol("n", positive=True, integer=True), sympy.Symbol("w", positive=True)
    x, y, z = map(cb.Basic, "XYZ")
    a, b = cb.Basic("A", 1), cb.Basic("B", 1, alpha=2, gates=GateCounts(toffoli=3))
    h, m = 0.6 * x + 0.4 * z, cb.encode([[3, 1, 0], [0, 2, -1], [1, 0, 4]])
    labels = [p + q + r for p in "IXYZ" for q in "XYZ" for r in "IXZ"]
    chain = cb.PauliSum({label: 1 + k for k, label in enumerate(labels)})
    rows = sparse_matrix.TopLeftRowColumnOracle(1)
    entries = sparse_matrix.ExplicitEntryOracle(1, np.array([[0.0, 0.25], [0.5, 0.75]]), 4)
    qubits = cirq.LineQubit.range(2)
    yield from (x, a, b, cb.Identity(2), h, (x + 1j * y) / 3, Fraction(1, 3) * h, (h * y) ** 2)
    yield from (cb.Product([a * b], hermitian=True), cb.kron(h, y), (x * h).adjoint())
    yield cb.direct_sum(h, 2 * y, z, pad=True)
    for method in ("lcu", "horner", "qsvt", "shared-qsvt", "gqet", "two-phase"):
        yield cb.Poly(h, [1, 0.5, -2], method=method)
    yield from (cb.SingularValuePoly(m, [0, 1, 0, -0.1]), m, (h * y + y * h + h).optimize(1))
    yield (a * b + b * a).optimize()
    yield (cb.kron(a, b, x) + 2 * cb.kron(z, b, a)).optimize(1)
    yield from (chain, chain.optimize(objective="t", epsilon=30))
    yield cb.PauliSum({"X": 3, "Z": 4}).optimize(objective="t")
    yield from (cb.laplacian(3, "dirichlet"), cb.circulant(2, {1: 2, -1: 1j}), cb.projector(2, [1]))
    yield from (cb.diagonal([1, 2j, 3]), cb.diagonal([w, 1]), cb.laplacian(n) * w)
    yield from (cb.evolve(h + 2, 1.5, 1e-3), cb.inverse(h, 1e-2, kappa=2), cb.sign(h, 0.1, gap=0.5))
    yield from (cb.matrix_function(h, f, 1e-3) for f in (np.cos, sympy.exp(w)))
    for method in ("qsvt", "gqet", "two-phase"):
        yield cb.Poly(h, [1, w, 2], method=method).subnormalization() * a
    yield cb.Basic("Q", (a**n).ancilla_qubits())
    yield from (cb.encode(Ry(0.3)), cb.encode(cirq.Circuit(cirq.H(qubits[0]), cirq.CZ(*qubits))))
    yield cb.encode(block_encoding.SparseMatrix(rows, rows, entries, eps=0))
    yield cb.encode(suite.in_qualtran.regression_example())


def facts(program):
    try:
        matrix = program.to_matrix()
    except cb.CobbleError:
        matrix = None
    return str(program), str(program.subnormalization()), matrix


def others():
    a, h = cb.Basic("A", 1), 0.6 * cb.Basic("X") + 0.4 * cb.Basic("Z")
    cost = cb.estimate(cb.evolve(cb.laplacian(3), 2, 1e-3))
    bodies = [cb.Poly(h, [1, 0.5, -2], method=m) for m in ("shared-qsvt", "gqet", "two-phase")]
    bodies += [h * h, h, cb.Poly(h, [0, 0, 1], basis="chebyshev")._body]
    try:
        cb.load("no such file")
    except cb.CobbleError as raised:
        error = raised
    return {
        "estimate": (cost, cost.to_dict()),
        "symbolic estimate": cb.estimate(cb.evolve(a, sympy.Symbol("t", positive=True), 1e-3)),
        "hardware": cost.physical(),
        "explanation": (a * a - 1).explain(),
        "controlled": h.controlled(CtrlSpec(cvs=[0, 1])),
        "cost key": cb.QueryCount(),
        "cirq circuit": (a + h).to_cirq(),
        "decompositions": [(p.decompose_bloq(), p.tensor_contract()) for p in bodies],
        "sweep": cb.sweep(a ** sympy.Symbol("k", integer=True, positive=True), {"k": [1, 2]}),
        "error": error,
    }


if __name__ == "__main__":
    import cobble_bloqs.suite.in_qualtran  # noqa: F401

    assert cb.__version__ == "1.0.0"
    stored = {"programs": [(p, *facts(p)) for p in programs()]} | others()
    with gzip.GzipFile(sys.argv[1], "wb", mtime=0) as file:
        pickle.dump(stored, file)
