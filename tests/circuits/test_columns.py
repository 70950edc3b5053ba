"""`verify` past the size of a whole matrix."""

import attrs
import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.circuits.column_simulation import _stages, block_columns
from cobble_bloqs.circuits.columns import Columns
from cobble_bloqs.circuits.path_sum import PathSum
from cobble_bloqs.matrices.grids.position import Position
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import LookupPauliSum
from tests.random_programs import random_program

X, Y, Z = map(cb.Basic, "XYZ")
BOND = cb.PauliSum({"ZZ": -1, "XI": -0.7})
HOP = cb.PauliSum({"XX": 0.5, "YY": 0.5, "XY": 0.2j, "ZI": 0.3})
MIXED = cb.PauliSum({"XYZ": 0.3 - 1j, "ZIY": -0.7, "IXI": 0.2j, "YYI": 0.11})


def as_matrix(columns):
    return np.array([[column.get(row, 0) for column in columns] for row in range(len(columns))])


def chain(n, kind=cb.PauliSum):
    terms = {("I" * k + "ZY").ljust(n, "I"): 1 + k % 3 for k in range(0, n - 1, 8)}
    return kind(cb.PauliSum(terms).table)


@pytest.mark.parametrize("seed", range(1000, 1012))
def test_simulated_columns_agree_with_numpy(seed):
    program, matrix = random_program(seed)
    block = as_matrix(block_columns(program, range(len(matrix))))
    np.testing.assert_allclose(program.alpha * block, matrix, atol=1e-9 * program.alpha + 1e-12)


@pytest.mark.parametrize(
    "program",
    [
        LookupPauliSum(MIXED.table, 3, 2, True),
        LookupPauliSum(MIXED.table, 4, 1, False).adjoint(),
        cb.kron(Y, cb.Basic("H"), Position(2)),
        Position(2, True) * cb.kron(Y, Z) * Position(2),
    ],
)
def test_the_sum_over_paths_is_the_block(program):
    paths = PathSum([g for stage in _stages(program) for g in stage.gates], program.system_bitsize)
    block = as_matrix([paths.column(j) for j in range(2**program.system_bitsize)])
    np.testing.assert_allclose(program.alpha * block, program.to_matrix(rounded=True), atol=1e-12)


@pytest.mark.parametrize(
    "program",
    [
        (2j * MIXED + cb.shift(3, 3)) ** 2 * cb.kron(HOP.adjoint(), cb.Basic("S")),
        cb.shift(3, -2) + cb.laplacian(3) + Position(3) * Position(3, True),
        cb.lattice_sum(HOP, (2, 3), (2, 1), fermionic=True),
        cb.laplacian(3, "neumann") + cb.laplacian(3, "dirichlet") + cb.projector(3, [1, 6]),
        cb.lattice_sum(MIXED, 5, 3, boundary="open"),
    ],
)
def test_defined_columns_agree_with_the_matrix(program):
    columns, matrix = Columns(lambda node: node.to_matrix()), program.to_matrix()
    for adjoint, expected in ((False, matrix), (True, matrix.conj().T)):
        found = [columns.of(program, j, adjoint) for j in range(len(matrix))]
        np.testing.assert_allclose(as_matrix(found), expected, atol=1e-12)


@pytest.mark.parametrize(
    "build",
    [
        lambda: chain(1000),
        lambda: cb.position(30),
        lambda: cb.laplacian(20, "neumann"),
        lambda: cb.lattice_sum(BOND, 1000, 2),
        lambda: cb.lattice_sum(HOP, (4, 5), (2, 1), fermionic=True),
        lambda: cb.shift(70, 5) + 1j * cb.kron(*[Y] * 70),
    ],
)
def test_wide_programs_pass(build):
    program = build()
    assert program.verify() < 1e-9 * program.alpha


@attrs.frozen(eq=False, repr=False, slots=False)
class StrayGateLattice(LatticeSum):
    def _fold(self, c, axis, index, parity):
        super()._fold(c, axis, index, parity)
        c.gate("cswap", index[0], c.registers["system"][1], c.registers["system"][137])


@attrs.frozen(eq=False, repr=False, slots=False)
class StrayGatePosition(Position):
    def _describe(self, c):
        c.gate("z", c.registers["system"][17])
        super()._describe(c)


@attrs.frozen(eq=False, repr=False, slots=False)
class ActsWhenOff(cb.PauliSum):
    def _describe(self, c):
        super()._describe(c)
        if c.control is not None:
            with c.under(None):
                c.gate("x", c.registers["system"][9])
            c.gate("x", c.registers["system"][9])


@pytest.mark.parametrize(
    "build",
    [
        lambda: StrayGateLattice(BOND, 200, 2),
        lambda: StrayGatePosition(30),
        lambda: chain(20, ActsWhenOff) + cb.kron(*[X] * 20),
    ],
)
def test_a_wrong_gate_in_a_wide_circuit_is_found(build):
    with pytest.raises(cb.CobbleError, match="misses a column"):
        build().verify()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: cb.Poly(chain(20), [0, 1, 1]), "columns only up to 13"),
        (lambda: cb.kron(cb.Basic("Q", 1), chain(20)), "opaque oracles"),
        (lambda: cb.Product([cb.shift(20, 1), chain(20)], hermitian=True), "declared Hermitian"),
    ],
)
def test_what_is_unchecked_or_false_is_refused(build, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        build().verify()
