"""The choices that no other beats on two measures at once."""

from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import Any, TypeVar

Item = TypeVar("Item")


def unbeaten(items: Iterable[Item], measures: Callable[[Item], tuple[Any, Any]]) -> list[Item]:
    """By the rising first measure, those whose second is below that of all before them."""
    kept: list[Item] = []
    least = None
    for (_, second), item in sorted(((measures(each), each) for each in items), key=itemgetter(0)):
        if least is None or second < least:
            kept.append(item)
            least = second
    return kept
