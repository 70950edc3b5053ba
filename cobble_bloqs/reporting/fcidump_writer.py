"""A molecule as an FCIDUMP, for the user's own solver."""

from cobble_bloqs.chemistry.molecule import Molecule


def fcidump_text(molecule: Molecule) -> str:
    """Each integral once, with all of its digits. It claims no spatial symmetry."""
    integrals, orbitals = molecule.integrals, molecule.orbitals
    lines = [
        f" &FCI NORB={orbitals},NELEC={molecule.electrons},MS2={molecule.spin},",
        f"  ORBSYM={'1,' * orbitals}",
        "  ISYM=1,",
        " &END",
    ]
    pairs = [(p, q) for p in range(orbitals) for q in range(p + 1)]
    for k, (p, q) in enumerate(pairs):
        for r, s in pairs[: k + 1]:
            lines.append(_line(integrals.g[p, q, r, s], p + 1, q + 1, r + 1, s + 1))
    lines += [_line(integrals.h[p, q], p + 1, q + 1, 0, 0) for p, q in pairs]
    lines.append(_line(integrals.core, 0, 0, 0, 0))
    return "\n".join(lines) + "\n"


def _line(value: float, p: int, q: int, r: int, s: int) -> str:
    return f"{value:24.16e} {p:4} {q:4} {r:4} {s:4}"
