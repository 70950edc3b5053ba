"""Choosing the orbitals that a calculation keeps, and counting the electrons that they hold."""

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from cobble_bloqs.chemistry.determinant import Determinant
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.support.checks import as_fixed_count

SPIN_MEANING = "`spin` is the electrons of spin up less those of spin down: 2 for a triplet."
# A gain below this share of the largest level is a tie between degenerate orbitals.
_LEAST_GAIN = 1e-7


class PackedIntegrals(NamedTuple):
    """Integrals in a quarter of the room, so that only the active ones are ever unpacked.

    Attributes:
        pairs: (pq|rs) as a symmetric matrix, whose rows and columns `pair_numbers` gives.
        notes: What was taken for granted in reading them.
    """

    core: float
    h: np.ndarray
    pairs: np.ndarray
    notes: tuple[str, ...] = ()


class Filling(NamedTuple):
    """The number of electrons, if it is known, and those of spin up less those of spin down.

    Attributes:
        stated: The source's own number of electrons.
        symmetry: The label of a spatial symmetry, if the source singles one out.
        notes: On what the source states and the caller's electrons put aside.
    """

    electrons: int | None = None
    spin: int = 0
    stated: int | None = None
    symmetry: int | None = None
    notes: tuple[str, ...] = ()


class Asked(NamedTuple):
    """What the caller gives in place of the source's electrons and spin."""

    electrons: int | None = None
    spin: int | None = None


def pair_numbers(orbitals: int) -> np.ndarray:
    """Entry p, q is the place of that unordered pair in a lower triangle, read by rows."""
    high, low = (f.outer(*[np.arange(orbitals)] * 2) for f in (np.maximum, np.minimum))
    return high * (high + 1) // 2 + low


def active_space(
    integrals: PackedIntegrals, frozen: Sequence[int], active: Sequence[int]
) -> Integrals:
    """The Hamiltonian among the states that fill `frozen` and have all else in `active`."""
    core, h, pairs, _ = integrals
    pair = pair_numbers(len(h))
    field = np.zeros_like(h)
    for i in frozen:
        field += 2 * pairs[pair, pair[i, i]] - pairs[np.ix_(pair[i], pair[i])]
    core += sum(2 * h[i, i] + field[i, i] for i in frozen)
    kept = np.ix_(active, active)
    own = pair[kept]
    g = np.empty(own.shape * 2)
    # Slab by slab is three times faster than one index of four axes.
    for p, row in enumerate(own):
        g[p] = pairs[row].take(own, axis=1)
    return Integrals(float(core), (h + field)[kept], g)


def chosen_orbitals(orbitals: int, frozen: Any, active: Any) -> tuple[list[int], list[int]]:
    """The two lists, checked. With `active=None`, all that are not frozen are active."""
    frozen = _listed(() if frozen is None else frozen, "frozen", orbitals)
    if active is None:
        active = [p for p in range(orbitals) if p not in frozen]
    active = _listed(active, "active", orbitals)
    if both := set(frozen) & set(active):
        raise CobbleError(f"Orbital {min(both)} is both frozen and active. Drop it from one list.")
    if not active:
        raise CobbleError("No orbital is active. Leave at least one.")
    return frozen, active


def _listed(value: Any, what: str, orbitals: int) -> list[int]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable) or _is_0d(value):
        raise CobbleError(f"{what} lists orbitals, as [0, 1] or range(2) do, not {brief(value)}.")
    listed = []
    for item in value:
        if isinstance(item, bool | np.bool_):
            raise CobbleError(f"{what} lists orbitals by number. For a mask use np.flatnonzero.")
        listed.append(as_fixed_count(item, f"An orbital in {what}", None))
        if not 0 <= listed[-1] < orbitals:
            raise CobbleError(
                f"{what} lists orbital {item}, but the orbitals count from 0 to {orbitals - 1}."
            )
    if repeats := [p for p, count in Counter(listed).items() if count > 1]:
        raise CobbleError(f"{what} lists orbital {repeats[0]} twice.")
    return sorted(listed) if isinstance(value, Set) else listed


def _is_0d(value: object) -> bool:
    return isinstance(value, np.ndarray) and not value.ndim


def filling_of(orbitals: int, stated: int | None, spin: int | None, asked: Asked) -> Filling:
    """What a source states, checked, but for what the caller asks.

    The stated spin holds only with the stated electrons. Otherwise it is the lowest.
    """
    electrons = stated if asked.electrons is None else asked.electrons
    if electrons is None:
        if asked.spin is not None:
            raise CobbleError("A spin needs the number of electrons. Give `electrons` too.")
        return Filling(None, spin or 0)
    notes = []
    if asked.spin is not None:
        spin = asked.spin
        if not _fault(orbitals, electrons, electrons % 2) and (
            fault := _fault(orbitals, electrons, spin)
        ):
            raise CobbleError(f"{fault} {SPIN_MEANING}")
    elif spin is None or (
        asked.electrons is not None and _spin_unfit(orbitals, stated, spin, electrons)
    ):
        if abs(spin or 0) > 1:
            notes.append(
                f"The source's spin of {spin} does not go with {electrons} electrons, so the "
                "lowest is taken. Give `spin` for another."
            )
        spin = electrons % 2
    if fault := _fault(orbitals, electrons, spin):
        raise CobbleError(fault)
    return Filling(electrons, spin, stated, notes=tuple(notes))


def _spin_unfit(orbitals: int, stated: int | None, spin: int, asked: int) -> bool:
    return stated not in (None, asked) or bool(_fault(orbitals, asked, spin))


def active_filling(whole: Filling, frozen: int, active: int) -> Filling:
    """What is left for `active` orbitals once `frozen` orbitals are full."""
    if whole.electrons is None:
        return whole
    paired = whole.electrons - abs(whole.spin)
    if 2 * frozen > paired:
        raise CobbleError(
            f"{frozen} frozen orbitals hold {2 * frozen} electrons, but the molecule has only "
            f"{paired} in pairs. Freeze fewer. `electrons` counts the frozen ones too."
        )
    left = whole.electrons - 2 * frozen
    if fault := _fault(active, left, whole.spin):
        raise CobbleError(
            f"The active space is too small. {fault} List the full orbitals in frozen: those in "
            "neither list are empty."
        )
    return whole._replace(electrons=left)


def left_out_notes(
    integrals: PackedIntegrals,
    frozen: Sequence[int],
    active: Sequence[int],
    determinant: Determinant,
    may_be_core: bool,
) -> list[str]:
    """What to say of orbitals that are in neither list, though electrons would fall into them.

    Args:
        determinant: A low one of the active orbitals.
        may_be_core: Whether the caller may have meant those below the active ones to be frozen.
    """
    _, h, pairs, _ = integrals
    pair, empty = pair_numbers(len(h)), np.setdiff1d(range(len(h)), [*frozen, *active])
    coulomb, exchange = pairs[np.ix_(*[pair.diagonal()] * 2)], pairs[pair, pair]
    filled = np.zeros((2, len(h)), bool)
    filled[:, frozen], filled[:, active] = True, [determinant.up, determinant.down]
    levels = h.diagonal() + filled.sum(axis=0) @ coulomb - filled @ exchange
    # What the energy loses when the electron in p, of each spin, moves to each empty orbital.
    gains = levels[:, :, None] - levels[:, None, empty] + (coulomb - exchange)[:, empty]
    least = _LEAST_GAIN * abs(levels).max()
    wanted = empty[(gains[filled] > least).any(axis=0)]
    filled[:, frozen] = False
    core = empty[(gains[filled] > least).all(axis=0) & filled.any()]
    if may_be_core and core.size:
        raise CobbleError(
            f"{_orbitals_text(core)} below every active electron, but would stay empty: `active` "
            "freezes nothing by itself. List the whole core in frozen (--frozen), and count its "
            "electrons in `electrons` too. To empty it on purpose, give the arrays with frozen=[]."
        )
    note = (
        f"{_orbitals_text(wanted)} outside both frozen and active, and so empty, though an "
        "electron that moved there would lower the energy."
    )
    return [note] if wanted.size else []


def _orbitals_text(orbitals: np.ndarray) -> str:
    listed = brief(", ".join(map(str, orbitals)))
    return f"Orbital {listed} lies" if len(orbitals) == 1 else f"Orbitals {listed} lie"


def _fault(orbitals: int, electrons: int, spin: int) -> str | None:
    if not 0 <= electrons <= 2 * orbitals:
        return f"{orbitals} orbitals hold 0 to {2 * orbitals} electrons, not {electrons}."
    most = min(electrons, 2 * orbitals - electrons)
    if (electrons - spin) % 2:
        parity = "odd" if electrons % 2 else "even"
        return f"{electrons} electrons leave an {parity} number unpaired, not {abs(spin)}."
    if abs(spin) > most:
        return (
            f"{electrons} electrons in {orbitals} orbitals leave at most {most} unpaired, "
            f"not {abs(spin)}."
        )
    return None
