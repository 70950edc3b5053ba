"""Pickles and programs of version 1.0.0 still work, and new pickles name one module of ours."""

import gzip
import io
import math
import pickle
import subprocess
import sys
from pathlib import Path

import attrs
import numpy as np
import pytest
import sympy
from cobble_bloqs.operators.wrapper import Wrapper

import cobble_bloqs as cb
from cobble_bloqs.stored import Stored, class_named, is_ours, restore
from cobble_bloqs.support.graphs import bottom_up
from tests.stored import make_version_1_2
from tests.stored.make_version_1_1 import facts

FOLDER = Path(__file__).parent


@pytest.fixture(scope="module", params=["format_1", "format_2"])
def stored(request):
    return pickle.loads(gzip.decompress((FOLDER / f"{request.param}.pickle.gz").read_bytes()))


def test_programs_open_whole(stored):
    for program, text, alpha, matrix in stored["programs"]:
        assert (str(program), str(program.subnormalization())) == (text, alpha)
        if matrix is not None:
            np.testing.assert_allclose(program.to_matrix(), matrix, atol=1e-9)
            assert program.verify() <= program.epsilon + 1e-9


def test_every_operator_of_the_release_is_among_them(stored):
    nodes = [n for p, *_ in stored["programs"] for n in bottom_up(p, lambda n: n.operands)]
    assert {type(node).__name__ for node in nodes} == {
        "Adjoint",
        "AnticommutingSum",
        "Band",
        "Basic",
        "Diagonal",
        "DirectSum",
        "Evolution",
        "GeneralFunction",
        "GeneralMatrix",
        "Identity",
        "Inverse",
        "LookupPauliSum",
        "PauliSum",
        "Permuted",
        "Poly",
        "Product",
        "Projector",
        "Shared",
        "Sign",
        "SingularValuePoly",
        "Sum",
        "Tensor",
    }


def test_what_version_1_1_stored_opens_whole():
    stored = pickle.loads(gzip.decompress((FOLDER / "version_1_1.pickle.gz").read_bytes()))
    for thing, text, count, matrix in stored["things"]:
        now = facts(thing)
        assert now[0] == text
        # A window's steps are solved in floats, so a count may differ by a gate between machines.
        # The plan of an energy on a rounded operand is corrected as it opens.
        slack = 0.05 if text.startswith("energy(") and thing.operands[0].epsilon else 0.01
        if text.startswith("solve("):  # It took 6 runs, and is planned for its total as it opens.
            assert cb.estimate(thing).total_t_count <= 6 * int(count)
            continue
        assert count is None or int(now[1]) == pytest.approx(int(count), rel=slack)
        if matrix is not None:
            np.testing.assert_allclose(now[2], matrix, atol=1e-9)
    (cost, fields), (hardware, text) = stored["estimate"], stored["hardware"]
    assert cost.to_dict().items() >= fields.items() and str(hardware) == text


def test_what_version_1_2_stored_opens_whole():
    stored = pickle.loads(gzip.decompress((FOLDER / "version_1_2.pickle.gz").read_bytes()))
    for thing, kind, text, count in stored:
        now = make_version_1_2.facts(thing)
        assert now[:2] == (kind, text)
        # A window's steps are solved in floats, so a count may differ a little between machines.
        assert count is None or now[2] == pytest.approx(count, rel=1e-3)


def test_results_open_whole(stored):
    cost, fields = stored["estimate"]
    assert cost.to_dict().items() >= fields.items() and cost.synthesis_error > 0
    assert cost.physical().physical_qubits == stored["hardware"].physical_qubits
    formula = stored["symbolic estimate"]
    assert formula.subs({"t": 5}).queries <= formula.queries.subs(*formula.queries.free_symbols, 5)
    assert stored["explanation"][-1].cost == pytest.approx(2, rel=1e-5)
    assert stored["controlled"].subbloq.alpha == 1 and stored["cost key"] == cb.QueryCount()
    assert "A" in str(stored["cirq circuit"]) and stored["sweep"].queries.tolist() == [1, 2]
    assert isinstance(stored["error"], cb.CobbleError)
    # Qualtran cannot rewire an unpickled composite, so this looks at the bloqs within.
    for composite, unitary in stored["decompositions"][:3]:
        (body,) = (each.bloq for each in composite.bloq_instances)
        np.testing.assert_allclose(body.tensor_contract(), unitary, atol=1e-9)


def test_a_new_pickle_names_one_module_of_ours(stored):
    modules = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module)
            return super().find_class(module, name)

    again = Watching(io.BytesIO(pickle.dumps(stored))).load()
    assert {m for m in modules if m.startswith("cobble_bloqs")} == {"cobble_bloqs.stored"}
    assert [row[0] for row in again["programs"]] == [row[0] for row in stored["programs"]]


@pytest.mark.slow
def test_an_old_pickle_opens_in_a_process_that_has_imported_nothing():
    code = f"import gzip, pickle; pickle.load(gzip.open({str(FOLDER / 'format_1.pickle.gz')!r}))"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_no_two_stored_classes_share_a_name():
    for name in cb.__all__:
        getattr(cb, name)
    kinds = bottom_up(Stored, lambda kind: [k for k in kind.__subclasses__() if is_ours(k)])
    # attrs leaves the class that it rebuilt among the subclasses, so modules are compared.
    assert all(class_named(k.__name__).__module__ == k.__module__ for k in kinds if k is not Stored)


def test_what_a_later_version_stored_is_refused():
    for ask in (lambda: restore(3, []), lambda: class_named("Unknown")):
        with pytest.raises(cb.CobbleError, match="Upgrade"):
            ask()


@attrs.frozen(eq=False, repr=False, slots=False)
class Negated(Wrapper):
    """As the manual of 1.0.0 had it, with no declared operand."""

    operand: cb.Encoding

    def _matrix(self, operands):
        return -operands[0]

    def _describe(self, c):
        c.rotate("gphase", math.pi)
        super()._describe(c)

    def _text(self, operands):
        return f"-{operands[0]}"


def test_an_operator_written_for_the_release():
    a, w = cb.Basic("A", 1), sympy.Symbol("w", real=True)
    program = (Negated(w * a + a) + cb.Basic("X")).subs({w: 2}).optimize()
    assert program.queries() == 2 and program.verify() < 1e-12
    assert pickle.loads(pickle.dumps(program)) == program
