"""Draws the README's picture. Run it by `make reference`."""

from pathlib import Path

import cobble_bloqs as cb

ring = cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": -0.7}), shape=1000, window=2)
figure = cb.frontier(cb.evolve(ring, t=10, epsilon=1e-3)).plot()
figure.set_size_inches(5.5, 2.8)
figure.savefig(Path(__file__).with_name("frontier.png"), dpi=100, bbox_inches="tight")
