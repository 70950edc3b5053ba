"""Hamiltonians for product formulas, and their matrices by Cirq, OpenFermion and SciPy."""

import itertools

import numpy as np
import openfermion
import sympy
from scipy.integrate import solve_ivp

import cobble_bloqs as cb
from tests.support import pauli_matrix

s = sympy.Symbol("s", real=True)
HEISENBERG = {"XX": 1, "YY": 1, "ZZ": 1}
HOPPING = {"XX": 0.5, "YY": 0.5, "ZZ": 0.8, "ZI": 0.3}


def ring(length):
    return cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": -0.7}), length, 2)


def square(side):
    return cb.lattice_sum(cb.PauliSum({"XIII": 1, "ZZII": -1, "ZIZI": -1}), (side, side), (2, 2))


def hubbard(width, height):
    return cb.encode(openfermion.fermi_hubbard(width, height, 1, 4, particle_hole_symmetry=True))


def placed(label, first, length):
    letters = ["I"] * length
    for k, letter in enumerate(label):
        letters[(first + k) % length] = letter
    return "".join(letters)


def in_random_fields(length):
    fields = np.random.default_rng(0).uniform(-1, 1, length)
    terms = {placed(label, k, length): 1 for k in range(length) for label in HEISENBERG}
    return cb.PauliSum(terms | {placed("Z", k, length): h for k, h in enumerate(fields)})


def spin_chain(random, length, periodic):
    """Some weights repeat, so that strings are counted together and tied."""
    width = int(random.integers(2, 4))
    labels = ["".join(each) for each in itertools.product("IXYZ", repeat=width)]
    chosen = [*random.choice(labels, 3), *(pair.ljust(width, "I") for pair in HEISENBERG)]
    sizes = [*random.normal(size=3), *random.choice([-0.5, 0.5], 3)]
    term = list(zip(chosen, sizes, strict=True))
    firsts = range(length if periodic else length - width + 1)
    matrix = pauli_matrix([(placed(label, k, length), h) for k in firsts for label, h in term])
    boundary = "periodic" if periodic else "open"
    return cb.lattice_sum(cb.PauliSum(term), length, width, boundary=boundary), matrix


def fermion_chain(random, length, periodic):
    hop, pair, repulsion = random.normal() + 1j * random.normal(), *random.normal(size=2)

    def bond(p, q):
        F = openfermion.FermionOperator
        half = F(f"{p}^ {q}", hop) + F(f"{p} {q}", pair) + F(f"{p}^ {p} {q}^ {q}", repulsion / 2)
        return half + openfermion.hermitian_conjugated(half)

    whole = sum(bond(k, (k + 1) % length) for k in range(length - (not periodic)))
    boundary = "periodic" if periodic else "open"
    lattice = cb.lattice_sum(cb.encode(bond(0, 1)), length, 2, boundary=boundary, fermionic=True)
    return lattice if random.random() < 0.7 else cb.encode(whole), openfermion.get_sparse_operator(
        whole
    ).toarray()


def random_problem(seed):
    """H, the symbol of its schedule if any, and its matrix at each time."""
    random = np.random.default_rng(seed)
    length, chain = int(random.integers(3, 7)), (spin_chain, fermion_chain)[seed % 2]
    H, matrix = chain(random, length, periodic=seed // 2 % 2 == 0)
    if seed // 4 % 2:
        fields = [(placed("Z", k, length), random.normal()) for k in range(length)]
        H, matrix = H + cb.PauliSum(fields), matrix + pauli_matrix(fields)
    if seed % 3:
        return H, None, lambda time: matrix
    other, second = chain(random, length, periodic=True)
    schedule = [1 - s + 0.4 * s**2, sympy.cos(2 * s), sympy.exp(-(s**2))][seed // 3 % 3]
    at = sympy.lambdify(s, schedule)
    return H + schedule * other, s, lambda time: matrix + at(time) * second


def evolved(matrix_at, t):
    start = np.eye(len(matrix_at(0)), dtype=complex)

    def slope(time, flat):
        return -1j * (matrix_at(time) @ flat.reshape(start.shape)).ravel()

    solution = solve_ivp(slope, (0, t), start.ravel(), "DOP853", [t], rtol=1e-11, atol=1e-11)
    return solution.y.reshape(start.shape)
