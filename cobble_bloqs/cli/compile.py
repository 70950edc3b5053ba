"""`compile`: write a circuit as OpenQASM."""

import sys
from argparse import Namespace
from pathlib import Path

from cobble_bloqs.cli.arguments import further_inputs
from cobble_bloqs.cli.programs import program_of
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.files import write_whole


def run(options: Namespace) -> str:
    if options.output is not None and options.output.exists():
        for text in (options.input, *further_inputs(options)):
            source = Path(text.partition(".py:")[0] + ".py" * (".py:" in text))
            if source.exists() and options.output.samefile(source):
                raise CobbleError(f"{options.output} is the input. Choose another output file.")
    text = program_of(options).to_qasm(options.gateset)
    if options.output is None or str(options.output) == "-":
        return text
    write_whole(options.output, text)
    print(f"Wrote {options.output}", file=sys.stderr)
    return ""
