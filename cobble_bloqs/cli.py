"""The `cobble-bloqs` command."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="cobble-bloqs")
    report = parser.add_subparsers(required=True).add_parser("report")
    report.add_argument("--out", type=Path, default=Path("reports"))
    options = parser.parse_args(arguments)

    from cobble_bloqs.reporting import cost_tables, files, model, text_formats
    from cobble_bloqs.suite import paper

    programs = {name: build() for name, build in paper.EXPRESSIONS.items()}
    tables = [cost_tables.fusion_table(programs), cost_tables.method_table()]
    result = model.Report("cobble_bloqs report", tables)
    files.write_whole(options.out / "report.md", text_formats.markdown(result))
    print(text_formats.plain_text(result), end="")
    return 0
