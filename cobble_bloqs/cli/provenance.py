"""What it takes to cite a report and make it again."""

import hashlib
import shlex
from argparse import Namespace
from typing import Any

from cobble_bloqs import __version__
from cobble_bloqs.cli.arguments import further_inputs
from cobble_bloqs.cli.reading import file_of


def provenance(options: Namespace) -> dict[str, Any]:
    others = dict.fromkeys([*further_inputs(options), *map(str, options.data)])
    inputs = [*options.designs.items(), *((None, text) for text in others)]
    return {
        "version": __version__,
        "command": shlex.join(["cobble-bloqs", *options.arguments]),
        "inputs": [
            {"input": text, "label": label, "sha256": _hash(text)} for label, text in inputs
        ],
    }


def _hash(text: str) -> str | None:
    """None for what is no file, such as a program of the suite, which the version fixes."""
    if not (path := file_of(text)).is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
