"""Which states of a lattice's site are its own levels, and which only fill up its qubits."""

import functools

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.shapes.extents import LEADING, MOST_PLACED_QUBITS, UNKNOWN, Axis
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.matrices.padding import has_padding
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count, is_symbolic


def site_levels(term: Encoding, cell: int) -> np.ndarray | None:
    """A flag for each state of a site, or None unless the term's matrices pad every site alike.

    An identity takes the levels of the site that it stands on.
    """
    if not has_padding(term) or cell > MOST_PLACED_QUBITS:
        return None

    def parts(node: Encoding) -> tuple[Encoding, ...]:
        is_on_sites = node.system_bitsize > cell and not node.is_padded
        return node.operands if is_on_sites else ()

    levels = np.zeros(2**cell, bool)
    for node in bottom_up(term, parts, itself):
        if isinstance(node, Tensor) and parts(node) and any(at % cell for at in node.starts):
            return None
        if parts(node) or node.extent.elastic:
            continue
        for axis in node.extent[:2]:
            if (own := _of_each_site(axis, cell)) is None:
                return None
            levels |= own
    return None if levels.all() else levels


def _of_each_site(axis: Axis, cell: int) -> np.ndarray | None:
    """The levels that any of its sites has, if the axis is a product over sites."""
    if not axis.has_flags or axis.width % cell:
        return None
    grid = axis.flags().reshape([2**cell] * (axis.width // cell))
    sites = [np.moveaxis(grid, k, 0).reshape(2**cell, -1).any(axis=1) for k in range(grid.ndim)]
    is_product = (functools.reduce(np.kron, sites) == axis.flags()).all()
    return np.any(sites, axis=0) if is_product else None


def axis_of(levels: np.ndarray, sites: Count) -> Axis:
    """All sites at their own levels."""
    width = sites * (len(levels).bit_length() - 1)
    if is_symbolic(sites) or width > MOST_PLACED_QUBITS:
        return Axis(int(levels.sum()) ** sites, width, UNKNOWN, meets_whole=True)
    return Axis.of(functools.reduce(np.kron, [levels] * sites))._replace(meets_whole=True)


def holds_every_level(term: Encoding, levels: np.ndarray | None) -> bool:
    """Whether the term's own rows hold all states of its sites' own levels."""
    if levels is None or not (rows := term.extent.rows).has_flags:
        return False
    needed = axis_of(levels, term.system_bitsize // (len(levels).bit_length() - 1))
    return bool(rows.flags()[needed.flags()].all())


def require_sites_apart(term: Encoding, sites: int) -> None:
    """`numpy.kron` of two 3×3 matrices has 9 rows in a run, where two sites have gaps."""
    rows = term.extent.rows
    levels = round(rows.size ** (1 / sites))
    if sites > 1 and rows.places == LEADING and levels > 1 and levels**sites == rows.size:
        raise CobbleError(
            f"{brief(term)} has {rows.size} rows, as {sites} sites of {levels} levels have, but "
            "they do not lie site by site. Encode each site's matrix and take their kron, or fill "
            "each up with zeros to a power of two before numpy.kron."
        )
