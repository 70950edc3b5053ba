"""The circuits of a product formula."""

from collections.abc import Iterator
from contextlib import suppress

from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.errors import CobbleError


def choose_formula(core: ProductFormula, precision: float) -> Iterator[ProductFormula]:
    """A product formula ↦ the same within a precision, counting equal angles in any batches"""
    with suppress(CobbleError):  # Its schedule cannot be fitted so well.
        if precision and core.steps is None:  # Steps that the user gave are kept.
            core = core.changed(error=precision)
        _ = core.epsilon
        yield from (core.changed(batch=batch) for batch in batches_for(core))


def batches_for(formula: ProductFormula) -> list[int | None]:
    """The sizes of batch to try. One of 2ᵏ − 1 strings uses its k rotations to the full."""
    most = formula.splitting.largest_group
    return [None, *(2**k - 1 for k in range(1, most.bit_length()))]
