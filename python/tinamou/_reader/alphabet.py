"""This interpreter's classes of letters and case mappings."""

from __future__ import annotations

import array
import functools
import itertools
import re
import sys
import unicodedata
from collections.abc import Iterable
from typing import Any

_BLOCK = 256
_PATTERNS = {"word": r"\w+", "isdecimal": r"\d+", "isalnum": r"[^\W_]+"}


@functools.cache
def _alphabet() -> str:
    codes = array.array("I", range(sys.maxunicode + 1))
    return codes.tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")


def _runs(values: Iterable[Any]) -> list[tuple[Any, int, int]]:
    runs, start = [], 0
    for value, run in itertools.groupby(values):
        end = start + len(list(run))
        runs.append((value, start, end - 1))
        start = end
    return runs


@functools.cache
def _categories() -> list[tuple[Any, int, int]]:
    return _runs(map(unicodedata.category, _alphabet()))


@functools.cache
def letters(name: str) -> list[tuple[int, int]]:
    """The classes are named in `crates/dialects/src/python.rs`."""
    if name in _PATTERNS:
        return [(match.start(), match.end() - 1) for match in re.finditer(_PATTERNS[name], _alphabet())]
    if name == "cased":
        return [(code, code) for method in ("lower", "upper") for code, _ in case_mapping(method)]
    if len(name) == 2:
        return [(low, high) for category, low, high in _categories() if category == name]
    if name == "continues":
        passes = map(str.isidentifier, map("a".__add__, _alphabet()))
    else:
        passes = map(getattr(str, name), _alphabet())
    return [(low, high) for value, low, high in _runs(passes) if value]


@functools.cache
def case_mapping(method: str) -> list[tuple[int, str]]:
    change, alphabet = getattr(str, method), _alphabet()
    blocks = (alphabet[start : start + _BLOCK] for start in range(0, len(alphabet), _BLOCK))
    cased = "".join(block for block in blocks if block.lower() != block or block.upper() != block)
    return [(ord(letter), change(letter)) for letter in cased if change(letter) != letter]
