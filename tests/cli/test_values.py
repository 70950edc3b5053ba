"""The values of --set."""

import json

import pytest

from cobble_bloqs.cli import main


@pytest.mark.usefixtures("run")
@pytest.mark.parametrize(("first", "is_warned_of"), [(3, True), (4, False)])
def test_a_symbol_that_is_set_twice(capsys, first, is_warned_of):
    assert main(f"estimate script.py:H --set n={first} --set n=4 --format json".split()) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["system_qubits"] == 4
    assert ("--set gives n twice: 4 is used, and not 3" in err) == is_warned_of
