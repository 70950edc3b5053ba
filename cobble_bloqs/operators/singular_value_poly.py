"""Polynomials of a matrix's singular values."""

from collections.abc import Sequence

import attrs

from cobble_bloqs.core.matrix_arithmetic import Matrix, of_singular_values
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.polynomials.exact import parities


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class SingularValuePoly(Poly):
    """An even or odd p of the singular values of any matrix N, at one query a degree.

    x²ᵏ stands for (N†N)ᵏ and x²ᵏ⁺¹ for N·(N†N)ᵏ. For a polynomial in NN†, pass N†.
    The arguments are those of `Poly`, and the method is "qsvt".
    """

    @property
    def methods(self) -> tuple[str, ...]:
        return ("qsvt",)

    def _check_operand(self) -> None:
        if len(parities(self.coeffs)) > 1:
            raise CobbleError(
                "A polynomial of singular values must be even or odd. Add its two halves with +."
            )
        if self.method != "qsvt":
            raise CobbleError(f"SingularValuePoly takes method 'qsvt', not {self.method!r}.")

    def _find_extent(self) -> Extent:
        extent = self.operand.extent
        return extent if self.degree % 2 else extent._replace(rows=extent.columns)

    def _find_hermitian(self) -> bool:
        return super()._find_hermitian() and (self.degree % 2 == 0 or self.operand.is_hermitian())

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return of_singular_values(operands[0], self._values, odd=self.degree % 2 == 1)
