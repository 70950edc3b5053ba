"""The choices that no other beats on two measures at once."""

from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import Any, TypeVar

Item = TypeVar("Item")


def unbeaten(items: Iterable[Item], measures: Callable[[Item], tuple[Any, Any]]) -> list[Item]:
    """The items that no other beats on both measures, where less is better, by the rising first.

    Of (1, 9), (2, 9) and (3, 4) it keeps (1, 9) and (3, 4).
    """
    kept: list[Item] = []
    least = None
    for (_, second), item in sorted(((measures(each), each) for each in items), key=itemgetter(0)):
        if least is None or second < least:
            kept.append(item)
            least = second
    return kept
