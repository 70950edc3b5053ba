"""Sharing queries across the terms of a sum or the branches of a direct sum."""

from __future__ import annotations

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.sharing.shared import Shared
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Context


def share_queries(core: Sum | DirectSum, context: Context) -> Iterator[Encoding]:
    """A·B + B·A ↦ Shared(A·B + B·A), which runs A, B, A."""
    if any(term.operands for term in core.operands) or isinstance(core, DirectSum):
        shared = Shared(core)
        if any(len(run.users) > 1 for run in shared.plan.middle):
            yield shared
