"""The T count of an energy of the L × L Hubbard model, as a formula in L and epsilon."""

import sympy

import cobble_bloqs as cb

HOPPING, REPULSION = 1, 4
L = sympy.Symbol("L", positive=True, integer=True)
epsilon = sympy.Symbol("epsilon", positive=True)

# A 2 × 2 window with two modes a site. Each mode of the corner hops right and down.
terms = {"ZZIIIIII": REPULSION / 4}
for spin in (0, 1):
    for distance in (2, 4):
        for end in "XY":
            terms[("I" * spin + end + "Z" * (distance - 1) + end).ljust(8, "I")] = -HOPPING / 2

# The best term depends on the size, so it is chosen at a typical one.
typical = cb.lattice_sum(cb.PauliSum(terms), (20, 20), (2, 2), fermionic=True)
H = typical.optimize(objective="t").changed(shape=(L, L))
cost = cb.estimate(cb.energy(H, epsilon))

print("α =", H.subnormalization())
print("T count =", cost.t_count)
for length in (8, 20, 100):
    point = cost.subs({L: length, epsilon: 0.01 * length**2})
    print(f"L = {length}, ε = 0.01 a site: {point.t_count:,} T on {point.logical_qubits} qubits")
best = cb.estimate(cb.cheapest(cb.energy(typical, 0.01 * 20**2)))
print(f"L = 20, chosen for that size and error: {best.t_count:,} T on {best.logical_qubits} qubits")
print(*cost.assumptions, sep="\n")
