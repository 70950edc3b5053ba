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
    """An even or odd polynomial p of the singular values of any matrix N, at one query a degree.

    x²ᵏ stands for (N†N)ᵏ and x²ᵏ⁺¹ for N·(N†N)ᵏ. For a polynomial in NN†, pass N†. For a real p,
    α is the largest |p| over [−α, α] of N, and it adds at most one ancilla. Its error is
    as in `Poly`.

    Args:
        M: The operand N, which need not be Hermitian or square.
        coeffs: The coefficients from degree 0 up, or a NumPy polynomial object.
        basis: "monomial" or "chebyshev".
        method: Only "qsvt".
        solver: The source of QSVT phases: "auto", "pyqsp" or "pennylane".
        _precision: For the library's own use: how tightly the phases are solved.

    Example:
        >>> import cobble_bloqs as cb
        >>> number = cb.SingularValuePoly(cb.annihilation(2), [0, 0, 1])  # N†N
        >>> number.to_matrix().diagonal().real.round().astype(int).tolist()
        [0, 1, 2, 3]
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
