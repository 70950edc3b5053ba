# The public names, one line each. Editors and type checkers read this file, and so does
# `__init__.py`. They take a name for an export only if it is repeated after `as`.

from cobble_bloqs.algorithms.algorithm import Algorithm as Algorithm
from cobble_bloqs.algorithms.energy import energy as energy
from cobble_bloqs.algorithms.expectation import expectation as expectation
from cobble_bloqs.algorithms.ground_state import ground_state as ground_state
from cobble_bloqs.algorithms.prepare import prepare as prepare
from cobble_bloqs.algorithms.solve import solve as solve
from cobble_bloqs.algorithms.walk import walk as walk
from cobble_bloqs.chemistry.molecule import Molecule as Molecule
from cobble_bloqs.core.encoding import Encoding as Encoding
from cobble_bloqs.costs.breakdown import breakdown as breakdown
from cobble_bloqs.costs.estimate import Estimate as Estimate
from cobble_bloqs.costs.estimate import estimate as estimate
from cobble_bloqs.costs.query_count import QueryCount as QueryCount
from cobble_bloqs.costs.sweep import sweep as sweep
from cobble_bloqs.errors import CobbleError as CobbleError
from cobble_bloqs.errors import PromiseWarning as PromiseWarning
from cobble_bloqs.functions.evolution import evolve as evolve
from cobble_bloqs.functions.general import matrix_function as matrix_function
from cobble_bloqs.functions.inverse import inverse as inverse
from cobble_bloqs.functions.sign import sign as sign
from cobble_bloqs.inputs.encode import encode as encode
from cobble_bloqs.inputs.load import load as load
from cobble_bloqs.inputs.molecule import molecule as molecule
from cobble_bloqs.matrices.grids.annihilation import annihilation as annihilation
from cobble_bloqs.matrices.grids.band import circulant as circulant
from cobble_bloqs.matrices.grids.band import laplacian as laplacian
from cobble_bloqs.matrices.grids.band import shift as shift
from cobble_bloqs.matrices.grids.band import toeplitz as toeplitz
from cobble_bloqs.matrices.grids.diagonal import diagonal as diagonal
from cobble_bloqs.matrices.grids.momentum import momentum as momentum
from cobble_bloqs.matrices.grids.position import position as position
from cobble_bloqs.matrices.grids.projector import projector as projector
from cobble_bloqs.matrices.grids.qft import qft as qft
from cobble_bloqs.matrices.lattices.lattice_sum import lattice_sum as lattice_sum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum as PauliSum
from cobble_bloqs.matrices.states.basis_state import basis_state as basis_state
from cobble_bloqs.matrices.states.state import state as state
from cobble_bloqs.operators.adjoint import Adjoint as Adjoint
from cobble_bloqs.operators.basic import Basic as Basic
from cobble_bloqs.operators.block import block as block
from cobble_bloqs.operators.direct_sum import DirectSum as DirectSum
from cobble_bloqs.operators.direct_sum import direct_sum as direct_sum
from cobble_bloqs.operators.identity import Identity as Identity
from cobble_bloqs.operators.poly import Poly as Poly
from cobble_bloqs.operators.product import Product as Product
from cobble_bloqs.operators.singular_value_poly import SingularValuePoly as SingularValuePoly
from cobble_bloqs.operators.sum import Sum as Sum
from cobble_bloqs.operators.tensor import Tensor as Tensor
from cobble_bloqs.operators.tensor import kron as kron
from cobble_bloqs.polynomials.phases.qsp import qsp_phases as qsp_phases
from cobble_bloqs.reporting.frontier_plot import plot_frontier as plot_frontier
from cobble_bloqs.reporting.icicle import plot_breakdown as plot_breakdown
from cobble_bloqs.reporting.plots import plot_sweep as plot_sweep

__version__: str
