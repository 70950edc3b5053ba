"""The uniform superposition of the numbers below any bound, by one exact amplification."""

import math

import sympy

from cobble_bloqs.gates.arithmetic import where_below
from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wires
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.gates.projector import where_zero
from cobble_bloqs.matrices.lattices.counts import WholeFunction
from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import ceil_log2, index_bits

# A closed form looks for this many factors of two, which covers every 64-bit length.
_MOST_TWOS = 62


def _odd_part(n: float) -> int:
    return int(n) // (int(n) & -int(n) or 1)


class odd_log2(WholeFunction):
    """⌊log₂ m⌋ for the odd part m of n."""

    notation = r"\mathrm{oddlog}"
    meaning = "(n) is the binary logarithm of the largest odd factor of n, rounded down."
    is_nonnegative = True

    @staticmethod
    def whole(n: int) -> int:
        return max(_odd_part(n).bit_length() - 1, 0)

    def closed_form(self) -> sympy.Expr:
        (n,) = self.args
        k = sympy.Dummy("k")
        twos = sympy.Sum(sympy.floor(n / 2**k) - sympy.floor((n - 1) / 2**k), (k, 1, _MOST_TWOS))
        return ceil_log2(n + 1) - 1 - twos


class has_odd_factor(WholeFunction):
    """0 for a power of two, and otherwise 1."""

    notation = r"\mathrm{odd}"
    meaning = "(n) is 0 if n is a power of two, and otherwise 1."
    is_nonnegative = True

    @staticmethod
    def whole(n: int) -> int:
        return int(_odd_part(n) > 1)

    def closed_form(self) -> sympy.Expr:
        (n,) = self.args
        return 1 + ceil_log2(n) - ceil_log2(n + 1)


class odd_part_zeros(WholeFunction):
    """The zeros among the binary digits of the odd part of n."""

    notation = r"\mathrm{zeros}"
    meaning = "(n) counts the zeros among the binary digits of the largest odd factor of n."
    is_nonnegative = True

    @staticmethod
    def whole(n: int) -> int:
        return _odd_part(n).bit_length() - _odd_part(n).bit_count()

    def closed_form(self) -> sympy.Expr:
        """By Legendre's formula, the ones of n are n − Σ ⌊n/2ᵏ⌋."""
        (n,) = self.args
        k = sympy.Dummy("k")
        ones = n - sympy.Sum(sympy.floor(n / 2**k), (k, 1, _MOST_TWOS))
        return odd_log2(n) + 1 - ones


def prepare_uniform(c: Builder, index: Wires, count: Count) -> None:
    """Take zero to Σ |j⟩/√count over j < count, up to a phase. It must run without a control."""
    c.each("h", index, index_bits(count))
    if c.counting:
        _tally_amplification(c, count)
    elif (odd := _odd_part(count)) > 1:
        bits = index_bits(odd)
        angle = math.acos(1 - 2 ** (bits - 1) / odd)
        with where_below(c, index[:bits], bits, odd):
            c.rotate("gphase", angle)
        with c.conjugated(lambda: c.each("h", index, bits)), where_zero(c, index[:bits], bits):
            c.rotate("gphase", angle)


def _tally_amplification(c: Builder, count: Count) -> None:
    ands, needed, zeros = (f.of(count) for f in (odd_log2, has_odd_factor, odd_part_zeros))
    gates = {
        Gate("and"): 2 * ands,
        Gate("unand"): 2 * ands,
        Gate("p", None): 2 * needed,
        Gate("h"): 2 * (ands + needed),
        Gate("x"): 2 * ands + 4 * needed + 4 * zeros,
        Gate("cx"): 2 * zeros,
    }
    with c.work(ands):
        for gate, times in gates.items():
            for _ in c.repeat(times):
                c.emit(gate, ANYWHERE)
