"""Simulation that samples the phase gradient and the uniform numbers."""

import attrs
import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.chemistry import factorized
from cobble_bloqs.chemistry.factorized import DoubleFactorized
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.squares import Squares
from cobble_bloqs.chemistry.tables import Tables
from cobble_bloqs.circuits import folding
from cobble_bloqs.circuits.simulation import apply_block, simulated
from cobble_bloqs.circuits.verification import verify
from cobble_bloqs.gates import gradient
from cobble_bloqs.gates.catalyst import PhaseGradient
from cobble_bloqs.gates.tables import alias
from cobble_bloqs.gates.tables.alias import UniformNumber
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import LookupPauliSum
from cobble_bloqs.matrices.states.lookup_state import LookupState

TABLE = cb.PauliSum({"XY": 0.3, "ZI": -0.7, "IX": 0.2, "YY": 0.11, "ZZ": 0.4}).table
FAULT = "misses its|must act alike|And gate|all values the same"


def molecule(angle_bits=14, threshold_bits=13):
    s = np.random.default_rng(0).normal(size=(4, 2, 2))
    s = s + s.mT
    integrals = Integrals(0.3, s[0], np.einsum("k,kpq,krs->pqrs", [1, -1, 1], s[1:], s[1:]) / 8)
    tables = Tables(Squares.of(integrals), 0.0, angle_bits, threshold_bits, 1, 1)
    return DoubleFactorized(tables, 1, (False, False, False))


def paulis(bits):
    return LookupPauliSum(TABLE, bits, 2, True)


def looked_up_state():
    exact = cb.state([0.3j, -1, 0.2 - 0.7j, 0.4])
    return LookupState(exact.length, exact.entries, 4)


@pytest.mark.parametrize(
    "build",
    [
        lambda: molecule(2, 2),
        lambda: paulis(1),
        lambda: cb.Poly(paulis(4) - 0.5 * paulis(3), [0.1, 0.3, -0.2, 0.4]),
        lambda: paulis(2) * paulis(3) * looked_up_state(),
    ],
)
def test_folded_equals_plain(build):
    program = build()
    vector = np.random.default_rng(1).normal(size=(2**program.system_bitsize, 1))
    plain = apply_block(program, vector, {})
    assert abs(plain).max() > 1e-3
    for end in ("lowest", "highest"):
        folded = simulated(program, vector, {}, end=end).projected()
        np.testing.assert_allclose(folded, plain, atol=1e-12)


def test_an_algorithm_has_the_same_outcomes_folded(monkeypatch):
    algorithm = cb.energy(paulis(4), 0.9)
    chances = []
    for limit, ends in ((np.inf, [None]), (0, ["lowest", "highest"])):
        monkeypatch.setattr(folding, "_PLAIN_UP_TO", limit)
        assert folding.ends_to_run(algorithm, 4) == ends
        chances.append(algorithm.verify())
    assert chances[1] == pytest.approx(chances[0], abs=1e-12)


def test_only_slow_runs_are_folded():
    assert folding.ends_to_run(paulis(4), 16) == [None]
    assert folding.ends_to_run(paulis(20), 16) == ["lowest", "highest"]
    assert folding.ends_to_run(cb.kron(*[cb.Basic("X") + cb.Basic("Z")] * 30), 2) == [None]


@pytest.mark.parametrize(
    "wrap",
    [
        lambda h: h,
        lambda h: h + 0.3 * cb.shift(4, 1),
        lambda h: cb.Poly(h, [0.1, 0, -0.2]),
    ],
)
def test_real_precision_verifies(wrap):
    program = wrap(molecule())
    assert 0 < program.verify() <= program.epsilon < 1e-2 * program.alpha


def test_a_function_has_a_rounded_matrix_at_real_precision():
    program = cb.evolve(paulis(30), 1, 1e-3)
    gap = np.linalg.norm(program.to_matrix(rounded=True) - program.to_matrix(), 2)
    assert 0 < gap <= program.epsilon


def require_caught(program):
    with pytest.raises(cb.CobbleError, match=FAULT):
        verify(program)


def test_a_wrong_last_bit_of_an_angle_is_caught(monkeypatch):
    words, lines = molecule().tables.angle_table(1)
    words[1, 0, -1] ^= True
    monkeypatch.setattr(Tables, "angle_table", lambda *_: (words, lines))
    require_caught(molecule())


@pytest.mark.parametrize("table", ["row_words", "term_words"])
@pytest.mark.parametrize("bit", [12, 13], ids=["threshold", "sign"])
def test_a_wrong_bit_of_a_table_is_caught(table, bit):
    program = molecule()
    words = getattr(program.tables, table)
    line = np.flatnonzero(words[:, 0, :13].any(axis=1))[0]
    words[line, 0, bit] ^= True
    require_caught(program)


@pytest.mark.parametrize("by", [-1, 1])
def test_a_comparison_that_is_off_by_one_is_caught(monkeypatch, by):
    """Each way shows at one end only, and the error is a billionth in the real circuit."""
    against = UniformNumber.against

    def moved(words, bits):
        thresholds = np.frombuffer(against(words, bits).thresholds, np.int64)
        return UniformNumber(bits, (thresholds + by * (thresholds > 0)).tobytes())

    assert paulis(30).verify() < 1e-8
    monkeypatch.setattr(UniformNumber, "against", moved)
    with pytest.raises(cb.CobbleError, match="must act alike"):
        paulis(30).verify()


def without(function, name, number):
    """The function of a builder, less one of its gates."""

    def faulty(c, *arguments):
        gate, seen = c.gate, []

        def skipping(own, *wires):
            seen.append(own)
            if own != name or seen.count(name) != number:
                gate(own, *wires)

        c.gate = skipping
        function(c, *arguments)
        c.gate = gate

    return faulty


@pytest.mark.parametrize(
    "module, function, name, number",
    [
        (gradient, "_add", "cz", 1),
        (gradient, "_add", "cx", 2),
        (gradient, "_add", "cx", 79),
        (alias, "carry_out", "cx", 3),
        (alias, "carry_out", "cx", 36),
    ],
)
def test_a_missing_gate_of_arithmetic_is_caught(monkeypatch, module, function, name, number):
    monkeypatch.setattr(module, function, without(getattr(module, function), name, number))
    require_caught(molecule())


@pytest.mark.parametrize(
    "part, name", [(PhaseGradient, "h"), (PhaseGradient, "t"), (UniformNumber, "h")]
)
def test_a_wrong_preparation_is_caught(monkeypatch, part, name):
    describe = part._describe
    faulty = lambda self, c: without(lambda c: describe(self, c), name, 1)(c)  # noqa: E731
    monkeypatch.setattr(part, "_describe", faulty)
    folding._stand_in.cache_clear()
    require_caught(molecule())


def test_a_reflection_that_leaves_out_a_uniform_wire_is_caught(monkeypatch):
    reflect = factorized.reflect
    monkeypatch.setattr(
        factorized, "reflect", lambda c, wires, size: reflect(c, wires[:6] + wires[7:], size - 1)
    )
    require_caught(molecule())


@attrs.frozen(eq=False, repr=False, slots=False)
class Meddling(LookupPauliSum):
    def _describe(self, c):
        super()._describe(c)
        c.gate("h", c.gradient(4)[1])


def test_a_hadamard_on_the_gradient_is_refused():
    with pytest.raises(cb.CobbleError, match="on the phase gradient"):
        Meddling(TABLE, 20, 2, True).verify()
