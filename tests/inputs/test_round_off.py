from types import SimpleNamespace

import pytest

import cobble_bloqs as cb


def from_openfermion(terms):
    indexed = {
        tuple((k, letter) for k, letter in enumerate(label) if letter != "I"): value
        for label, value in terms.items()
    }
    return cb.encode(SimpleNamespace(terms=indexed))


def from_qiskit(terms):
    pairs = [(label[::-1], value) for label, value in terms.items()]
    return cb.encode(SimpleNamespace(paulis=None, to_list=lambda: pairs))


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
@pytest.mark.parametrize("build", [cb.PauliSum, from_openfermion, from_qiskit])
def test_only_imaginary_round_off_is_dropped(build, scale):
    def built(terms):
        return build({label: scale * value for label, value in terms.items()})

    noisy = built({"XZ": 1, "ZI": 1e-30 + 3e-15j, "YI": 3e-18j})
    assert noisy.is_hermitian()
    assert noisy.terms == {"XZ": scale, "ZI": scale * 1e-30}
    assert built({"XZ": 1, "YI": 4e-15j}).terms == {"XZ": scale, "YI": scale * 4e-15j}
    assert built({"XY": 3e-18j}).terms == {"XY": scale * 3e-18j}
