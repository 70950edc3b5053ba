"""`compile`: write a circuit as OpenQASM, or fitted integrals as an FCIDUMP."""

import sys
from argparse import Namespace
from pathlib import Path

from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.choosing.molecules import heuristic_fit
from cobble_bloqs.cli.arguments import further_inputs
from cobble_bloqs.cli.programs import ONLY_MOLECULES, left_by_fit, program_of
from cobble_bloqs.cli.progress import stage
from cobble_bloqs.cli.reading import read_input
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.answers.kinds import fit_of
from cobble_bloqs.reporting.fcidump_writer import fcidump_text
from cobble_bloqs.reporting.files import write_whole


def run(options: Namespace) -> str:
    if options.output is not None and options.output.exists():
        for text in (options.input, *further_inputs(options)):
            source = Path(text.partition(".py:")[0] + (".py" if ".py:" in text else ""))
            if source.exists() and options.output.samefile(source):
                raise CobbleError(f"{options.output} is the input. Choose another output file.")
    if options.fcidump:
        fitted = _fitted_molecule(options)
        text, fit = fcidump_text(fitted), fitted.fit
    else:
        program = program_of(options)
        text, fit = program.to_qasm(options.gateset), fit_of(program)
    if fit is not None:  # Neither format has a place for it that every reader skips.
        print(fit.notes[0], file=sys.stderr)
    if options.output is None or str(options.output) == "-":
        return text
    write_whole(options.output, text)
    print(f"Wrote {options.output}", file=sys.stderr)
    return ""


def _fitted_molecule(options: Namespace) -> Molecule:
    if not isinstance(molecule := read_input(options.input, options), Molecule):
        raise CobbleError(ONLY_MOLECULES)
    if molecule.fit is not None:
        left_by_fit(molecule, options.energy)  # It refuses a fit that is too coarse.
        return molecule
    with stage("Fitting"):
        fitted = heuristic_fit(molecule, options.energy)
    if fitted is None:
        raise CobbleError("This molecule has no fit to write.")
    return fitted
