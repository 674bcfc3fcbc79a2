"""Expressions, with the classes and the operators of z3's.

Equal expressions are one object. An operator has its SMT-LIB name, or a name that starts with
`py.` if it has Python's meaning; `crates/python/src/nodes.rs` turns both kinds into terms.
"""

from __future__ import annotations

import re
import threading
import weakref
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar, TypeVar

from ._errors import Error

MAX_CHAR = 0x2FFFF
_BEYOND_MAX_CHAR = re.compile(f"[^\\0-{chr(MAX_CHAR)}]")

Node = tuple[str, tuple[int, ...], Any]
"""An operator, the indices of its arguments among the earlier nodes, and what else it needs."""

_E = TypeVar("_E", bound="ExprRef")
_interned: weakref.WeakValueDictionary[Hashable, Any] = weakref.WeakValueDictionary()
_interning = threading.Lock()


class Context:
    """Accepted wherever z3 takes one. Expressions belong to none, and any thread may use them."""


_MAIN_CONTEXT = Context()


def main_ctx() -> Context:
    return _MAIN_CONTEXT


def symbol(name: str) -> str:
    if "|" in name or "\\" in name:
        raise Error(f"SMT-LIB cannot write the name {name!r}")
    reserved = ("_", "as", "let", "forall", "exists", "match", "par")
    return name if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_!.]*", name) and name not in reserved else f"|{name}|"


@dataclass(frozen=True, repr=False, eq=False)
class SortRef:
    """The sort of an expression."""

    _kind: type[ExprRef]

    def name(self) -> str:
        return self._kind._sort_name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SortRef) and self._kind is other._kind

    def __hash__(self) -> int:
        return hash(self._kind)

    def __repr__(self) -> str:
        return self.name()


@dataclass(frozen=True, repr=False)
class FuncDeclRef:
    """The declaration of a variable or of a function. Calling it gives the variable or the application."""

    _name: str
    _sort: SortRef
    _domain: tuple[SortRef, ...] = ()
    _written: str = ""
    """How a function of a datatype is written. Its sort declares it."""
    _serial: int = 0
    """Tells recursive functions of one name apart; 0 for any other."""
    _definition: list[ExprRef] = field(default_factory=list, compare=False)
    """The parameters of a recursive function, and then its body."""

    def name(self) -> str:
        return self._name

    def range(self) -> SortRef:
        return self._sort

    def arity(self) -> int:
        return len(self._domain)

    def domain(self, index: int) -> SortRef:
        return self._domain[index]

    def __call__(self, *args: object) -> Any:
        if len(args) != len(self._domain):
            raise Error(f"{self} takes {len(self._domain)} arguments, not {len(args)}")
        if not (args or self._written or self._serial):
            return variable(self._sort._kind, self._name)
        operands = [cast(sort._kind, arg) for sort, arg in zip(self._domain, args, strict=True)]
        return make(self._sort._kind, "apply", *operands, payload=self)

    def __repr__(self) -> str:
        return self._name


class ExprRef:
    """An expression. `==` builds an equation; `eq` tells whether two are the same expression."""

    __slots__ = ("__weakref__", "_args", "_op", "_payload")
    _sort_name: ClassVar[str]
    _parts: ClassVar[tuple[type[ExprRef], ...]] = ()
    """The sorts that this one is made of."""
    _declaration: ClassVar[str] = ""
    """The command that declares the sort, if it needs one."""
    _sort_class: ClassVar[type[SortRef]] = SortRef
    _stands_for: ClassVar[type[ExprRef] | None] = None
    """The class of its sort, if that is another."""
    ctx: ClassVar[Context] = _MAIN_CONTEXT
    _op: str
    _args: tuple[ExprRef, ...]
    _payload: Any

    @classmethod
    def _sort(cls) -> SortRef:
        return cls._sort_class(cls._own_kind())

    @classmethod
    def _own_kind(cls: type[_E]) -> type[_E]:
        kind: Any = cls._stands_for or cls
        own: type[_E] = kind
        return own

    @classmethod
    def _adapt(cls, value: object) -> ExprRef | None:
        """`value` in this sort, if it is of another that converts to it."""
        return None

    def sort(self) -> SortRef:
        return self._sort()

    def translate(self: _E, target: Context) -> _E:
        return self

    def children(self) -> list[ExprRef]:
        return list(self._args)

    def num_args(self) -> int:
        return len(self._args)

    def arg(self, index: int) -> ExprRef:
        return self._args[index]

    def decl(self) -> FuncDeclRef:
        if isinstance(self._payload, FuncDeclRef):
            return self._payload
        return FuncDeclRef(self._payload_of("variable", "a variable")[0], self.sort())

    def eq(self, other: ExprRef) -> bool:
        return self is other

    def py_value(self) -> str | int | bool | Fraction | None:
        """The value of a constant, and `None` for any other expression."""
        value: str | int | bool | Fraction = self._payload[1] if self._op == "value" else self._payload
        return value if self._op in ("constant", "value") else None

    def sexpr(self) -> str:
        """The expression in SMT-LIB's syntax."""
        from ._printing import smtlib

        return smtlib(self)

    def _payload_of(self, op: str, what: str) -> Any:
        if self._op != op:
            raise Error(f"{self} is not {what}")
        return self._payload

    def __eq__(self, other: object) -> BoolRef:  # type: ignore[override]
        if not isinstance(other, ExprRef | str | int | float | Fraction):
            return NotImplemented
        return make(BoolRef, "=", *common(self, other))

    def __ne__(self, other: object) -> BoolRef:  # type: ignore[override]
        if not isinstance(other, ExprRef | str | int | float | Fraction):
            return NotImplemented
        return make(BoolRef, "distinct", *common(self, other))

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
        if not is_plain(graph.exprs):
            # Their classes are made on demand, so they travel as text.
            from ._printing import script

            return _reread, (script([self == self]),)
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
    """An integer or a real. On integers `/` and `%` are SMT-LIB's: the remainder is never negative."""

    __slots__ = ()
    _sort_name = "Int"

    @classmethod
    def _adapt(cls, value: object) -> ExprRef | None:
        return (
            make(ArithRef, "ite", lift(value), lift(1), lift(0))
            if isinstance(value, BoolRef | bool)
            else None
        )

    def is_int(self) -> bool:
        return not self.is_real()

    def is_real(self) -> bool:
        return isinstance(self, RealRef)

    def as_long(self) -> int:
        return int(self._payload_of("constant", "a number"))

    def as_string(self) -> str:
        return str(self.as_long())

    def __add__(self, other: NumberLike) -> ArithRef:
        return arithmetic("+", self, other)

    def __radd__(self, other: NumberLike) -> ArithRef:
        return arithmetic("+", other, self)

    def __sub__(self, other: NumberLike) -> ArithRef:
        return arithmetic("-", self, other)

    def __rsub__(self, other: NumberLike) -> ArithRef:
        return arithmetic("-", other, self)

    def __mul__(self, other: NumberLike) -> ArithRef:
        return arithmetic("*", self, other)

    def __rmul__(self, other: NumberLike) -> ArithRef:
        return arithmetic("*", other, self)

    def __truediv__(self, other: NumberLike) -> ArithRef:
        return arithmetic("div", self, other)

    def __rtruediv__(self, other: NumberLike) -> ArithRef:
        return arithmetic("div", other, self)

    def __mod__(self, other: IntLike) -> ArithRef:
        return make(ArithRef, "mod", cast(ArithRef, self), cast(ArithRef, other))

    def __rmod__(self, other: int) -> ArithRef:
        return cast(ArithRef, other) % self

    def __neg__(self) -> ArithRef:
        return arithmetic("-", self)

    def __pos__(self) -> ArithRef:
        return self

    def __lt__(self, other: NumberLike) -> BoolRef:
        return make(BoolRef, "<", *_numbers(self, other))

    def __le__(self, other: NumberLike) -> BoolRef:
        return make(BoolRef, "<=", *_numbers(self, other))

    def __gt__(self, other: NumberLike) -> BoolRef:
        return make(BoolRef, ">", *_numbers(self, other))

    def __ge__(self, other: NumberLike) -> BoolRef:
        return make(BoolRef, ">=", *_numbers(self, other))


class RealRef(ArithRef):
    """A real. An integer may stand wherever one is wanted."""

    __slots__ = ()
    _sort_name = "Real"

    @classmethod
    def _adapt(cls, value: object) -> ExprRef | None:
        number = lift(value)
        if not isinstance(number, ArithRef | BoolRef) or isinstance(number, RealRef):
            return None
        number = cast(ArithRef, number)
        return (
            lift(Fraction(number._payload)) if number._op == "constant" else make(RealRef, "to_real", number)
        )

    def as_fraction(self) -> Fraction:
        return Fraction(self._payload_of("value", "a number")[1])

    def numerator_as_long(self) -> int:
        return self.as_fraction().numerator

    def denominator_as_long(self) -> int:
        return self.as_fraction().denominator

    def as_string(self) -> str:
        return str(self.as_fraction())


def _numbers(*values: object) -> list[ArithRef]:
    kind = RealRef if any(isinstance(value, RealRef | float | Fraction) for value in values) else ArithRef
    return [cast(kind, value) for value in values]


def arithmetic(op: str, *values: object) -> ArithRef:
    operands = _numbers(*values)
    return make(type(operands[0]), "/" if op == "div" and operands[0].is_real() else op, *operands)


class SeqRef(ExprRef):
    """A string."""

    __slots__ = ()
    _sort_name = "String"
    _prefix: ClassVar[str] = "str"
    """How the names of its functions start."""
    # Without this, Python would iterate by indexing for ever.
    __iter__ = None

    def is_string_value(self) -> bool:
        return self._op == "constant"

    def as_string(self) -> str:
        """The characters of a constant, with no escapes."""
        return str(self._payload_of("constant", "a string constant"))

    def at(self, index: IntLike) -> SeqRef:
        return make(type(self), f"{self._prefix}.at", self, cast(ArithRef, index))

    def __getitem__(self, index: IntLike) -> SeqRef:
        return self.at(index)

    def __add__(self, other: StrLike) -> SeqRef:
        return make(type(self), f"{self._prefix}.++", self, cast(type(self), other))

    def __radd__(self, other: str) -> SeqRef:
        return cast(SeqRef, other) + self

    def __lt__(self, other: StrLike) -> BoolRef:
        return make(BoolRef, "str.<", cast(SeqRef, self), cast(SeqRef, other))

    def __le__(self, other: StrLike) -> BoolRef:
        return make(BoolRef, "str.<=", cast(SeqRef, self), cast(SeqRef, other))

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
NumberLike = ArithRef | int | float | Fraction
StrLike = SeqRef | str
ReLike = ReRef | re.Pattern[str]


def make(kind: type[_E], op: str, *args: ExprRef, payload: Hashable = None) -> _E:
    """The one expression with this operator and these arguments, whose sorts are right."""
    key = (id(kind), op, payload, *map(id, args))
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
        case float() | Fraction():
            ratio = Fraction(str(value))
            text = (
                f"(/ {abs(ratio.numerator)}.0 {ratio.denominator}.0)"
                if ratio.denominator > 1
                else f"{abs(ratio)}.0"
            )
            return make(RealRef, "value", payload=(f"(- {text})" if ratio < 0 else text, ratio))
        case str():
            return literal(_ESCAPE.sub(lambda escape: chr(int(escape[1] or escape[2], 16)), value))
        case re.Pattern(pattern=str(source), flags=flags):
            return make(ReRef, "py.language", payload=(source, flags))
    raise Error(f"{value!r} is not a string, an integer, a real, a Boolean or a pattern")


def cast(kind: type[_E], value: object) -> _E:
    expr: Any = value if type(value) is kind else kind._adapt(value)
    if expr is None:
        expr = lift(value)
    if type(expr) is not kind and expr._own_kind() is not kind._own_kind():
        raise Error(f"expected the sort {kind._sort_name}, but {expr} has the sort {expr._sort_name}")
    result: _E = expr
    return result


def common(*values: object) -> list[ExprRef]:
    """The values in one sort: that of the first, unless it is a number and a later one has a wider sort."""
    kinds = [lift(value)._own_kind() for value in values]
    wider = [kind for kind in kinds if kind not in (ArithRef, BoolRef) and kind._adapt(values[0]) is not None]
    return [cast(wider[0] if wider else kinds[0], value) for value in values]


_PLAIN_KINDS = (BoolRef, ArithRef, SeqRef, ReRef)
_PLAIN_OPS = frozenset(
    [
        "variable",
        "constant",
        "not",
        "and",
        "or",
        "xor",
        "=>",
        "ite",
        "=",
        "distinct",
        "<",
        "<=",
        ">",
        ">=",
        "+",
        "-",
        "*",
        "div",
        "mod",
        "abs",
        "str.++",
        "str.len",
        "str.<",
        "str.<=",
        "str.at",
        "str.substr",
        "str.prefixof",
        "str.suffixof",
        "str.contains",
        "str.indexof",
        "str.replace",
        "str.replace_all",
        "str.replace_re",
        "str.replace_re_all",
        "str.replace_re_longest",
        "str.replace_re_longest_all",
        "str.is_digit",
        "str.to_code",
        "str.from_code",
        "str.to_int",
        "str.from_int",
        "str.rev",
        "str.in_re",
        "str.to_re",
        "re.range",
        "re.++",
        "re.union",
        "re.inter",
        "re.diff",
        "re.comp",
        "re.*",
        "re.+",
        "re.opt",
        "re.loop",
        "re.all",
        "re.allchar",
        "re.none",
    ]
)


def is_plain(exprs: Iterable[ExprRef]) -> bool:
    """Whether the solver takes these as nodes. Others reach it as SMT-LIB."""
    return all(
        type(it) in _PLAIN_KINDS and (it._op in _PLAIN_OPS or it._op.startswith("py.")) for it in exprs
    )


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


def _reread(script: str) -> ExprRef:
    from ._parsing import parse_smt2_string

    return parse_smt2_string(script)[0]._args[0]


def replaced(root: _E, images: Iterable[tuple[ExprRef, ExprRef]]) -> _E:
    """The expression with the second of each pair in the place of the first."""
    known = {id(old): new for old, new in images}
    for expr in Graph([root]).exprs:
        if id(expr) not in known:
            args = [known[id(arg)] for arg in expr._args]
            known[id(expr)] = make(type(expr), expr._op, *args, payload=expr._payload)
    return cast(type(root), known[id(root)])
