"""`estimate`: print a program's costs."""

import math
from argparse import Namespace

import attrs

from cobble_bloqs.cli.programs import estimated, program_of
from cobble_bloqs.cli.records import record


def run(options: Namespace) -> str:
    result = estimated(program_of(options), options)
    fields = result.to_dict()
    if options.physical:
        hardware = attrs.asdict(result.physical(options.physical))
        del hardware["uncosted_oracles"]
        if options.format == "json" and hardware["hours_with_repetitions"] == math.inf:
            hardware["hours_with_repetitions"] = None
        fields |= {f"physical_{k.removeprefix('physical_')}": v for k, v in hardware.items()}
    return record(fields, options)
