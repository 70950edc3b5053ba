"""Any text as LaTeX that needs no package and runs no command."""

import re
import unicodedata

_ESCAPES = {c: rf"\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "`": r"\`{}",
    # After a row's \\, these would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "†": r"\dag{}",
    "…": r"\dots{}",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
# Signs that LaTeX has only as mathematics.
_SIGNS = {
    word[0]: word[1:]
    for word in re.findall(
        r"\S+",
        r"""
        ·\cdot ×\times −- ≤\le ≥\ge ≠\ne ≈\approx ±\pm ⊗\otimes ⊕\oplus ‖\| √\surd ∞\infty
        →\to ↦\mapsto ⟨\langle ⟩\rangle ›> ⌈\lceil ⌉\rceil ∑\sum ∇\nabla ∂\partial ℓ\ell
        °^\circ ′' λ\lambda Λ\Lambda
        """,
    )
}
_GREEK = "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u0327\u030c", "`'^~\"rcv", strict=True))
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def _character(c: str) -> str:
    if c in _ESCAPES or c.isascii():
        return _ESCAPES.get(c, c)
    if c in _SIGNS:
        return f"${_SIGNS[c]}$"
    if c in _GREEK:
        name = unicodedata.name(c).split()[-1]
        return f"$\\{name.capitalize() if c.isupper() else name.lower()}$"
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    # The sign for micro is the letter mu, and a raised or lowered digit is a digit.
    if (plain := unicodedata.normalize("NFKC", c)) != c:
        script = _SCRIPTS.get(unicodedata.decomposition(c).split()[0])
        text = "".join(map(_character, plain))
        return f"{script}{{{text}}}" if script else text
    return rf"\texttt{{U+{ord(c):04X}}}"


def latex_text(text: str) -> str:
    """Characters that do not print are shown as escapes."""
    visible = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
    return "".join(map(_character, visible))
