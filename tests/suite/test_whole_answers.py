import pytest

import cobble_bloqs as cb
from cobble_bloqs.suite.whole_answers import hubbard_terms


def test_the_hubbard_model_is_openfermions():
    openfermion = pytest.importorskip("openfermion")
    model = openfermion.fermi_hubbard(4, 4, 1, 4, particle_hole_symmetry=True)
    assert dict(hubbard_terms(4).terms) == dict(cb.encode(model).terms)
