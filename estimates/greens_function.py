"""The Green's function ⟨ψ|c·(ω + E₀ + iη − H)⁻¹·c†|ψ⟩ of a Hubbard ring in its ground state ψ."""

import numpy as np

import cobble_bloqs as cb

SITES, HOPPING, REPULSION = 4, 1.0, 4.0
FREQUENCY, BROADENING, EPSILON = 1.0, 0.1, 0.05
MODES = 2 * SITES  # Those of spin up, and then those of spin down.


def string(letters: dict[int, str]) -> str:
    return "".join(letters.get(mode, "I") for mode in range(MODES))


terms = {string({i: "Z", i + SITES: "Z"}): REPULSION / 4 for i in range(SITES)}
for first in (0, SITES):
    for i in range(SITES):
        p, q = sorted((first + i, first + (i + 1) % SITES))
        for end in "XY":
            terms[string(dict.fromkeys(range(p, q), "Z") | {p: end, q: end})] = -HOPPING / 2
H = cb.PauliSum(terms)

# At this size the promises can be worked out. For a large lattice, take them from other methods.
neel = int("10" * (SITES // 2) + "01" * (SITES // 2), 2)
levels, vectors = np.linalg.eigh(H.to_matrix())
ground = cb.ground_state(
    H,
    EPSILON,
    state=cb.basis_state(MODES, neel),
    overlap=abs(vectors[neel, 0]) ** 2,
    energy=levels[0],
    gap=levels[1] - levels[0],
)

create = cb.PauliSum({string({0: "X"}): 0.5, string({0: "Y"}): -0.5j})
shifted = FREQUENCY + levels[0] + 1j * BROADENING - H
propagator = create.adjoint() @ cb.inverse(shifted, EPSILON, sigma_min=BROADENING) @ create

# The errors above are placeholders: cheapest splits EPSILON over all stages anew.
best = cb.cheapest(cb.amplitude(ground, propagator, ground, EPSILON, part="imag"), EPSILON)
cost = cb.estimate(best)
print(f"Im G within {cost.epsilon:.2g}: {cost.t_count:.3g} T gates, {cost.logical_qubits} qubits")

table = cb.breakdown(cost)
stages = table[table.depth == 2]
in_state = stages[stages.part.str.startswith("amplified")].t_count.sum()
shares = {
    "ground state": in_state / cost.t_count,
    "propagator": (stages.t_count.sum() - in_state) / cost.t_count,
    "phase estimation": 1 - stages.t_count.sum() / cost.t_count,
}
for stage, share in shares.items():
    print(f"{stage:17} {share:8.3%}")
print(*cost.assumptions, sep="\n")
