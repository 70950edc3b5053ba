"""Which passes run, and in what order."""

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.rewriting.passes import Passes
from cobble_bloqs.rewriting.search import Rewritten


def _round(program: Encoding, passes: Passes, level: int) -> Iterator[Rewritten]:
    """The passes that compete, each from the same program."""
    yield passes.search(program, level, passes.objective)
    if level > 1:  # This makes level 2 never dearer than level 1.
        yield fixed_point(Rewritten(program), passes, 1)
    if passes.objective == "t":  # Its steps are quicker, so it gets further.
        yield passes.search(program, level, "queries")
    yield passes.retune(program, level)


def fixed_point(found: Rewritten, passes: Passes, level: int) -> Rewritten:
    """A round depends on its input alone, so where none gains, none will on a second call."""
    while True:
        start = found.program
        judge, best = passes.judge(start), Rewritten(start)
        # With symbols the search under "queries" never raises α, which sympy may fail to show.
        keeps_alpha = judge.name == "queries" and judge.symbolic
        for new in _round(start, passes, level):
            wins = judge.prefers(new.program, best.program)
            if wins and judge.allows(new.program, start, keeps_alpha):
                best = new
        if best.program is start:
            return found
        found = found.then(best) if passes.tracing else best
