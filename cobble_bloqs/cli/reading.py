"""From the names on the command line to what they hold."""

import contextlib
import re
import runpy
import sys
import traceback
from argparse import Namespace
from itertools import chain
from pathlib import Path
from typing import Any

from qualtran import Bloq

from cobble_bloqs import suite
from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.cli.arguments import MOLECULE_OPTIONS
from cobble_bloqs.cli.progress import stage
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.encode import encode
from cobble_bloqs.inputs.formats.molecular_data import is_molecular_data
from cobble_bloqs.inputs.libraries.interaction_operator import is_interaction_operator
from cobble_bloqs.inputs.load import load
from cobble_bloqs.inputs.molecule import holds_integrals, molecule
from cobble_bloqs.matrices.states.basis_state import basis_state


@stage("Reading")
def read_input(text: str, options: Namespace) -> Any:
    """A program or, under --energy, the molecule of an input that holds integrals."""
    found = _found(text)
    given = [name for name in MOLECULE_OPTIONS if vars(options)[name] is not None]
    # Without electrons, an InteractionOperator is an operator like any other.
    is_molecule = bool(given) and is_interaction_operator(found)
    if (
        options.energy is not None
        and options.input_format is None
        and (is_molecule or _has_integrals(found))
    ):
        if options.key is not None:
            raise CobbleError(f"{text} holds one molecule, so drop --key.")
        if isinstance(found, Molecule) and found.fit is not None:
            if given:
                raise CobbleError(f"{text} is fitted, and holds only as it is: drop --{given[0]}.")
            return found
        system = molecule(
            found,
            electrons=options.electrons,
            spin=options.spin,
            frozen=options.frozen and chain(*options.frozen),
            active=options.active and chain(*options.active),
        )
        if system.electrons is None:
            raise CobbleError(f"{text} does not state its number of electrons. Give --electrons.")
        return system
    if given:
        raise CobbleError(
            f"--{given[0]} needs integrals, but {text} is no FCIDUMP, MolecularData or Molecule."
        )
    return _as_program(found, options.key, options.reverse, options.input_format)


def _has_integrals(found: Any) -> bool:
    return holds_integrals(found) if isinstance(found, Path) else isinstance(found, Molecule)


def _as_program(
    found: Any, key: str | None = None, reverse: bool = False, format: Any = None
) -> Any:
    if isinstance(found, Path):
        return load(found, key, reverse=reverse, format=format)
    if is_interaction_operator(found):
        return encode(found)
    return found.encode() if isinstance(found, Molecule) else found


def _found(text: str) -> Any:
    """The path of a data file, or what a suite name or `script.py:name` stands for."""
    if (path := file_of(text)) != Path(text):
        return _from_script(path, text.partition(".py:")[2])
    if text.endswith(".py"):
        raise CobbleError(f"Name the program in the script too, as in {text}:name.")
    if not Path(text).is_file() and (program := suite.find(text)) is not None:
        return program
    if not Path(text).exists():
        names = ", ".join([*suite.PROGRAMS, "chebyshev-2 to chebyshev-30"])
        raise CobbleError(f"{text} is no file, and no program of the suite: {names}.")
    return Path(text)


def _from_script(path: Path, name: str) -> Any:
    if not path.is_file():
        raise CobbleError(f"{path}: No such script.")
    arguments, search_path = sys.argv, sys.path
    sys.argv, sys.path = [str(path)], [str(path.resolve().parent), *search_path]
    try:
        with contextlib.redirect_stdout(sys.stderr):  # Only results go to standard output.
            names = runpy.run_path(str(path), run_name=path.stem)
            value: Any = names.get(name)
            if callable(value) and not isinstance(value, Bloq) and not hasattr(value, "on"):
                value = value()
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        place = f"{path}, line {frames[-1].lineno}" if frames else path
        raise CobbleError(f"{place}: {type(error).__name__}: {error}") from error
    finally:
        sys.argv, sys.path = arguments, search_path
    if name not in names:
        programs = (
            ", ".join(k for k, v in names.items() if isinstance(v, Bloq | Molecule)) or "none"
        )
        raise CobbleError(f"{path} defines no {name!r}. Its programs are: {programs}.")
    if is_molecular_data(value):
        return molecule(value)
    is_kept = isinstance(value, Algorithm | Molecule) or is_interaction_operator(value)
    return value if is_kept else encode(value)


def read_further(options: Namespace) -> dict[str, Any]:
    """The inputs of --solve, --observe and --state. The key and the format belong to INPUT."""
    found = {}
    if options.solve is not None:
        found["solve"] = _as_program(_found(options.solve))
    if options.observe is not None:  # Its qubits must be those of INPUT.
        found["observe"] = _as_program(_found(options.observe), reverse=options.reverse)
    if (text := options.state) is not None:
        is_bits = re.fullmatch("[01]+", text)
        found["state"] = basis_state(len(text), text) if is_bits else _as_program(_found(text))
    return found


def file_of(text: str) -> Path:
    """The data file or the script that an input names. It need not exist."""
    script, _, name = text.partition(".py:")
    return Path(f"{script}.py" if name and not Path(text).exists() else text)
