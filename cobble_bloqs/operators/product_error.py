"""The error of a matrix product or a tensor product."""

from collections.abc import Iterable

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.support.scalars import Scalar
from cobble_bloqs.support.sizes import times, total


def product_error(factors: Iterable[Encoding]) -> Scalar:
    """Π(α + ε) − Πα, summed so that a small ε is not rounded away."""
    alpha, error = 1.0, 0.0
    for factor in factors:
        error = total([times(alpha, factor.epsilon), times(error, factor.alpha + factor.epsilon)])
        alpha = times(alpha, factor.alpha)
    return error
