"""The Qualtran classes that ours derive from, in a form that a user's mypy can follow.

Qualtran ships no types, and mypy lets a subclass of an untyped class pass for anything: it would
take `2 * A` for an int, and accept `A.optimzie()`. So it is shown stand-ins, which name what we
inherit. A project that has mypy read Qualtran, as ours does, sets FOLLOWS_QUALTRAN in
`always_true`.
"""

# mypy alone takes MYPY to be true. Pyright reads Qualtran, and takes the last import.
MYPY = FOLLOWS_QUALTRAN = False

if MYPY and not FOLLOWS_QUALTRAN:
    from cobble_bloqs.support.typed_bases import BlockEncoding, Bloq
else:
    from qualtran import Bloq
    from qualtran.bloqs.block_encoding import BlockEncoding

__all__ = ["BlockEncoding", "Bloq"]
