"""`format`, `%` and the fields of f-strings, where a value may depend on the input."""

from __future__ import annotations

import itertools
import re
import string
from collections.abc import Mapping, Sequence
from typing import Any

from .._builders import IntToStr
from .._expr import ArithRef, BoolRef, SeqRef, StrLike
from .values import MAPPINGS, Raised, Refusal, choice, computed, concat, described, fixed, is_plain

_PERCENT_FIELD = re.compile(r"%(?:\(([^()]*)\))?([-#0 +]*\d*(?:\.\d*)?[a-zA-Z%])|(%)")
_CONVERSIONS: dict[str | None, Any] = {None: lambda value: value, "s": str, "r": repr, "a": ascii}


def field(value: Any, conversion: str | None = None, spec: Any = "") -> StrLike:
    """`f"{value!conversion:spec}"`."""
    fixed(spec, str, "a format")
    if is_plain(value):
        return str(computed(lambda: format(_CONVERSIONS[conversion](value), spec)))
    if conversion in (None, "s"):
        if isinstance(value, SeqRef) and spec in ("", "s"):
            return value
        if isinstance(value, ArithRef) and spec in ("", "d"):
            return SeqRef.__add__(choice(value < 0, "-", ""), IntToStr(choice(value < 0, -value, value)))
        if isinstance(value, BoolRef) and not spec:
            return choice(value, "True", "False")  # type: ignore[no-any-return]
    raise Refusal(f"this format of {described(value)}")


def formatted(template: Any, args: Sequence[Any], keywords: Mapping[str, Any]) -> StrLike:
    """`template.format(*args, **keywords)`."""
    parts: list[StrLike] = []
    numbers = itertools.count()
    for before, name, spec, conversion in computed(
        list, string.Formatter().parse(fixed(template, str, "a format"))
    ):
        parts.append(before)
        if name is None:
            continue
        if "." in name or "[" in name or "{" in spec:
            raise Refusal("a field with an attribute, an index or a nested field")
        if name and not name.isdecimal():
            value = computed(keywords.__getitem__, name)
        else:
            value = computed(args.__getitem__, int(name) if name else next(numbers))
        parts.append(field(value, conversion, spec))
    return concat(parts)


def interpolated(template: Any, values: Any) -> StrLike:
    """`template % values`."""
    pending = list(reversed(values)) if type(values) is tuple else [values]
    parts: list[StrLike] = []
    end = 0
    for match in _PERCENT_FIELD.finditer(fixed(template, str, "a format")):
        parts.append(template[end : match.start()])
        key, spec, end = match[1], match[2], match.end()
        if spec is None or (key is not None and type(values) not in MAPPINGS):
            raise Refusal("this field of a % format")
        if spec == "%":
            parts.append("%")
            continue
        if key is None and not pending:
            raise Raised(TypeError)
        value = pending.pop() if key is None else computed(values.__getitem__, key)
        if is_plain(value):
            parts.append(computed(f"%{spec}".__mod__, (value,)))
        else:
            parts.append(field(value, None, "" if spec == "s" else spec))
    if pending and type(values) not in MAPPINGS:
        raise Raised(TypeError)
    return concat([*parts, template[end:]])
