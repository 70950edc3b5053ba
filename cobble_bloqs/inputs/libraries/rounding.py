"""The rounding inside Qualtran's block encodings, which their own `epsilon` leaves out."""

import math
from typing import Any

import numpy as np
from qualtran.bloqs import block_encoding
from qualtran.bloqs.block_encoding.sparse_matrix import ExplicitEntryOracle, UniformEntryOracle
from qualtran.bloqs.block_encoding.sparse_matrix_hermitian import (
    SparseMatrixHermitian,
    UniformSqrtEntryOracle,
)
from qualtran.bloqs.state_preparation.black_box_prepare import BlackBoxPrepare
from qualtran.bloqs.state_preparation.state_preparation_alias_sampling import (
    SparseStatePreparationAliasSampling,
    StatePreparationAliasSampling,
)

from cobble_bloqs.support.scalars import Scalar, is_symbolic, settle


def stated(bloq: Any, fact: str) -> Scalar | None:
    """A block encoding's `alpha` or `epsilon`, which some leave unimplemented."""
    try:
        return getattr(bloq, fact)
    except NotImplementedError:
        return None


def _loader(bloq: Any) -> Any:
    """The part that loads a block encoding's numbers, or the whole where we know of none."""
    if isinstance(bloq, block_encoding.LCUBlockEncoding | block_encoding.SelectBlockEncoding):
        return bloq.prepare.prepare if isinstance(bloq.prepare, BlackBoxPrepare) else bloq.prepare
    if isinstance(bloq, block_encoding.SparseMatrix | SparseMatrixHermitian):
        return bloq.entry_oracle
    return bloq


def rounding_error(bloq: Any, alpha: Scalar) -> Scalar | None:
    """A bound on the spectral-norm error that rounding adds, or None if we know none."""
    loader = _loader(bloq)
    if isinstance(loader, StatePreparationAliasSampling):
        return _alias_error(alpha, loader.n_coeff, loader.mu)
    if isinstance(loader, SparseStatePreparationAliasSampling):
        return _alias_error(alpha, loader.n_nonzero_coeff, loader.mu)
    if isinstance(loader, ExplicitEntryOracle):
        return _entry_error(loader.data, loader.entry_bitsize, sparsity=alpha)
    return 0 if isinstance(loader, UniformEntryOracle | UniformSqrtEntryOracle) else None


def _alias_error(alpha: Scalar, terms: Any, bits: Any) -> Scalar:
    """Each of the terms − 1 inner partial sums is rounded to a multiple of α/(terms·2^bits).

    That moves at most half a step from one coefficient to the next, whose unitaries have norm 1.
    """
    return settle(alpha * (terms - 1) / terms * 0.5**bits)


def _entry_error(data: np.ndarray, bits: Any, sparsity: Scalar) -> Scalar:
    """Each entry's arccos is cut down to a multiple of π/2^bits."""
    if is_symbolic(bits, sparsity):
        return sparsity * math.pi * 0.5**bits
    steps = np.floor(np.arccos(data) / np.pi * 2.0**bits)
    errors = abs(np.cos(np.pi * steps * 0.5**bits) - data)
    # Both bounds hold for any choice of `sparsity` entries in each row and column.
    by_sums = math.sqrt(errors.sum(axis=0).max() * errors.sum(axis=1).max())
    return float(min(by_sums, sparsity * errors.max()))


def rounding_assumption(bloq: Any) -> str | None:
    loader = _loader(bloq)
    if stated(bloq, "epsilon") is None:
        return "it states no epsilon, so its error is left out."
    if isinstance(loader, SparseStatePreparationAliasSampling):
        return "epsilon leaves out any coefficients that its PREPARE dropped as too small."
    if rounding_error(bloq, 1) is None:
        return f"epsilon leaves out any rounding in {type(loader).__name__} that it does not state."
    return None
