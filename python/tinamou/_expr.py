"""Expressions, with the classes and the operators of z3's.

Equal expressions are one object. An operator has its SMT-LIB name, or a name that starts with
`py.` if it has Python's meaning; `crates/python/src/nodes.rs` turns both kinds into terms.
"""

from __future__ import annotations

import re
import threading
import weakref
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from ._errors import Error

MAX_CHAR = 0x2FFFF
_BEYOND_MAX_CHAR = re.compile(f"[^\\0-{chr(MAX_CHAR)}]")

Node = tuple[str, tuple[int, ...], Any]
"""An operator, the indices of its arguments among the earlier nodes, and what else it needs."""

_E = TypeVar("_E", bound="ExprRef")
_interned: weakref.WeakValueDictionary[Hashable, Any] = weakref.WeakValueDictionary()
_interning = threading.Lock()


@dataclass(frozen=True, repr=False)
class SortRef:
    """The sort of an expression."""

    _kind: type[ExprRef]

    def name(self) -> str:
        return self._kind._sort_name

    def __repr__(self) -> str:
        return self.name()


@dataclass(frozen=True, repr=False)
class FuncDeclRef:
    """The declaration of a variable. Calling it gives the variable."""

    _name: str
    _sort: SortRef

    def name(self) -> str:
        return self._name

    def range(self) -> SortRef:
        return self._sort

    def __call__(self) -> ExprRef:
        return variable(self._sort._kind, self._name)

    def __repr__(self) -> str:
        return self._name


class ExprRef:
    """An expression. `==` builds an equation; `eq` tells whether two are the same expression."""

    __slots__ = ("__weakref__", "_args", "_op", "_payload")
    _sort_name: ClassVar[str]
    _op: str
    _args: tuple[ExprRef, ...]
    _payload: Any

    def sort(self) -> SortRef:
        return SortRef(type(self))

    def children(self) -> list[ExprRef]:
        return list(self._args)

    def num_args(self) -> int:
        return len(self._args)

    def arg(self, index: int) -> ExprRef:
        return self._args[index]

    def decl(self) -> FuncDeclRef:
        return FuncDeclRef(self._payload_of("variable", "a variable")[0], self.sort())

    def eq(self, other: ExprRef) -> bool:
        return self is other

    def py_value(self) -> str | int | bool | None:
        """The value of a constant, and `None` for any other expression."""
        return self._payload if self._op == "constant" else None

    def sexpr(self) -> str:
        """The expression in SMT-LIB's syntax."""
        from ._printing import smtlib

        return smtlib(self)

    def _payload_of(self, op: str, what: str) -> Any:
        if self._op != op:
            raise Error(f"{self} is not {what}")
        return self._payload

    def __eq__(self, other: object) -> BoolRef:  # type: ignore[override]
        if not isinstance(other, ExprRef | str | int):
            return NotImplemented
        return make(BoolRef, "=", self, cast(type(self), other))

    def __ne__(self, other: object) -> BoolRef:  # type: ignore[override]
        if not isinstance(other, ExprRef | str | int):
            return NotImplemented
        return make(BoolRef, "distinct", self, cast(type(self), other))

    def __hash__(self) -> int:
        return id(self) >> 4

    def __bool__(self) -> bool:
        if self._op == "constant" and isinstance(self, BoolRef):
            return bool(self._payload)
        if self._op == "=":
            return self._args[0] is self._args[1]
        raise Error("an expression has no truth value until it is solved: use And, Or, Not and If")

    def __repr__(self) -> str:
        from ._printing import readable

        return readable(self)

    def __reduce__(self) -> tuple[Any, ...]:
        graph = Graph([self])
        return _rebuild, ([type(expr) for expr in graph.exprs], graph.nodes)


class BoolRef(ExprRef):
    """A formula."""

    __slots__ = ()
    _sort_name = "Bool"

    def __and__(self, other: BoolLike) -> BoolRef:
        return make(BoolRef, "and", self, cast(BoolRef, other))

    def __or__(self, other: BoolLike) -> BoolRef:
        return make(BoolRef, "or", self, cast(BoolRef, other))

    def __xor__(self, other: BoolLike) -> BoolRef:
        return make(BoolRef, "xor", self, cast(BoolRef, other))

    def __invert__(self) -> BoolRef:
        return make(BoolRef, "not", self)


class ArithRef(ExprRef):
    """An integer. `/` and `%` are SMT-LIB's: the remainder is never negative."""

    __slots__ = ()
    _sort_name = "Int"

    def as_long(self) -> int:
        return int(self._payload_of("constant", "a number"))

    def as_string(self) -> str:
        return str(self.as_long())

    def __add__(self, other: IntLike) -> ArithRef:
        return make(ArithRef, "+", self, cast(ArithRef, other))

    def __radd__(self, other: int) -> ArithRef:
        return cast(ArithRef, other) + self

    def __sub__(self, other: IntLike) -> ArithRef:
        return make(ArithRef, "-", self, cast(ArithRef, other))

    def __rsub__(self, other: int) -> ArithRef:
        return cast(ArithRef, other) - self

    def __mul__(self, other: IntLike) -> ArithRef:
        return make(ArithRef, "*", self, cast(ArithRef, other))

    def __rmul__(self, other: int) -> ArithRef:
        return cast(ArithRef, other) * self

    def __truediv__(self, other: IntLike) -> ArithRef:
        return make(ArithRef, "div", self, cast(ArithRef, other))

    def __rtruediv__(self, other: int) -> ArithRef:
        return cast(ArithRef, other) / self

    def __mod__(self, other: IntLike) -> ArithRef:
        return make(ArithRef, "mod", self, cast(ArithRef, other))

    def __rmod__(self, other: int) -> ArithRef:
        return cast(ArithRef, other) % self

    def __neg__(self) -> ArithRef:
        return make(ArithRef, "-", self)

    def __pos__(self) -> ArithRef:
        return self

    def __lt__(self, other: IntLike) -> BoolRef:
        return make(BoolRef, "<", self, cast(ArithRef, other))

    def __le__(self, other: IntLike) -> BoolRef:
        return make(BoolRef, "<=", self, cast(ArithRef, other))

    def __gt__(self, other: IntLike) -> BoolRef:
        return make(BoolRef, ">", self, cast(ArithRef, other))

    def __ge__(self, other: IntLike) -> BoolRef:
        return make(BoolRef, ">=", self, cast(ArithRef, other))


class SeqRef(ExprRef):
    """A string."""

    __slots__ = ()
    _sort_name = "String"
    # Without this, Python would iterate by indexing for ever.
    __iter__ = None

    def is_string_value(self) -> bool:
        return self._op == "constant"

    def as_string(self) -> str:
        """The characters of a constant, with no escapes."""
        return str(self._payload_of("constant", "a string constant"))

    def at(self, index: IntLike) -> SeqRef:
        return make(SeqRef, "str.at", self, cast(ArithRef, index))

    __getitem__ = at

    def __add__(self, other: StrLike) -> SeqRef:
        return make(SeqRef, "str.++", self, cast(SeqRef, other))

    def __radd__(self, other: str) -> SeqRef:
        return cast(SeqRef, other) + self

    def __lt__(self, other: StrLike) -> BoolRef:
        return make(BoolRef, "str.<", self, cast(SeqRef, other))

    def __le__(self, other: StrLike) -> BoolRef:
        return make(BoolRef, "str.<=", self, cast(SeqRef, other))

    def __gt__(self, other: StrLike) -> BoolRef:
        return cast(SeqRef, other) < self

    def __ge__(self, other: StrLike) -> BoolRef:
        return cast(SeqRef, other) <= self


class ReRef(ExprRef):
    """A regular language. `+` is the union, as in z3."""

    __slots__ = ()
    _sort_name = "RegLan"

    def __add__(self, other: ReLike) -> ReRef:
        return make(ReRef, "re.union", self, cast(ReRef, other))


BoolLike = BoolRef | bool
IntLike = ArithRef | int
StrLike = SeqRef | str
ReLike = ReRef | re.Pattern[str]


def make(kind: type[_E], op: str, *args: ExprRef, payload: Hashable = None) -> _E:
    """The one expression with this operator and these arguments, whose sorts are right."""
    key = (kind._sort_name, op, payload, *map(id, args))
    with _interning:
        expr: _E | None = _interned.get(key)
        if expr is None:
            expr = _interned[key] = object.__new__(kind)
            expr._op, expr._args, expr._payload = op, args, payload
    return expr


def variable(kind: type[_E], name: str) -> _E:
    return make(kind, "variable", payload=(str(name), kind._sort_name))


def checked(text: str) -> str:
    """The text as a plain `str`, if the solver has all its characters."""
    if beyond := _BEYOND_MAX_CHAR.search(text):
        raise Error(f"the character U+{ord(beyond[0]):X} is above U+{MAX_CHAR:X}, the last one of the solver")
    return str.__str__(text)


def literal(text: str) -> SeqRef:
    """The string of exactly these characters."""
    return make(SeqRef, "constant", payload=checked(text))


_ESCAPE = re.compile(r"\\u(?:\{([0-2]?[0-9a-fA-F]{1,4})\}|([0-9a-fA-F]{4}))")


def lift(value: object) -> ExprRef:
    """The expression for a Python value. As in z3, a string may have SMT-LIB's escapes."""
    match value:
        case ExprRef():
            return value
        case bool():
            return make(BoolRef, "constant", payload=value)
        case int():
            return make(ArithRef, "constant", payload=int(value))
        case str():
            return literal(_ESCAPE.sub(lambda escape: chr(int(escape[1] or escape[2], 16)), value))
        case re.Pattern(pattern=str(source), flags=flags):
            return make(ReRef, "py.language", payload=(source, flags))
    raise Error(f"{value!r} is not a string, an integer, a Boolean or a pattern")


def cast(kind: type[_E], value: object) -> _E:
    expr = lift(value)
    if isinstance(expr, BoolRef) and kind is ArithRef:
        expr = make(ArithRef, "ite", expr, lift(1), lift(0))
    if not isinstance(expr, kind):
        raise Error(f"expected the sort {kind._sort_name}, but {expr} has the sort {expr._sort_name}")
    return expr


class Graph:
    """Expressions as a list of nodes for the solver, each once, arguments first."""

    def __init__(self, roots: Iterable[ExprRef] = ()) -> None:
        self.exprs: list[ExprRef] = []
        self.nodes: list[Node] = []
        self._indices: dict[int, int] = {}
        for root in roots:
            self.add(root)

    def add(self, root: ExprRef) -> int:
        """The index of the expression's node."""
        indices, pending = self._indices, [root]
        while pending:
            expr = pending[-1]
            if missing := [arg for arg in reversed(expr._args) if id(arg) not in indices]:
                pending += missing
            elif id(pending.pop()) not in indices:
                indices[id(expr)] = len(self.nodes)
                self.exprs.append(expr)
                self.nodes.append((expr._op, tuple([indices[id(arg)] for arg in expr._args]), expr._payload))
        return indices[id(root)]

    def truncate(self, size: int) -> None:
        for expr in self.exprs[size:]:
            del self._indices[id(expr)]
        del self.exprs[size:], self.nodes[size:]

    def __reduce__(self) -> tuple[Any, ...]:
        # The indices are by identity, so a copy must find its own.
        return Graph, (self.exprs,)


def _rebuild(kinds: Sequence[type[ExprRef]], nodes: Sequence[Node]) -> ExprRef:
    built: list[ExprRef] = []
    for kind, (op, args, payload) in zip(kinds, nodes, strict=True):
        built.append(make(kind, op, *[built[arg] for arg in args], payload=payload))
    return built[-1]


def replaced(root: _E, images: Iterable[tuple[ExprRef, ExprRef]]) -> _E:
    """The expression with the second of each pair in the place of the first."""
    known = {id(old): new for old, new in images}
    for expr in Graph([root]).exprs:
        if id(expr) not in known:
            args = [known[id(arg)] for arg in expr._args]
            known[id(expr)] = make(type(expr), expr._op, *args, payload=expr._payload)
    return cast(type(root), known[id(root)])
