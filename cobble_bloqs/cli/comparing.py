"""The arguments that shape a comparison: labels, a title, a baseline and sweeps."""

import argparse
import contextlib
import re
from fractions import Fraction


def assignment(text: str) -> tuple[str, list[object]]:
    """A name and its values."""
    name, _, values = text.partition("=")
    if re.search(r",0\d", values):
        raise argparse.ArgumentTypeError(f"commas separate values, so write {text!r} without them")
    return name.strip(), list(dict.fromkeys(_number(each, text) for each in values.split(",")))


def _number(value: str, text: str) -> object:
    for number in (int, float, Fraction, complex):
        with contextlib.suppress(ValueError, ZeroDivisionError):
            return number(value)
    raise argparse.ArgumentTypeError(f"{text!r} is not name=number")


def add_comparison_options(report: argparse.ArgumentParser) -> None:
    add = report.add_argument_group("the page").add_argument
    add("--title", metavar="TEXT", help="of the report")
    add(
        "--label",
        action="append",
        default=[],
        metavar="TEXT",
        help="a name for an input; give one for each, in their order",
    )
    add("--baseline", metavar="NAME", help="the label or input with ratio 1 (default: the first)")


def settle_comparison(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    """Leaves single values in `set`, the others in `sweep`, and inputs by label in `designs`."""
    given = options.set
    options.sweep = {name: values for name, values in given if len(values) > 1}
    options.set = [(name, values[0]) for name, values in given if len(values) == 1]
    for name in options.sweep:
        if options.command != "report":
            parser.error(f"--set gives {name} several values, which only report takes")
        if sum(name == other for other, _ in given) > 1:
            parser.error(f"--set gives {name} twice: list all of its values in one")
    if options.command != "report":
        return
    labels, inputs = options.label, options.inputs
    if labels and not len(inputs) == len(labels) == len(set(labels)):
        parser.error(f"give a different --label for each of the {len(inputs)} input(s), or none")
    options.designs = dict(zip(labels or inputs, inputs, strict=True))
    if options.baseline is None:
        return
    if len(options.designs) < 2:
        parser.error("--baseline needs two or more inputs")
    if options.baseline not in options.designs:
        if options.baseline not in inputs:
            parser.error(f"--baseline is none of {', '.join(map(repr, options.designs))}")
        options.baseline = labels[inputs.index(options.baseline)]
