"""The constructions of each kind of input, one family a file. A docstring is its equation."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from cobble_bloqs.chemistry.factorized import DoubleFactorized
from cobble_bloqs.choosing.forms import (
    diagonals,
    factorized,
    formulas,
    general,
    groups,
    lattices,
    paulis,
    states,
)
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.paulis.anticommuting_sum import AnticommutingSum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.operators.sum import Sum


class Construction(NamedTuple):
    """A function that offers other programs for the matrix of a node.

    Args:
        kinds: The classes of node that it applies to.
        names: The oracles that it brings in, which so must not be names of the user's.
        when: A further condition on the node.
        excludes: For a structure, the names of the others that are of no use within its offers.
    """

    offer: Callable[..., Iterable[Any]]
    kinds: Any
    names: frozenset[str] = frozenset()
    when: Callable[[Any], bool] = lambda node: True
    excludes: Callable[[Any], set[str]] = lambda node: set()

    @property
    def name(self) -> str:
        return self.offer.__name__

    def applies(self, node: Any) -> bool:
        # A group is a finished part. To choose its circuit again would undo the grouping.
        is_open = isinstance(node, self.kinds) and not isinstance(node, AnticommutingSum)
        return is_open and self.when(node)


_LETTERS = frozenset("XYZ")

# Each takes a node and the error that it may have beside its α. It yields finished circuits, or a
# `Forecast` for one that is slow to count.
CIRCUITS = [
    Construction(paulis.choose_pauli_circuit, PauliSum, _LETTERS),
    Construction(paulis.sample_index, PauliSum, _LETTERS),
    Construction(diagonals.choose_diagonal_circuit, Diagonal),
    Construction(states.choose_state_circuit, State),
    Construction(general.rank_slots, GeneralMatrix, frozenset({"slots"})),
    Construction(factorized.choose_factorized_lookups, DoubleFactorized | factorized.Factors),
    Construction(formulas.choose_formula, ProductFormula),
]
# Each takes a node alone. It yields exact programs, whose own parts are then chosen in turn.
STRUCTURES = [
    Construction(
        groups.group_anticommuting, PauliSum, _LETTERS, excludes=lambda _: {"find_lattice"}
    ),
    Construction(
        lattices.find_lattice, PauliSum, _LETTERS, excludes=lambda _: {"write_out_lattices"}
    ),
    Construction(lattices.improve_lattice_term, LatticeSum, _LETTERS, excludes=lattices.not_within),
    Construction(
        lattices.write_out_lattices,
        LatticeSum | Sum,
        _LETTERS,
        when=lattices.holds_a_lattice,
        excludes=lattices.not_when_written_out,
    ),
    Construction(general.choose_construction, GeneralMatrix, _LETTERS),
    Construction(general.repeat_blocks, GeneralMatrix, _LETTERS | {"shift", "projector"}),
]
