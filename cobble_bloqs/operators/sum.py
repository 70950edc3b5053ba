"""Weighted sums, as linear combinations of unitaries."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import attrs

from cobble_bloqs.core import paulis
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form, sum_form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import looks_negative, number
from cobble_bloqs.core.operands import as_operands, require_same_width
from cobble_bloqs.core.shapes.checks import require_addable
from cobble_bloqs.core.shapes.claims import Claims, claimed_extent, overlaid
from cobble_bloqs.core.shapes.extents import Extent, sum_extent
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.prepare import Prepare, weighting_error
from cobble_bloqs.gates.unary_iteration import select
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.tensor import is_idle
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_scalar
from cobble_bloqs.support.scalars import (
    Count,
    Scalar,
    argument,
    exact,
    inexact,
    is_real,
    is_zero,
    magnitude,
    tidy,
)
from cobble_bloqs.support.sizes import compact, index_bits, largest, times, total


def _weights(values: Any) -> tuple[Scalar, ...]:
    if not isinstance(values, Iterable):
        raise CobbleError(f"Sum takes a sequence of weights, not {values!r}.")
    return tuple([w if type(w) is int else as_scalar(w, "A weight") for w in values])


@attrs.frozen(eq=False, repr=False, slots=False)
class Sum(Encoding):
    """The weighted sum Σⱼ λⱼ·Mⱼ, which `+`, `-` and a number times a program build.

    α = Σⱼ |λⱼ|·αⱼ, and the error is Σⱼ |λⱼ|·εⱼ plus that of any angle that is rounded off.

    Args:
        terms: The Mⱼ, all of one width.
        weights: The λⱼ: real, complex or symbolic. Each is 1 by default.

    Registers:
        ancilla: ⌈log₂ n⌉ index qubits for n terms, then the ancillas that the terms share.

    References:
        Childs and Wiebe 2012; unary iteration from Babbush et al. 2018.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.Sum([cb.Basic("A", 1, alpha=2), cb.Basic("B", 3, alpha=3)], [1, -2])
        >>> M.alpha, M.ancilla_qubits()
        (8.0, 4)
    """

    terms: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    weights: tuple[Scalar, ...] = attrs.field(
        default=attrs.Factory(lambda self: (1,) * len(self.terms), takes_self=True),
        converter=_weights,
    )

    def __attrs_post_init__(self) -> None:
        if len(self.terms) != len(self.weights):
            raise CobbleError(f"Sum got {len(self.terms)} terms but {len(self.weights)} weights.")
        require_same_width("add", self.terms)
        if self.has_strict_shape:
            require_addable(self.terms)
        super().__attrs_post_init__()

    def _find_extent(self) -> Extent:
        return claimed_extent(self) or sum_extent([term.extent for term in self.terms])

    def _find_claims(self) -> Claims | None:
        return overlaid([each.claims for each in self.terms]) or super()._find_claims()

    def pairs(self) -> Iterator[tuple[Scalar, Encoding]]:
        return zip(self.weights, self.terms, strict=True)

    @cached_property
    def exact_weights(self) -> list[Scalar]:
        return [exact(weight) for weight in self.weights]

    @cached_property
    def _shares(self) -> tuple[Scalar, ...]:
        return tuple([times(magnitude(weight), term.alpha) for weight, term in self.pairs()])

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        return [(term, 0, False) for term in self.terms]

    def _find_alpha(self) -> Scalar:
        return compact(total(self._shares))

    def _find_ancillas(self) -> Count:
        return index_bits(len(self.terms)) + largest(term.ancilla_bitsize for term in self.terms)

    def _find_epsilon(self) -> Scalar:
        inherited = [times(magnitude(weight), term.epsilon) for weight, term in self.pairs()]
        return total([*inherited, weighting_error(self._shares, self.weights)])

    def _find_hermitian(self) -> bool:
        if all(is_zero(w) or (is_real(w) and term.is_hermitian()) for w, term in self.pairs()):
            return True
        return self._equals_its_adjoint() or paulis.is_hermitian(self.pauli_terms)

    def _find_self_inverse(self) -> bool:
        return all(is_real(weight) and term.is_self_inverse() for weight, term in self.pairs())

    def _form(self, adjoint: bool) -> Form:
        weights = [w.conjugate() for w in self.weights] if adjoint else self.weights
        return sum_form(
            [t.forms[adjoint].times(w) for w, t in zip(weights, self.terms, strict=True)]
        )

    def _find_paulis(self) -> paulis.PauliTerms | None:
        if any(term.pauli_terms is None for term in self.terms):
            return None
        return paulis.collect(
            (bits, exact(weight) * inner)
            for weight, term in self.pairs()
            for bits, inner in term.pauli_terms.items()
        )

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.terms

    def _find_split(self) -> tuple[Scalar, Encoding]:
        return without_constants(self, [term.constant_split for term in self.terms])

    @contextmanager
    def _prepared(self, c: Builder, index: Wires) -> Iterator[None]:
        def prepare() -> None:
            if len(self.terms) > 1:
                c.add(Prepare(self._shares), index)

        with c.conjugated(prepare):
            yield

    def _describe(self, c: Builder) -> None:
        bits = index_bits(len(self.terms))
        index, shared = c.registers["ancilla"][:bits], c.registers["ancilla"][bits:]
        with self._prepared(c, index):
            for j in select(c, index, len(self.terms)):
                c.rotate("gphase", argument(self.weights[j]))
                self.terms[j].apply(c, c.registers["system"], shared)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return sum(inexact(w) * m for w, m in zip(self.weights, operands, strict=True))

    def _text(self, operands: Sequence[str]) -> str:
        pieces = []
        for weight, text in zip(self.weights, operands, strict=True):
            negative = looks_negative(weight)
            size = -weight if negative else weight
            pieces += [
                " - " if negative else " + ",
                text if size == 1 else f"{number(size)} * {text}",
            ]
        return f"({'-' if pieces[0] == ' - ' else ''}{''.join(pieces[1:])})"


def zero(width: Count) -> Encoding:
    """The zero matrix, with α = 0."""
    return Sum((Identity(width),), (0,))


def without_constants(
    whole: Sum, splits: Sequence[tuple[Scalar, Encoding]]
) -> tuple[Scalar, Encoding]:
    """The constant of a sum and the rest, given those of each term."""
    constant, weights, terms = 0, [], []
    for (weight, term), split in zip(whole.pairs(), splits, strict=True):
        inner, rest = (1, None) if is_idle(term) else split
        constant = constant + exact(weight) * exact(inner)
        if rest is term or (rest is not None and not is_zero(rest.alpha)):
            weights.append(weight)
            terms.append(rest)
    if tuple(terms) == whole.terms:
        return 0, whole
    return tidy(constant), Sum(terms, weights) if terms else zero(whole.system_bitsize)
