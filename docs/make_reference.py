"""Writes reference.md from the docstrings. Run it by `make reference`."""

import inspect
import re
import textwrap
from pathlib import Path

import cobble_bloqs as cb

PAGE = Path(__file__).with_name("reference.md")

GROUPS = {
    "Your input": "molecule Molecule load encode",
    "Algorithms": "energy expectation solve solve_ode ground_state prepare norm amplitude walk "
    "Algorithm",
    "Matrix functions": "evolve product_formula decay inverse sign matrix_function qsp_phases",
    "Choosing a circuit": "cheapest frontier Frontier",
    "Costs": "estimate Estimate breakdown sweep leading largest crossover compare Comparison "
    "QueryCount plot_breakdown plot_frontier plot_sweep",
    "Simulation": "simulate",
    "Matrices and states": "PauliSum lattice_sum laplacian circulant toeplitz shift diagonal "
    "projector position momentum annihilation qft state basis_state",
    "The language": "Encoding Basic Identity Sum Product Adjoint kron Tensor direct_sum DirectSum "
    "block Poly SingularValuePoly",
    "Errors": "CobbleError PromiseWarning",
}
# The classes that functions return, with the members that are for users.
MEMBERS = {
    "Molecule": "encode fitted hartree_fock",
    "Algorithm": "optimize subs verify sample decode combine total_queries expected_queries",
    "Frontier": "table within physical plot",
    "Estimate": "subs physical frontier to_dict to_latex",
    "Comparison": "table to_latex to_markdown plot write",
    "Encoding": "optimize explain subs queries subnormalization total_cost ancilla_qubits "
    "is_hermitian is_self_inverse split_constant to_matrix verify to_cirq to_qasm to_qref",
}
_SECTION = re.compile(r"^([A-Z][a-z]+):\n((?:    .*\n|\n)*)", re.MULTILINE)


def signature_of(thing: object) -> str:
    """Without annotations, which print differently in each version of Python."""
    if not callable(thing) or (isinstance(thing, type) and issubclass(thing, BaseException)):
        return ""
    signature = inspect.signature(thing.__init__ if isinstance(thing, type) else thing)
    parameters = [
        each.replace(annotation=each.empty)
        for each in signature.parameters.values()
        if each.name != "self" and not each.name.startswith("_")
    ]
    return str(signature.replace(parameters=parameters, return_annotation=signature.empty))


def _section(found: re.Match[str]) -> str:
    title, body = found[1], textwrap.dedent(found[2]).strip()
    if title == "Example":
        return f"```python\n{body}\n\n```\n\n"
    body = re.sub(r"\n {4}", " ", body)
    body = re.sub(r"\n_\w+: .*", "", body)  # A private argument.
    if title in ("Args", "Attributes", "Registers", "Raises"):
        items = re.sub(r"^(\*{0,2}\w+):", r"- `\1`:", body, flags=re.MULTILINE)
        return f"**{title}**\n\n{items}\n\n"
    return f"**{title}** {body}\n\n"


def entry(heading: str, name: str, thing: object, signature: str) -> str:
    text = _SECTION.sub(_section, inspect.cleandoc(thing.__doc__ or "") + "\n").strip()
    call = f"`{name}{signature}`\n\n" if signature else ""
    return f"{heading} {name}\n\n{call}{text}\n"


def reference() -> str:
    parts = ["# Reference\n\nEvery name of `cobble_bloqs`, generated from its docstring.\n"]
    for title, names in GROUPS.items():
        links = ", ".join(f"[`{name}`](#{name.lower()})" for name in names.split())
        parts.append(f"## {title}\n\n{links}\n")
        for name in names.split():
            thing = getattr(cb, name)
            parts.append(entry("###", name, thing, "" if name in MEMBERS else signature_of(thing)))
            for member in MEMBERS.get(name, "").split():
                own = getattr(thing, member)
                parts.append(entry("####", f"{name}.{member}", own, signature_of(own)))
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
