from argparse import Namespace

import cobble_bloqs as cb
from cobble_bloqs.cli.suite_report import _problems
from cobble_bloqs.reporting.slow_tables import choosing_table
from cobble_bloqs.suite.whole_answers import PROBLEMS, of_hamiltonian


def test_rows_hold_the_task_as_written_and_its_cheapest():
    problems = of_hamiltonian("h", lambda: cb.PauliSum({"XXI": 0.5, "IYY": 0.3, "ZIZ": -1.2}))
    table = choosing_table(problems)
    for row, (name, problem) in zip(table.rows, problems.items(), strict=True):
        task, expected = problem.task(), [name, problem.epsilon]
        for cost in map(cb.estimate, (task, cb.cheapest(task, problem.epsilon))):
            runs = cost.subnormalization if name == "h-evolution" else 1
            expected += [round(cost.total_t_count * runs), cost.logical_qubits]
        assert row[:7] == [*expected, len(cb.frontier(task, problem.epsilon))]
        assert len(row) == len(table.columns) and min(row[7:]) > 0


def test_only_lithium_hydride_joins_from_the_data(tmp_path):
    paths = [tmp_path / "LiH.txt", tmp_path / "water.txt"]
    paths[0].write_text("0.5 XX\n-1 ZI\n")
    problems = _problems(paths, Namespace(key=None, reverse=False))
    assert list(problems) == ["LiH-evolution", "LiH-energy", *PROBLEMS]
    assert problems["LiH-energy"].task().epsilon <= 1.6e-3
