"""A paper's table and figure: three designs for the ground energy of a disordered Heisenberg chain.

They go into the folder whose name you give, or else into a temporary one.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import cobble_bloqs as cb

SPINS, ERROR_A_SPIN = [8, 16, 32], 1e-3


def as_written(L):
    bonds = [("I" * k + 2 * letter).ljust(L, "I") for k in range(L - 1) for letter in "XYZ"]
    couplings = np.random.default_rng(0).uniform(0.1, 0.4, len(bonds))
    return cb.energy(cb.PauliSum(dict(zip(bonds, couplings, strict=True))), ERROR_A_SPIN * L)


designs = {
    "As written": as_written,
    "Fewest qubits": lambda L: cb.frontier(as_written(L)).circuits[0],
    "Fewest T gates": lambda L: cb.cheapest(as_written(L)),
}
comparison = cb.compare(designs, values={"L": SPINS}, physical="gidney-fowler")

folder = Path(sys.argv[1] if len(sys.argv) > 1 else tempfile.mkdtemp())
folder.mkdir(parents=True, exist_ok=True)
(folder / "table.tex").write_text(comparison.to_latex())
comparison.plot().savefig(folder / "figure.pdf")

print(comparison)
print(f"Wrote table.tex and figure.pdf to {folder}")
