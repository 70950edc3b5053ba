"""An algorithm's circuit, simulated to the exact distribution of its outcomes."""

from typing import Any, cast

import numpy as np

from cobble_bloqs.algorithms.algorithm import Algorithm, Run, StateAlgorithm
from cobble_bloqs.circuits.denotation import matrices_of, require_small
from cobble_bloqs.circuits.folding import require_agreement
from cobble_bloqs.circuits.simulation import quick_runs
from cobble_bloqs.circuits.sparse_state import SparseState
from cobble_bloqs.circuits.stand_ins import stand_ins_for
from cobble_bloqs.circuits.verification import checked_oracles
from cobble_bloqs.core.matrix_arithmetic import dense
from cobble_bloqs.core.oracles.table import merged
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.support.graphs import bottom_up, itself

# Outcomes less likely than this are rounding.
NEGLIGIBLE_CHANCE = 1e-24


def verify_algorithm(algorithm: Algorithm) -> dict[int, float]:
    require_small(algorithm, "verify an algorithm")
    stages = bottom_up(cast(Any, algorithm), lambda node: node.operands, itself)
    promises = [each for n in stages if isinstance(n, Algorithm) for each in n.promises]
    for promise in promises:
        if promise.correction is not None:
            raise CobbleError(*promise.sentences())
    written = algorithm.written.program
    written = None if written is None or written.symbols else written
    tables = [node.oracle_table for node in (algorithm, written) if node is not None]
    oracles = merged(tables).oracles()
    stand_ins = stand_ins_for(oracles, checked_oracles(oracles))
    if stand_ins and promises:
        raise CobbleError(
            f"A random stand-in for {', '.join(stand_ins)} cannot keep the promises of "
            f"{brief(algorithm)}. Give each opaque oracle a circuit."
        )
    matrices = [dense(matrices_of(operand, stand_ins)[operand]) for operand in algorithm.operands]
    if written is not None:  # The constant that we took out cancels in the answer, right or wrong.
        whole = dense(matrices_of(written, stand_ins)[written])
        matrices[0] = whole - cast(Any, algorithm).shift * np.eye(len(whole))
    start = algorithm.trial_state(matrices)
    start = np.eye(2**algorithm.system_bitsize)[0] if start is None else start
    runs = [_run(algorithm, state) for state in quick_runs(algorithm, start[:, None], stand_ins)]
    first, last = runs[0].chances, runs[-1].chances
    # Where a state fails, its outcome holds the uniform numbers themselves, which differ by design.
    compared = [0] if isinstance(algorithm, StateAlgorithm) else first | last
    require_agreement(algorithm, max(abs(first.get(k, 0) - last.get(k, 0)) for k in compared))
    for run in runs:
        algorithm.check(matrices, run)
    return first


def _run(algorithm: Algorithm, state: SparseState) -> Run:
    read, width, system = (
        algorithm.outcome_qubits,
        algorithm.logical_qubits,
        algorithm.system_bitsize,
    )
    amplitudes, (outcomes, others, rows) = state.grouped(
        [range(read), range(read, width - system), range(width - system, width)]
    )
    values, group = np.unique(outcomes, return_inverse=True)
    chances = np.bincount(group, abs(amplitudes) ** 2)
    kept = outcomes == 0
    _, mixed = np.unique(others[kept], return_inverse=True)
    success = np.zeros((mixed.max(initial=0) + 1, 2**system), complex)
    success[mixed, rows[kept].astype(int)] = amplitudes[kept]
    return Run(
        {int(v): float(p) for v, p in zip(values, chances, strict=True) if p > NEGLIGIBLE_CHANCE},
        success,
    )
