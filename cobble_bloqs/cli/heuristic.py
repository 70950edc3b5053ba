"""The arguments that ask for a molecule's fitted factors."""

import argparse

# They shape a circuit, and leave the fit as it is.
_OF_THE_CIRCUIT = ("gateset", "max_qubits", "state", "overlap", "confidence", "objective")


def settle_heuristic(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    if options.heuristic and options.command == "report" and not options.inputs:
        parser.error("--heuristic needs an INPUT: the suite's settings are fixed")
    if options.heuristic and (options.level < 2 or options.objective == "queries"):
        parser.error("--heuristic implies --cheapest, so drop --level and --objective")
    options.cheapest |= options.heuristic
    if options.command != "compile":
        return
    if options.heuristic and options.output is not None:
        options.fcidump |= options.output.name.lower().endswith("fcidump")
    if not options.fcidump:
        return
    if not options.heuristic or options.energy is None:
        parser.error("an FCIDUMP of fitted integrals needs --energy and --heuristic")
    for name in _OF_THE_CIRCUIT:
        if vars(options)[name] is not None:
            parser.error(f"--{name.replace('_', '-')} does not change the FCIDUMP, so drop it")
    if options.set:
        parser.error("a molecule has no symbols, so drop --set")
