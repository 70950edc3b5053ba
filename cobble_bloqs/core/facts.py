"""Cached facts about a program, and the tokens that make comparing programs cheap."""

import itertools
import operator
import threading
import weakref
from collections.abc import Callable, Hashable
from typing import Any

from cobble_bloqs.support.graphs import bottom_up


class Fact:
    """An attribute that a node works out from its operands' with a function or a named hook.

    Operands are worked out first, on a stack of our own, so depth costs no recursion. `over`
    names the attribute that lists those which the finder needs.
    """

    def __init__(self, finder: str | Callable[[Any], Any], over: str = "operands") -> None:
        self._find = operator.methodcaller(finder) if isinstance(finder, str) else finder
        self._over = operator.attrgetter(over)

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._owner = name, owner

    def __get__(self, node: Any, owner: type | None = None) -> Any:
        if node is None:
            return self
        name = self._name

        def pending(parent: Any) -> list[Any]:
            return [
                operand
                for operand in self._over(parent)
                # An algorithm may be an operand, and lacks the facts of a matrix.
                if name not in operand.__dict__ and self._owner in type(operand).__mro__
            ]

        for operand in self._over(node):
            if name not in operand.__dict__ and self._owner in type(operand).__mro__:
                for each in bottom_up(operand, pending):
                    each.__dict__[name] = self._find(each)
        value = node.__dict__[name] = self._find(node)
        return value


class Token:
    """Stands for one structure for as long as something has that structure."""

    __slots__ = ("__weakref__", "parts", "serial")

    def __init__(self, serial: int) -> None:
        self.serial = serial
        self.parts: tuple[str, Any] = ("", ())


_serials = itertools.count()
_tokens: weakref.WeakValueDictionary[Hashable, Token] = weakref.WeakValueDictionary()
_lock = threading.RLock()


def token_for(key: Hashable) -> Token:
    """Keys name other tokens by serial, so that freeing a deep graph does not recurse."""
    with _lock:
        token = _tokens.get(key)
        if token is None:
            token = _tokens[key] = Token(next(_serials))
        return token
