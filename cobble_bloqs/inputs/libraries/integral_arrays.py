"""Molecular integrals as arrays: their shapes, their symmetry and their order."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cobble_bloqs.chemistry.active_space import PackedIntegrals, pair_numbers
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.limits import require_within

# 8 GiB, or 181 orbitals. It is above the limit for files, as the caller holds such arrays already.
MAX_INTEGRALS = 2**30
# Copies of an integral may differ by this share of the largest. A change of basis leaves about
# 1e-14, but a diffuse one up to 1e-5 (H₆ in aug-cc-pVDZ). A wrong order leaves about 0.1.
ASYMMETRY = 1e-4
# Up to this share it is far below any chemical accuracy, and goes without saying.
UNNOTED_ASYMMETRY = 1e-8
# In half precision they may differ by this many units of round-off instead.
_ROUND_OFF_UNITS = 16
FROM_OPENFERMION = (0, 3, 1, 2)
_OTHER_ORDERS = {
    "physicists' order, ⟨pq|rs⟩": (0, 2, 1, 3),
    "OpenFermion's order, (ps|qr)": FROM_OPENFERMION,
}
_SHARED = "Give integrals over real spatial orbitals that both spins share."
COMPLEX_ORBITALS = (
    "Such are integrals over complex orbitals, as of momentum or angular momentum. Give them over "
    "real ones, such as sites, or the cosine and sine of each pair ±k."
)


class Copies:
    """Holds numbers that should be equal against each other, and keeps their widest gap."""

    def __init__(self, largest: float, share: float = ASYMMETRY) -> None:
        self.slack, self._largest, self._widest = share * largest, largest, 0.0

    def agree(self, *differences: np.ndarray) -> bool:
        gap = max(float(abs(each).max(initial=0)) for each in differences)
        self._widest = max(self._widest, gap)
        return gap <= self.slack

    def notes(self, what: str) -> tuple[str, ...]:
        note = (
            f"Copies of {what} that should be equal differ by up to {self._widest:.2g}. That is "
            "taken for round-off, and is not in epsilon."
        )
        return (note,) if self._widest > UNNOTED_ASYMMETRY * self._largest else ()


def packed_integrals(h: Any, g: Any, constant: Any = 0.0) -> PackedIntegrals:
    """An exactly symmetric copy. It is made a slab at a time, so that g is never held twice."""
    h, g, constant = _numbers(h, "h"), _numbers(g, "g"), _numbers(constant, "The constant")
    if h.ndim == 3 and len(h) == 2:
        raise CobbleError(f"h has the shape {h.shape}, as for unrestricted spins. {_SHARED}")
    if h.ndim != 2 or len(h) == 0 or len(h) != h.shape[1]:
        raise CobbleError(
            f"h must be a square matrix, not of the shape {h.shape}. Give (h, g, constant)."
        )
    if constant.size != 1:
        raise CobbleError(f"The constant must be one number, not of the shape {constant.shape}.")
    require_within((len(h) * (len(h) + 1) // 2) ** 2, MAX_INTEGRALS, "packed integrals")
    _copies(constant.reshape(1), "The constant")
    copies, h = _copies(h, "h"), _floats(h)
    if not copies.agree(gaps := abs(h - h.T)):
        p, q = np.unravel_index(gaps.argmax(), h.shape)
        raise CobbleError(
            f"h is not symmetric: h[{p}, {q}] is {h[p, q]:.12g}, but h[{q}, {p}] is "
            f"{h[q, p]:.12g}. {_SHARED}"
        )
    _require_shape(g, len(h))
    copies_in_g = _copies(g, "g")
    pairs = _pairs(g.real, h, copies_in_g)
    notes = copies.notes("a one-electron integral") + copies_in_g.notes("a two-electron integral")
    return over_spatial_orbitals(
        PackedIntegrals(float(constant.real.item()), h / 2 + h.T / 2, pairs, notes)
    )


def over_spatial_orbitals(integrals: PackedIntegrals) -> PackedIntegrals:
    if _over_spin_orbitals(integrals):
        raise CobbleError(f"Each orbital comes twice, so these look like spin orbitals. {_SHARED}")
    return integrals


def _numbers(value: Any, what: str) -> np.ndarray:
    try:
        array = np.asarray(value)
    except (ValueError, TypeError) as error:
        raise CobbleError(f"{what} must be an array, with rows of one length.") from error
    if array.dtype.kind not in "iufc":
        raise CobbleError(f"{what} must hold numbers, not values of type {array.dtype}.")
    return array


def _floats(array: np.ndarray) -> np.ndarray:
    return np.asarray(array.real, float)


def _copies(array: np.ndarray, what: str) -> Copies:
    """The judge of its equal entries, once the array is known to be finite and real."""
    # Unlike abs(), the extremes take no copy.
    ends = [float(end) for end in (array.real.min(), array.real.max())]
    imaginary = [array.imag.min(), array.imag.max()] if np.iscomplexobj(array) else [0]
    if not np.isfinite([*ends, *imaginary]).all():
        raise CobbleError(f"{what} must be finite, but it holds NaN or infinity.")
    round_off = float(np.finfo(array.dtype).eps) if array.dtype.kind in "fc" else 0
    share = max(UNNOTED_ASYMMETRY, _ROUND_OFF_UNITS * round_off)
    if max(map(abs, imaginary)) > share * (largest := max(map(abs, ends))):
        raise CobbleError(f"{what} is complex. {_SHARED}")
    return Copies(largest, max(ASYMMETRY, share))


def _require_shape(g: np.ndarray, n: int) -> None:
    size = n * (n + 1) // 2
    shapes = [(n,) * 4, (n * n,) * 2, (size, size), (size * (size + 1) // 2,)]
    if g.shape not in shapes:
        if g.shape[1:] in shapes and len(g) in (2, 3, 4):
            raise CobbleError(f"g has the shape {g.shape}, as for unrestricted spins. {_SHARED}")
        raise CobbleError(
            f"h has {n} orbitals, so g must have the shape {shapes[0]}, or {shapes[2]} or "
            f"{shapes[3]} if it is packed, not {g.shape}."
        )


def _pairs(g: np.ndarray, h: np.ndarray, copies: Copies) -> np.ndarray:
    size = len(h) * (len(h) + 1) // 2
    if g.ndim == 1:
        pairs = np.empty((size, size))
        for k in range(size):
            pairs[k, : k + 1] = pairs[: k + 1, k] = g[k * (k + 1) // 2 :][: k + 1]
        return pairs
    if g.shape == (size, size):
        if not _symmetrize(pairs := np.array(g, float), copies):
            raise CobbleError(f"g is packed, but (pq|rs) and (rs|pq) differ. {_SHARED}")
        return pairs
    g = g.reshape(h.shape * 2)
    if (found := _packed(g, copies)) is None:
        raise CobbleError(_asymmetry(g, h, copies))
    return found


def _packed(g: np.ndarray, copies: Copies) -> np.ndarray | None:
    """The mean of the eight orders, or None if they differ."""
    r, s = np.tril_indices(len(g))
    pairs = np.empty((len(r), len(r)))
    for p in range(len(g)):
        slab, mirror = _floats(g[p, : p + 1]), _floats(g[: p + 1, p])
        mean = slab / 2 + mirror / 2
        lower, upper = mean[:, r, s], mean[:, s, r]
        if not copies.agree(slab - mirror, lower - upper):
            return None
        pairs[p * (p + 1) // 2 :][: p + 1] = lower / 2 + upper / 2
    return pairs if _symmetrize(pairs, copies) else None


def _symmetrize(matrix: np.ndarray, copies: Copies) -> bool:
    """Average it with its transpose in place, and say whether the two agreed."""
    for k in range(1, len(matrix)):
        row, column = matrix[k, :k], matrix[:k, k]
        if not copies.agree(row - column):
            return False
        row[:] = column[:] = row / 2 + column / 2
    return True


def _asymmetry(g: np.ndarray, h: np.ndarray, copies: Copies) -> str:
    doubled = len(h) > 2 and any(_doubled(h, *halves) for halves in _spin_halves(len(h)))
    remark = f" Also, h looks as if it were over spin orbitals. {_SHARED}" * doubled
    for name, axes in _OTHER_ORDERS.items():
        other = g.transpose(axes)
        if _packed(other, copies) is not None and _repels_where_it_exchanges(other, copies.slack):
            return (
                f"g is not in chemists' order, (pq|rs), over real orbitals. It looks like {name}, "
                f"which g.transpose{axes} mends, unless the orbitals are complex.{remark}"
            )
    if all(copies.agree(*pair) for pair in _four_order_gaps(g)):
        return (
            "g has four index orders and not eight: (pq|rs) equals (qp|sr), but not (qp|rs). "
            f"{COMPLEX_ORBITALS}{remark}"
        )
    gap, place, twin = max(_widest_gaps(g))
    return (
        f"g lacks the symmetry of (pq|rs) in chemists' order: g{place} and g{twin} differ by "
        f"{gap:.3g}. Fill in all eight orders of each integral.{remark or f' {_SHARED}'}"
    )


def _repels_where_it_exchanges(g: np.ndarray, slack: float) -> bool:
    """Real orbitals do. Transposed integrals over plane waves have all eight orders, but do not."""
    coulomb, exchange = abs(np.einsum("ppqq->pq", g)), abs(np.einsum("pqqp->pq", g))
    return not ((exchange > slack) & (coulomb <= UNNOTED_ASYMMETRY * exchange)).any()


def _four_order_gaps(g: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for slab, *mirrors in zip(g, g.transpose(1, 0, 3, 2), g.transpose(2, 3, 0, 1), strict=True):
        yield _floats(slab) - mirrors[0], _floats(slab) - mirrors[1]


def _widest_gaps(g: np.ndarray) -> Iterator[tuple[float, list[int], list[int]]]:
    for axes in [(1, 0, 2, 3), (0, 1, 3, 2), (2, 3, 0, 1)]:
        for p, (slab, mirror) in enumerate(zip(g, g.transpose(axes), strict=True)):
            gaps = abs(_floats(slab) - mirror)
            place = [p, *map(int, np.unravel_index(gaps.argmax(), gaps.shape))]
            yield gaps.max(), place, [place[axis] for axis in axes]


def _spin_halves(n: int) -> list[tuple[slice, slice]]:
    """Where the two spins would be: interleaved, or one after the other."""
    return [] if n % 2 else [(np.s_[::2], np.s_[1::2]), (np.s_[: n // 2], np.s_[n // 2 :])]


def _doubled(matrix: np.ndarray, up: slice, down: slice) -> bool:
    """Whether it is two copies of one matrix, with nothing between them."""
    slack = UNNOTED_ASYMMETRY * abs(matrix).max()
    gaps = matrix[up, down], matrix[up, up] - matrix[down, down]
    return all(abs(gap).max() <= slack for gap in gaps)


def _over_spin_orbitals(integrals: PackedIntegrals) -> bool:
    """Two like fragments far apart double h too, but each repels its own electrons more."""
    _, h, pairs, _ = integrals
    pair = pair_numbers(len(h))
    return any(
        _doubled(h, *halves)
        and pairs.any()
        and all(_doubled(pairs[k][pair], *halves) for k in pair.diagonal())
        for halves in _spin_halves(len(h))
    )
