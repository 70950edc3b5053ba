"""Labels and figures that stand beside an operator, and that must not be dropped."""

import h5py
import numpy as np
import pennylane as qml
import pytest

import cobble_bloqs as cb


def test_a_state_on_named_wires_cannot_be_matched():
    with pytest.raises(cb.CobbleError, match="map_wires"):
        cb.state(qml.BasisState(np.array([0, 1]), wires=["a", "b"]))


@pytest.mark.slow
def test_a_long_product_of_one_operator_a_wire():
    projectors = [qml.Projector([k % 2], k) for k in range(24)]
    assert cb.estimate(cb.encode(qml.prod(*projectors))).t_count < 1000
    short = qml.prod(*projectors[:10], qml.Hadamard(11))
    np.testing.assert_allclose(cb.encode(short).to_matrix(), short.matrix(range(12)), atol=1e-12)


def test_a_coefficient_beside_a_matrix(tmp_path):
    np.savez(tmp_path / "h.npz", H=np.eye(2), coefficient=-1)
    with pytest.raises(cb.CobbleError, match="coefficient"):
        cb.load(tmp_path / "h.npz")


@pytest.mark.parametrize("content", [np.eye(2), "0.6 [X0] + 0.8 [Z0]"], ids=["matrix", "text"])
def test_an_offset_in_metadata(tmp_path, content):
    with h5py.File(tmp_path / "h.h5", "w") as file:
        file.create_dataset("H", data=content).attrs["metadata"] = '{"offset": -7}'
    with pytest.raises(cb.CobbleError, match="offset"):
        cb.load(tmp_path / "h.h5")


def test_an_added_offset_beside_a_matrix(tmp_path):
    with h5py.File(tmp_path / "h.h5", "w") as file:
        file.create_dataset("H", data=np.eye(2)).attrs["add_offset"] = 3
    with pytest.raises(cb.CobbleError, match="add_offset"):
        cb.load(tmp_path / "h.h5")
