"""Python's operators, indexing and iteration, where an operand may depend on the input."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .._builders import AllChar, Contains, InRe, IntVal, Length, Loop
from .._expr import ArithRef, BoolLike, BoolRef, SeqRef, cast, make
from .formatting import interpolated
from .paths import Paths
from .strings import piece, sliced
from .values import (
    COLLECTIONS,
    MAPPINGS,
    SYMBOLIC,
    Match,
    Pieces,
    Raised,
    Refusal,
    both,
    computed,
    concat,
    described,
    either,
    fixed,
    formula,
    is_number,
    is_plain,
    is_text,
    is_truth,
    negation,
    text,
)

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.BitXor: operator.xor,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_MOST_REPEATS = 1000


def _refusal(op: ast.AST, *operands: Any) -> Refusal:
    return Refusal(f"the operator {type(op).__name__} on {' and '.join(map(described, operands))}")


def unary(op: ast.unaryop, operand: Any) -> Any:
    if is_plain(operand) or (isinstance(operand, ArithRef) and not isinstance(op, ast.Invert)):
        return computed(_OPERATORS[type(op)], operand)
    raise _refusal(op, operand)


def binary(op: ast.operator, left: Any, right: Any) -> Any:
    joins_lists = isinstance(op, ast.Add) and type(left) is type(right) in (list, tuple)
    if type(op) in _OPERATORS and (joins_lists or (is_plain(left) and is_plain(right))):
        return computed(_OPERATORS[type(op)], left, right)
    match op:
        case ast.Add() if is_text(left) and is_text(right):
            return concat([left, right])
        case ast.Mod() if is_text(left):
            return interpolated(left, right)
        case ast.Mult() if is_text(left) and type(right) is int and right <= _MOST_REPEATS:
            return concat([left] * right)
        case ast.Add() | ast.Sub() | ast.Mult() if is_number(left) and is_number(right):
            return _OPERATORS[type(op)](left, right)
        # With a positive divisor, SMT-LIB's division rounds as Python's does.
        case ast.FloorDiv() | ast.Mod() if isinstance(left, ArithRef) and type(right) is int and right > 0:
            return left % right if isinstance(op, ast.Mod) else left / right
    raise _refusal(op, left, right)


def at_least(number: ArithRef, bound: int) -> BoolLike:
    """`number >= bound`, as a regular test where it is one."""
    first, *rest = number._args or [number]
    if number._op == "str.len":
        return bound <= 0 or InRe(cast(SeqRef, first), Loop(AllChar(), bound))
    if number._op == "str.indexof" and rest[1] is IntVal(0) and bound <= 0:
        return bound < 0 or Contains(cast(SeqRef, first), cast(SeqRef, rest[0]))
    if number._op == "+" and rest[0]._op == "constant":
        return at_least(cast(ArithRef, first), bound - rest[0]._payload)
    return number >= bound


def _at_most(left: Any, right: Any, strictly: bool) -> BoolLike:
    if isinstance(left, int):
        return at_least(right, left + strictly)
    if isinstance(right, int):
        return negation(at_least(left, right + (not strictly)))
    return cast(BoolRef, left < right if strictly else left <= right)


def equal(left: Any, right: Any) -> BoolLike:
    if is_plain(left) and is_plain(right):
        return bool(left == right)
    if is_text(left) and is_text(right):
        return left is right or text(left) == text(right)
    if is_number(left) and is_number(right):
        return both([_at_most(left, right, False), _at_most(right, left, False)])
    if is_truth(left) and is_truth(right):
        return formula(left) == formula(right)
    for one, other in ((left, right), (right, left)):
        if isinstance(one, SeqRef) and is_plain(other):
            return False
        if isinstance(one, Match) and other is None:
            return negation(one.found)
    raise Refusal(f"a comparison of {described(left)} with {described(right)}")


def _identical(left: Any, right: Any) -> BoolLike:
    if not isinstance(left, SYMBOLIC) and not isinstance(right, SYMBOLIC):
        return left is right
    one, other = (left, right) if isinstance(left, SYMBOLIC) else (right, left)
    if isinstance(one, Match) and other is None:
        return negation(one.found)
    if is_truth(one) and is_truth(other):
        return equal(one, other)
    if other is None or isinstance(other, bool) or type(other) is object:
        return False
    raise Refusal(f"the identity of {described(one)}")


def _member(element: Any, container: Any) -> BoolLike:
    if is_plain(element) and is_plain(container):
        return bool(computed(operator.contains, container, element))
    if is_text(container):
        return Contains(text(container), text(element))
    if type(container) in COLLECTIONS:
        return either(equal(element, other) for other in container)
    raise Refusal(f"a search for {described(element)} in {described(container)}")


_TESTS: dict[type[ast.cmpop], Callable[[Any, Any], BoolLike]] = {
    ast.Eq: equal,
    ast.NotEq: equal,
    ast.Is: _identical,
    ast.IsNot: _identical,
    ast.In: _member,
    ast.NotIn: _member,
}


def compare(op: ast.cmpop, left: Any, right: Any) -> BoolLike:
    if type(op) in _TESTS:
        test = _TESTS[type(op)](left, right)
        return negation(test) if isinstance(op, ast.NotEq | ast.IsNot | ast.NotIn) else test
    if is_plain(left) and is_plain(right):
        return bool(computed(_OPERATORS[type(op)], left, right))
    if is_text(left) and is_text(right):
        return cast(BoolRef, _OPERATORS[type(op)](text(left), text(right)))
    if is_number(left) and is_number(right):
        low, high = (left, right) if isinstance(op, ast.Lt | ast.LtE) else (right, left)
        return _at_most(low, high, isinstance(op, ast.Lt | ast.Gt))
    raise _refusal(op, left, right)


def subscript(paths: Paths, container: Any, key: Any) -> Any:
    if isinstance(container, Pieces):
        return piece(paths, container, fixed(key, int, "an index of a list that depends on the input"))
    if isinstance(key, slice) and is_text(container) and not is_plain([container, key.start, key.stop]):
        if key.start is key.stop is None and type(key.step) is int and key.step == -1:
            return make(SeqRef, "str.rev", container)
        if key.step is not None:
            raise Refusal("a slice with a step")
        return sliced(text(container), key.start, key.stop)
    if is_text(container) and is_number(key) and not is_plain([container, key]):
        length = Length(text(container))
        if not paths.decide(both([_at_most(key, length, True), _at_most(-key, length, False)])):
            raise Raised(IndexError)
        return sliced(text(container), key, None if paths.decide(equal(key, -1)) else key + 1)
    if type(container) in MAPPINGS and isinstance(key, SeqRef):
        for known, value in container.items():
            if paths.decide(equal(key, known)):
                return value
        raise Raised(KeyError)
    parts = [key.start, key.stop, key.step] if isinstance(key, slice) else key
    if not (is_plain(parts) and (type(container) in COLLECTIONS or is_plain(container))):
        raise Refusal(f"{described(key)} as an index of {described(container)}")
    element = computed(operator.getitem, container, key)
    return paths.new(element) if isinstance(key, slice) else element


def elements(paths: Paths, value: Any) -> Iterable[Any]:
    """What a loop over the value goes through."""
    if isinstance(value, Iterator):
        paths.change(value)
        return value
    if type(value) in (*COLLECTIONS, str, bytes, range):
        return value  # type: ignore[no-any-return]
    raise Refusal(f"a loop over {described(value)}")


def unpacked(paths: Paths, value: Any, count: int) -> list[Any]:
    """The elements for an assignment to `count` names."""
    if not isinstance(value, Pieces):
        parts = list(elements(paths, value))
    else:
        parts = []
        try:
            while len(parts) <= count:
                parts.append(piece(paths, value, len(parts)))
        except Raised:
            pass
    if len(parts) != count:
        raise Raised(ValueError)
    return parts
