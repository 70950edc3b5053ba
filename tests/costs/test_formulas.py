import json
import shutil
import subprocess

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from cobble_bloqs.costs.formulas.rounding import with_short_constants
from cobble_bloqs.costs.formulas.text import formula_text
from cobble_bloqs.matrices.lattices.folds import extra_swaps
from cobble_bloqs.matrices.lattices.uniform import has_odd_factor, odd_log2, odd_part_zeros
from cobble_bloqs.support.sizes import ceil_log2
from tests.costs.formula_cases import TASKS, VALUES, N, alpha, cost_of, e, gamma, oracle, t
from tests.marks import slow

NAMES = [name if name in ("evolve", "polynomial") else slow(name) for name in TASKS]
LARGE = VALUES | {t: 1e12, e: 1e-15, N: 3 * 10**9}


def formulas(cost):
    fields = {name: getattr(cost, name) for name in cost.to_dict()}
    return {name: value for name, value in fields.items() if isinstance(value, sympy.Expr)}


@pytest.mark.parametrize("name", NAMES)
def test_arrays_and_json_give_the_values_of_subs(name):
    texts = json.loads(json.dumps(cost_of(name).to_dict()))
    arrays = [np.array([VALUES[s], LARGE[s]], dtype=float) for s in VALUES]
    for field, formula in formulas(cost_of(name)).items():
        wanted = [float(formula.subs(values)) for values in (VALUES, LARGE)]
        assert sympy.lambdify([*VALUES], formula)(*arrays) == pytest.approx(wanted, rel=1e-9)
        read = sympy.sympify(texts[field])
        found = read.xreplace({sympy.Symbol(s.name): sympy.S(v) for s, v in VALUES.items()})
        assert float(found) == pytest.approx(wanted[0], rel=1e-6 if "poly" in name else 1e-12)
        assert formula.free_symbols and "operatorname" not in sympy.latex(formula)
        if name != "polynomial":
            assert all(float(x) == float(f"{float(x):.4g}") for x in formula.atoms(sympy.Float))


def test_closed_forms_are_exact():
    sizes = np.array([*range(1, 70), 2**29, 2**31 + 1, 3 * 2**40])
    cases = [(f(N), sizes) for f in (ceil_log2, has_odd_factor, odd_log2, odd_part_zeros)]
    for w in (1, 2, 3, 4, 7, 12):
        cases += [(extra_swaps(N, places, w), sizes[w - 1 :]) for places in (N, N - w + 1)]
    for call, points in cases:
        read = sympy.lambdify(sympy.Symbol("N"), sympy.sympify(formula_text(call)))
        assert (read(points) == sympy.lambdify(N, call)(points)).all(), call


def test_a_norm_with_no_closed_form_is_read_by_name():
    cost = cb.estimate(cb.Poly(oracle(), [0, 1, 0, gamma, 0, 0, 0, 1]))
    read = sympy.sympify(cost.to_dict()["subnormalization"], locals=cb.Estimate.FUNCTIONS)
    found = read.subs({sympy.Symbol("gamma"): -1.3, "alpha": 1.7})
    assert float(found) == pytest.approx(cost.subs({gamma: -1.3, alpha: 1.7}).subnormalization)


def test_rounding_never_lowers_a_bound_and_spares_exact_formulas():
    c = sympy.Float(1.23456)
    formula = sympy.ceiling(c * t) * (c * N + c) - c / (c + t) + sympy.Max(c, c * e) - c * gamma**2
    short = with_short_constants(formula)
    assert not short.has(c)
    points = np.random.default_rng(0).uniform(1, 50, (4, 200))
    gaps = sympy.lambdify((t, N, e, gamma), short - formula)(*points)
    assert (gaps > 0).all()
    assert with_short_constants(c * gamma) == c * gamma
    assert cb.estimate(1.23456 * oracle()).subnormalization == c * alpha


def awkward():
    weight = sympy.Symbol(r"50%_$\input{x}<b>", positive=True)
    return cb.estimate(weight * cb.Basic("a_b&<i>", 1, alpha=sympy.Symbol("λ_1", positive=True)))


def test_users_text_stays_text():
    latex, page = awkward().to_latex(), awkward()._repr_html_()
    assert r"\input" not in latex and r"a\_b\&" in latex and r"\lambda_{1}" in latex
    assert "<b>" not in page and "<i>" not in page and r"<td>\(" in page


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_tables_compile_and_fit_the_page(tmp_path):
    tables = [cost.to_latex() for cost in (*map(cost_of, TASKS), awkward())]
    body = "\\newpage\n".join(tables)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert b"Overfull" not in run.stdout
