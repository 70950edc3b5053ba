"""`verify`: simulate a circuit against its matrix."""

from argparse import Namespace

from cobble_bloqs.circuits.verification import allowed_error
from cobble_bloqs.cli.programs import program_of
from cobble_bloqs.cli.records import record


def run(options: Namespace) -> str:
    program = program_of(options)
    return record({"error": program.verify(), "tolerance": allowed_error(program)}, options)
