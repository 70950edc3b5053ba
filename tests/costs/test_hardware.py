import importlib.util
import math
import os
import pickle
import sys

import pytest
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import (
    AlgorithmSummary,
    BeverlandEtAlRotationCost,
    CCZ2TFactory,
    LogicalErrorModel,
    QECScheme,
    beverland_et_al_model,
)

import cobble_bloqs as cb
from cobble_bloqs.costs.hardware import azure
from cobble_bloqs.costs.hardware.gidney_fowler import TwoLevelTFactory

COLUMNS = ["physical_qubits", "hours", "factories", "code_distance", "error"]
OURS = ["gidney-fowler", "beverland"]
needs_qdk = pytest.mark.skipif(not importlib.util.find_spec("qdk"), reason="qdk is not installed")


def circuit(qubits, synthesis_error=None, **gates):
    program = cb.Basic("U", qubits, gates=GateCounts(**gates))
    return cb.estimate(program, synthesis_error=synthesis_error)


# About the counts of LiH's evolution for a time of 1000.
LIH = circuit(555, toffoli=5_936_630, rotation=49_677, measurement=5_900_000)
LARGE = circuit(1999, t=10**12)


@pytest.fixture(autouse=True)
def no_telemetry(monkeypatch):
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "none")


def cycles(hardware, cycle_time_us=1):
    return round(hardware.hours * 3.6e9 / cycle_time_us)


@pytest.mark.parametrize("model", OURS)
@pytest.mark.parametrize("cost", [LIH, LARGE, circuit(3, t=1), circuit(3)])
def test_the_frontier_is_what_no_number_of_factories_beats(model, cost):
    every = [cost.physical(model, factories=k) for k in range(1, 40)]
    points = {(h.physical_qubits, h.hours): h for h in every}
    best = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    table = cost.frontier(model)
    assert table.to_dict("records") == [
        {name: getattr(points[p], name) for name in COLUMNS} for p in sorted(best)
    ]
    assert table.error.max() <= 2 * cost.error_budget / 3


def test_the_frontier_takes_the_arguments_of_physical():
    options = {"physical_error": 1e-4, "cycle_time_us": 7, "runs": 30}
    cost = cb.estimate(cb.energy(cb.PauliSum({"XX": 1, "ZI": 0.5}), 1e-2, overlap=0.1))
    last = cost.frontier(**options).iloc[-1]
    assert last.hours == cost.physical(factories=int(last.factories), **options).hours
    assert cost.repetitions > 1


def test_factories_share_the_work_until_the_data_block_sets_the_pace():
    cost = circuit(100, toffoli=10**6)
    one, two, many = (cost.physical(factories=k) for k in (1, 2, 1000))
    assert cycles(one) == 2 * cycles(two) == 5.5 * 31 * 10**6
    assert cycles(many) == many.code_distance * 10**6
    data = math.ceil(1.5 * cost.logical_qubits) * 2 * two.code_distance**2
    assert two.physical_qubits == data + 2 * CCZ2TFactory().n_physical_qubits()
    clean = cost.physical(factories=1000, physical_error=1e-7)
    assert clean.code_distance < 10 and cycles(clean) == 10 * 10**6


def test_the_t_factory_has_the_published_size_and_error():
    # Gidney and Fowler give 12d × 8d × 6.5d, and 9e-17 a state.
    noise, one = LogicalErrorModel(1e-3, QECScheme.make_gidney_fowler()), GateCounts(t=1)
    assert TwoLevelTFactory(17, 34).n_physical_qubits() == 12 * 8 * 2 * 34**2
    assert TwoLevelTFactory(17, 34).n_cycles(one, noise) == 6.5 * 34
    assert 9e-17 <= TwoLevelTFactory(17, 35).factory_error(one, noise) < 1.3 * 9e-17
    assert "CCZ" in circuit(9, toffoli=10**9).physical().assumptions[1]
    large = circuit(9, toffoli=10**11).physical()
    assert "two levels" in large.assumptions[1] and cycles(large) == 4 * 6.5 * 35 * 10**11


def test_beverland_takes_the_steps_and_distance_of_its_paper():
    gates = {"t": 7000, "toffoli": 500_000, "rotation": 3000, "measurement": 90_000}
    cost = circuit(40, **gates)
    summary = AlgorithmSummary(
        n_algo_qubits=cost.logical_qubits, n_logical_gates=GateCounts(**gates)
    )
    steps = beverland_et_al_model.minimum_time_steps(
        error_budget=1e-3, alg=summary, rotation_model=BeverlandEtAlRotationCost
    )
    distance = beverland_et_al_model.code_distance(
        error_budget=1e-3,
        time_steps=steps,
        alg=summary,
        qec_scheme=QECScheme.make_beverland_et_al(),
        physical_error=1e-3,
    )
    fastest = cost.physical("beverland", factories=100)
    assert (fastest.code_distance, cycles(fastest, 0.4)) == (distance, steps * distance)


def test_beverland_adds_rounds_up_to_three():
    for t, rounds in [(10, 1), (10**12, 2), (10**20, 3)]:
        assert circuit(9, t=t).physical("beverland").assumptions[1].count("then") == rounds - 1
    with pytest.raises(cb.CobbleError, match="cannot run"):
        circuit(9, t=10**70).physical("beverland")
    with pytest.raises(cb.CobbleError, match="cannot run"):
        LIH.physical("beverland", physical_error=9e-3)


@needs_qdk
def test_beverland_agrees_with_azure():
    ours, theirs = (LARGE.frontier(model) for model in ("beverland", "azure"))
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), rel=1e-6)
    options = {"physical_error": 1e-4, "cycle_time_us": 3, "runs": 2, "factories": 3}
    ours, theirs = (LIH.physical(model, **options) for model in ("beverland", "azure"))
    assert (ours.physical_qubits, ours.assumptions) == (theirs.physical_qubits, theirs.assumptions)
    assert ours.hours == pytest.approx(theirs.hours, rel=0.01)


@needs_qdk
def test_azure_gets_our_synthesis_error_and_the_default_comes_near_it():
    fine = circuit(9, 1e-20, rotation=1000).physical("azure", factories=10**30)
    each = math.ceil(0.53 * math.log2(1000 / 1e-20) + 4.86)
    assert cycles(fine, 0.4) == 1000 * (1 + each) * fine.code_distance and fine.factories < 30
    theirs, ours = LIH.physical("azure", factories=100), LIH.frontier()
    small = ours[ours.physical_qubits <= 1.25 * theirs.physical_qubits]
    assert small.hours.min() <= 1.25 * theirs.hours


@pytest.mark.slow
@needs_qdk
def test_azure_at_its_edges():
    before = dict(os.environ), "qdk" in sys.modules
    assert circuit(3).physical("azure").factories == 0
    assert circuit(3, toffoli=1).physical("azure").factories == 1
    assert circuit(3, 5.0, rotation=100).physical("azure").error < 1e-3
    for t in (10**14, 10**15, 10**30):
        with pytest.raises(cb.CobbleError, match="584 years"):
            circuit(49, t=t).physical("azure")
    assert before == (dict(os.environ), "qdk" in sys.modules)


def test_azure_turns_telemetry_off_before_the_import(monkeypatch, tmp_path):
    (tmp_path / "qdk.py").write_text("import os\nraise OSError(os.environ['QDK_PYTHON_TELEMETRY'])")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delenv("QDK_PYTHON_TELEMETRY")
    with pytest.raises(cb.CobbleError, match="OSError: none"):
        LIH.frontier("azure")


def test_azure_names_its_missing_package(monkeypatch):
    monkeypatch.setattr(azure.importlib.util, "find_spec", lambda name: None)
    with pytest.raises(cb.CobbleError, match="pip install qdk"):
        LIH.physical("azure")


@pytest.mark.parametrize("factories", [0, -1, 1.5, "2"])
def test_factories_is_a_count(factories):
    with pytest.raises(cb.CobbleError, match="factories"):
        LIH.physical(factories=factories)


def test_the_record_says_what_it_assumes_and_is_stored():
    hardware = LIH.physical(physical_error=2e-4, cycle_time_us=5, factories=3)
    assert all(words in " ".join(hardware.assumptions) for words in ("0.0002", "5 µs", "3 fact"))
    assert pickle.loads(pickle.dumps(hardware)) == hardware


def test_the_plot_shows_the_table():
    table = LIH.frontier()
    (axes,) = cb.plot_frontier(table).axes
    assert axes.lines[0].get_xydata().tolist() == table[COLUMNS[:2]].to_numpy().tolist()
    assert [text.get_text() for text in axes.texts][:2] == ["1 factory", "2"]
    assert len(cb.plot_frontier(circuit(9, toffoli=10**12).frontier()).axes[0].texts) <= 12
    for bad in (table[:0], table[["hours"]], LIH):
        with pytest.raises(cb.CobbleError, match="frontier"):
            cb.plot_frontier(bad)


@pytest.mark.parametrize(("model", "states"), [("gidney-fowler", 2), ("beverland", 3)])
def test_factories_cannot_share_a_state(model, states):
    one, three = circuit(0, t=1), circuit(0, t=3)
    assert one.frontier(model).factories.tolist() == [1]
    assert one.physical(model, factories=21).hours == one.physical(model).hours
    assert three.frontier(model).factories.max() == states
    least = three.physical(model).hours / states
    assert three.physical(model, factories=21).hours == pytest.approx(least, rel=0.01)


def test_azure_advises_factories_only_where_they_help(monkeypatch):
    def panic(*args, **options):
        raise cb.CobbleError("PanicException")

    monkeypatch.setattr(azure.importlib.util, "find_spec", lambda name: True)
    with pytest.raises(cb.CobbleError, match=r"cycle time\. Choose the model"):
        circuit(49, t=10**17).physical("azure")
    monkeypatch.setattr(azure.AzureModel, "_answer", panic)
    monkeypatch.setattr(azure.AzureModel, "machines", lambda *_: [azure.Machine(1, 1, 5, 3, 0, "")])
    with pytest.raises(cb.CobbleError, match="5 factories or more, or see `frontier`"):
        circuit(9, t=5).physical("azure")
