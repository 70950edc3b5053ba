"""Which variable of a file is meant, and whether the others let it stand for the operator."""

from collections.abc import Iterable
from typing import Any

from cobble_bloqs.inputs.matrix_files.compounds import (
    IN_DOUBT,
    is_whole,
    may_be_list,
    part_of,
    stands_apart,
)
from cobble_bloqs.inputs.matrix_files.variables import (
    Variable,
    alters_a_matrix,
    may_alter,
    scalar_of,
)
from cobble_bloqs.inputs.reading.source import MOST_LISTED, Source, listed

_USUAL_NAMES = ("A", "H", "Problem.A")


class Contents:
    """A file's variables, whose names `separator` joins."""

    def __init__(self, source: Source, found: Iterable[Variable], separator: str) -> None:
        self._source, self._separator = source, separator
        self.variables = [each for each in found if 0 not in (each.shape or ())]

    def picked(self, usual: Variable | None = None) -> tuple[Variable, Any]:
        """The one that `key` names or else `usual` or the plain choice, and its content."""
        if not self.variables:
            raise self._source.error("It holds no array of numbers and no operator text.")
        chosen = self._by_key() if self._source.key is not None else usual or self._only()
        if kind := part_of(chosen, self.variables):
            self._object(f"{self.name(chosen)!r} is {kind}.")
        elif chosen.is_array:
            self._require_alone(chosen)
        if chosen.read is None:
            raise self._source.error(
                f"{self.name(chosen)!r} holds {chosen.held}, not numbers or one operator's text. "
                "Save terms as text or JSON, and a matrix as a plain array."
            )
        return chosen, chosen.read()

    def name(self, each: Variable) -> str:
        return self._separator.join(each.path)

    def rival_groups(self, chosen: Variable) -> set[tuple[str, ...]]:
        """The groups that hold other operators, and not this one."""
        paths = (each.path for each in self.variables if each.axes > 1)
        groups = {path[:depth] for path in paths for depth in range(1, len(path))}
        return {group for group in groups if chosen.path[: len(group)] != group}

    def beside(self, chosen: Variable) -> list[Variable]:
        """The other variables, but for those in the groups of other operators."""
        rivals = self.rival_groups(chosen)
        others = (each for each in self.variables if each is not chosen)
        return [e for e in others if not any(e.path[:k] in rivals for k in range(len(e.path)))]

    def _object(self, cause: str) -> None:
        """A part of an operator is refused, unless `key` asks for that part."""
        if self._source.key is None:
            raise self._source.error(f"{cause} The file holds {self._listed(self.variables)}.")
        self._source.caution(f"Only the array that key names is read. {cause}")

    def _listed(self, variables: list[Variable]) -> str:
        return listed([self.name(each) for each in variables])

    def _by_key(self) -> Variable:
        key = str(self._source.key).removeprefix("./").lstrip(self._separator)
        names = [(self.name(each), each) for each in self.variables]
        fitting = [each for name, each in names if name == key]
        fitting = fitting or [each for name, each in names if name.endswith(self._separator + key)]
        if len(fitting) != 1:
            raise self._source.unpicked([self.name(e) for e in fitting or self.variables if e.read])
        return fitting[0]

    def _only(self) -> Variable:
        if not (readable := [each for each in self.variables if each.read]):
            return self.variables[0]
        most = min(max(each.axes for each in readable), 2)
        rivals = [each for each in readable if each.axes >= most]
        if most < 2:  # The operator may be what is not read, and the vector its right-hand side.
            rivals += [each for each in self.variables if not each.read and each.shape]
        if chosen := rivals[0] if len(rivals) == 1 else self._system_matrix(rivals):
            return chosen
        # No part may be offered as a choice.
        kinds = [(each, part_of(each, self.variables)) for each in rivals[:MOST_LISTED]]
        if part := next((f"{self.name(each)!r} is {kind}." for each, kind in kinds if kind), None):
            others = self._listed([e for e, kind in kinds if not kind and is_whole(e)])
            self._object(part + (f" For {others}, give key." if others else ""))
        if unread := next((each for each in rivals if not each.read and is_whole(each)), None):
            return unread
        raise self._source.unpicked([self.name(each) for each in rivals])

    def _system_matrix(self, rivals: list[Variable]) -> Variable | None:
        """SuiteSparse's, or the only square one if its name or its sparsity marks it out too."""
        if all(self.name(each).startswith("Problem.") for each in rivals):
            return next((each for each in rivals if each.path == ("Problem", "A")), None)
        square = [each for each in rivals if each.shape is None or each.is_square]
        marked = [each for each in rivals if each.is_sparse or self.name(each) in _USUAL_NAMES]
        return square[0] if len(square) == 1 and marked == square else None

    def _require_alone(self, chosen: Variable) -> None:
        name, has_key, unknown = self.name(chosen), self._source.key is not None, []
        for other in self.beside(chosen) if has_key else self.variables:
            if other is chosen or stands_apart(other) or not (other.read or other.shape):
                continue
            if other.is_array and may_alter(other.own_name):
                if other.size > 1 or alters_a_matrix(other.own_name, scalar_of(other)):
                    self._object(f"{self.name(other)!r} may change {name!r}. Work it in.")
            elif other.axes > 2 or not is_whole(chosen):
                unknown.append(other)
        if not has_key and may_be_list(chosen):
            self._source.caution(f"{name!r} {IN_DOUBT}.")
        if unknown and not has_key:
            self._source.caution(
                f"Only {name!r} is read, and not {self._listed(unknown)}. Work in what belongs to "
                f"the operator. If nothing does, say so with key={name!r}."
            )
