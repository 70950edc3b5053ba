"""What can be found out about a program's spectrum without much work."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.grids.stencil import stencil_of
from cobble_bloqs.matrices.grids.stencil_spectrum import StencilSpectrum
from cobble_bloqs.matrices.padding import has_padding, own_block
from cobble_bloqs.matrices.singular_values import least_of_dense, least_of_sparse
from cobble_bloqs.matrices.sparse_form import sparse_matrix
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.support.graphs import bottom_up, itself

# What LAPACK may be off by, beside α.
_ROUNDING = 4e-15


class Effort(NamedTuple):
    """How far numerics may go.

    Args:
        qubits: Of the matrix.
        operands: In the whole program, each of which takes some matrix arithmetic.
        amplitude_steps: Gates × amplitudes, to simulate an oracle that comes as a circuit.
        entries: Of a sparse matrix, which may have more qubits.
    """

    qubits: int
    operands: int
    amplitude_steps: int
    entries: int


# About a second, for a check that nobody asked for; and about a minute, for a bound that is needed.
TO_CHECK = Effort(qubits=10, operands=20_000, amplitude_steps=2**28, entries=2**17)
TO_FIND = Effort(qubits=13, operands=10**6, amplitude_steps=2**34, entries=2**23)
# Each polynomial takes a full decomposition. This many are allowed at the largest size.
_MOST_DECOMPOSITIONS = 8


class Found(NamedTuple):
    """Values of the spectrum, each within `slack`.

    Args:
        is_complete: They hold the ones asked for. Otherwise they only come close to those.
        is_proved: They come from a formula or a decomposition, and not from an iteration.
    """

    values: np.ndarray
    slack: float
    is_complete: bool = True
    is_proved: bool = True


def least_singular_value(program: Encoding, effort: Effort) -> Found | None:
    """Of the matrix without its padding, or None where that is out of reach."""
    if (spectrum := _closed_form(program)) is not None:
        value, is_certain = spectrum.nearest(0)
        return Found(np.array([abs(value)]), 0, is_certain)
    least = None
    if (entries := sparse_matrix(program, effort.entries)) is not None:
        least = least_of_sparse(entries, 8**effort.qubits)
    if least is None and (matrix := matrix_within(program, effort)) is not None:
        least = least_of_dense(own_block(program, matrix).of(matrix))
    if least is None:
        return None
    return Found(np.array([least.value]), slack_of(program) + least.slack, True, least.is_proved)


def eigenvalues_near(program: Encoding, points: Sequence[float], effort: Effort) -> Found | None:
    """Of a Hermitian matrix without its padding: at least the nearest to each point."""
    if (spectrum := _closed_form(program)) is not None:
        values, certain = zip(*map(spectrum.nearest, points), strict=True)
        return Found(np.real(values), _ROUNDING * program.alpha, all(certain))
    if (matrix := matrix_within(program, effort)) is None:
        return None
    return Found(np.linalg.eigvalsh(own_block(program, matrix).of(matrix)), slack_of(program))


def _closed_form(program: Encoding) -> StencilSpectrum | None:
    if program.symbols or not math.isfinite(program.alpha) or has_padding(program):
        return None
    stencil = stencil_of(program)
    return None if stencil is None else StencilSpectrum.of(stencil)


def slack_of(program: Encoding) -> float:
    """An oracle's circuit gives its matrix only within its epsilon."""
    noisy = any(oracle.epsilon for oracle in program.oracle_table.oracles())
    return _ROUNDING * program.alpha + (program.epsilon if noisy else 0)


def _is_within(program: Encoding, effort: Effort) -> bool:
    if program.symbols or program.system_bitsize > effort.qubits:
        return False
    nodes = list(bottom_up(program, lambda node: node.operands, itself))
    cubes = sum(8**n.system_bitsize for n in nodes if isinstance(n, PolynomialOperator))
    supplied = [oracle for oracle in program.oracle_table.oracles() if oracle.as_query is not None]
    return (
        sum(len(node.operands) for node in nodes) <= effort.operands
        and cubes <= _MOST_DECOMPOSITIONS * 8**effort.qubits
        and not any(oracle.is_opaque for oracle in supplied)
        and sum(map(_amplitude_steps, supplied)) <= effort.amplitude_steps
    )


def _amplitude_steps(oracle: Any) -> int:
    gates = max(sum(attrs.astuple(oracle.resources.gates)), len(oracle.netlist.gates))
    return gates << 2 * oracle.system_bitsize + oracle.ancilla_bitsize


def matrix_within(program: Encoding, effort: Effort) -> np.ndarray | None:
    # An inner function of a singular matrix, for one, has no matrix.
    with suppress(CobbleError), np.errstate(all="ignore"):
        if _is_within(program, effort) and np.isfinite(matrix := program.to_matrix()).all():
            return matrix if matrix.imag.any() else matrix.real
    return None
