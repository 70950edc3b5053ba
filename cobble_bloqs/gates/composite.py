"""From steps on numbered wires to a Qualtran composite bloq."""

from typing import Any

import numpy as np
from qualtran import BloqBuilder, Register, Side, Signature, SoquetT

from cobble_bloqs.gates.builder import Step
from cobble_bloqs.gates.primitives import Gate, as_bloq


class _Plumbing:
    """Knows which soquet holds each wire, and splits or joins only where it must."""

    def __init__(self, bb: BloqBuilder) -> None:
        self._bb = bb
        self.holders: dict[int, tuple[Any, tuple[int, ...], Register]] = {}

    def put(self, register: Register, wires: tuple[int, ...], value: Any) -> None:
        for index, group in _groups(register, wires):
            holder = (value[index] if register.shape else value, group, register)
            self.holders.update(dict.fromkeys(group, holder))

    def take(self, register: Register, wires: tuple[int, ...]) -> SoquetT:
        soquets = np.empty(register.shape, object)
        for index, group in _groups(register, wires):
            soquets[index] = self._take_group(register, group)
        return soquets if register.shape else soquets[()]

    def _take_group(self, register: Register, group: tuple[int, ...]) -> Any:
        holder = self.holders.get(group[0])
        if holder and holder[1] == group and (len(group) == 1 or holder[2].dtype == register.dtype):
            for wire in group:
                del self.holders[wire]
            return holder[0]
        qubits = [self.take_qubit(wire) for wire in group]
        dtype: Any = register.dtype
        return qubits[0] if len(group) == 1 else self._bb.join(np.array(qubits), dtype)

    def take_qubit(self, wire: int) -> Any:
        if wire not in self.holders:
            return self._bb.allocate(1)
        soquet, group, register = self.holders[wire]
        if len(group) > 1:
            for member, qubit in zip(group, self._bb.split(soquet), strict=True):
                self.holders[member] = (qubit, (member,), register)
        return self.holders.pop(wire)[0]

    def free(self, wires: Any) -> None:
        for wire in wires:
            if wire in self.holders:
                self._bb.free(self.take_qubit(wire))


def _groups(register: Register, wires: tuple[int, ...]) -> list[tuple[Any, tuple[int, ...]]]:
    size = int(register.bitsize)
    return [
        (index, wires[k * size : (k + 1) * size]) for k, index in enumerate(register.all_idxs())
    ]


def _spread(signature: Signature, wires: tuple[int, ...]) -> list[tuple[Register, tuple[int, ...]]]:
    spread, start = [], 0
    for register in signature:
        spread.append((register, wires[start : start + register.total_bits()]))
        start += register.total_bits()
    return spread


def add_steps(
    bb: BloqBuilder, signature: Signature, steps: list[Step], soqs: dict[str, SoquetT]
) -> dict[str, SoquetT]:
    width, held = int(signature.n_qubits()), 0
    own = _spread(signature, tuple(range(width)))
    plumbing = _Plumbing(bb)
    for register, wires in own:
        plumbing.put(register, wires, soqs[register.name])
    for step in steps:
        plumbing.free(range(width + step.work, width + held))
        held = step.work
        bloq = as_bloq(step.operation) if isinstance(step.operation, Gate) else step.operation
        spread, inputs = _spread(bloq.signature, step.wires), {}
        for register, wires in spread:
            if register.side & Side.LEFT:
                inputs[register.name] = plumbing.take(register, wires)
            else:
                plumbing.free(wires)
        outputs = bb.add_d(bloq, **inputs)
        for register, wires in spread:
            if register.side & Side.RIGHT:
                plumbing.put(register, wires, outputs[register.name])
    plumbing.free(range(width, width + held))
    return {register.name: plumbing.take(register, wires) for register, wires in own}
