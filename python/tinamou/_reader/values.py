"""What a Python expression can stand for while a function is read, and the ways in which it can end.

A value is an ordinary object if no input affects it, and else an expression or one of the classes
here. Python's own operators are applied only to values that `is_plain` accepts.
"""

from __future__ import annotations

import re
import types
from collections import OrderedDict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from .._builders import And, BoolVal, Contains, Or
from .._expr import ArithRef, BoolLike, BoolRef, ExprRef, SeqRef, StrLike, cast, lift, literal, make

Call = Callable[[Any, list[Any], dict[str, Any]], Any]
"""Applies any callable value to arguments and keywords."""


class Refusal(Exception):
    """Names something that is not supported. The interpreter adds the line."""


class Raised(Exception):
    """The function raises an exception of this class."""

    def __init__(self, kind: type[BaseException]) -> None:
        self.kind = kind


class Gap(Exception):
    """We cannot tell what the function does on this path, so no proof may rest on it."""

    def __init__(self, cause: str) -> None:
        self.cause = cause
        self.line = 0


@dataclass(frozen=True, eq=False)
class Match:
    """A match object where `found` holds, and else `None`."""

    found: BoolLike
    pattern: re.Pattern[str]
    group: Callable[[int], Any]


@dataclass(frozen=True, eq=False)
class Pieces:
    """The list of the parts of `subject` between its first `limit` separators; 0 is no limit."""

    subject: SeqRef
    separator: re.Pattern[str]
    limit: int = 0
    any: BoolLike = True
    """Whether the list has an element. If it has none, the subject is empty."""
    is_local: bool = True
    """Whether a separator is one wherever it stands, so that a part can be cut off before the next."""


@dataclass(frozen=True, eq=False)
class Letters:
    """A comprehension over the characters of `subject`, with its element for each code point."""

    subject: SeqRef
    elements: list[Any]


@dataclass(frozen=True, eq=False)
class Method:
    receiver: Any
    name: str


SYMBOLIC = (ExprRef, Match, Pieces, Letters)
MAPPINGS = (dict, OrderedDict, types.MappingProxyType)
_VIEWS: tuple[type[Any], ...] = (
    type({}.keys()),
    type({}.values()),
    type({}.items()),
    type(OrderedDict().items()),
)
COLLECTIONS = (list, tuple, set, frozenset, *MAPPINGS, *_VIEWS)
_ATOMS = {str, int, bool, float, bytes, range, slice, type(None), re.Pattern, re.Match, re.RegexFlag}


def is_plain(value: Any) -> bool:
    """Whether it is data that no input affects, of types whose operators run no code of the user's."""
    pending, seen = [value], set()
    while pending:
        item = pending.pop()
        if type(item) in _ATOMS or id(item) in seen:
            continue
        if type(item) not in COLLECTIONS:
            return False
        seen.add(id(item))
        pending += [*item, *item.values()] if isinstance(item, MAPPINGS) else item
    return True


def is_text(value: Any) -> bool:
    return type(value) is str or isinstance(value, SeqRef)


def is_number(value: Any) -> bool:
    return type(value) is int or isinstance(value, ArithRef)


def is_truth(value: Any) -> bool:
    return isinstance(value, bool | BoolRef)


def described(value: Any) -> str:
    kinds = {SeqRef: "string", ArithRef: "number", BoolRef: "truth value", Match: "match", Pieces: "list"}
    if isinstance(value, SYMBOLIC):
        return f"a {kinds.get(type(value), 'comprehension')} that depends on the input"
    return f"a value of type {type(value).__name__}"


def text(value: Any) -> SeqRef:
    if not is_text(value):
        raise Refusal(f"{described(value)} in the place of a string")
    return value if isinstance(value, SeqRef) else literal(value)


def fixed(value: Any, kind: type[Any], what: str) -> Any:
    """An argument that must not depend on the input."""
    if not (isinstance(value, kind) and is_plain(value)):
        raise Refusal(f"{described(value)} as {what}")
    return value


def concat(parts: Iterable[StrLike]) -> StrLike:
    merged: list[StrLike] = []
    for part in parts:
        if isinstance(part, str) and merged and isinstance(merged[-1], str):
            merged[-1] += part
        elif not isinstance(part, str) or part:
            merged.append(part)
    if len(merged) < 2:
        return merged[0] if merged else ""
    return make(SeqRef, "str.++", *map(text, merged))


def negation(value: BoolLike) -> BoolLike:
    if isinstance(value, bool):
        return not value
    return cast(BoolRef, value._args[0]) if value._op == "not" else ~value


def either(values: Iterable[BoolLike]) -> BoolLike:
    open_ = [value for value in values if value is not False]
    return True if any(value is True for value in open_) else Or(open_) if open_ else False


def both(values: Iterable[BoolLike]) -> BoolLike:
    open_ = [value for value in values if value is not True]
    return False if any(value is False for value in open_) else And(open_) if open_ else True


def choice(test: BoolRef, then: Any, otherwise: Any) -> Any:
    """`then if test else otherwise`, for two truth values, two numbers or two strings."""
    if then is otherwise:
        return then
    if is_truth(then):
        if then is True or otherwise is True:
            return either([test, otherwise] if then is True else [negation(test), then])
        return either([both([test, then]), both([negation(test), otherwise])])
    if is_number(then):
        return make(ArithRef, "ite", test, lift(then), lift(otherwise))
    then, otherwise = text(then), text(otherwise)
    # `if old in s: s = s.replace(old, new)` needs no test.
    is_replace = then._op in ("str.replace", "str.replace_all") and then._args[0] is otherwise
    if is_replace and test is Contains(otherwise, then._args[1]):
        return then
    return make(SeqRef, "ite", test, then, otherwise)


def formula(value: BoolLike) -> BoolRef:
    return BoolVal(value) if isinstance(value, bool) else value


def truth(value: Any) -> BoolLike:
    match value:
        case BoolRef():
            return value
        case SeqRef():
            return ~(value == "")
        case ArithRef():
            return ~(value == 0)
        case Match():
            return value.found
        case Pieces():
            return value.any
    if type(value) in COLLECTIONS or is_plain(value) or isinstance(value, types.FunctionType):
        return bool(value)
    raise Refusal(f"the truth of {described(value)}")


def computed(function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
    """Runs one of Python's own operations. What it raises, the function that is read raises."""
    try:
        return function(*args, **keywords)
    except (LookupError, ArithmeticError, ValueError, TypeError, AttributeError, re.error) as error:
        raise Raised(type(error)) from error
