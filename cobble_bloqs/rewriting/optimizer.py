"""Exact algebra on a whole program."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.shapes.checks import ShapeError
from cobble_bloqs.matrices.padding import has_padding
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.operators.reshaped import Reshaped, shaped_like
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.passes import Passes
from cobble_bloqs.rewriting.schedule import fixed_point
from cobble_bloqs.rewriting.search import Rewritten
from cobble_bloqs.support.scalars import is_symbolic


def rewritten(program: Encoding, level: int, passes: Passes) -> Rewritten:
    """The best form that the rules reach, in the program's shape."""
    if not _has_a_shape(program):
        return _on_square(program, level, passes)
    inner = program.operand if isinstance(program, Reshaped) else program
    try:
        found = _on_square(inner, level, passes)
    except ShapeError:  # The term that gave a sum its size has cancelled beside a state.
        return Rewritten(program)
    return found._replace(program=shaped_like(program, found.program))


def in_shape_of(model: Encoding, program: Encoding) -> Encoding:
    """A program for the same matrix, with the model's type."""
    program = declared_hermitian(program) if model.is_hermitian() else program
    return shaped_like(model, program) if _has_a_shape(model) else program


def _has_a_shape(program: Encoding) -> bool:
    return program.has_strict_shape or has_padding(program)


def _on_square(program: Encoding, level: int, passes: Passes) -> Rewritten:
    # A symbolic factor in front does not stop the rest from being compared as numbers.
    if isinstance(program, Sum) and len(program.terms) == 1 and is_symbolic(*program.weights):
        found = rewritten(program.terms[0], level, passes)
        trace = tuple((rule, program.with_operands([step])) for rule, step in found.trace)
        result = program.with_operands([found.program])
        return Rewritten(declared_hermitian(result) if program.is_hermitian() else result, trace)
    _ = program.alpha  # A program that has no cost says why here, not within the search.
    return fixed_point(Rewritten(program), passes, level)
