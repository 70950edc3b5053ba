"""FCIDUMP files of molecular integrals (Knowles and Handy 1989)."""

import math
import re
from array import array

import numpy as np

from cobble_bloqs.chemistry.active_space import (
    Asked,
    Filling,
    PackedIntegrals,
    active_space,
    pair_numbers,
)
from cobble_bloqs.chemistry.noted import noted
from cobble_bloqs.chemistry.pauli_form import pauli_form
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.formats.fcidump_header import START, Namelist
from cobble_bloqs.inputs.formats.fcidump_orders import order_notes
from cobble_bloqs.inputs.libraries.integral_arrays import (
    ASYMMETRY,
    UNNOTED_ASYMMETRY,
    Copies,
    over_spatial_orbitals,
)
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.matrices.limits import MAX_ENTRIES, require_within
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.support.progress import watched

_ROW = re.compile(
    r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d{3}))?" + r"[\s,;]+(\d{1,9})" * 4,
    re.IGNORECASE | re.ASCII,
)
# The zero indices of (pq|rs), of h_pq and of the core energy; and of an orbital energy.
_INTEGRAL_ZEROS, _ORBITAL_ENERGY_ZEROS = {"....", "..00", "0000"}, ".000"
# By the number of indices that are not zero: a name, and the share by which copies may differ. No
# change of basis touches the core energy.
_KINDS = {
    0: ("the core energy", UNNOTED_ASYMMETRY),
    2: ("a one-electron integral", ASYMMETRY),
    4: ("a two-electron integral", ASYMMETRY),
}


def recognizes(source: Source) -> bool:
    return bool(START.search(source.text))


def read(source: Source) -> Encoding:
    source.require_no_key()
    header = Namelist(source)
    require_within(header.orbitals**4, MAX_ENTRIES, "integrals (NORB⁴)")
    integrals = _integrals(source, header)
    whole = active_space(integrals, (), range(header.orbitals))
    return noted(PauliSum(pauli_form(whole)), integrals.notes)


def read_molecule(source: Source, asked: Asked) -> tuple[PackedIntegrals, Filling]:
    header = Namelist(source)
    filling = header.filling(asked)
    return _integrals(source, header), filling


def _integrals(source: Source, header: Namelist) -> PackedIntegrals:
    pairs = header.orbitals * (header.orbitals + 1) // 2
    require_within(pairs**2, MAX_ENTRIES, f"packed integrals of NORB = {header.orbitals}")
    lines, values, indices = _rows(source, header.end, header.orbitals)
    notes = header.notes + _missing_row_notes(source, lines, indices, header.orbitals)
    # Index 0 stands for no orbital, so one symmetric matrix over pairs holds every kind of row.
    pair = pair_numbers(header.orbitals + 1)
    sides = np.sort([pair[indices[:, 0], indices[:, 1]], pair[indices[:, 2], indices[:, 3]]], 0)
    size = pair.max() + 1
    _, first, copy_of = np.unique(sides[0] * size + sides[1], True, True)
    gaps, kinds = abs(values - values[first[copy_of]]), np.count_nonzero(indices, axis=1)
    for kind, (name, share) in _KINDS.items():
        copies = Copies(abs(values[kinds == kind]).max(initial=0), share)
        if not copies.agree(gaps[kinds == kind]):
            row = ((kinds == kind) & (gaps > copies.slack)).argmax()
            raise source.error(
                f"Line {lines[first[copy_of[row]]]} gives this integral another value. Rows must "
                "be (pq|rs) in chemists' order, over real orbitals that both spins share. Complex "
                "orbitals, whose integrals have four index orders and not eight, are not read.",
                lines[row],
            )
        notes += copies.notes(name)
    # Round-off on an integral that vanishes may be listed in one order and not in another.
    large = (kinds == 4) & (abs(values) > copies.slack)
    notes += order_notes(source, lines, indices, copy_of, large)
    held, (a, b) = np.zeros((size, size)), sides[:, first]
    held[a, b] = held[b, a] = values[first]
    own = pair[1:, 1:]
    listed = own[np.tril_indices(header.orbitals)]
    return over_spatial_orbitals(
        PackedIntegrals(float(held[0, 0]), held[own, 0], held[np.ix_(listed, listed)], notes)
    )


def _missing_row_notes(
    source: Source, lines: np.ndarray, indices: np.ndarray, orbitals: int
) -> tuple[str, ...]:
    """Writers put the core energy last, so a file without one may be cut short."""
    p, q, r, s = indices.T
    one_electron = (p > 0) & (r == 0)
    if not one_electron.any():
        missing, row = "one-electron integral", "0.0 1 1 0 0"
    elif not p.all():
        return ()
    else:
        # A lattice model seldom has a constant. Its electrons repel by their densities alone.
        is_lattice = ((p == q) & (r == s))[~one_electron].all()
        if is_lattice and len(np.unique(indices[one_electron, :2])) == orbitals:
            return ()
        if len(np.unique(p[one_electron & (p == q)])) == orbitals:
            return ("The FCIDUMP has no core energy, which is taken as 0. It may be cut short.",)
        missing, row = "core energy", "0.0 0 0 0 0"
    raise source.error(
        f"It has no {missing}, so it may be cut short. If it is whole, add the row '{row}'.",
        lines[-1] if len(lines) else None,
    )


def _rows(source: Source, body: int, orbitals: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    # Millions of rows take a tenth of the room in arrays that they would in lists.
    lines, values, indices = array("i"), array("d"), array("i")
    texts = watched(source.text[body:].split("\n"), "reading integrals")
    for line, text in enumerate(texts, source.line_at(body)):
        if not (text := text.strip(" \t,;")) or text.startswith(("!", "#")):
            continue
        row = _ROW.fullmatch(text)
        # Fortran drops the letter of a three-digit exponent.
        if not row or not math.isfinite(value := float(f"{row[1]}e{row[2] or row[3] or 0}")):
            raise source.error(
                f"A row is a real number and four indices, not {quoted(text)}.", line
            )
        places = list(map(int, row.groups()[3:]))
        if max(places) > orbitals:
            raise source.error(
                f"The index {max(places)} is past NORB = {orbitals}. Correct NORB or, if the "
                "spins are unrestricted, write integrals over orbitals that both share.",
                line,
            )
        if (zeros := "".join("." if k else "0" for k in places)) == _ORBITAL_ENERGY_ZEROS:
            continue
        if zeros not in _INTEGRAL_ZEROS:
            raise source.error(f"Orbitals count from 1, unlike those of {quoted(text)}.", line)
        lines.append(line)
        values.append(value)
        indices.extend(places)
    return np.asarray(lines), np.asarray(values), np.asarray(indices).reshape(-1, 4)
