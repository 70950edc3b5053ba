"""What a user's mypy is shown in place of Qualtran's classes: the names that ours inherit."""

from typing import Any


class Bloq:
    as_cirq_op: Any
    as_composite_bloq: Any
    as_pl_op: Any
    basis_state_phase: Any
    bloq_counts: Any
    call_classically: Any
    call_graph: Any
    controlled: Any
    decompose_bloq: Any
    my_tensors: Any
    on: Any
    on_classical_vals: Any
    on_registers: Any
    t_complexity: Any
    tensor_contract: Any
    wire_symbol: Any


class BlockEncoding(Bloq): ...
