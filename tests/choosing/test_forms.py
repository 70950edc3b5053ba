"""Each construction: its matrix, its gates, and the forecast that stands for it in a search."""

import attrs
import numpy as np
import pytest
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.chemistry.factorized import DoubleFactorized
from cobble_bloqs.chemistry.squares import Squares
from cobble_bloqs.chemistry.tables import Tables
from cobble_bloqs.choosing.forms import CIRCUITS, STRUCTURES
from cobble_bloqs.choosing.forms.factorized import Factors
from cobble_bloqs.choosing.forms.forecast import Forecast
from cobble_bloqs.choosing.parts.figures import Figures
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import LookupPauliSum
from cobble_bloqs.matrices.paulis.sampled_pauli_sum import SampledPauliSum
from tests.choosing.tasks import chain, label, paulis
from tests.random_programs import random_molecule
from tests.support import exact_state

RANDOM = np.random.default_rng(0)
LOCAL = cb.PauliSum([(label(40, (k, "X"), (7 * k % 40, "Z")), RANDOM.normal()) for k in range(40)])
LARGE = {
    "paulis": paulis(RANDOM, 8, 300),
    "local paulis": LOCAL,
    "equal paulis": chain(12),
    "diagonal": cb.diagonal(RANDOM.normal(size=500)),
    "complex diagonal": cb.diagonal(RANDOM.normal(size=400).view(complex)),
    "matrix": cb.encode(RANDOM.normal(size=(30, 30))),
    "molecule": Factors(Squares.of(random_molecule(6).integrals)),
}
SMALL = [
    chain(6),
    chain(6, "periodic") + 0.3 * cb.lattice_sum(cb.Basic("Z"), 6, 1),
    cb.lattice_sum(cb.PauliSum({"XX": 1, "YZ": -2}), 6, 2, boundary="open"),
    cb.lattice_sum(cb.PauliSum({"XZX": 1, "YII": 0.5, "IZI": 2}), 5, 3, fermionic=False),
    cb.lattice_sum(cb.PauliSum({"XZX": 1, "YZY": 1, "IZI": 2}), 5, 3, fermionic=True),
    paulis(RANDOM, 3, 12),
    exact_state([1, 2, 3j]),
    cb.product_formula(chain(4), 0.3, 1e-3),
    cb.diagonal([1, -2, 3j]),
    cb.encode(np.kron(np.eye(7, k=1) + np.eye(7), [[1, 2], [3, 4]])),
    random_molecule(2).encode(0.1, method="double-factorized").operands[-1],
]


def built(offer):
    return offer.build() if isinstance(offer, Forecast) else offer


@pytest.mark.parametrize("form", CIRCUITS + STRUCTURES, ids=lambda form: form.name)
def test_every_offer_has_the_same_matrix(form):
    arguments = [1e-2] * (form in CIRCUITS)
    offers = [(n, each) for n in SMALL if form.applies(n) for each in form.offer(n, *arguments)]
    assert offers
    for node, offer in offers:
        np.testing.assert_allclose(built(offer).to_matrix(), node.to_matrix(), atol=1e-9)


@pytest.mark.parametrize("precision", [2**-9, 2**-24])
@pytest.mark.parametrize("name", LARGE)
def test_a_forecast_is_a_close_lower_bound(name, precision):
    node = LARGE[name]
    offers = [
        each for form in CIRCUITS if form.applies(node) for each in form.offer(node, precision)
    ]
    forecasts = [offer for offer in offers if isinstance(offer, Forecast)]
    assert forecasts
    for forecast in forecasts:
        outline, gates = Figures.of(
            forecast.build().split_constant()[1] if name == "molecule" else forecast.build()
        )
        assert forecast.gates.t - forecast.gates.doubt <= gates.t <= 1.1 * forecast.gates.t + 64
        assert forecast.gates.t - forecast.gates.doubt >= 0.7 * gates.t - 64
        assert forecast.gates.rotations <= gates.rotations
        assert forecast.outline.alpha <= outline.alpha * (1 + 1e-12)
        assert 0.9 * outline.width - 12 <= forecast.outline.width <= outline.width
        assert outline.error <= 2 * precision * outline.alpha


def assert_counted_is_listed(node):
    for form in (node, node.controlled()):
        gates = list(expand(form))
        assert sum((counts_of(gate) for gate, _ in gates), GateCounts()) == form.resources.gates
        assert max(max(wires, default=0) for _, wires in gates) == form.logical_qubits - 1


@pytest.mark.parametrize(
    "shape", [(1, False), (1, True), (2, False), (4, True), (16, False)], ids=str
)
@pytest.mark.parametrize("count", [3, 11])
def test_a_sampled_index_and_addresses(count, shape):
    random = np.random.default_rng(count)
    values = random.normal(size=count) * np.where(np.arange(count) % 5 == 1, 1j, 1)
    labels = [label(3, (k % 3, "XYZ"[k // 3 % 3]), (2, "IZ"[k // 9])) for k in range(count)]
    labels = list(dict.fromkeys(labels + ["XYZ", "ZZI", "XXX"]))[:count]
    exact = cb.PauliSum(list(zip(labels, values, strict=True)))
    block = min(shape[0], 1 << (count - 1).bit_length())
    for node in (
        SampledPauliSum(exact.table, 3, block, shape[1]),
        LookupPauliSum(exact.table, 3, block, shape[1], addressed=True),
        LookupPauliSum(exact.table, 0, block, shape[1], addressed=True),
    ):
        assert node.verify() <= node.epsilon + 1e-9 and node.epsilon < node.alpha / 8
        assert (node + node.adjoint()).verify() <= 2 * node.epsilon + 1e-9
        assert_counted_is_listed(node)


@pytest.mark.parametrize("seed", range(20))
def test_own_buckets_hold_any_weights(seed):
    random = np.random.default_rng(seed)
    table = paulis(random, 6, int(random.integers(3, 90))).table
    table = attrs.evolve(table, coefficients=table.coefficients ** random.integers(0, 6))
    node = SampledPauliSum(table, 40, 2 ** int(random.integers(2)), False)
    assert abs(node.rounded_coefficients - table.coefficients).sum() <= 2**-39 * node.alpha


@pytest.mark.parametrize("batch", [1, 2])
def test_angles_in_batches(batch):
    tables = Tables(Squares.of(random_molecule(4).integrals), 0.5, 2, 1, 1, 1)
    whole, node = (DoubleFactorized(tables, 1, (False,) * 3, angle_batch=b) for b in (None, batch))
    assert node.logical_qubits == whole.logical_qubits - 2 * (3 - batch)
    assert_counted_is_listed(node)
    assert node.verify() == pytest.approx(whole.verify())
