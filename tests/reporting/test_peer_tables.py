from cobble_bloqs.reporting.lattice_tables import hubbard_table


def test_hubbard_beside_qualtran(monkeypatch):
    monkeypatch.setattr("cobble_bloqs.reporting.lattice_tables._LENGTHS", (4,))
    ours, theirs = hubbard_table().rows
    # Each of 16 sites has eight hopping strings of weight 1/2, and one ZZ of weight 1.
    assert theirs[3] == 16 * 5 and ours[4] < theirs[4] / 2
