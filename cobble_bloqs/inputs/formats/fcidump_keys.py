"""What the settings of an FCIDUMP header announce. Each program has its own names for them."""

import re

from cobble_bloqs.inputs.libraries.integral_arrays import COMPLEX_ORBITALS

_SPATIAL = "Write integrals over spatial orbitals that both spins share."
_NOT_EIGHT = f"Its integrals do not have eight index orders. {COMPLEX_ORBITALS}"
# Those that we use; and labels and run settings, which say nothing of the operator or its state.
_UNDERSTOOD = re.compile(
    r"NORB|NELEC|MS2|ORBSYM|ISYM|PNTGRP|POINT_?GROUP|SYML|TITLE|NAME|BASIS|MEMORY|MAXIT|I?PRINT"
)
# Switches that are harmless when off. Fortran programs put I, L or T in front of a name.
_SWITCHES = {
    re.compile(r"[ILT]?(UHF|UKS|UNRESTRICTED)"): f"It has unrestricted spins. {_SPATIAL}",
    re.compile(r"[ILT]?(SPIN[_-]?ORB(ITAL)?S?|GHF|GENERAL)"): f"It has spin orbitals. {_SPATIAL}",
    re.compile(r"[ILT]?(REL|RELATIVISTIC|SPINORS?|SOC|SPIN[_-]?ORBIT)"): (
        "It has relativistic integrals. Only those over real orbitals are read."
    ),
    re.compile(r"[ILT]?(COMPLEX\w*|CMPLX|CPLX|SYMLZ)"): _NOT_EIGHT,
    re.compile(r"ST|TC|[ILT]?(NON[_-]?HERM\w*|TRANSCORRELATED)"): (
        "It has a similarity-transformed Hamiltonian, which is not Hermitian. Write the plain one."
    ),
}
# The number of index orders that a row stands for.
_ORDERS = re.compile(r"[IN]?PERM\w*|(ERI|INT)_?SYM\w*|\w*FOLD")
_EIGHT = re.compile(r"S?8(-?FOLD)?|EIGHT(-?FOLD)?")
_FEWER = re.compile(r"S?[124](-?FOLD)?|(ONE|TWO|FOUR)(-?FOLD)?")
_OFF = re.compile(r"[+-]?0+(\.0*)?|\.?(F|FALSE)\.?|NO?|OFF")


def objection_to(name: str, values: list[str]) -> str | None:
    """Why a file with this setting cannot be read as integrals over real spatial orbitals."""
    if _ORDERS.fullmatch(name) and any(map(_FEWER.fullmatch, values)):
        return _NOT_EIGHT
    if all(map(_OFF.fullmatch, values)):
        return None
    return next((cause for switch, cause in _SWITCHES.items() if switch.fullmatch(name)), None)


def is_understood(name: str, values: list[str]) -> bool:
    """Whether a setting that we did not refuse is known not to change the answer unseen."""
    if _ORDERS.fullmatch(name):
        return all(map(_EIGHT.fullmatch, values))
    return any(known.fullmatch(name) for known in (_UNDERSTOOD, *_SWITCHES))
