"""What the name of a column, a JSON field or a line `name: value` says that it holds."""

import functools
import re
from enum import Enum

_PLACE = r"(?:qu?bits?|qb|wires?|sites?|targets?|controls?)"
_COUNT = r"(?:n|nb|no|nr|num|number|count|total)(?:of)?"
_QUALIFIER = r"(?:the|add|energy|e|term|coef[a-z]*|value|part|global|overall|total|hamiltonian|h)"
_CONSTANT = r"(?:identity|const|constant|offset|shift|scalar)"
_NUCLEAR = r"(?:nuc(?:lear)?(?:rep(?:ulsion)?)?|(?:frozen)?core(?=e)|(?<=e)core|repulsion|vnn|enn)"


class Role(Enum):
    """Each value matches names in lower case, without separators or a remark in brackets.

    The first role that fits is taken, so the loose patterns come last.
    """

    WIDTH = rf"{_COUNT}(?:qu?bits?|wires|q)|qubits?(?:count|num)"
    QUBITS = (
        rf"(?:acting|acts|target|on)?{_PLACE}+"
        r"(?:ind(?:ex|exes|ices)|idxs?|ids?|list|number|[a-l]|\d+)?"
        r"|q\d*|qs|qargs|indices|indexes|inds|idxs|support|positions?|pos|locations?|locs?|(?:acts)?on"
    )
    ORDER = r"(?:qubit|bit|label|pauli|string|wire)(?:order(?:ing)?)|(?:qubit|bit)?endian(?:n?ess)?"
    LAST_FIRST = r"(?:is)?littleendian|reversed?(?:qubits?|bits?|labels?)?(?:order)?"
    FIRST_FIRST = r"(?:is)?bigendian"
    CONVENTION = r"order(?:ing)?|(?:qubit|label)?convention"
    FIRST_QUBIT = r"(?:qubit)?index(?:base|origin|start|offset)|(?:start|base)index|firstqubit"
    ONE_BASED = r"one(?:based|indexed)"
    INCLUDED = rf"(?=.*include).*(?:{_CONSTANT}|nuc|core).*"
    NUCLEAR = rf"{_QUALIFIER}*{_NUCLEAR}{_QUALIFIER}*|frozencore(?:energy)?shift"
    CONSTANT = rf"{_QUALIFIER}*{_CONSTANT}+{_QUALIFIER}*(?:ha|hartrees?|au)?"
    SIGN = rf"{_QUALIFIER}*(?:signs?|sgn)"
    SCALE = rf"{_QUALIFIER}*(?:(?:re)?scal(?:es?|ing)(?:factor)?|(?:pre)?factors?|multipliers?)"
    # Of a term it is a factor, and of a whole operator the molecule's spin.
    MULTIPLICITY = rf"{_QUALIFIER}*multiplicity"
    DIVISOR = r"normali[sz]ation(?:factor|constant)?|divisor|denominator"
    PHASE = rf"{_QUALIFIER}*phases?(?:factor|rad(?:ians)?|deg(?:rees)?)?"
    UNIT = rf"{_QUALIFIER}*units?"
    GROUP = (
        r"(?:mol(?:ecule)?|system|species|compound|formula|model|instance|dataset|problem|case"
        r"|observable|basis(?:set)|mapping)(?:name|id|label)?|(?:hamiltonian|operator)(?:name|id)"
        r"|bond(?:length|distance)|geometry"
    )
    ALTERS = (
        r"(?:is)?(?:neg(?:ative|ated?)?|minus|disabled|skip|dagger|adjoint)"
        r"|(?:add|plus)?(?:hc|(?:hermitian)?conj(?:ugate)?)"
    )
    DOUBTFUL = (
        r"e0|inactive(?:energy)?(?:shift)?|einactive"
        r"|(?:qubit|wire)(?:map(?:ping)?|layout|perm(?:utation)?)|permutation"
    )
    KEEPS = r"(?:is)?(?:active|enabled|included?|keep)"
    INDEX = r"index|idx"
    NOTE = (
        r"|row|no|unnamed0|notes?|comments?|remarks?|desc(?:ription)?"
        r"|(?:coef[a-z]*)?(?:(?:std|standard)?(?:err(?:or)?|dev(?:iation)?)|std|stdev|uncertainty)"
    )
    PART = r"id|source|origin|(?:term)?(?:type|kind)|part|category"
    IMAGINARY = r"(?:coef[a-z]*|values?|weights?)?im(?:ag[a-z]*)?(?:part|coef[a-z]*)?"
    REAL = r"(?:coef[a-z]*|values?|weights?)?re(?:als?)?(?:part|coef[a-z]*)?"
    NUMBER = r"coef[a-z]*|weights?|values?|c"
    STRING = r"(?:pauli)?(?:s|labels?|strings?|terms?|ops?|operators?|words?|)"
    UNKNOWN = r".*"


# Beside a whole operator, these name its scale.
COEFFICIENT = ("coef", "coeff", "coefficient")
# A constant or a scale in a group of these names is a length.
GEOMETRY = re.compile("lattice|cell|geometry", re.IGNORECASE)

_PATTERNS = {role: re.compile(role.value) for role in Role}
_REMARK = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")
# No name is longer, and the patterns never see a whole line of prose.
_LONGEST_NAME = 60


@functools.lru_cache(maxsize=1024)
def role_of(name: str) -> Role:
    if len(name) > _LONGEST_NAME:
        return Role.UNKNOWN
    if re.fullmatch(r"(?:\w+_)(?:im|imag\w*)", name, re.IGNORECASE):
        return Role.IMAGINARY
    if re.fullmatch(r"(?:\w+_)(?:re|real)", name, re.IGNORECASE):
        return Role.REAL
    plain = re.sub(r"[\s_.:\"'-]", "", (_REMARK.sub("", name) or name).lower())
    return next(role for role, pattern in _PATTERNS.items() if pattern.fullmatch(plain))


def spells_identity(label: str) -> bool:
    """Whether words in the place of a Pauli string stand for the identity."""
    return label in ("Id", "ID") or role_of(label) in (Role.CONSTANT, Role.NUCLEAR)
