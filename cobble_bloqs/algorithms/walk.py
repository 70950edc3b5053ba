"""The qubitization walk."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
from qualtran import Signature
from qualtran.bloqs.reflections.prepare_identity import PrepareIdentity
from qualtran.bloqs.reflections.reflection_using_prepare import ReflectionUsingPrepare

from cobble_bloqs.core.choice import Choice
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.operands import as_operand, operand_of
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.projector import reflect
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.support.checks import as_fixed_count
from cobble_bloqs.support.scalars import Count, Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class Walk(Node):
    """(R·U)ᵏ, whose eigenphases are ±k·arccos(λ/α) for each eigenvalue λ of the operand.

    R reflects about zero ancillas. U is the operand's circuit if that is self-inverse, or else
    X·(U ⊕ U†) on one more ancilla, at two queries. With R off, two U cancel, so under a control
    only an odd one of them needs it.

    Registers:
        system: The operand's.
        ancilla: The operand's, and that one more.

    References:
        Low and Chuang 2019; Babbush et al. 2018.
    """

    operand: Encoding = attrs.field(converter=as_operand)
    power: int = 1
    choice: Choice | None = attrs.field(default=None, kw_only=True)

    @property
    def alpha(self) -> Scalar:
        return self.operand.alpha

    @property
    def _dilation_qubits(self) -> int:
        return int(not self.operand.is_self_inverse())

    @property
    def register_sizes(self) -> dict[str, Count]:
        return {"system": self.system_bitsize, "ancilla": self.ancilla_bitsize}

    @property
    def reflect(self) -> ReflectionUsingPrepare:
        """R, in the form that Qualtran's `QubitizationQPE` asks of a walk."""
        zero = PrepareIdentity(tuple(Signature.build(ancilla=self.ancilla_bitsize)))
        return ReflectionUsingPrepare(zero, global_phase=-1)

    def _find_ancillas(self) -> Count:
        return self.operand.ancilla_bitsize + self._dilation_qubits

    def _find_epsilon(self) -> Scalar:
        return self.operand.epsilon

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.operand, self.power * (1 + self._dilation_qubits))]

    def _query(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        if not self._dilation_qubits:
            self.operand.apply(c, system, ancilla)
            return
        with c.conjugated(lambda: c.gate("h", ancilla[-1])):
            for value, query in enumerate((self.operand, self.operand.adjoint())):
                with c.where(ancilla[-1], value):
                    query.apply(c, system, ancilla)
            c.gate("x", ancilla[-1])

    def _describe(self, c: Builder) -> None:
        odd = self.power % 2
        for control, count in ((c.control, odd), (None, self.power - odd)):
            for _ in c.repeat(count):
                with c.under(control):
                    self._query(c)
                reflect(c, c.registers["ancilla"], self.ancilla_bitsize)

    def with_operands(self, operands: Sequence[Encoding]) -> Any:
        return Walk(operands[0], self.power)

    def optimize(
        self,
        level: int = 2,
        objective: str = "queries",
        epsilon: float = 0,
        max_qubits: int | None = None,
    ) -> Walk:
        """The walk of an optimized operand. The arguments are those of a program's `optimize`."""
        from cobble_bloqs.choosing.optimizing import optimize

        asked = Settings(level=level, objective=objective, epsilon=epsilon, max_qubits=max_qubits)
        return optimize(self, asked)

    def __pow__(self, exponent: Any) -> Any:
        count = as_fixed_count(exponent, "A walk's exponent", least=None)
        walk = Walk(self.operand, self.power * abs(count))
        return walk.adjoint() if count < 0 else walk

    def reading_notes(self) -> list[str]:
        return [f"An eigenphase θ stands for the eigenvalue {self.alpha!r} · cos(θ/{self.power})."]

    def _text(self, operands: Sequence[str]) -> str:
        return f"walk({operands[0]})" + (f" ** {self.power}" if self.power != 1 else "")


def walk(H: Encoding) -> Walk:
    """The qubitization walk of H: the unitary on which phase estimation finds its eigenvalues.

    Args:
        H: A Hermitian operand.

    Returns:
        A Bloq with the eigenphases ±arccos(λ/α) for each eigenvalue λ of H. A step calls H
        once if its circuit is self-inverse, and otherwise twice. `walk(H) ** k` takes k
        steps.

    Example:
        >>> import cobble_bloqs as cb
        >>> step = cb.walk(cb.PauliSum({"Z": 0.5, "X": 1.5}))
        >>> step.alpha, (step**3).queries() // step.queries()
        (2.0, 3)
    """
    require_hermitian("walk", operand_of("walk", H))
    return Walk(H)
