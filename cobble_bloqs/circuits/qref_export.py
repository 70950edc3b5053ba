"""Export to QREF, the input of Bartiq."""

from __future__ import annotations

from typing import Any

import sympy
from qualtran.qref_interop import bloq_to_qref

from cobble_bloqs.gates.t_count import T_PER_TOFFOLI, toffolis
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.operators.structure import uncosted_queries
from cobble_bloqs.polynomials.scalars import Scalar, ceil_log2, is_symbolic, total


def to_qref(program: Encoding) -> Any:
    """One routine, with ports from Qualtran's converter.

    Its resources are replaced by ours: the converter counts a controlled swap as 7 T gates where
    `QECGatesCost` counts 4, and knows nothing of queries or α.
    """
    schema, gates = bloq_to_qref(program), program._resources.gates
    routine = schema.program.model_dump()
    additive = {
        "t": total([gates.t, T_PER_TOFFOLI * toffolis(gates)]),
        "rotations": gates.rotation,
        "clifford": gates.clifford,
        "queries": program.queries(),
        "uncosted_queries": total(uncosted_queries(program).values()),
    }
    routine["resources"] = [
        *({"name": name, "type": "additive", "value": _formula(v)} for name, v in additive.items()),
        {"name": "alpha", "type": "multiplicative", "value": _formula(program.subnormalization())},
    ]
    routine["input_params"] = sorted(map(str, program._symbols))
    routine["local_variables"] = {
        f"{side}_{name}_size": _formula(size)
        for name, size in program._sizes.items()
        for side in ("in", "out")
        if f"{side}_{name}_size" in routine["local_variables"]
    }
    return schema.model_validate({"version": schema.version, "program": routine})


def _formula(value: Scalar) -> Any:
    """In the functions that Bartiq parses."""
    if not is_symbolic(value):
        return value
    value = value.replace(sympy.Piecewise, _without_cases)
    # Half below the argument keeps the logarithm off whole numbers, where it could round up.
    half = sympy.Rational(1, 2)
    return str(
        value.replace(
            ceil_log2,
            lambda n: (
                sympy.ceiling(sympy.Function("log2")(sympy.Max(n, 1) - half)) + _above(1, n - half)
            ),
        )
    )


def _above(a: Any, b: Any) -> sympy.Expr:
    """1 where a > b, and 0 elsewhere."""
    return sympy.ceiling(sympy.Min(1, sympy.Max(0, a - b)))


def _without_cases(*cases: tuple[sympy.Expr, Any]) -> sympy.Expr:
    result = cases[-1][0]
    for value, test in reversed(cases[:-1]):
        holds = (
            _above(test.gts, test.lts) if test.rel_op in "<>" else 1 - _above(test.lts, test.gts)
        )
        result = holds * value + (1 - holds) * result
    return result
