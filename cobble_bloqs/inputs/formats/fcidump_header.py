"""The header of an FCIDUMP file, which is a Fortran namelist."""

import re

from cobble_bloqs.chemistry.active_space import Asked, Filling, filling_of
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.inputs.formats.fcidump_keys import is_understood, objection_to
from cobble_bloqs.inputs.reading.source import FileError, Source, quoted

START = re.compile(r"^[ \t]*[&$]FCI\b", re.IGNORECASE | re.MULTILINE)
_REMARK_OR_END = re.compile(r"[!#].*?(?=[&$]END\b|/[ \t]*$|$)|([&$]END\b|/)", re.I | re.MULTILINE)
_NAME = re.compile(r"([A-Z][\w-]{0,40})\s*(\([\d:, ]{1,20}\)\s*)?=", re.ASCII)
_FLAG = re.compile(r"[A-Z]\w+", re.ASCII)
_VALUE = re.compile(r"[^\s,;\"'()\[\]]+")
_WHOLE = re.compile(r"[+-]?\d{1,9}(?:\.0*)?", re.ASCII)
_REPEAT = re.compile(r"(\d{1,9})\*", re.ASCII)


class Namelist:
    """The settings between &FCI and &END.

    Attributes:
        orbitals: NORB.
        end: Where the rows start in the text.
        notes: A sentence on the settings that we do not know.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        start, *others = START.finditer(source.text)
        if others:
            raise source.error("A second header starts here.", source.line_at(others[0].start()))
        self._line = source.line_at(start.start())
        end = next((m for m in _REMARK_OR_END.finditer(source.text, start.end()) if m[1]), None)
        if end is None:
            raise source.error(
                "The header has no &END or /. The file may be cut short.", self._line
            )
        self.end = end.end()
        self._text = _REMARK_OR_END.sub("", source.text[start.end() : end.start()]).upper()
        names = list(_NAME.finditer(self._text))
        stops = [*(name.start() for name in names), len(self._text)][1:]
        # For each name, where it stands and its values, every time that it is set.
        self._settings: dict[str, list[tuple[int, list[str]]]] = {}
        self._add_flags(0, _VALUE.findall(self._text, 0, names[0].start() if names else 0))
        for name, stop in zip(names, stops, strict=True):
            values = _VALUE.findall(self._text, name.end(), stop)
            if values and not _FLAG.fullmatch(values[0]) and not _is_text(self._text, name.end()):
                values = self._add_flags(name.start(), values)
            places = self._settings.setdefault(name[1], [])
            if name[2] and places:  # A further part of an array, as in ORBSYM(3)=1.
                places[-1][1].extend(values)
            else:
                places.append((name.start(), values))
        self.notes = self._checked_settings()
        self.orbitals = self._number("NORB") or 0
        if self.orbitals < 1:
            raise self._error("The header needs NORB, the number of orbitals.", "NORB")

    def _add_flags(self, place: int, words: list[str]) -> list[str]:
        """A word that stands alone is a setting that is on. The other values are left."""
        for word in filter(_FLAG.fullmatch, words):
            self._settings.setdefault(word, []).append((place, ["T"]))
        return [word for word in words if not _FLAG.fullmatch(word)]

    def _checked_settings(self) -> tuple[str, ...]:
        unknown = []
        for name, places in self._settings.items():
            for _, values in places:
                setting = brief(f"{name} = {','.join(values)}", 40)
                values = [_REPEAT.sub("", value) for value in values]
                if cause := objection_to(name, values):
                    raise self._error(f"{setting}: {cause}", name)
                if not is_understood(name, values):
                    unknown.append(setting)
        note = (
            f"The FCIDUMP header's {brief('; '.join(unknown), 400)} is not used: the rows are read "
            "as the whole Hamiltonian, over real orbitals that both spins share."
        )
        return (note,) if unknown else ()

    def filling(self, asked: Asked) -> Filling:
        """NELEC, MS2 and ISYM, but for what the caller asks."""
        # Writers put 0 or 1 where they use no symmetry.
        has_labels, symmetry = len(self._symmetry_labels()) > 1, self._number("ISYM")
        symmetry = symmetry if has_labels or symmetry not in (0, 1) else None
        return self._electrons_and_spin(asked)._replace(symmetry=symmetry)

    def _electrons_and_spin(self, asked: Asked) -> Filling:
        electrons, spin = self._number("NELEC"), self._number("MS2")
        if asked != Asked():
            return filling_of(self.orbitals, electrons, spin, asked)
        name, value, mend = "NELEC", electrons, "electrons"
        try:
            filling_of(self.orbitals, electrons, None, asked)
            name, value, mend = "MS2", spin, "spin"
            return filling_of(self.orbitals, electrons, spin, asked)
        except CobbleError as error:
            cause = f"{name} = {value}, but {error} Correct the header, or give `{mend}`."
            raise self._error(cause, name) from error

    def _symmetry_labels(self) -> set[str]:
        labels = self._values("ORBSYM")
        counts = [int(m[1]) if (m := _REPEAT.match(label)) else 1 for label in labels]
        # Fortran writes the unused end of a longer array as in 994*0.
        if counts and sum(counts[:-1]) == self.orbitals and labels[-1].endswith("*0"):
            labels = labels[:-1]
        elif counts and sum(counts) != self.orbitals:
            raise self._error(
                f"ORBSYM has {sum(counts)} labels, but NORB = {self.orbitals}. Correct one.",
                "ORBSYM",
            )
        return {_REPEAT.sub("", label) for label in labels}

    def _values(self, name: str) -> list[str]:
        (_, values), *others = self._settings.get(name, [(0, [])])
        if any(other != values for _, other in others):
            raise self._error(f"The header gives {name} two values.", name)
        return values

    def _number(self, name: str) -> int | None:
        if not (values := self._values(name)):
            return None
        if not _WHOLE.fullmatch(values[0]) or any(map(_WHOLE.fullmatch, values[1:2])):
            given = quoted(",".join(values))
            raise self._error(f"{name} must be one whole number, not {given}.", name)
        return int(float(values[0]))

    def _error(self, cause: str, name: str) -> FileError:
        place = self._settings[name][-1][0] if name in self._settings else 0
        return self._source.error(cause, self._line + self._text.count("\n", 0, place))


def _is_text(header: str, place: int) -> bool:
    return header[place:].lstrip().startswith(("'", '"'))
