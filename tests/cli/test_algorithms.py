import json
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2

import cobble_bloqs as cb
from tests.support import unchecked


def test_energy(run):
    fields = json.loads(run("estimate h.txt --energy 1e-3 --overlap 0.1 --physical --format json"))
    assert (
        fields["repetitions"] == 31 and fields["epsilon"] == 1e-3 and fields["physical_hours"] > 0
    )
    rms = json.loads(
        run("estimate h.txt --energy 1e-3 --confidence rms --objective t --format json")
    )
    assert rms["epsilon"] <= 1e-3 and rms["total_t_count"] < fields["t_count"]
    lowest = np.linalg.eigvalsh(cb.load("h.txt").to_matrix())[0]
    found = json.loads(run("verify h.txt --energy 0.1 --overlap 0.3 --format json"))
    assert found["likeliest_value"] == pytest.approx(lowest, abs=0.1)
    assert qasm2.loads(run("compile h.txt --energy 0.3")).size() > 100


def test_solve(run):
    np.save("b.npy", [1, 2, 0, -1])
    fields = json.loads(run("estimate h.txt --solve b.npy --epsilon 1e-4 --format json"))
    assert 0 < fields["epsilon"] + fields["synthesis_error"] <= 1e-4 and not unchecked(
        fields["assumptions"]
    )
    found = json.loads(run("verify h.txt --solve b.npy --kappa 3 --format json"))
    assert found["simulated_success"] >= found["success_probability"]
    np.save("column.npy", [[1], [2], [0], [-1]])
    assert (
        json.loads(run("estimate h.txt --solve column.npy --epsilon 1e-4 --format json")) == fields
    )
    assert "is the input" in run("compile h.txt --solve b.npy -o b.npy", 1)
    assert "column" in run("estimate h.txt --solve h.txt", 1)
    assert "goes with --energy" in run("estimate h.txt --solve b.npy --overlap 0.5", 2)
    assert "drop --epsilon" in run("estimate h.txt --energy 1e-3 --epsilon 1e-3", 2)


def test_public_files_go_to_hardware_in_one_command(run, public_data):
    formats = Path(public_data).parent / "formats"
    for task in (
        f"{formats}/nozzle_matrix.npz --solve {formats}/nozzle_rhs.npy",
        f"{public_data}/lih_paddle.txt --energy 1.6e-3",
    ):
        fields = json.loads(run(f"estimate {task} --objective t --physical --format json"))
        assert fields["physical_qubits"] > 10**5 and fields["physical_hours"] > 0.01
