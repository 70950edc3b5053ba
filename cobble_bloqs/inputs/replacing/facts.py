"""Holding a program to what was declared of its oracle. Types and rewrites rest on that."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from cobble_bloqs.core.commutation import commute
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.substitution import substituted
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.matrices.spectrum import TO_CHECK, matrix_within
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.support.checks import substitute
from cobble_bloqs.support.scalars import is_symbolic, is_zero

# Beside the size of its terms, what floating point leaves of a difference that is zero.
_ROUND_OFF = 1e-12


def with_widths(values: Mapping[Any, Any], programs: Mapping[Basic, Encoding]) -> dict[Any, Any]:
    """The values, and that of each symbol in an oracle's width which its program fixes."""
    found = dict(values)
    for oracle, program in programs.items():
        width, wanted = (substitute(each.system_bitsize, found) for each in (oracle, program))
        if is_symbolic(width) and len(width.free_symbols) == 1:
            (symbol,) = width.free_symbols
            roots = sympy.solve(width - wanted, symbol)
            if len(roots) == 1 and roots[0].is_integer is not False:
                found[symbol] = roots[0]
    return found


def fit_for(oracle: Basic, program: Encoding, values: Mapping[Any, Any]) -> Encoding:
    """The program, unless it breaks a fact of the oracle alone."""

    def refusal(fact: str, mend: str) -> CobbleError:
        return CobbleError(f"Cannot put {brief(program)} in for {oracle.name}, {fact}. {mend}")

    width = substitute(oracle.system_bitsize, values)
    if sympy.expand(width - program.system_bitsize) != 0:
        raise refusal(f"which acts on {width} qubit(s)", f"It acts on {program.system_bitsize}.")
    if oracle.self_inverse and not program.is_self_inverse():
        raise refusal("which is declared self-inverse", "Its circuit is not known to be.")
    if not oracle.hermitian or program.is_hermitian():
        return program
    matrix = matrix_within(program, TO_CHECK)
    if matrix is None or not _agree(matrix, matrix.conj().T):
        raise refusal(
            "which is declared Hermitian",
            "It is not. Give the oracle hermitian=False."
            if matrix is not None
            else "It is not known to be. If it is, write Product([M], hermitian=True).",
        )
    return declared_hermitian(program)


def require_unitaries_kept(operand: Encoding, new: Callable[[Any], Any]) -> None:
    """For an operand that has lost a constant, which may have come through a U·M·U†."""
    for oracle in operand.oracle_table.oracles():
        if _is_plainly_unitary(oracle) and not _is_plainly_unitary(program := new(oracle)):
            raise CobbleError(
                f"{oracle.name} has no ancillas, so optimize took it for a unitary, and "
                f"{brief(program)} is not known to be one. Call subs before optimize."
            )


def _is_plainly_unitary(program: Encoding) -> bool:
    return program.ancilla_bitsize == 0 and program.alpha == 1


def _agree(a: np.ndarray, b: np.ndarray, size: float = 0) -> bool:
    return bool(abs(a - b).max() <= _ROUND_OFF * max(size, abs(a).max(), abs(b).max()))


def unchecked_commutation(
    oracles: Sequence[Basic], programs: Mapping[Basic, Encoding], values: Mapping[Any, Any]
) -> tuple[str, ...]:
    """A sentence for each declared commutation that cannot be told. A false one is refused."""
    sentences, names = [], {oracle.name for oracle in oracles}
    for oracle, other in itertools.product(programs, oracles):
        is_declared = other.name in oracle.commutes_with or oracle.name in other.commutes_with
        if not is_declared or (other in programs and other.name <= oracle.name):
            continue
        a, b = programs[oracle], programs.get(other) or substituted(other, values)
        if not is_zero(a.system_bitsize - b.system_bitsize) or commute(a, b):
            continue
        x, y = matrix_within(a, TO_CHECK), matrix_within(b, TO_CHECK)
        if x is None or y is None:
            sentences.append(_sentence(oracle, a, brief(b)))
        elif not _agree(x @ y, y @ x, a.alpha * b.alpha):
            raise CobbleError(
                f"{oracle.name} and {other.name} are declared to commute, but {brief(a)} and "
                f"{brief(b)} do not."
            )
    # A rewrite may have used the fact to cancel the other oracle.
    for oracle, program in programs.items():
        sentences += [_sentence(oracle, program, n) for n in oracle.commutes_with if n not in names]
    return tuple(sentences)


def _sentence(oracle: Basic, program: Encoding, other: str) -> str:
    return (
        f"Declared, not checked: {brief(program)}, in place of {oracle.name}, commutes with "
        f"{other}."
    )
