"""Which of a bloq's registers hold its ancillas and which its system."""

from collections.abc import Iterable
from typing import NamedTuple

from qualtran import Bloq, Register
from qualtran.bloqs.block_encoding import BlockEncoding

from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import total


class Roles(NamedTuple):
    ancillas: list[Register]
    unnamed: list[Register]
    system: list[Register]


def by_role(bloq: Bloq) -> Roles:
    """The registers, by the names that Qualtran's block encodings give them."""
    targets = getattr(bloq, "target_registers", ()) if isinstance(bloq, BlockEncoding) else ()
    system = {"system", *(register.name for register in targets)}
    roles = Roles([], [], [])
    for register in bloq.signature:
        if register.name in system:
            roles.system.append(register)
        elif register.name in ("ancilla", "resource"):
            roles.ancillas.append(register)
        else:
            roles.unnamed.append(register)
    return roles


def qubits_in(registers: Iterable[Register]) -> Count:
    return total(register.total_bits() for register in registers)


def wires_by_name(registers: Iterable[Register]) -> dict[str, tuple[int, ...]]:
    """The wires of registers that lie one after another."""
    wires, start = {}, 0
    for register in registers:
        wires[register.name] = tuple(range(start, start + register.total_bits()))
        start += register.total_bits()
    return wires
