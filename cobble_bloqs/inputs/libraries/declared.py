"""The facts that a caller of `encode` declares, held against what we know."""

import math
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import Scalar, is_symbolic, is_zero

# Up to these sizes a simulation takes well under a second, so a claim is put to the test.
MOST_CHECKED_QUBITS = 7
MOST_CHECKED_GATES = 2000
# Two α that differ by less are one sum, added up in two orders.
SAME_ALPHA = 1e-12


def _as_flag(value: object) -> bool | None:
    if value is not None and not isinstance(value, bool | np.bool_):
        raise CobbleError(f"hermitian and self_inverse are True, False or None, not {value!r}.")
    return None if value is None else bool(value)


def _as_alpha(value: object) -> Scalar | None:
    return None if value is None else as_positive(value, "alpha")


@attrs.frozen
class Declared:
    """The arguments of `encode`, each None where the caller says nothing."""

    hermitian: bool | None = attrs.field(default=None, converter=_as_flag)
    self_inverse: bool | None = attrs.field(default=None, converter=_as_flag)
    alpha: Scalar | None = attrs.field(default=None, converter=_as_alpha)

    def require_alpha(self, source: Any, known: Scalar) -> None:
        if self.alpha is None:
            return
        if is_symbolic(known, self.alpha):
            same = is_zero(known - self.alpha)
        else:
            same = math.isclose(known, self.alpha, rel_tol=SAME_ALPHA)
        if not same:
            raise CobbleError(
                f"{brief(source)} has α = {known}, not {self.alpha}. Drop alpha, which is for a "
                "block encoding that states none; to scale the matrix, multiply the program."
            )

    def match(self, program: Encoding) -> Encoding:
        """A program whose facts we can see, refused unless the declared ones are the same."""
        if self.alpha is not None:
            self.require_alpha(program, program.alpha)
        for name, said in (("hermitian", self.hermitian), ("self_inverse", self.self_inverse)):
            if said is not None and said != getattr(program, f"is_{name}")():
                raise CobbleError(
                    f"{name}={said} contradicts {brief(program)}, whose circuit we build "
                    f"ourselves: its is_{name}() is {not said}. Drop the argument."
                )
        return program

    def add_to(self, program: Encoding) -> Encoding:
        """As `match`, for a program that may be Hermitian where the type checker cannot tell."""
        if self.hermitian and not program.is_hermitian():
            program = checked(declared_hermitian(program))
        return self.match(program)


def can_check(program: Encoding) -> bool:
    if program.symbols or program.system_bitsize + program.ancilla_bitsize > MOST_CHECKED_QUBITS:
        return False
    if any(oracle.is_opaque for oracle in program.oracle_table.oracles()):
        return False
    return sum(attrs.astuple(program.resources.gates)) <= MOST_CHECKED_GATES


def refutation(program: Encoding) -> CobbleError | None:
    """What a simulation finds wrong with a program's declared facts."""
    try:
        program.verify()
    except CobbleError as error:
        return error
    return None


def checked(program: Encoding) -> Encoding:
    """The program, refused if it is small and a declared fact is false."""
    if can_check(program):
        program.verify()
    return program
