"""One node on other matrices, as the function that the user called would build it.

`with_operands` does not serve: it is for the same matrices, and keeps what was found of them.
"""

from collections.abc import Callable, Mapping
from functools import singledispatch
from typing import Any, NamedTuple

from cobble_bloqs.algorithms.amplitude import AmplitudeMagnitude, AmplitudePart, amplitude
from cobble_bloqs.algorithms.arguments import without_constant
from cobble_bloqs.algorithms.energy import energy
from cobble_bloqs.algorithms.expectation import Expectation, expectation
from cobble_bloqs.algorithms.ground_state import GroundState, ground_state
from cobble_bloqs.algorithms.lowest_eigenvalue import Energy
from cobble_bloqs.algorithms.molecular_energy import MolecularEnergy
from cobble_bloqs.algorithms.solve import Solver, solve
from cobble_bloqs.algorithms.walk import Walk
from cobble_bloqs.core.arguments import map_operands
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.substitution import Aside, checked, with_values
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.evolution import Evolution, evolve
from cobble_bloqs.functions.function import MatrixFunction, is_numeric
from cobble_bloqs.functions.general import GeneralFunction
from cobble_bloqs.functions.inverse import Inverse, inverse
from cobble_bloqs.inputs.replacing.facts import require_unitaries_kept
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.arithmetic import product_anew, sum_anew
from cobble_bloqs.operators.direct_sum import DirectSum, padded_as_needed
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product, declared_hermitian
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.scalars import is_zero

# The weights of A and A† with which `amplitude` hands a part to `expectation`.
_PART_WEIGHTS: dict[tuple[Any, ...], Any] = {(0.5, 0.5): "real", (-0.5j, 0.5j): "imag"}


class Change(NamedTuple):
    """What `subs` does to the parts of a node.

    Args:
        part: From a program or an algorithm within the node to the new one.
    """

    part: Callable[[Any], Any]
    values: Mapping[Any, Any]

    def value(self, value: Any) -> Any:
        if isinstance(value, Aside) and value.program is not None:
            return Aside(self.part(value.program), kappa=self.value(value.kappa))
        return with_values(value, self.values)

    def hermitian(self, operand: Encoding) -> Encoding:
        """Still Hermitian if it was, though the type checker may have known that by a name."""
        new = self.part(operand)
        return declared_hermitian(new) if operand.is_hermitian() else new

    def named(self, node: Any, *names: str) -> dict[str, Any]:
        return {name: self.value(getattr(node, name)) for name in names}

    def arguments(self, node: Any, hermitian: bool = False) -> dict[str, Any]:
        arguments = map_operands(node, self.hermitian if hermitian else self.part)
        return {name: self.value(value) for name, value in arguments.items()}


@singledispatch
def rebuilt(node: Any, new: Change) -> Any:
    return checked(type(node)(**new.arguments(node)).after_subs())


@rebuilt.register
def _sum(node: Sum, new: Change) -> Any:
    return sum_anew(node, **new.arguments(node))


@rebuilt.register
def _product(node: Product, new: Change) -> Any:
    if node.hermitian or node.power != 1 or len(node.factors) == 1:
        return Product(**new.arguments(node))
    return product_anew(node, new.arguments(node)["factors"])


@rebuilt.register
def _adjoint(node: Adjoint, new: Change) -> Any:
    return new.part(node.operand).adjoint()


@rebuilt.register
def _direct_sum(node: DirectSum, new: Change) -> Any:
    arguments = new.arguments(node)
    return DirectSum(**arguments) if node.pad else padded_as_needed(arguments["branches"])


@rebuilt.register
def _reshaped(node: Reshaped, new: Change) -> Any:
    operand = new.part(node.operand)
    if operand.shape != new.value(node.operand.shape):
        raise CobbleError(
            f"{brief(node)} was rewritten for its shape, which {brief(operand)} lacks. Call subs "
            "before optimize."
        )
    return type(node)(**new.arguments(node))


@rebuilt.register
def _poly(node: Poly, new: Change) -> Any:
    operand = new.hermitian(node.operand)
    return checked(node.changed(coeffs=new.value(node.coeffs)).with_operands([operand]))


@rebuilt.register
def _function(node: MatrixFunction, new: Change) -> Any:
    function = type(node)(**new.arguments(node, hermitian=True) | {"method": None})
    if isinstance(function, GeneralFunction):
        function = function.changed(real=False)
        if is_numeric(function):
            function = function.changed(real=function.series.is_real)
    return checked(function.after_subs())


@rebuilt.register
def _evolution(node: Evolution, new: Change) -> Any:
    if (written := node.written.program) is not None:
        return evolve(new.hermitian(written), new.value(node.t), new.value(node.error))
    if not is_zero(node.shift):
        require_unitaries_kept(node.operand, new.part)
    function = Evolution(**new.arguments(node, hermitian=True)).changed(method=None)
    return checked(function.with_operands(function.operands))


def _bound(node: Inverse | Solver, sigma_min: Any, new: Change) -> dict[str, Any]:
    """The user's `kappa` or `sigma_min`, or neither."""
    source = node.bound_from
    if source.program is None:
        return {"sigma_min": new.value(sigma_min)}
    if source.kappa is None:
        return {}
    # Where the operand was optimized, kappa is still of the α that it was written with.
    kappa, written = new.value(source.kappa), new.part(source.program)
    if source.program == node.operands[0]:
        return {"kappa": kappa}
    share = new.value(sigma_min / source.program.alpha)
    return {"sigma_min": share * written.alpha}


@rebuilt.register
def _inverse(node: Inverse, new: Change) -> Any:
    bound = _bound(node, node.gap, new)
    return inverse(new.hermitian(node.operand), new.value(node.error), **bound)


@rebuilt.register
def _solver(node: Solver, new: Change) -> Any:
    asked = new.named(node, "norm", "confidence") | _bound(node, node.sigma_min, new)
    return solve(new.part(node.matrix), new.part(node.column), new.value(node.error), **asked)


@rebuilt.register
def _walk(node: Walk, new: Change) -> Any:
    return Walk(new.hermitian(node.operand), node.power)


def _whole_operand(node: Energy | Expectation | GroundState) -> Encoding | None:
    """The first operand as it was written, unless it has been optimized since."""
    written, operand = node.written.program, node.operands[0]
    if written is None or operand not in (written, without_constant("subs", written)[1]):
        return None
    return written


def _observable(node: Energy | Expectation | GroundState, new: Change) -> Encoding:
    if (written := _whole_operand(node)) is not None:
        return new.hermitian(written)
    if not is_zero(node.shift):
        require_unitaries_kept(node.operands[0], new.part)
    return new.hermitian(node.operands[0]) + new.value(node.shift)


@rebuilt.register
def _energy(node: Energy, new: Change) -> Any:
    if isinstance(node, MolecularEnergy):
        raise CobbleError(
            "subs cannot replace an oracle in a molecule's energy. Put the program into the state, "
            "and call energy again."
        )
    state = new.part(node.parts[1]) if node.parts[1:] else None
    asked = new.named(node, "overlap", "confidence", "below")
    return energy(_observable(node, new), new.value(node.error), state=state, **asked)


@rebuilt.register
def _ground_state(node: GroundState, new: Change) -> Any:
    asked = new.named(node, "overlap", "energy", "gap", "confidence")
    state = new.part(node.column)
    return ground_state(_observable(node, new), new.value(node.error), state=state, **asked)


@rebuilt.register
def _expectation(node: Expectation, new: Change) -> Any:
    state, error, written = new.part(node.column), new.value(node.error), _whole_operand(node)
    if isinstance(written, Sum) and (part := _PART_WEIGHTS.get(written.weights)):
        matrix, adjoint = written.terms
        if adjoint == matrix.adjoint():
            matrix = new.part(matrix)
            return amplitude(state, matrix, state, error, part=part, confidence=node.confidence)
    return expectation(_observable(node, new), state, error, confidence=node.confidence)


@rebuilt.register
def _amplitude(node: AmplitudeMagnitude | AmplitudePart, new: Change) -> Any:
    bra, matrix, ket = map(new.part, (node.bra, node.matrix, node.ket))
    asked = new.named(node, "part", "confidence")
    return amplitude(bra, matrix, ket, new.value(node.error), **asked)
