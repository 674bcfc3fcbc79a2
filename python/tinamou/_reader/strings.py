"""The methods of `str` on strings that depend on the input.

Each is a regular test or a replacement wherever it can be, as those have a complete procedure and
positions do not.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable
from typing import Any

from .._builders import Contains, If, IndexOf, LastIndexOf, Length, PrefixOf, SuffixOf
from .._expr import MAX_CHAR, ArithRef, BoolLike, BoolRef, IntLike, SeqRef, StrLike, checked, lift, make
from .paths import Paths
from .patterns import class_of, found, part, substituted, word
from .values import (
    MAPPINGS,
    Pieces,
    Raised,
    Refusal,
    computed,
    described,
    either,
    fixed,
    is_number,
    is_plain,
    text,
    truth,
)

_LINE_BREAK = r"(?:\r\n|[\n-\r\x1c-\x1e\x85\u2028\u2029])"


def translated(subject: SeqRef, images: Iterable[tuple[str, str]]) -> SeqRef:
    changed = tuple((letter, checked(image)) for letter, image in images if letter != image)
    return make(SeqRef, "py.translate", subject, payload=changed) if changed else subject


@functools.cache
def _test_pattern(name: str) -> str:
    """What `isdigit` and its kin accept, by this interpreter's own tables."""
    test = getattr(str, name)
    alone = class_of(lambda code: test(chr(code)))
    if name not in ("islower", "isupper", "isidentifier"):
        return alone + ("*" if test("") else "+")
    beside = class_of(lambda code: test(("A" if name == "isupper" else "a") + chr(code)))
    return f"{alone}{beside}*" if name == "isidentifier" else f"{beside}*{alone}{beside}*"


def _stripped(string: SeqRef, chars: Any, start: bool, end: bool) -> SeqRef:
    letters = None if chars is None else checked(fixed(chars, str, "the characters to strip"))
    return make(SeqRef, "py.strip", string, payload=(letters, start, end))


def sliced(string: SeqRef, start: Any, stop: Any) -> SeqRef:
    bounds = [0 if start is None else start] + ([] if stop is None else [stop])
    if not all(map(is_number, bounds)):
        raise Refusal("a slice whose bounds are not numbers")
    return make(SeqRef, "py.slice", string, *map(lift, bounds))


def occurrences(pattern: re.Pattern[str], string: SeqRef, limit: int = 0) -> ArithRef:
    """How many matches there are, up to `limit` if it is not 0."""
    return Length(make(SeqRef, "py.tally", string, payload=(pattern.pattern, pattern.flags, limit)))


class Strings:
    """Each public method is the method of `str` that has its name."""

    def __init__(self, paths: Paths) -> None:
        self._paths = paths

    def replace(self, string: SeqRef, old: StrLike, new: StrLike, /, count: int = -1) -> SeqRef:
        if fixed(count, int, "a count") == 0:
            return string
        if count == 1:
            return make(SeqRef, "str.replace", string, text(old), text(new))
        if count > 1 or not self._paths.decide(truth(old)):
            letters = fixed(old, str, "the text to replace") if count > 1 else ""
            return substituted(word(letters), string, [new if type(new) is str else text(new)], max(count, 0))
        return make(SeqRef, "str.replace_all", string, text(old), text(new))

    def translate(self, string: SeqRef, table: Any, /) -> SeqRef:
        if not (isinstance(table, (*MAPPINGS, str, list, tuple)) and is_plain(table)):
            raise Refusal(f"{described(table)} as a translation table")
        codes = table if isinstance(table, MAPPINGS) else range(len(table))
        letters = [chr(code) for code in codes if isinstance(code, int) and 0 <= code <= MAX_CHAR]
        try:
            return translated(string, [(letter, letter.translate(table)) for letter in letters])
        except (TypeError, ValueError):
            raise Refusal("a translation table with a value that is no character") from None

    def lower(self, string: SeqRef) -> SeqRef:
        return make(SeqRef, "py.lower", string)

    def upper(self, string: SeqRef) -> SeqRef:
        return make(SeqRef, "py.upper", string)

    def casefold(self, string: SeqRef) -> SeqRef:
        return translated(string, ((letter, letter.casefold()) for letter in map(chr, range(MAX_CHAR + 1))))

    def capitalize(self, string: SeqRef) -> SeqRef:
        first = translated(sliced(string, 0, 1), ((it, it.title()) for it in map(chr, range(MAX_CHAR + 1))))
        # The first letter decides whether a sigma is final, and only U+0130 has two letters in lower case.
        lowered = self.lower(string)
        return first + If(PrefixOf("\u0130", string), sliced(lowered, 2, None), sliced(lowered, 1, None))

    def strip(self, string: SeqRef, chars: Any = None, /) -> SeqRef:
        return _stripped(string, chars, start=True, end=True)

    def lstrip(self, string: SeqRef, chars: Any = None, /) -> SeqRef:
        return _stripped(string, chars, start=True, end=False)

    def rstrip(self, string: SeqRef, chars: Any = None, /) -> SeqRef:
        return _stripped(string, chars, start=False, end=True)

    def removeprefix(self, string: SeqRef, prefix: Any, /) -> SeqRef:
        return substituted(rf"\A{word(fixed(prefix, str, 'a prefix')).pattern}", string, [], 1)

    def removesuffix(self, string: SeqRef, suffix: Any, /) -> SeqRef:
        return substituted(rf"{word(fixed(suffix, str, 'a suffix')).pattern}\Z", string, [], 1)

    def startswith(self, string: SeqRef, prefix: Any, /) -> BoolLike:
        return either(PrefixOf(text(it), string) for it in (prefix if type(prefix) is tuple else [prefix]))

    def endswith(self, string: SeqRef, suffix: Any, /) -> BoolLike:
        return either(SuffixOf(text(it), string) for it in (suffix if type(suffix) is tuple else [suffix]))

    def find(self, string: SeqRef, sub: StrLike, start: IntLike = 0, /) -> ArithRef:
        if not is_number(start):
            raise Refusal(f"{described(start)} as the start of a search")
        if not self._paths.decide(start >= 0):
            start = If(Length(string) + start < 0, 0, Length(string) + start)
        return IndexOf(string, text(sub), start)

    def rfind(self, string: SeqRef, sub: StrLike, /) -> ArithRef:
        return LastIndexOf(string, text(sub))

    def index(self, string: SeqRef, sub: StrLike, /) -> ArithRef:
        if not self._paths.decide(Contains(string, text(sub))):
            raise Raised(ValueError)
        return self.find(string, sub)

    def count(self, string: SeqRef, sub: Any, /) -> ArithRef:
        return occurrences(word(sub), string) if fixed(sub, str, "the text to count") else Length(string) + 1

    def split(self, string: SeqRef, /, sep: Any = None, maxsplit: int = -1) -> Pieces | list[SeqRef]:
        limit = max(fixed(maxsplit, int, "maxsplit"), 0)
        if sep is None and maxsplit >= 0:
            raise Refusal("a split at white space with maxsplit")
        if sep is None:
            return Pieces(self.strip(string), re.compile(r"\s+"), any=found(r"\S", string))
        computed("".split, fixed(sep, str, "a separator"))
        return Pieces(string, word(sep), limit) if maxsplit else self._paths.new([string])

    def splitlines(self, string: SeqRef, /) -> Pieces:
        return Pieces(
            substituted(rf"{_LINE_BREAK}\Z", string, [], 1), re.compile(_LINE_BREAK), any=truth(string)
        )

    def partition(self, string: SeqRef, sep: Any, /) -> tuple[SeqRef, ...]:
        computed("".partition, fixed(sep, str, "a separator"))
        return tuple(part(word(sep), string, which) for which in ("before", 0, "after"))

    def rpartition(self, string: SeqRef, sep: Any, /) -> tuple[SeqRef, ...]:
        computed("".partition, fixed(sep, str, "a separator"))
        last = rf"\A(.*){word(sep).pattern}"
        return part(last, string, 1), part(word(sep), string, 0), substituted(last, string, [], 1)


TESTS = frozenset(name for name in dir(str) if name.startswith("is") and name != "istitle")


def passes(string: SeqRef, test: str) -> BoolRef:
    """One of `TESTS`."""
    return found(_test_pattern(test), string, "fullmatch")


def piece(paths: Paths, pieces: Pieces, index: int) -> SeqRef:
    """`pieces[index]`."""
    if not pieces.is_local or index < -1:
        raise Refusal("this element of a list that depends on the input")
    if not paths.decide(pieces.any) or index > pieces.limit > 0:
        raise Raised(IndexError)
    rest, separator = pieces.subject, pieces.separator
    if index == -1:
        rounds = f"{{0,{pieces.limit}}}" if pieces.limit else "*"
        earlier = re.compile(rf"(?:[\s\S]*?(?:{separator.pattern})){rounds}", separator.flags)
        return part(earlier, rest, "after", "match")
    for _ in range(index):
        if not paths.decide(found(separator, rest)):
            raise Raised(IndexError)
        rest = part(separator, rest, "after")
    return rest if index == pieces.limit > 0 else part(separator, rest, "before")
