"""The expressions of other theories. Each of their sorts is a class, which is made on demand."""

from __future__ import annotations

import threading
from fractions import Fraction
from typing import Any, ClassVar, TypeVar

from ._errors import Error
from ._expr import ArithRef, BoolRef, ExprRef, FuncDeclRef, IntLike, SeqRef, SortRef, cast, make, symbol

_E = TypeVar("_E", bound=ExprRef)
_kinds: dict[tuple[Any, ...], Any] = {}
_making = threading.Lock()


def kind_of(base: type[_E], name: str, *parts: type[ExprRef], declaration: str = "", **more: Any) -> type[_E]:
    """The one class for the sort `name`, which is made of `parts` and needs the command `declaration`."""
    with _making:
        key = (base, name, parts, declaration)
        if key not in _kinds:
            members = {"__slots__": (), "_sort_name": name, "_parts": parts, "_declaration": declaration}
            _kinds[key] = type(base.__name__, (base,), members | more)
        made: type[_E] = _kinds[key]
        return made


class CharRef(ExprRef):
    """One character."""

    __slots__ = ()
    _sort_name = "Unicode"

    def to_int(self) -> ArithRef:
        return make(ArithRef, "char.to_int", self)

    def is_digit(self) -> BoolRef:
        return make(BoolRef, "char.is_digit", self)

    def __le__(self, other: CharRef) -> BoolRef:
        return make(BoolRef, "char.<=", self, cast(CharRef, other))


def character(code: int) -> CharRef:
    return make(CharRef, "value", payload=(f"(_ Char {code})", code))


def _operator(name: str, result: type[ExprRef] | None = None, reflected: bool = False) -> Any:
    def apply(self: BitVecRef, other: BitVecRef | int) -> ExprRef:
        operands = [self, cast(type(self), other)]
        return make(result or type(self), name, *(reversed(operands) if reflected else operands))

    return apply


class BitVecRef(ExprRef):
    """A bit-vector. As in z3, `<`, `/`, `%` and `>>` are signed."""

    __slots__ = ()
    _width: ClassVar[int]

    @classmethod
    def _adapt(cls, value: object) -> ExprRef | None:
        if not isinstance(value, int):
            return None
        number, width = value % (1 << cls._width), cls._width
        text = f"#b{number:0{width}b}" if width % 4 else f"#x{number:0{width // 4}x}"
        return make(cls, "value", payload=(text, number))

    def size(self) -> int:
        return self._width

    def as_long(self) -> int:
        return int(self._payload_of("value", "a number")[1])

    def as_signed_long(self) -> int:
        return self.as_long() - ((self.as_long() >> (self._width - 1)) << self._width)

    def as_string(self) -> str:
        return str(self.as_long())

    def __neg__(self) -> BitVecRef:
        return make(type(self), "bvneg", self)

    def __invert__(self) -> BitVecRef:
        return make(type(self), "bvnot", self)

    __add__, __radd__ = _operator("bvadd"), _operator("bvadd", reflected=True)
    __sub__, __rsub__ = _operator("bvsub"), _operator("bvsub", reflected=True)
    __mul__, __rmul__ = _operator("bvmul"), _operator("bvmul", reflected=True)
    __truediv__, __rtruediv__ = _operator("bvsdiv"), _operator("bvsdiv", reflected=True)
    __mod__, __rmod__ = _operator("bvsmod"), _operator("bvsmod", reflected=True)
    __and__, __rand__ = _operator("bvand"), _operator("bvand", reflected=True)
    __or__, __ror__ = _operator("bvor"), _operator("bvor", reflected=True)
    __xor__, __rxor__ = _operator("bvxor"), _operator("bvxor", reflected=True)
    __lshift__, __rlshift__ = _operator("bvshl"), _operator("bvshl", reflected=True)
    __rshift__, __rrshift__ = _operator("bvashr"), _operator("bvashr", reflected=True)
    __lt__, __le__ = _operator("bvslt", BoolRef), _operator("bvsle", BoolRef)
    __gt__, __ge__ = _operator("bvsgt", BoolRef), _operator("bvsge", BoolRef)


def bit_vectors(width: int) -> type[BitVecRef]:
    if width < 1:
        raise Error("a bit-vector has at least one bit")
    return kind_of(BitVecRef, f"(_ BitVec {width})", _width=width)


class ArrayRef(ExprRef):
    """An array. `a[i]` reads it."""

    __slots__ = ()
    # Without this, Python would iterate by indexing for ever.
    __iter__ = None

    def domain(self) -> SortRef:
        return SortRef(self._parts[0])

    def range(self) -> SortRef:
        return SortRef(self._parts[1])

    def __getitem__(self, index: object) -> Any:
        return make(self._parts[1], "select", self, cast(self._parts[0], index))


def arrays(index: type[ExprRef], element: type[ExprRef]) -> type[ArrayRef]:
    return kind_of(ArrayRef, f"(Array {index._sort_name} {element._sort_name})", index, element)


class _ListRef(SeqRef):
    """A sequence that is no string. `s[i]` is an element."""

    __slots__ = ()
    _prefix = "seq"

    def __getitem__(self, index: IntLike) -> Any:
        return make(self._parts[0], "seq.nth", self, cast(ArithRef, index))


def sequences(element: type[ExprRef]) -> type[SeqRef]:
    return SeqRef if element is CharRef else kind_of(_ListRef, f"(Seq {element._sort_name})", element)


def uninterpreted(name: str) -> type[ExprRef]:
    return kind_of(ExprRef, symbol(name), declaration=f"(declare-sort {symbol(name)} 0)")


class DatatypeRef(ExprRef):
    """A value of a datatype."""

    __slots__ = ()
    _constructors: ClassVar[list[tuple[FuncDeclRef, FuncDeclRef, list[FuncDeclRef]]]]
    """Each with its recogniser and its accessors."""


class DatatypeSortRef(SortRef):
    """Its constructors, recognisers and accessors are attributes, as in z3."""

    def _constructors(self) -> list[tuple[FuncDeclRef, FuncDeclRef, list[FuncDeclRef]]]:
        assert issubclass(self._kind, DatatypeRef)
        return self._kind._constructors

    def num_constructors(self) -> int:
        return len(self._constructors())

    def constructor(self, index: int) -> FuncDeclRef:
        return self._constructors()[index][0]

    def recognizer(self, index: int) -> FuncDeclRef:
        return self._constructors()[index][1]

    def accessor(self, index: int, field: int) -> FuncDeclRef:
        return self._constructors()[index][2][field]

    def __getattr__(self, name: str) -> Any:
        for constructor, recognizer, accessors in [] if name.startswith("_") else self._constructors():
            if name == constructor.name():
                return constructor if accessors else constructor()
            for member_name, member in [
                (f"is_{constructor}", recognizer),
                *((it.name(), it) for it in accessors),
            ]:
                if name == member_name:
                    return member
        raise AttributeError(name)


Constructors = list[tuple[str, list[tuple[str, type[ExprRef] | str]]]]
"""The name and the fields of each. A field's sort may be the name of a datatype that is being declared."""


def datatypes(declared: dict[str, Constructors]) -> list[type[DatatypeRef]]:
    def written(constructor: str, fields: list[tuple[str, type[ExprRef] | str]]) -> str:
        texts = [
            f"({symbol(name)} {symbol(it) if isinstance(it, str) else it._sort_name})" for name, it in fields
        ]
        return f"({' '.join([symbol(constructor), *texts])})"

    if not all(declared.values()):
        raise Error("a datatype needs a constructor")
    names = " ".join(f"({symbol(name)} 0)" for name in declared)
    bodies = " ".join(
        f"({' '.join(written(*it) for it in constructors)})" for constructors in declared.values()
    )
    fields = [field[1] for constructors in declared.values() for _, own in constructors for field in own]
    parts = [part for part in fields if not isinstance(part, str)]
    command = f"(declare-datatypes ({names}) ({bodies}))"
    kinds = {
        name: kind_of(DatatypeRef, symbol(name), *parts, declaration=command, _sort_class=DatatypeSortRef)
        for name in declared
    }
    for name, constructors in declared.items():
        own, members = DatatypeSortRef(kinds[name]), []
        for constructor, own_fields in constructors:
            sorts = tuple((kinds[it] if isinstance(it, str) else it)._sort() for _, it in own_fields)
            accessors = [
                FuncDeclRef(field[0], sort, (own,), symbol(field[0]))
                for field, sort in zip(own_fields, sorts, strict=True)
            ]
            recognizer = FuncDeclRef(
                f"is_{constructor}", BoolRef._sort(), (own,), f"(_ is {symbol(constructor)})"
            )
            members.append((FuncDeclRef(constructor, own, sorts, symbol(constructor)), recognizer, accessors))
        kinds[name]._constructors = members
    return list(kinds.values())


class QuantifierRef(BoolRef):
    """Its arguments are its variables, its body, and its patterns."""

    __slots__ = ()
    _stands_for = BoolRef

    def is_forall(self) -> bool:
        return self._op == "forall"

    def is_exists(self) -> bool:
        return self._op == "exists"

    def num_vars(self) -> int:
        return int(self._payload)

    def var_name(self, index: int) -> str:
        return str(self._args[: self._payload][index]._payload[0])

    def var_sort(self, index: int) -> SortRef:
        return self._args[: self._payload][index].sort()

    def body(self) -> BoolRef:
        return cast(BoolRef, self._args[self._payload])


def fraction(value: object) -> Fraction:
    try:
        return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise Error(f"{value!r} is not a rational number") from None
