"""The functions of `re` on strings that depend on the input."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any

from .. import _native
from .._builders import Contains
from .._errors import UnsupportedError
from .._expr import MAX_CHAR, BoolRef, ExprRef, Graph, SeqRef, StrLike, checked, make, variable
from .paths import Leaf, Paths
from .values import Call, Gap, Match, Pieces, Raised, Refusal, computed, described, fixed, is_text, text

Piece = str | tuple[str, int]
"""Text, `("group", number)`, or `("insert", index)` for one of the inserted strings."""

_LARGEST_TABLE = 4096
_placeholders = itertools.count()


@functools.lru_cache(maxsize=256)
def _parsed(pattern: re.Pattern[str]) -> _native.Pattern:
    if not isinstance(pattern.pattern, str):
        raise Refusal("a pattern of bytes")
    return _native.Pattern(pattern.pattern, pattern.flags)


def _key(pattern: re.Pattern[str] | str) -> tuple[str, int]:
    """Our own patterns are given as text, and their dot matches a newline."""
    compiled = re.compile(pattern, re.DOTALL) if isinstance(pattern, str) else pattern
    _parsed(compiled)
    return compiled.pattern, compiled.flags


def word(letters: str) -> re.Pattern[str]:
    return re.compile(re.escape(checked(letters)))


def class_of(test: Callable[[int], object]) -> str:
    """A class of the code points that pass the test."""
    ranges, start = [], 0
    for passes, run in itertools.groupby(map(bool, map(test, range(MAX_CHAR + 1)))):
        end = start + len(list(run))
        if passes:
            ranges.append(f"\\U{start:08x}-\\U{end - 1:08x}")
        start = end
    return f"[{''.join(ranges)}]" if ranges else r"[^\s\S]"


def found(pattern: re.Pattern[str] | str, subject: SeqRef, how: str = "search") -> BoolRef:
    """Whether the pattern's `search`, `match` or `fullmatch` succeeds."""
    return make(BoolRef, "py.found", subject, payload=(*_key(pattern), how))


def part(pattern: re.Pattern[str] | str, subject: SeqRef, which: int | str, how: str = "search") -> SeqRef:
    """A group of the first match, or the text `"before"` or `"after"` it. Without one, all is before."""
    piece = (which, 0) if isinstance(which, str) else ("group", which)
    return make(SeqRef, "py.part", subject, payload=(*_key(pattern), how, piece))


def substituted(
    pattern: re.Pattern[str] | str,
    subject: SeqRef,
    template: Iterable[Piece | SeqRef],
    count: int = 0,
    cases: Iterable[tuple[str, Iterable[Piece | SeqRef]]] = (),
) -> SeqRef:
    """`re.sub`, with a template for each of some matched words and one for all others."""
    inserted: dict[SeqRef, int] = {}

    def numbered(pieces: Iterable[Piece | SeqRef]) -> tuple[Piece, ...]:
        return tuple(
            ("insert", inserted.setdefault(piece, len(inserted))) if isinstance(piece, SeqRef) else piece
            for piece in (checked(piece) if isinstance(piece, str) else piece for piece in pieces)
        )

    payload = (*_key(pattern), count, numbered(template), tuple((key, numbered(it)) for key, it in cases))
    return make(SeqRef, "py.sub", subject, *inserted, payload=payload)


def _certain(pattern: re.Pattern[str], number: int) -> int:
    if not _parsed(pattern).always_captures(number):
        raise Refusal(f"the use of group {number}, which may be None or stands in a lookaround,")
    return number


class Patterns:
    """The methods of compiled patterns and of matches."""

    def __init__(self, paths: Paths, call: Call) -> None:
        self._paths = paths
        self._call = call

    def _match(self, how: str, pattern: re.Pattern[str], string: StrLike) -> Match:
        subject = text(string)
        return Match(
            found(pattern, subject, how), pattern, lambda n: part(pattern, subject, _certain(pattern, n), how)
        )

    def search(self, pattern: re.Pattern[str], string: StrLike) -> Match:
        return self._match("search", pattern, string)

    def match(self, pattern: re.Pattern[str], string: StrLike) -> Match:
        return self._match("match", pattern, string)

    def fullmatch(self, pattern: re.Pattern[str], string: StrLike) -> Match:
        return self._match("fullmatch", pattern, string)

    def split(self, pattern: re.Pattern[str], string: StrLike, maxsplit: int = 0) -> Pieces:
        if pattern.groups or fixed(maxsplit, int, "maxsplit") < 0:
            raise Refusal("a split with groups or with a negative maxsplit")
        is_local = not _parsed(pattern).has_looks() and not pattern.match("")
        return Pieces(text(string), pattern, maxsplit, is_local=is_local)

    def sub(self, pattern: re.Pattern[str], repl: Any, string: StrLike, count: int = 0) -> StrLike:
        if fixed(count, int, "a count") < 0:
            raise Refusal("a negative count")
        if isinstance(repl, SeqRef):
            return substituted(pattern, text(string), [self._expanded(repl)], count)
        if isinstance(repl, str):
            computed(pattern.sub, repl, "")
            return substituted(pattern, text(string), _parsed(pattern).template(repl), count)
        try:
            return substituted(pattern, text(string), self._template(pattern, repl), count)
        except (Refusal, UnsupportedError):
            words = _parsed(pattern).words(_LARGEST_TABLE)
            if words is None:
                raise
        cases = [(letters, [self._image(pattern, repl, letters)]) for letters in words]
        return substituted(pattern, text(string), [], count, cases)

    def _expanded(self, repl: SeqRef) -> SeqRef:
        r"""A replacement with its escapes read: `\074` in it becomes `<`."""
        if not self._paths.decide(Contains(repl, "\\")):
            return repl
        escape = r"\\(?:[abfnrtv\\]|[0-3][0-7]{2}|0[0-7]?)"
        if not self._paths.decide(found(rf"(?:[^\\]|{escape}|\\[^\\0-9A-Za-z])*", repl, "fullmatch")):
            raise Gap("a replacement that comes from the input and may hold a group reference, such as \\1")
        words = _parsed(re.compile(escape)).words(_LARGEST_TABLE) or []
        return substituted(escape, repl, [], cases=[(it, [re.sub("", it, "")]) for it in words])

    def _called(self, callback: Any, match: Match) -> StrLike:
        tree = self._paths.explore(lambda: self._call(callback, [match], {}))
        if not isinstance(tree, Leaf) or not is_text(tree.outcome):
            raise Refusal("a callback that may raise or may return no string")
        return tree.outcome  # type: ignore[no-any-return]

    def _template(self, pattern: re.Pattern[str], callback: Any) -> list[Piece | SeqRef]:
        """For a callback that only puts groups and other strings side by side."""
        groups: dict[ExprRef, int] = {}

        def placeholder(number: int) -> SeqRef:
            name = variable(SeqRef, f"<group {next(_placeholders)}>")
            groups[name] = _certain(pattern, number)
            self._paths.stand_ins.add(name)
            return name

        pieces: list[Piece | SeqRef] = []
        pending = [text(self._called(callback, Match(True, pattern, placeholder)))]
        while pending:
            piece = pending.pop()
            if piece._op == "str.++":
                pending += map(text, reversed(piece._args))
            elif piece in groups:
                pieces.append(("group", groups[piece]))
            elif any(expr in groups for expr in Graph([piece]).exprs):
                raise Refusal(
                    "a callback that computes with a match, where the pattern matches too many words,"
                )
            else:
                pieces.append(piece.as_string() if piece.is_string_value() else piece)
        return pieces

    def _image(self, pattern: re.Pattern[str], callback: Any, letters: str) -> StrLike:
        def group(number: int) -> str | None:
            if number == 0:
                return letters
            match = pattern.fullmatch(letters)
            if match is None or _parsed(pattern).has_looks():
                raise Refusal("a callback that reads a group of a pattern with an anchor or a lookaround")
            return match[number]

        return self._called(callback, Match(True, pattern, group))

    def of_match(self, match: Match, name: str, args: list[Any]) -> Any:
        if not self._paths.decide(match.found):
            raise Raised(TypeError if name == "__getitem__" else AttributeError)
        if name == "groups" and not args:
            return tuple(map(match.group, range(1, match.pattern.groups + 1)))
        if name not in ("group", "__getitem__"):
            raise Refusal(f"the method {name} of a match")
        groups = []
        for key in args or [0]:
            if type(key) not in (int, str):
                raise Refusal(f"{described(key)} as a group")
            number = match.pattern.groupindex.get(key, -1) if isinstance(key, str) else key
            if not 0 <= number <= match.pattern.groups:
                raise Raised(IndexError)
            groups.append(match.group(number))
        return groups[0] if len(groups) == 1 else tuple(groups)
