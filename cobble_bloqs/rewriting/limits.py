"""The thresholds of the search. Each counts work, never time, so every run gives one result."""

from typing import NamedTuple


class Limits(NamedTuple):
    # A pass's budget. A step is one operand that the rules look at, or one term multiplied out.
    steps: int = 4000
    # In place of `steps` where each counts gates or compares formulas, which takes much longer.
    slow_steps: int = 500
    # Added for each operand in the program, so that a pass gets through a program of any size.
    steps_per_operand: int = 2
    # Level 2 leaves the factoring of longer sums to level 1, which searches each part for less.
    long_sum: int = 64
    # A program of more operands that spends its budget keeps what it explored only if its cost
    # falls to `large_gain` times the old. Or pass after pass would explore a little further.
    large_program: int = 500
    large_gain: float = 0.8
    # Each change of method that is tried rebuilds the program, so polynomials × nodes is bounded.
    retuning_work: int = 4000
    # Past this many rewrites in a node's operands, `explain` does not rebuild the node for each.
    longest_trace: int = 48


LIMITS = Limits()
