import pytest

import cobble_bloqs as cb
from cobble_bloqs import suite


def figures(program):
    return program.queries(), pytest.approx(program.subnormalization(), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "written", "fused"),
    [
        ("simulation-example", (8, 2.6), (4, 2.0)),
        ("regression-example", (12, 16), (8, 1.0)),
        ("penalized-coupler", (6, 8.2), (3, 6.2)),
        ("laplacian-filter", (8, 59.28), (2, 27.84)),
        ("ols-ridge", (148, 529.72), (18, 171.50)),
        ("chebyshev-30", (240, (1 + 2**0.5) ** 30 / 2), (30, 1)),
    ],
)
def test_fusion_figures(name, written, fused):
    program = suite.find(name)
    assert figures(program) == written
    assert figures(program.optimize(level=1)) == fused
    assert program.optimize(level=1).verify() < 1e-9


@pytest.mark.parametrize(
    ("name", "lcu", "horner", "qsvt"),
    [
        ("matrix-inversion", (49, 51497.9), (13, 51497.9), (13, 5.3718)),
        ("hamiltonian-simulation", (120, 1066.13), (15, 1066.13), (29, 2.0)),
        ("spectral-thresholding", (99, 527018.9), (19, 527018.9), (19, 2.7161)),
    ],
)
def test_method_figures(name, lcu, horner, qsvt):
    program = suite.find(name)
    for method, wanted in {"lcu": lcu, "horner": horner, "qsvt": qsvt}.items():
        assert figures(program.with_method(method)) == wanted
        assert figures(program.with_method(method).optimize(level=1)) == qsvt


def run(listing):
    names = {}
    exec("from cobble_bloqs import *\n" + listing, names)
    return names


def test_the_papers_first_listing():
    c = run(
        'X, Y = Basic("X"), Basic("Y")\n'
        "A = kron(X, X) + kron(Y, Y)\n"
        "B = kron(X, X) - kron(Y, Y)\n"
        "C = A + 0.3 * B"
    )["C"]
    assert (c.queries(), c.subnormalization(), c.total_cost()) == (8.0, 2.6, 20.8)
    c2 = c.optimize()
    assert (c2.queries(), c2.subnormalization(), c2.total_cost()) == (4.0, 2.0, 8.0)


def test_the_papers_second_listing():
    names = run(
        'A, B = Basic("U_A", num_ancillas=1), Basic("U_B", num_ancillas=1)\n'
        "f = (A - B) + 1 / 2 * (A - B) ** 2\n"
        "g = (A - B) - 1 / 2 * (A - B) ** 2\n"
        "L = f * g"
    )
    assert repr(names["f"].optimize()) == "Poly((U_A - U_B), [0.0, 1.0, 0.5])"
    assert repr(names["g"].optimize()) == "Poly((U_A - U_B), [0.0, 1.0, -0.5])"
    assert repr(names["L"].optimize()) == "Poly((U_A - U_B), [0.0, 0.0, 1.0, 0.0, -0.25])"
    assert names["L"].total_cost() == 192
    assert names["L"].optimize().total_cost() == pytest.approx(8, rel=1e-6)


def test_lih_written_by_hand(public_data):
    gates, terms = {letter: cb.Basic(letter) for letter in "IXYZ"}, []
    for line in (public_data / "lih_paddle.txt").read_text().strip().splitlines():
        weight, *factors = line.replace(",", " ").split()
        letters = {int(factor[1:]): factor[0] for factor in factors if factor != "I"}
        terms.append(float(weight) * cb.kron(*(gates[letters.get(q, "I")] for q in range(12))))
    cost = cb.estimate(sum(terms))
    assert (cost.queries, round(cost.subnormalization, 4)) == (3888, 16.4785)
    assert cost.toffolis < 2 * len(terms)
