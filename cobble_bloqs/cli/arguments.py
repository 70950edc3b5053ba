"""The arguments of each command."""

import argparse
import contextlib
import math
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cobble_bloqs import __version__
from cobble_bloqs.cli.comparing import add_comparison_options, assignment, settle_comparison
from cobble_bloqs.cli.heuristic import settle_heuristic
from cobble_bloqs.cli.progress import warn

# Written out, so that --help need not import the models. The first of each is the default.
MODELS = ("gidney-fowler", "cultivation", "active-volume", "beverland", "azure")
SYNTHESES = ("mixed-fallback", "fallback", "unitary")
_INPUT = "a data file, a program of the suite such as ols-ridge, or script.py:name"
# Options that mean something only with one of these tasks.
_NEEDS = {"overlap": ["energy"], "confidence": ["energy", "solve", "observe"], "kappa": ["solve"]}
_NEEDS |= {"observe": ["solve", "evolve", "decay"], "state": ["evolve", "decay", "energy"]}
MOLECULE_OPTIONS = ("electrons", "spin", "frozen", "active")
_NEEDS |= {name: ["energy"] for name in MOLECULE_OPTIONS}


class _Store(argparse.Action):
    """Keeps an option's last value, as argparse does, and says so where that drops another."""

    def __call__(self, parser: Any, options: Any, value: Any, flag: str | None = None) -> None:
        if (earlier := vars(self).setdefault("_first", value)) != value:
            warn(f"{flag} is given twice. It takes {value}, and not {earlier}.")
        setattr(options, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, _Store)


def _positive(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _count(text: str) -> int:
    with contextlib.suppress(ValueError):
        if int(text) > 0:
            return int(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")


def _number_or(word: str) -> Callable[[str], float | str]:
    def read(text: str) -> float | str:
        with contextlib.suppress(ValueError):
            return text if text == word else float(text)
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor {word}")

    return read


def _orbitals(text: str) -> list[range]:
    """Ranges stay unlisted until they are held against the number of orbitals."""
    spans = []
    for part in text.split(","):
        ends = re.fullmatch(r"\s*(\d{1,9})(?:\s*-\s*(\d{1,9}))?\s*", part)
        if not ends or not (span := range(int(ends[1]), int(ends[2] or ends[1]) + 1)):
            raise argparse.ArgumentTypeError(f"{text!r} is no list of orbitals, such as 0,1 or 2-9")
        spans.append(span)
    return spans


def _add_molecule_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for --energy of a molecule").add_argument
    add("--electrons", type=int, metavar="N", help="frozen ones included (default: the file's)")
    add(
        "--spin",
        type=int,
        metavar="N",
        help="electrons of spin up less those of spin down, 2 for a triplet (default: the file's)",
    )
    for name, meaning in {
        "--frozen": "orbitals that stay doubly occupied, counted from 0, such as 0,1",
        "--active": "orbitals to keep, such as 2-9 (default: all that are not frozen)",
    }.items():
        add(name, type=_orbitals, action="extend", metavar="LIST", help=meaning)


def _program_options() -> _Parser:
    parser = _Parser(add_help=False)
    add = parser.add_argument_group("the program").add_argument
    function = parser.add_mutually_exclusive_group().add_argument
    function("--evolve", type=float, metavar="T", help="take exp(-iHT) of the input")
    function("--decay", type=float, metavar="T", help="take exp(-AT) of the input")
    function(
        "--invert",
        type=_number_or("auto"),
        metavar="KAPPA",
        help="take the inverse, with no singular value below alpha/KAPPA; auto finds the bound",
    )
    function(
        "--energy", type=_positive, metavar="EPS", help="find the lowest eigenvalue within EPS"
    )
    function("--solve", metavar="VECTOR", help="solve the linear system with this right-hand side")
    add(
        "--observe",
        metavar="FILE",
        help="with --solve, --evolve or --decay, find this observable's expectation in the result",
    )
    add(
        "--state",
        help="where --evolve, --decay or --energy starts: bits such as 0110, a file of one column "
        "or script.py:name (default with --observe: all zeros)",
    )
    add(
        "--overlap",
        type=_positive,
        metavar="P",
        help="for --energy, the start's squared overlap with the ground state (default: 1)",
    )
    add(
        "--confidence",
        type=_number_or("rms"),
        metavar="C",
        help="for --energy, --solve or --observe (default: 0.95); rms makes the error of a "
        "number a root-mean-square one",
    )
    add(
        "--kappa",
        type=_positive,
        help="for --solve, no singular value is below alpha/KAPPA (default: found)",
    )
    add(
        "--epsilon",
        type=float,
        help="the whole error of the answer, in a matrix or a state with rotation synthesis "
        "(default: 1e-3 with --evolve, --decay, --invert or --solve, else 0)",
    )
    add(
        "--cheapest",
        action="store_true",
        help="choose the circuit of fewest T gates within the whole error, which it splits anew",
    )
    add(
        "--heuristic",
        action="store_true",
        help="as --cheapest, and for a molecule's energy try fitted factors too, whose error is "
        "estimated and not bounded",
    )
    add(
        "--level",
        type=int,
        choices=(0, 1, 2),
        default=2,
        help="0 leaves it as written, 1 is the paper's optimizer, 2 is ours (default)",
    )
    add(
        "--objective",
        choices=("queries", "t"),
        help="minimize queries x alpha (default) or T count x alpha",
    )
    add(
        "--max-qubits",
        type=int,
        metavar="N",
        help="the most logical qubits that the optimizer, or a molecule's circuit, may use",
    )
    add(
        "--set",
        type=assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="give a symbol a value, or for report several, as in L=10,100; may repeat",
    )
    add("--key", help="the operator to read, where a file holds several")
    add(
        "--input-format",
        choices=("dense", "edges"),
        help="whether rows of plain numbers are a matrix or a graph's edges",
    )
    add(
        "--reverse",
        action="store_true",
        help="read dense Pauli labels with qubit 0 last, in INPUT and in --observe",
    )
    _add_molecule_options(parser)
    return parser


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="cobble-bloqs", description="Costs, circuits and reports for block-encoding programs."
    )
    parser.add_argument("--version", action="version", version=f"cobble-bloqs {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name, help=summary, description=summary, parents=[_program_options()]
        )
        # Without this, argparse takes the value in `--evolve -1e3` for an option.
        sub._negative_number_matcher = re.compile(r"-\.?\d")
        return sub

    estimate = command("estimate", "print a program's costs")
    compiler = command("compile", "write a program's circuit as OpenQASM 2.0")
    verify = command("verify", "simulate a program's circuit against its matrix")
    report = command("report", "write a page on each input or, with none, on the benchmark suite")
    for sub in (estimate, compiler, verify):
        sub.add_argument("input", metavar="INPUT", help=_INPUT)
    report.add_argument("inputs", metavar="INPUT", nargs="*", help=_INPUT)
    for sub in (estimate, verify, report):
        formats = ("table", "json", "csv", "markdown", "latex")
        sub.add_argument(
            "--format", choices=formats, default="table", help="of standard output (default: table)"
        )
    for sub in (estimate, report):
        sub.add_argument(
            "--error-budget",
            type=_positive,
            default=1e-3,
            metavar="P",
            help="the chance of a hardware error in one run (default: 1e-3)",
        )
        sub.add_argument(
            "--physical",
            nargs="?",
            const=MODELS[0],
            choices=MODELS,
            help=f"physical qubits and time on a surface code, by this model or {MODELS[0]}",
        )
        sub.add_argument(
            "--factories",
            type=_count,
            metavar="N",
            help="of magic states (default: 1, or 6 for cultivation)",
        )
        sub.add_argument(
            "--synthesis",
            choices=SYNTHESES,
            default=SYNTHESES[0],
            help=f"the protocol for rotations (default: {SYNTHESES[0]})",
        )
    estimate.add_argument("--breakdown", action="store_true", help="show where the T gates go")
    compiler.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )
    compiler.add_argument("--gateset", choices=("nam",), help="keep to h, x, cx and rz")
    compiler.add_argument(
        "--fcidump",
        action="store_true",
        help="with --heuristic, write the fitted integrals instead, as for a FILE named *.fcidump",
    )
    add_comparison_options(report)
    add = report.add_argument
    add(
        "--out",
        type=Path,
        default=Path("reports"),
        metavar="DIR",
        help="the folder for the files (default: reports)",
    )
    add("--full", action="store_true", help="add the slow tables: other optimizers, and speed")
    add(
        "--data",
        type=Path,
        nargs="+",
        default=[],
        metavar="FILE",
        help="Hamiltonians for the suite's table of real inputs",
    )
    add(
        "--time-limit",
        type=_positive,
        default=60,
        metavar="S",
        help="seconds for each run of another optimizer (default: 60)",
    )
    return parser


def further_inputs(options: argparse.Namespace) -> list[str]:
    """What the options read, beside INPUT."""
    return [text for text in (options.solve, options.observe, options.state) if text is not None]


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    options = parser.parse_args(arguments)
    settle_heuristic(parser, options)
    if options.cheapest and (options.level < 2 or options.objective == "queries"):
        parser.error("--cheapest uses every rewrite, for T gates: drop --level and --objective")
    if options.level == 0 and options.max_qubits is not None:
        parser.error("--max-qubits needs the optimizer, which --level 0 turns off")
    for name, tasks in _NEEDS.items():
        if vars(options)[name] is not None and all(vars(options)[task] is None for task in tasks):
            parser.error(f"--{name} goes with {' or '.join(f'--{task}' for task in tasks)}")
    if options.energy is not None and options.epsilon is not None:
        parser.error("--energy takes its error itself, so drop --epsilon")
    if options.command == "estimate" and options.factories and not options.physical:
        parser.error("--factories goes with --physical")
    if options.command == "estimate" and options.breakdown and options.format == "csv":
        parser.error("--breakdown does not fit one row of CSV: choose json, or use report")
    if options.command == "report" and options.inputs and (options.full or options.data):
        parser.error("--full and --data belong to the suite's report, which takes no INPUT")
    if options.command == "report" and not options.inputs:
        defaults = vars(parser.parse_args(["report"]))
        for name in (
            "evolve",
            "decay",
            "invert",
            "energy",
            "solve",
            "epsilon",
            "cheapest",
            "level",
            "objective",
            "max_qubits",
            "set",
            "input_format",
            "error_budget",
            "physical",
            "factories",
            "synthesis",
        ):
            if vars(options)[name] != defaults[name]:
                parser.error(
                    f"--{name.replace('_', '-')} needs an INPUT: the suite's settings are fixed"
                )
    settle_comparison(parser, options)
    options.arguments = list(sys.argv[1:] if arguments is None else arguments)
    options.objective = options.objective or "queries"
    return options
