"""Export to QREF, the input of Bartiq."""

from typing import Any

import sympy
from qref import SchemaV1

from cobble_bloqs.circuits.qref_formulas import formula, parameter_names
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.run_counts import uncosted_queries
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI, toffolis
from cobble_bloqs.support.scalars import is_symbolic
from cobble_bloqs.support.sizes import total


def to_qref(program: Encoding) -> Any:
    """One routine, with ports named as by Qualtran's converter.

    That converter counts a controlled swap as 7 T gates where `QECGatesCost` counts 4, knows
    nothing of queries or α, and fails on most symbol names.
    """
    gates = program.resources.gates
    resources = {
        "t": total([gates.t, T_PER_TOFFOLI * toffolis(gates)]),
        "rotations": gates.rotation,
        "clifford": gates.clifford,
        "queries": program.queries(),
        "uncosted_queries": total(uncosted_queries(program).values()),
        "alpha": program.subnormalization(),
    }
    sizes = {
        (f"{side}_{register.name}", direction): program.register_sizes[register.name]
        for side, direction in (("in", "input"), ("out", "output"))
        for register in program.signature
    }
    # A wrapped bloq's costs may hold symbols that its arguments do not.
    symbols = program.symbols.union(*(v.free_symbols for v in resources.values() if is_symbolic(v)))
    names = parameter_names(map(str, symbols), [f"{port}_size" for port, _ in sizes])
    ports, local_variables = [], {}
    for (port, direction), size in sizes.items():
        text = formula(size, names)
        # Bartiq takes no formula as the size of a port.
        if is_symbolic(size) and not isinstance(size, sympy.Symbol):
            local_variables[f"{port}_size"], text = text, f"{port}_size"
        ports.append({"name": port, "direction": direction, "size": text})
    routine = {
        "name": type(program).__name__,
        "type": type(program).__name__,
        "ports": ports,
        "input_params": sorted(names.values()),
        "local_variables": local_variables,
        "resources": [
            {
                "name": name,
                "type": "multiplicative" if name == "alpha" else "additive",
                "value": formula(value, names),
            }
            for name, value in resources.items()
        ],
        "meta": {"parameters": names},
    }
    return SchemaV1.model_validate({"version": "v1", "program": routine})
