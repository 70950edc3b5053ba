"""Cultivation and active volume against published and worked figures, and what a machine says."""

import pytest
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import get_ccz2t_costs_from_grid_search

import cobble_bloqs as cb


def stated(qubits, budget=1e-3, **gates):
    counts = GateCounts(**{kind: int(count) for kind, count in gates.items()})
    return cb.estimate(cb.Basic("U", 0, num_qubits=qubits, gates=counts), budget)


def assert_machine(machine, qubits, hours):
    assert machine.physical_qubits == qubits
    assert machine.hours == pytest.approx(hours, rel=0.01)


def test_gidneys_factoring():
    machine = stated(131, 0.01, toffoli=706_521_739).physical("cultivation")
    assert_machine(machine, 347_464, 4.91)
    assert (machine.code_distance, machine.factories) == (25, 6) and machine.error <= 0.01


def test_beverlands_chemistry_and_factoring():
    chemistry = stated(1318, 0.01, toffoli=1.35e11, t=5.53e7, rotation=2.06e8, measurement=1.37e9)
    factoring = stated(12_581, 1 / 3, toffoli=3.73e9, t=12, rotation=12, measurement=1.08e9)
    assert_machine(
        chemistry.physical("beverland", physical_error=1e-4, factories=17), 1_855_720, 778
    )
    assert_machine(
        factoring.physical("beverland", physical_error=1e-4, factories=18), 8_716_258, 17.7
    )


@pytest.mark.parametrize(
    ("toffolis", "qubits", "with_one", "with_six", "distance"),
    [
        (5.9e6, 556, (1_251_264, 0.259), (1_160_016, 0.0410), 25),
        (2.0e9, 22_597, (73_808_288, 104), (73_947_008, 18.3), 33),
        (5.7e9, 3611, (11_818_944, 296), (10_592_256, 49.1), 31),
        (3.4e8, 1137, (3_313_664, 16.5), (3_020_400, 2.74), 29),
    ],
)
def test_cultivation(toffolis, qubits, with_one, with_six, distance):
    cost = stated(qubits, toffoli=toffolis)
    assert_machine(cost.physical("cultivation", factories=1), *with_one)
    assert_machine(machine := cost.physical("cultivation"), *with_six)
    assert machine.code_distance == distance
    assert cost.frontier("cultivation").hours.min() <= machine.hours


@pytest.mark.parametrize(
    ("qubits", "toffolis", "t_gates", "cliffords", "volume", "figures"),
    [
        (556, 5.94e6, 1.04e6, 5.28e8, 2.44e9, (1_503_424, 0.0304)),
        (22_597, 1.97e9, 3425, 1.181e13, 4.73e13, (104_488_528, 19.2)),
        (3611, 5.74e9, 3425, 5.83e12, 2.36e13, (16_697_264, 59.9)),
    ],
)
def test_active_volume(qubits, toffolis, t_gates, cliffords, volume, figures):
    cost = stated(qubits, toffoli=toffolis, t=t_gates, clifford=cliffords)
    assert_machine(machine := cost.physical("active-volume"), *figures)
    found = float(machine.assumptions[1].split()[4])
    assert found == pytest.approx(volume, rel=0.01)
    fastest = cost.frontier("active-volume").hours.min()
    assert fastest == pytest.approx(10e-6 * (toffolis + t_gates) / 3600)


@pytest.mark.parametrize("model", ["cultivation", "active-volume"])
def test_an_error_rate_outside_the_fits_is_refused(model):
    with pytest.raises(cb.CobbleError, match=r"only at a physical_error of 0\.001"):
        stated(10, toffoli=100).physical(model, physical_error=1e-4)
    assert stated(10, toffoli=100).physical(model, physical_error=1e-3, cycle_time_us=21).hours > 0
    assert len(stated(10).frontier(model)) == 1


def test_cultivation_ends_where_its_best_state_does():
    assert stated(10, toffoli=2.4e12).physical("cultivation").error <= 1e-3
    with pytest.raises(cb.CobbleError, match=r"at most 2\.5e\+12"):
        stated(10, toffoli=2.6e12).physical("cultivation")


def test_a_factory_shrinks_with_the_error_rate():
    theirs, *_ = get_ccz2t_costs_from_grid_search(
        n_logical_gates=GateCounts(toffoli=10**8),
        n_algo_qubits=101,
        phys_err=1e-4,
        error_budget=2e-3 / 3,
    )
    ours = stated(101, toffoli=1e8).physical(physical_error=1e-4)
    assert ours.error <= 1e-3 and ours.physical_qubits <= 1.1 * theirs.footprint


def test_a_machine_that_is_beaten_says_so():
    cost = stated(22_597, toffoli=2e9)
    (sentence,) = [each for each in cost.physical().assumptions if "beats" in each]
    better = cost.physical(factories=int(sentence.split()[0].partition("=")[2]))
    assert better.physical_qubits < cost.physical().physical_qubits
    assert not any("beats" in each for each in better.assumptions)


def test_cliffords_that_would_outlast_the_hours_are_named():
    cost = stated(22_597, toffoli=1.97e9, clifford=1.181e13)

    def is_named(*model, **options):
        return any("they alone" in each for each in cost.physical(*model, **options).assumptions)

    assert is_named(factories=7) and is_named("cultivation")
    assert not is_named() and not is_named("beverland", factories=17)


@pytest.mark.parametrize("model", ["gidney-fowler", "cultivation"])
def test_a_circuit_of_cliffords_alone_is_not_called_instant_in_silence(model):
    sentences = stated(3, clifford=10**9).physical(model).assumptions
    assert any("they are all it has" in each for each in sentences)


def test_idle_factories_are_named():
    cost = stated(10, toffoli=10**4)
    fastest = cost.frontier("cultivation").iloc[-1]
    sentence = f"is as fast, on {int(fastest.physical_qubits):,} qubits."
    assert any(sentence in each for each in cost.physical("cultivation", factories=50).assumptions)


def test_a_frontier_of_active_volume_skips_no_small_machine():
    cost = stated(22_597, toffoli=1_970_000_000, clifford=11_810_000_000_000)
    assert cost.frontier("active-volume").factories.tolist()[:4] == [1, 2, 3, 4]


def test_an_error_rate_may_be_off_by_round_off():
    cost = stated(10, toffoli=10**4)
    rounded = cost.physical("cultivation", physical_error=1 - 0.999)
    assert rounded.hours == cost.physical("cultivation").hours
