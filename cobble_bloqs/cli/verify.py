"""`verify`: simulate a circuit against its matrix."""

from argparse import Namespace

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.circuits.verification import allowed_error
from cobble_bloqs.cli.programs import program_of
from cobble_bloqs.cli.records import record


def run(options: Namespace) -> str:
    program = program_of(options)
    if isinstance(program, Algorithm):
        chances = program.verify()
        likeliest = max(chances, key=chances.__getitem__)
        fields = {"epsilon": program.epsilon, "success_probability": program.success_probability}
        if isinstance(program, StateAlgorithm):
            return record(fields | {"simulated_success": chances[0]}, options)
        return record(fields | {"likeliest_value": program.decode(likeliest)}, options)
    return record({"error": program.verify(), "tolerance": allowed_error(program)}, options)
