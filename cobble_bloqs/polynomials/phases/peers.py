"""Other libraries' solvers, silenced and brought to our convention."""

import contextlib
import io
import warnings
from collections.abc import Iterator

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.phases.nlft import imaginary_to_real


@contextlib.contextmanager
def _silenced(solver: str) -> Iterator[None]:
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except Exception as error:  # They signal failure by assertions and bare exceptions.
            raise CobbleError(f"The {solver} solver failed: {error}. Use solver='auto'.") from error


def pyqsp_phases(chebyshev: np.ndarray) -> np.ndarray:
    with _silenced("pyqsp"):
        from pyqsp.sym_qsp_opt import newton_solver

        parity = (len(chebyshev) - 1) % 2
        protocol = newton_solver(chebyshev[parity::2], parity, crit=1e-12, maxiter=100)[3]
        return imaginary_to_real(protocol.full_phases)


def pennylane_phases(chebyshev: np.ndarray) -> np.ndarray:
    with _silenced("pennylane"):
        from pennylane import poly_to_angles

        return np.array(poly_to_angles(cheb2poly(chebyshev), "QSP"), float)
