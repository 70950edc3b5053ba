"""The command's hardware models and protocols for rotations."""

import json

import cobble_bloqs as cb
from cobble_bloqs.cli import arguments
from cobble_bloqs.costs.physical import MODELS
from cobble_bloqs.gates.t_count import PROTOCOLS


def test_the_command_offers_what_the_library_has():
    assert tuple(MODELS) == arguments.MODELS and tuple(PROTOCOLS) == arguments.SYNTHESES


def test_a_protocol_and_a_model_reach_the_figures(run):
    options = "--synthesis unitary --physical cultivation --format json"
    fields = json.loads(run(f"estimate h.txt --energy 0.01 --level 0 {options}"))
    task = cb.energy(cb.load("h.txt"), 0.01)
    cost = cb.estimate(task, synthesis="unitary")
    assert fields["t_count"] == cost.t_count > cb.estimate(task).t_count
    assert fields["cliffords"] == cost.cliffords and fields["physical_factories"] == 6
    assert fields["physical_hours"] == cost.physical("cultivation").hours


def test_a_report_sets_the_models_side_by_side(run):
    text = run("report h.txt --energy 0.01 --level 0 --synthesis fallback --format json")
    (section,) = json.loads(text)["sections"]
    tables = {table["name"].split("-")[-1]: table for table in section["tables"]}
    task = cb.energy(cb.load("h.txt"), 0.01)
    cost = cb.estimate(task, synthesis="fallback")
    hours = {row["Model"]: row["Hours"] for row in tables["models"]["rows"]}
    assert hours == {model: cost.physical(model).hours for model in MODELS}
    best = cb.estimate(cb.cheapest(task), synthesis="fallback")
    assert tables["circuits"]["rows"][-1]["T gates in all"] == best.total_t_count


def test_a_spectral_norm_moves_the_odds_by_twice_itself(run):
    text = " ".join(run("estimate h.txt --energy 0.01 --synthesis unitary --cheapest").split())
    assert "odds of a run by at most 0.000667" in text and "right answer by 0.000666" in text
    assert "chosen for the mixed-fallback protocol" in text
