"""Calls to Python's built-in functions, to `re`, and to the methods of strings and containers."""

from __future__ import annotations

import functools
import inspect
import os
import re
import types
import typing
from collections.abc import Callable, Iterator
from typing import Any

from .._builders import Length, StrToCode
from .._expr import ArithRef, BoolLike, BoolRef, SeqRef, StrLike
from . import formatting, letters, strings
from .functions import Closure
from .operators import elements, equal, subscript
from .paths import Paths
from .patterns import Patterns, substituted
from .values import (
    COLLECTIONS,
    MAPPINGS,
    Call,
    Letters,
    Match,
    Method,
    Pieces,
    Raised,
    Refusal,
    both,
    computed,
    concat,
    described,
    either,
    fixed,
    is_plain,
    is_text,
    text,
    truth,
)

_PURE: tuple[Any, ...] = (
    *(len, ord, chr, hex, str, repr, ascii, int, float, bool, abs, min, max, sum, format, range, sorted),
    *(set, frozenset, dict, str.maketrans, dict.fromkeys, re.compile, re.escape),
)
_RE_FUNCTIONS = (re.search, re.match, re.fullmatch, re.sub, re.split)
_READERS = {"get", "items", "keys", "values", "copy", "index", "count", "union", "intersection", "difference"}
"""The methods of containers that change nothing, beside those that start with `is`."""
_BLIND = {"append", "extend", "insert", "pop", "reverse", "update", "get", "items", "keys", "values", "copy"}
"""The methods of containers that never look at the values they hold."""
_RETURNS_AN_ELEMENT = {"get", "pop", "setdefault", "min", "max", "sum"}
_TYPES: dict[type[Any], type[Any]] = {SeqRef: str, ArithRef: int, BoolRef: bool, Pieces: list}


def _applied(name: str, function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
    """Our version of a function may lack some of its parameters."""
    try:
        inspect.signature(function).bind(*args, **keywords)
    except TypeError:
        raise Refusal(f"{name} with these arguments") from None
    return function(*args, **keywords)


class Library:
    def __init__(self, paths: Paths, call: Call) -> None:
        self._paths = paths
        self._call = call
        self._strings = strings.Strings(paths)
        self._patterns = Patterns(paths, call)
        self._functions: dict[Any, Callable[..., Any]] = {
            len: self._len,
            ord: self._ord,
            str: lambda value: formatting.field(value, "s"),
            format: lambda value, spec="": formatting.field(value, None, spec),
            bool: truth,
            type: self._type,
            hasattr: self._hasattr,
            isinstance: lambda value, classes: computed(issubclass, self._type(value), classes),
            list: lambda items=(): items if isinstance(items, Pieces) else paths.new(self._list(items)),
            tuple: lambda items=(): tuple(self._list(items)),
            all: lambda items: self._quantified(items, every=True),
            any: lambda items: self._quantified(items, every=False),
            zip: lambda *lists, strict=False: self._iterator(zip(*map(self._list, lists), strict=strict)),
            enumerate: lambda items, start=0: self._iterator(enumerate(self._list(items), start)),
            reversed: lambda items: self._iterator(reversed(self._list(items))),
            map: lambda function, items: self._iterator(call(function, [it], {}) for it in self._list(items)),
            filter: self._filter,
            functools.reduce: lambda function, items, *start: functools.reduce(
                lambda total, item: call(function, [total, item], {}), self._list(items), *start
            ),
            re.escape: lambda pattern: strings.translated(
                text(pattern), [(letter, re.escape(letter)) for letter in map(chr, range(128))]
            ),
            os.fspath: lambda path: path if is_text(path) else text(path),
            typing.cast: lambda kind, value: value,
        }

    def knows(self, function: Any) -> bool:
        kinds = (type, types.FunctionType, types.BuiltinFunctionType)
        return isinstance(function, kinds) and function in (*self._functions, *_PURE, *_RE_FUNCTIONS)

    def function(self, function: Any, args: list[Any], keywords: dict[str, Any]) -> Any:
        """Calls a function that the library `knows`."""
        name = function.__name__
        if function in _RE_FUNCTIONS:
            given = computed(inspect.signature(function).bind, *args, **keywords).arguments
            source, flags = given.pop("pattern"), given.pop("flags", 0)
            if not is_plain([source, flags]):
                raise Refusal("a pattern that depends on the input")
            return self.method(computed(re.compile, source, flags), name, [], given)
        if function in _PURE:
            args = [self._list(arg) if isinstance(arg, Iterator) else arg for arg in args]
            if is_plain([args, {key: value for key, value in keywords.items() if key != "key"}]):
                return self._computed(name, function, args, keywords)
        if function in self._functions:
            return _applied(name, self._functions[function], *args, **keywords)
        raise self._refusal(name, [*args, *keywords.values()])

    def method(self, receiver: Any, name: str, args: list[Any], keywords: dict[str, Any]) -> Any:
        args = [self._list(arg) if isinstance(arg, Iterator) else arg for arg in args]
        if name.startswith("_"):
            raise Refusal(f"the method {name}")
        if type(receiver) in COLLECTIONS:
            return self._of_container(receiver, name, args, keywords)
        if is_plain([receiver, args, keywords]):
            return self._computed(name, computed(getattr, receiver, name), args, keywords)
        if isinstance(receiver, Match) and not keywords:
            return self._patterns.of_match(receiver, name, args)
        if isinstance(receiver, re.Pattern) and name in ("search", "match", "fullmatch", "sub", "split"):
            return _applied(name, getattr(self._patterns, name), receiver, *args, **keywords)
        if not is_text(receiver):
            raise Refusal(f"the method {name} of {described(receiver)}")
        if name == "format":
            return formatting.formatted(receiver, args, keywords)
        if name == "join":
            return _applied(name, self._join, receiver, *args, **keywords)
        if name in strings.TESTS and not args and not keywords:
            return strings.passes(receiver, name)
        if hasattr(self._strings, name):
            return _applied(name, getattr(self._strings, name), text(receiver), *args, **keywords)
        raise self._refusal(f"str.{name}", [receiver, *args, *keywords.values()])

    def of_match(self, match: Match, key: Any) -> Any:
        return self._patterns.of_match(match, "__getitem__", [key])

    @staticmethod
    def _refusal(name: str, args: list[Any]) -> Refusal:
        return Refusal(f"{name} on {described(next((arg for arg in args if not is_plain(arg)), None))}")

    def _computed(self, name: str, function: Any, args: list[Any], keywords: dict[str, Any]) -> Any:
        if name in ("sorted", "min", "max") and (key := keywords.get("key")):
            keywords = keywords | {"key": lambda item: fixed(self._call(key, [item], {}), object, "a key")}
        result = computed(function, *args, **keywords)
        return result if name in _RETURNS_AN_ELEMENT else self._paths.new(result)

    def _of_container(self, container: Any, name: str, args: list[Any], keywords: dict[str, Any]) -> Any:
        if name == "get" and type(container) in MAPPINGS and args and isinstance(args[0], SeqRef):
            try:
                return subscript(self._paths, container, args[0])
            except Raised:
                return args[1] if len(args) > 1 else None
        looked_at = [] if name == "append" else args[:1]
        if name in ("extend", "update"):
            sources = (list, tuple) if name == "extend" else MAPPINGS
            looked_at = [arg for arg in args if type(arg) not in sources]
        is_blind = name in _BLIND and not isinstance(container, set)
        if not is_plain(looked_at if is_blind else [container, args, keywords]):
            raise self._refusal(f"{type(container).__name__}.{name}", [*args, container])
        if name not in _READERS and not name.startswith("is"):
            self._paths.change(container)
        return self._computed(name, computed(getattr, container, name), args, keywords)

    def _list(self, items: Any) -> list[Any]:
        return list(elements(self._paths, items))

    def _iterator(self, items: Iterator[Any]) -> Iterator[Any]:
        return self._paths.new(iter(eagerly(lambda: computed(list, items))))

    def _filter(self, test: Any, items: Any) -> Any:
        if isinstance(items, SeqRef) and any(test is getattr(str, name) for name in strings.TESTS):
            return letters.filtered(items, test)
        keeps = bool if test is None else test
        return self._iterator(
            it for it in self._list(items) if self._paths.decide(truth(self._call(keeps, [it], {})))
        )

    def _quantified(self, items: Any, every: bool) -> BoolLike:
        if isinstance(items, Letters):
            return letters.quantified(items, every)
        return (both if every else either)(map(truth, self._list(items)))

    def _join(self, separator: StrLike, items: Any, /) -> StrLike:
        if isinstance(items, Pieces):
            return substituted(items.separator, items.subject, [separator], items.limit)
        if isinstance(items, Letters | SeqRef) and equal(separator, "") is True:
            return letters.joined(items) if isinstance(items, Letters) else items
        if isinstance(items, SeqRef):
            return substituted(r"(?<=.)(?=.)", items, [separator])
        parts = [item if is_text(item) else text(item) for item in self._list(items)]
        return concat([piece for part in parts for piece in (separator, part)][1:])

    def _len(self, value: Any, /) -> Any:
        if isinstance(value, Pieces):
            if not self._paths.decide(value.any):
                return 0
            return strings.occurrences(value.separator, value.subject, value.limit) + 1
        return len(value) if type(value) in COLLECTIONS else Length(text(value))

    def _ord(self, letter: Any, /) -> ArithRef:
        if not self._paths.decide(equal(Length(text(letter)), 1)):
            raise Raised(TypeError)
        return StrToCode(letter)

    def _hasattr(self, value: Any, name: Any, /) -> bool:
        if not is_text(value):
            raise Refusal(f"hasattr on {described(value)}")
        return hasattr("", fixed(name, str, "a name"))

    def _type(self, value: Any, /) -> type[Any]:
        if isinstance(value, Match):
            return re.Match if self._paths.decide(value.found) else type(None)
        if isinstance(value, Letters | Closure | Method | Raised):
            raise Refusal(f"the type of {described(value)}")
        return _TYPES.get(type(value), type(value))


def eagerly(compute: Callable[[], list[Any]]) -> list[Any]:
    """Computes all that Python would compute bit by bit, and perhaps only in part."""
    try:
        return compute()
    except Raised as raised:
        raise Refusal(f"a generator that may raise {raised.kind.__name__}") from None
