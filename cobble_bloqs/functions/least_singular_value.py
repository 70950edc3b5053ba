"""A bound on an operand's least singular value: stated, found and checked."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.substitution import Aside
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.promise import Promise, rounded
from cobble_bloqs.matrices.spectrum import TO_FIND, Found, least_singular_value
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import Scalar, is_symbolic, is_zero, readable
from cobble_bloqs.support.sizes import total

# A bound that is too high by this share, as one worked out in floats may be, changes no error.
GAP_ROUNDING = 1e-9
LOWER_SIGMA_MIN = "Lower sigma_min. If you gave kappa, which is α/sigma_min, raise it to 1 or more."


def singular_value_bound(
    what: str, operand: Encoding, kappa: Scalar, sigma_min: Scalar
) -> tuple[Scalar, Found | None]:
    """The bound from `kappa` or `sigma_min`, or else one worked out, with its evidence."""
    if is_zero(operand.alpha):
        raise CobbleError(f"{what} got {brief(operand)}, which is zero and so has no inverse.")
    if kappa is not None and sigma_min is not None:
        raise CobbleError(f"{what} takes at most one of kappa and sigma_min.")
    if kappa is not None:
        kappa = as_positive(kappa, "kappa")
        if (kappa - 1).is_negative if is_symbolic(kappa) else kappa < 1:
            raise CobbleError(f"kappa must be at least 1; got {kappa}. It is α over sigma_min.")
        return readable(operand.subnormalization()) / readable(kappa), None
    if sigma_min is not None:
        return sigma_min, None
    found = least_singular_value(operand, TO_FIND)
    if found is None or not found.is_complete:
        raise CobbleError(
            f"The least singular value of {brief(operand)} is out of reach: that takes a closed "
            f"form, a sparse matrix with a narrow band, or at most {2**TO_FIND.qubits:,} rows, "
            "with no symbol and no opaque oracle. Give kappa or sigma_min."
        )
    if found.values[0] <= 2 * found.slack:
        raise CobbleError(
            f"{brief(operand)} is singular, as far as its error and floating point can tell, so it "
            "has no inverse. Shift it by a constant."
        )
    return min(float(found.values[0]) - found.slack, operand.alpha), found


def bound_source(operand: Encoding, kappa: Scalar, sigma_min: Scalar) -> Aside:
    """What sigma_min came from, unless it was given. It follows a program that `subs` puts in."""
    return Aside(operand, kappa=kappa) if sigma_min is None else Aside()


def require_within_alpha(operand: Encoding, gap: Scalar, name: str, mend: str) -> None:
    if not is_symbolic(gap, operand.alpha) and gap > operand.alpha * (1 + 1e-12):
        raise CobbleError(
            f"{name} is {gap:g}, but {brief(operand)} has α = {operand.alpha:g} and so no "
            f"singular value above that. {mend}"
        )


def narrowed_gap(operand: Encoding, gap: Scalar) -> Scalar:
    """The gap of the matrix that the circuit holds, which the operand's error narrows."""
    narrowed = total([gap, -operand.epsilon])
    if not is_symbolic(narrowed) and narrowed <= 0:
        raise CobbleError(
            f"The error {operand.epsilon:.3g} of {brief(operand)} closes the gap of {gap:.3g}. "
            "Make the operand more precise."
        )
    return narrowed


def gap_promise(operand: Encoding, gap: Scalar, found: Found | None, name: str = "gap") -> Promise:
    statement = f"no singular value of {brief(operand)} is below {number(gap)}"
    if found is None:
        return Promise(statement)
    if found.values[0] + found.slack >= gap * (1 - GAP_ROUNDING):
        return Promise(statement, found.is_complete, is_proved=found.is_proved)
    if (least := float(found.values[0])) <= found.slack:
        mend = "It is singular, as far as floating point can tell. Shift it by a constant."
    elif not found.is_complete:
        mend = f"One is {least:.6g}, and others may be lower. Lower {name}."
    elif name == "gap":
        mend = f"The least is {least:.6g}. Give gap={rounded(least, up=False)}."
    else:
        mend = (
            f"The least is {least:.6g}. Give sigma_min={rounded(least, up=False)} or "
            f"kappa={rounded(operand.alpha / least, up=True)}, or neither to have it found. kappa "
            "is α/sigma_min, which is more than the condition number wherever α is above the norm."
        )
    return Promise(statement, correction=f"{mend} As it is, the stated epsilon does not hold.")
