"""Another library's block encoding, with its signal state prepared around it."""

from collections.abc import Iterator
from typing import Any

import attrs
from qualtran import Bloq, BloqBuilder, DecomposeTypeError, Register, Side, Signature, SoquetT
from qualtran.bloqs.reflections.prepare_identity import PrepareIdentity
from qualtran.bloqs.state_preparation.black_box_prepare import BlackBoxPrepare

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Step
from cobble_bloqs.gates.composite import add_steps
from cobble_bloqs.gates.lowering.registers import by_role, qubits_in, wires_by_name
from cobble_bloqs.inputs.libraries.rounding import rounding_assumption
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import is_symbolic


@attrs.frozen(slots=False)
class ZeroSignal(Stored, Bloq):
    """G†·U·G for a block encoding U with signal state G|0⟩, so that its block is top left.

    Every qubit outside the system counts as an ancilla: what Qualtran calls a resource does not
    always come back clean, and reflections must then cover it.
    """

    block: Any

    @cached_property
    def _prepare(self) -> Bloq | None:
        state = self.block.signal_state
        inner = state.prepare if isinstance(state, BlackBoxPrepare) else state
        return None if isinstance(inner, PrepareIdentity) else state

    @cached_property
    def _registers(self) -> tuple[list[Register], list[Register]]:
        """The block's registers outside and inside the system, then the signal state's junk."""
        own = list(self.block.signature)
        targets = {r.name for r in by_role(self.block).system}
        names = {r.name for r in own} | (
            {"selection"} if "ancilla" in {r.name for r in own} else set()
        )
        junk = [
            r for r in (self._prepare.signature if self._prepare else ()) if r.name not in names
        ]
        inner = getattr(self.block, "prepare", None)
        borrowed = inner.signature if isinstance(inner, Bloq) else ()
        if any(r.side != Side.THRU for r in (*own, *junk, *borrowed)):
            raise CobbleError(
                f"{brief(self.block)} allocates junk that it cannot return clean. Give its PREPARE "
                "THRU registers."
            )
        return [r for r in own if r.name not in targets] + junk, [
            r for r in own if r.name in targets
        ]

    @property
    def ancillas(self) -> Any:
        return qubits_in(self._registers[0])

    @property
    def system(self) -> Any:
        return qubits_in(self._registers[1])

    @cached_property
    def signature(self) -> Signature:
        return Signature.build(ancilla=self.ancillas, system=self.system)

    def assumptions(self, name: str) -> Iterator[str]:
        """What the oracle of this name rests on, beside its declared facts."""
        if sentence := rounding_assumption(self.block):
            yield f"{name}: {sentence}"
        if flags := [r.name for r in getattr(self.block, "control_registers", ())]:
            yield f"{name}: its controls ({', '.join(flags)}) are taken as ancillas, zero at first."

    def _calls(self) -> list[Bloq]:
        if self._prepare is None:
            return [self.block]
        return [self._prepare, self.block, self._prepare.adjoint()]

    def build_call_graph(self, ssa: Any) -> dict[Bloq, int]:
        return {bloq: self._calls().count(bloq) for bloq in self._calls()}

    def build_composite_bloq(self, bb: BloqBuilder, **soqs: SoquetT) -> dict[str, SoquetT]:
        if is_symbolic(self.ancillas, self.system):
            raise DecomposeTypeError(f"{self.block} has a symbolic size.")
        wires = wires_by_name((*self._registers[0], *self._registers[1]))
        wires.setdefault("selection", wires.get("ancilla", ()))
        steps = [
            Step(bloq, sum((wires[register.name] for register in bloq.signature), ()), 0)
            for bloq in self._calls()
        ]
        return add_steps(bb, self.signature, steps, soqs)
