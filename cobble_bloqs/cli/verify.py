"""`verify`: simulate a circuit against its matrix."""

from argparse import Namespace

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.circuits.verification import allowed_error
from cobble_bloqs.cli.programs import program_of
from cobble_bloqs.cli.records import fit_fields, record


def run(options: Namespace) -> str:
    program = program_of(options)
    if isinstance(program, Algorithm):
        chances = program.verify()
        fields = {"epsilon": program.epsilon, "success_probability": program.success_probability}
        if isinstance(program, StateAlgorithm):
            return record(fields | {"simulated_success": chances[0]}, options)
        fields["likeliest_value"] = _likeliest_answer(program, chances)
        return record(fields | fit_fields(program, options), options)
    return record({"error": program.verify(), "tolerance": allowed_error(program)}, options)


def _likeliest_answer(algorithm: Algorithm, chances: dict[int, float]) -> float:
    """Of all the runs, whose answer is the least of their values."""
    answers, above = [], 1.0
    for outcome in sorted(chances, key=algorithm.decode):
        at_least, above = above, above - chances[outcome]
        chance = at_least**algorithm.repetitions - above**algorithm.repetitions
        answers.append((chance, algorithm.decode(outcome)))
    return max(answers)[1]
