"""The functions that build expressions, under z3's names."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from typing import Any, TypeVar, overload

from ._errors import Error
from ._expr import (
    ArithRef,
    BoolLike,
    BoolRef,
    Context,
    ExprRef,
    IntLike,
    ReLike,
    ReRef,
    SeqRef,
    SortRef,
    StrLike,
    arithmetic,
    cast,
    common,
    lift,
    literal,
    make,
    replaced,
    variable,
)
from ._sorts import BitVecRef, bit_vectors

_E = TypeVar("_E", bound=ExprRef)
_fresh_numbers = itertools.count()


def spread(args: tuple[Any, ...]) -> list[Any]:
    """The arguments, which may have been given as lists."""
    args = tuple(arg for arg in args if not isinstance(arg, Context))
    is_list = [isinstance(arg, Iterable) and not isinstance(arg, str) for arg in args]
    return [item for arg, many in zip(args, is_list, strict=True) for item in (arg if many else [arg])]


def _joined(kind: type[_E], op: str, args: tuple[Any, ...], unit: object = None) -> _E:
    parts = [cast(kind, arg) for arg in spread(args)]
    if not parts and unit is None:
        raise Error("at least one argument is needed")
    return make(kind, op, *parts) if len(parts) > 1 else parts[0] if parts else cast(kind, unit)


def _strings(*values: StrLike) -> list[SeqRef]:
    return [cast(SeqRef, value) for value in values]


def _on_sequences(kind: type[_E], name: str, sequences: tuple[StrLike, ...], *numbers: IntLike) -> _E:
    """A function that strings and other sequences share. For `SeqRef`, its result has their sort."""
    own = next((type(it) for it in sequences if isinstance(it, SeqRef)), SeqRef)
    op = f"{own._prefix}.{'extract' if (own._prefix, name) == ('seq', 'substr') else name}"
    result: Any = own if kind is SeqRef else kind
    made: _E = make(result, op, *(cast(own, it) for it in sequences), *(cast(ArithRef, it) for it in numbers))
    return made


def _variables(kind: type[_E], names: str | Iterable[str]) -> list[_E]:
    return [variable(kind, name) for name in (names.split() if isinstance(names, str) else names)]


def BoolSort(ctx: Context | None = None) -> SortRef:
    return SortRef(BoolRef)


def IntSort(ctx: Context | None = None) -> SortRef:
    return SortRef(ArithRef)


def StringSort(ctx: Context | None = None) -> SortRef:
    return SortRef(SeqRef)


def ReSort(strings: SortRef | None = None) -> SortRef:
    if strings not in (None, StringSort()):
        raise Error(f"there are no regular expressions over {strings}")
    return SortRef(ReRef)


def Const(name: str, sort: SortRef) -> Any:
    return variable(sort._kind, name)


def Consts(names: str | Iterable[str], sort: SortRef) -> list[Any]:
    return _variables(sort._kind, names)


def FreshConst(sort: SortRef, prefix: str = "c") -> Any:
    return variable(sort._kind, f"{prefix}!{next(_fresh_numbers)}")


def Bool(name: str, ctx: Context | None = None) -> BoolRef:
    return variable(BoolRef, name)


def Bools(names: str | Iterable[str], ctx: Context | None = None) -> list[BoolRef]:
    return _variables(BoolRef, names)


def FreshBool(prefix: str = "b", ctx: Context | None = None) -> BoolRef:
    return cast(BoolRef, FreshConst(BoolSort(), prefix))


def BoolVal(value: bool, ctx: Context | None = None) -> BoolRef:
    return cast(BoolRef, bool(value))


def Int(name: str, ctx: Context | None = None) -> ArithRef:
    return variable(ArithRef, name)


def Ints(names: str | Iterable[str], ctx: Context | None = None) -> list[ArithRef]:
    return _variables(ArithRef, names)


def FreshInt(prefix: str = "x", ctx: Context | None = None) -> ArithRef:
    return cast(ArithRef, FreshConst(IntSort(), prefix))


def IntVal(value: int | str, ctx: Context | None = None) -> ArithRef:
    return cast(ArithRef, int(value))


def String(name: str, ctx: Context | None = None) -> SeqRef:
    return variable(SeqRef, name)


def Strings(names: str | Iterable[str], ctx: Context | None = None) -> list[SeqRef]:
    return _variables(SeqRef, names)


def StringVal(value: str, ctx: Context | None = None) -> SeqRef:
    r"""A constant. As in z3, `\u{41}` and `\u0041` in it stand for `A`."""
    return cast(SeqRef, value)


def Not(formula: BoolLike, ctx: Context | None = None) -> BoolRef:
    return ~cast(BoolRef, formula)


def And(*formulas: BoolLike | Iterable[BoolLike]) -> BoolRef:
    return _joined(BoolRef, "and", formulas, True)


def Or(*formulas: BoolLike | Iterable[BoolLike]) -> BoolRef:
    return _joined(BoolRef, "or", formulas, False)


def Xor(left: BoolLike, right: BoolLike, ctx: Context | None = None) -> BoolRef:
    return cast(BoolRef, left) ^ right


def Implies(premise: BoolLike, conclusion: BoolLike, ctx: Context | None = None) -> BoolRef:
    return _joined(BoolRef, "=>", (premise, conclusion))


@overload
def If(test: BoolLike, then: StrLike, otherwise: StrLike, ctx: Context | None = None) -> SeqRef: ...
@overload
def If(test: BoolLike, then: BoolLike, otherwise: BoolLike, ctx: Context | None = None) -> BoolRef: ...  # type: ignore[overload-overlap]
@overload
def If(test: BoolLike, then: IntLike, otherwise: IntLike, ctx: Context | None = None) -> ArithRef: ...
@overload
def If(test: BoolLike, then: ReLike, otherwise: ReLike, ctx: Context | None = None) -> ReRef: ...
@overload
def If(test: BoolLike, then: object, otherwise: object, ctx: Context | None = None) -> Any: ...
def If(test: BoolLike, then: object, otherwise: object, ctx: Context | None = None) -> Any:
    branches = common(then, otherwise)
    return make(branches[0]._own_kind(), "ite", cast(BoolRef, test), *branches)


def Distinct(*values: object) -> BoolRef:
    exprs = spread(values)
    if len(exprs) < 2:
        return BoolVal(True)
    return make(BoolRef, "distinct", *common(*exprs))


def _combined(op: str, vector_op: str, args: tuple[Any, ...], unit: int) -> Any:
    parts = spread(args) or [unit]
    if any(isinstance(part, BitVecRef) for part in parts):
        return _joined(type(common(*parts)[0]), vector_op, tuple(parts))
    return arithmetic(op, *parts) if len(parts) > 1 else arithmetic(op, *parts)._args[0]


def Sum(*terms: IntLike | Iterable[IntLike]) -> ArithRef:
    total: ArithRef = _combined("+", "bvadd", terms, 0)
    return total


def Product(*factors: IntLike | Iterable[IntLike]) -> ArithRef:
    product: ArithRef = _combined("*", "bvmul", factors, 1)
    return product


def Abs(number: IntLike) -> ArithRef:
    return arithmetic("abs", number)


@overload
def Concat(*parts: StrLike | Iterable[StrLike]) -> SeqRef: ...
@overload
def Concat(*parts: ReLike | Iterable[ReLike]) -> ReRef: ...
@overload
def Concat(*parts: BitVecRef | Iterable[BitVecRef]) -> BitVecRef: ...
def Concat(*parts: object) -> ExprRef:
    """The concatenation of strings, sequences, regular expressions or bit-vectors."""
    exprs = tuple(lift(part) for part in spread(parts))
    if exprs and isinstance(exprs[0], ReRef):
        return _joined(ReRef, "re.++", exprs)
    if exprs and all(isinstance(expr, BitVecRef) for expr in exprs):
        return make(
            bit_vectors(sum(expr.size() for expr in exprs if isinstance(expr, BitVecRef))), "concat", *exprs
        )
    own = type(exprs[0]) if exprs and isinstance(exprs[0], SeqRef) else SeqRef
    return _joined(own, f"{own._prefix}.++", exprs, "")


def Length(string: StrLike) -> ArithRef:
    return _on_sequences(ArithRef, "len", (string,))


def SubString(string: StrLike, offset: IntLike, length: IntLike) -> SeqRef:
    return _on_sequences(SeqRef, "substr", (string,), offset, length)


SubSeq = SubString


def Extract(high: Any, low: Any, vector: Any) -> Any:
    """The bits of a bit-vector from `high` down to `low`. With a string first, it is `SubString`."""
    if not isinstance(vector, BitVecRef):
        return SubString(high, low, vector)
    if not 0 <= low <= high < vector.size():
        raise Error(f"{vector} has no bits from {high} down to {low}")
    return make(bit_vectors(high - low + 1), f"(_ extract {high} {low})", vector)


def Contains(string: StrLike, part: StrLike) -> BoolRef:
    return _on_sequences(BoolRef, "contains", (string, part))


def PrefixOf(prefix: StrLike, string: StrLike) -> BoolRef:
    return _on_sequences(BoolRef, "prefixof", (prefix, string))


def SuffixOf(suffix: StrLike, string: StrLike) -> BoolRef:
    return _on_sequences(BoolRef, "suffixof", (suffix, string))


def IndexOf(string: StrLike, part: StrLike, offset: IntLike | None = None) -> ArithRef:
    return _on_sequences(ArithRef, "indexof", (string, part), 0 if offset is None else offset)


def LastIndexOf(string: StrLike, part: StrLike) -> ArithRef:
    backwards, sought = [_on_sequences(SeqRef, "rev", (it,)) for it in (string, part)]
    from_end = IndexOf(backwards, sought)
    return If(from_end < 0, -1, Length(string) - Length(part) - from_end)


def _replace(string: StrLike, pattern: StrLike | ReLike, replacement: StrLike, once: bool) -> SeqRef:
    subject, by = _strings(string, replacement)
    if isinstance(pattern, re.Pattern):
        payload = (*lift(pattern)._payload, int(once), (("insert", 0),), ())
        return make(SeqRef, "py.sub", subject, by, payload=payload)
    op = "str.replace_re_longest" if isinstance(pattern, ReRef) else "str.replace"
    sought = pattern if isinstance(pattern, ReRef) else cast(SeqRef, pattern)
    return make(SeqRef, op if once else f"{op}_all", subject, sought, by)


def Replace(string: StrLike, pattern: StrLike | ReLike, replacement: StrLike) -> SeqRef:
    """As `ReplaceAll`, for the first match only."""
    if isinstance(pattern, SeqRef):
        return _on_sequences(SeqRef, "replace", (string, pattern, replacement))
    return _replace(string, pattern, replacement, once=True)


def ReplaceAll(string: StrLike, pattern: StrLike | ReLike, replacement: StrLike) -> SeqRef:
    """The string with each match replaced. The replacement may be a variable, and is taken literally.

    A string matches itself. A regular expression takes the leftmost and longest match. A compiled
    `re` pattern takes the matches that its `sub` takes.
    """
    return _replace(string, pattern, replacement, once=False)


def StrToInt(string: StrLike) -> ArithRef:
    return make(ArithRef, "str.to_int", *_strings(string))


def IntToStr(number: IntLike) -> SeqRef:
    return make(SeqRef, "str.from_int", cast(ArithRef, number))


def StrToCode(string: StrLike) -> ArithRef:
    return make(ArithRef, "str.to_code", *_strings(string))


def StrFromCode(code: IntLike) -> SeqRef:
    return make(SeqRef, "str.from_code", cast(ArithRef, code))


def Re(string: StrLike | re.Pattern[str], ctx: Context | None = None) -> ReRef:
    """The language of this one string, or of the strings that a compiled pattern matches in full."""
    if isinstance(string, re.Pattern):
        return cast(ReRef, string)
    return make(ReRef, "str.to_re", *_strings(string))


def InRe(string: StrLike, language: ReLike) -> BoolRef:
    """Whether all of the string is in the language, or is matched by a compiled `re` pattern."""
    if isinstance(language, re.Pattern):
        return make(BoolRef, "py.found", *_strings(string), payload=(*lift(language)._payload, "fullmatch"))
    return make(BoolRef, "str.in_re", *_strings(string), cast(ReRef, language))


def Union(*languages: ReLike | Iterable[ReLike]) -> ReRef:
    return _joined(ReRef, "re.union", languages)


def Intersect(*languages: ReLike | Iterable[ReLike]) -> ReRef:
    return _joined(ReRef, "re.inter", languages)


def Diff(language: ReLike, without: ReLike) -> ReRef:
    return _joined(ReRef, "re.diff", (language, without))


def Complement(language: ReLike) -> ReRef:
    return make(ReRef, "re.comp", cast(ReRef, language))


def Star(language: ReLike) -> ReRef:
    return make(ReRef, "re.*", cast(ReRef, language))


def Plus(language: ReLike) -> ReRef:
    return make(ReRef, "re.+", cast(ReRef, language))


def Option(language: ReLike) -> ReRef:
    return make(ReRef, "re.opt", cast(ReRef, language))


def Loop(language: ReLike, lo: int, hi: int = 0) -> ReRef:
    """From `lo` to `hi` repetitions. As in z3, a `hi` of 0 is no bound."""
    if lo < 0 or hi < 0:
        raise Error("the bounds of a loop cannot be negative")
    return make(ReRef, "re.loop", cast(ReRef, language), *map(IntVal, [lo, hi] if hi else [lo]))


def Range(lo: StrLike, hi: StrLike, ctx: Context | None = None) -> ReRef:
    return make(ReRef, "re.range", *_strings(lo, hi))


def _language(op: str, sort: SortRef | None) -> ReRef:
    if sort not in (None, ReSort()):
        raise Error(f"expected the sort {ReSort()}, not {sort}")
    return make(ReRef, op)


def AllChar(sort: SortRef | None = None, ctx: Context | None = None) -> ReRef:
    return _language("re.allchar", sort)


def Full(sort: SortRef | None = None) -> ReRef:
    return _language("re.all", sort)


def Empty(sort: SortRef) -> Any:
    """The empty string, sequence or language."""
    if issubclass(sort._kind, SeqRef) and sort != StringSort():
        return make(sort._kind, f"(as seq.empty {sort})")
    return literal("") if sort == StringSort() else _language("re.none", sort)


def constant(value: str | int | bool) -> ExprRef:
    """A value from the solver, in which a backslash is a backslash."""
    return literal(value) if isinstance(value, str) else lift(value)


def substitute(expr: _E, *pairs: tuple[ExprRef, object] | list[tuple[ExprRef, object]]) -> _E:
    """The expression with the second of each pair in the place of the first."""
    flat = [pair for item in pairs for pair in (item if isinstance(item, list) else [item])]
    return replaced(expr, [(old, cast(old._own_kind(), new)) for old, new in flat])


def is_expr(value: object) -> bool:
    return isinstance(value, ExprRef)


def is_bool(value: object) -> bool:
    return isinstance(value, BoolRef)


def is_int(value: object) -> bool:
    return type(value) is ArithRef


def is_string(value: object) -> bool:
    return type(value) is SeqRef


def is_re(value: object) -> bool:
    return isinstance(value, ReRef)


def is_true(value: object) -> bool:
    return value is BoolVal(True)


def is_false(value: object) -> bool:
    return value is BoolVal(False)


def is_int_value(value: object) -> bool:
    return isinstance(value, ArithRef) and value._op == "constant"


def is_string_value(value: object) -> bool:
    return isinstance(value, SeqRef) and value._op == "constant"
