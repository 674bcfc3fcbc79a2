"""The functions that build expressions of other theories, under z3's names."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from . import _sorts
from ._builders import Bool, Const, Consts, FreshConst, If, Int, Sum, spread
from ._errors import Error
from ._expr import (
    ArithRef,
    BoolLike,
    BoolRef,
    Context,
    ExprRef,
    FuncDeclRef,
    Graph,
    IntLike,
    RealRef,
    SeqRef,
    SortRef,
    cast,
    common,
    lift,
    make,
    replaced,
)
from ._sorts import ArrayRef, BitVecRef, CharRef, DatatypeSortRef, QuantifierRef

_serials = itertools.count(1)


def DeclareSort(name: str, ctx: Context | None = None) -> SortRef:
    return _sorts.uninterpreted(name)._sort()


def Function(name: str, *signature: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    """An uninterpreted function. The last sort is that of its result."""
    sorts = spread(signature)
    if not sorts or not all(isinstance(sort, SortRef) for sort in sorts):
        raise Error("a function needs the sorts of its arguments and of its result")
    return FuncDeclRef(name, sorts[-1], tuple(sorts[:-1]))


def FreshFunction(*signature: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    return Function(f"f!{next(_serials)}", *signature)


def RecFunction(name: str, *signature: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    """A function that `RecAddDefinition` will define."""
    plain = Function(name, *signature)
    return FuncDeclRef(name, plain._sort, plain._domain, _serial=next(_serials))


def _bind(
    variables: ExprRef | Iterable[ExprRef], parts: Sequence[ExprRef]
) -> tuple[list[ExprRef], list[ExprRef]]:
    """The variables as bound ones, which no substitution touches, and the parts with those."""
    free = [variables] if isinstance(variables, ExprRef) else list(variables)
    level = 1 + max((it._payload[1] for it in Graph(parts).exprs if it._op == "bound"), default=0)
    bound = [
        make(it._own_kind(), "bound", payload=(it._payload_of("variable", "a variable")[0], level))
        for it in free
    ]
    return bound, [replaced(part, zip(free, bound, strict=True)) for part in parts]


def RecAddDefinition(function: FuncDeclRef, parameters: ExprRef | Iterable[ExprRef], body: object) -> None:
    bound, [result] = _bind(parameters, [cast(function._sort._kind, body)])
    if not function._serial or function._definition:
        raise Error(f"{function} is not from RecFunction, or is defined already")
    if tuple(parameter.sort() for parameter in bound) != function._domain:
        raise Error(f"the parameters of {function} must have the sorts {list(function._domain)}")
    function._definition.extend([*bound, result])


def MultiPattern(*patterns: ExprRef) -> ExprRef:
    return make(BoolRef, "pattern", *patterns)


def _quantifier(
    op: str, variables: ExprRef | Iterable[ExprRef], body: BoolLike, patterns: Iterable[ExprRef]
) -> Any:
    triggers = [it if it._op == "pattern" else MultiPattern(it) for it in patterns]
    bound, parts = _bind(variables, [cast(BoolRef, body), *triggers])
    return make(QuantifierRef, op, *bound, *parts, payload=len(bound)) if bound else parts[0]


def ForAll(
    variables: ExprRef | Iterable[ExprRef],
    body: BoolLike,
    weight: int = 1,
    qid: str = "",
    skid: str = "",
    patterns: Iterable[ExprRef] = (),
    no_patterns: Iterable[ExprRef] = (),
) -> QuantifierRef:
    """Of the hints for z3's search, only `patterns` is used."""
    made: QuantifierRef = _quantifier("forall", variables, body, patterns)
    return made


def Exists(
    variables: ExprRef | Iterable[ExprRef],
    body: BoolLike,
    weight: int = 1,
    qid: str = "",
    skid: str = "",
    patterns: Iterable[ExprRef] = (),
    no_patterns: Iterable[ExprRef] = (),
) -> QuantifierRef:
    made: QuantifierRef = _quantifier("exists", variables, body, patterns)
    return made


def ArraySort(index: SortRef, element: SortRef) -> SortRef:
    return _sorts.arrays(index._kind, element._kind)._sort()


def Array(name: str, index: SortRef, element: SortRef) -> ArrayRef:
    made: ArrayRef = Const(name, ArraySort(index, element))
    return made


def Select(array: ArrayRef, index: object) -> Any:
    return array[index]


def Store(array: ArrayRef, index: object, element: object) -> ArrayRef:
    if not isinstance(array, ArrayRef):
        raise Error(f"{array} is not an array")
    return make(type(array), "store", array, cast(array._parts[0], index), cast(array._parts[1], element))


Update = Store


def K(index: SortRef, element: object) -> ArrayRef:
    """The array that holds `element` everywhere."""
    kind = _sorts.arrays(index._kind, lift(element)._own_kind())
    return make(kind, f"(as const {kind._sort_name})", lift(element))


class Datatype:
    """Collects constructors. `create` gives the sort."""

    def __init__(self, name: str, ctx: Context | None = None) -> None:
        self.name = name
        self._constructors: _sorts.Constructors = []

    def declare(self, name: str, *fields: tuple[str, SortRef | Datatype]) -> None:
        self._constructors.append(
            (name, [(it[0], it[1].name if isinstance(it[1], Datatype) else it[1]._kind) for it in fields])
        )

    def create(self) -> DatatypeSortRef:
        return CreateDatatypes(self)[0]


def CreateDatatypes(*datatypes: Datatype | Iterable[Datatype]) -> tuple[DatatypeSortRef, ...]:
    """The sorts of datatypes that refer to each other."""
    declared = {it.name: it._constructors for it in spread(datatypes)}
    for _, fields in itertools.chain(*declared.values()):
        if missing := [sort for _, sort in fields if isinstance(sort, str) and sort not in declared]:
            raise Error(f"the datatype {missing[0]} must be created together with those that use it")
    return tuple(map(DatatypeSortRef, _sorts.datatypes(declared)))


def EnumSort(
    name: str, values: Iterable[str], ctx: Context | None = None
) -> tuple[DatatypeSortRef, list[Any]]:
    sort = DatatypeSortRef(_sorts.datatypes({name: [(value, []) for value in values]})[0])
    return sort, [sort.constructor(index)() for index in range(sort.num_constructors())]


def TupleSort(
    name: str, sorts: Iterable[SortRef], ctx: Context | None = None
) -> tuple[DatatypeSortRef, FuncDeclRef, list[FuncDeclRef]]:
    datatype, fields = Datatype(name), [(f"{name}_project{index}", sort) for index, sort in enumerate(sorts)]
    datatype.declare(name, *fields)
    made = datatype.create()
    return made, made.constructor(0), [made.accessor(0, index) for index in range(len(fields))]


def BitVecSort(width: int, ctx: Context | None = None) -> SortRef:
    return _sorts.bit_vectors(width)._sort()


def _bit_sort(width: int | SortRef) -> SortRef:
    return width if isinstance(width, SortRef) else BitVecSort(width)


def BitVec(name: str, width: int | SortRef, ctx: Context | None = None) -> BitVecRef:
    made: BitVecRef = Const(name, _bit_sort(width))
    return made


def BitVecs(names: str | Iterable[str], width: int | SortRef, ctx: Context | None = None) -> list[BitVecRef]:
    return Consts(names, _bit_sort(width))


def BitVecVal(value: int, width: int | SortRef, ctx: Context | None = None) -> BitVecRef:
    return _vector(cast(_bit_sort(width)._kind, int(value)))


def _vector(value: object) -> BitVecRef:
    if not isinstance(value, BitVecRef):
        raise Error(f"{value} is not a bit-vector")
    return value


def _on_vectors(op: str, is_test: bool = False) -> Any:
    def apply(left: BitVecRef | int, right: BitVecRef | int) -> Any:
        operands = common(left, right)
        return make(BoolRef if is_test else type(_vector(operands[0])), op, *map(_vector, operands))

    return apply


ULT, ULE, UGT, UGE = (_on_vectors(op, is_test=True) for op in ("bvult", "bvule", "bvugt", "bvuge"))
UDiv, URem, SRem, LShR = (_on_vectors(op) for op in ("bvudiv", "bvurem", "bvsrem", "bvlshr"))


def ZeroExt(count: int, vector: BitVecRef) -> BitVecRef:
    return make(_sorts.bit_vectors(_vector(vector).size() + count), f"(_ zero_extend {count})", vector)


def SignExt(count: int, vector: BitVecRef) -> BitVecRef:
    return make(_sorts.bit_vectors(_vector(vector).size() + count), f"(_ sign_extend {count})", vector)


def RotateLeft(vector: BitVecRef, count: int) -> BitVecRef:
    return make(type(_vector(vector)), f"(_ rotate_left {count % vector.size()})", vector)


def RotateRight(vector: BitVecRef, count: int) -> BitVecRef:
    return RotateLeft(vector, -count)


def BV2Int(vector: BitVecRef, is_signed: bool = False) -> ArithRef:
    return make(ArithRef, "sbv_to_int" if is_signed else "bv2nat", _vector(vector))


def Int2BV(number: IntLike, width: int) -> BitVecRef:
    return make(_sorts.bit_vectors(width), f"(_ int2bv {width})", cast(ArithRef, number))


def RealSort(ctx: Context | None = None) -> SortRef:
    return RealRef._sort()


def Real(name: str, ctx: Context | None = None) -> RealRef:
    return cast(RealRef, Const(name, RealSort()))


def Reals(names: str | Iterable[str], ctx: Context | None = None) -> list[RealRef]:
    return Consts(names, RealSort())


def FreshReal(prefix: str = "b", ctx: Context | None = None) -> RealRef:
    return cast(RealRef, FreshConst(RealSort(), prefix))


def RealVal(value: int | float | str | Fraction, ctx: Context | None = None) -> RealRef:
    return cast(RealRef, _sorts.fraction(value))


def Q(numerator: int, denominator: int, ctx: Context | None = None) -> RealRef:
    return RealVal(f"{numerator}/{denominator}" if denominator > 0 else f"{-numerator}/{-denominator}")


RatVal = Q


def ToReal(number: IntLike) -> RealRef:
    return cast(RealRef, number)


def ToInt(real: RealRef) -> ArithRef:
    return make(ArithRef, "to_int", cast(RealRef, real))


def IsInt(real: RealRef) -> BoolRef:
    return make(BoolRef, "is_int", cast(RealRef, real))


def IntVector(prefix: str, size: int, ctx: Context | None = None) -> list[ArithRef]:
    return [Int(f"{prefix}__{index}") for index in range(size)]


def BoolVector(prefix: str, size: int, ctx: Context | None = None) -> list[BoolRef]:
    return [Bool(f"{prefix}__{index}") for index in range(size)]


def RealVector(prefix: str, size: int, ctx: Context | None = None) -> list[RealRef]:
    return [Real(f"{prefix}__{index}") for index in range(size)]


def _weighed(pairs: Iterable[tuple[BoolLike, int]]) -> ArithRef:
    return Sum([If(formula, weight, 0) for formula, weight in pairs])


def AtMost(*formulas_and_bound: Any) -> BoolRef:
    *formulas, bound = spread(formulas_and_bound)
    return PbLe([(formula, 1) for formula in formulas], bound)


def AtLeast(*formulas_and_bound: Any) -> BoolRef:
    *formulas, bound = spread(formulas_and_bound)
    return PbGe([(formula, 1) for formula in formulas], bound)


def PbLe(pairs: Iterable[tuple[BoolLike, int]], bound: int) -> BoolRef:
    return _weighed(pairs) <= bound


def PbGe(pairs: Iterable[tuple[BoolLike, int]], bound: int) -> BoolRef:
    return _weighed(pairs) >= bound


def PbEq(pairs: Iterable[tuple[BoolLike, int]], bound: int, ctx: Context | None = None) -> BoolRef:
    return _weighed(pairs) == bound


def CharSort(ctx: Context | None = None) -> SortRef:
    return CharRef._sort()


def CharVal(value: str | int, ctx: Context | None = None) -> CharRef:
    return _sorts.character(ord(value) if isinstance(value, str) else value)


def CharToInt(character: CharRef | str, ctx: Context | None = None) -> ArithRef:
    return (CharVal(character) if isinstance(character, str) else cast(CharRef, character)).to_int()


def CharIsDigit(character: CharRef | str, ctx: Context | None = None) -> BoolRef:
    return (CharVal(character) if isinstance(character, str) else cast(CharRef, character)).is_digit()


def SeqSort(element: SortRef) -> SortRef:
    return _sorts.sequences(element._kind)._sort()


def Unit(element: object) -> SeqRef:
    """The sequence of one element. For a character it is a string."""
    return make(_sorts.sequences(lift(element)._own_kind()), "seq.unit", lift(element))


def is_real(value: object) -> bool:
    return isinstance(value, RealRef)


def is_bv(value: object) -> bool:
    return isinstance(value, BitVecRef)


def is_array(value: object) -> bool:
    return isinstance(value, ArrayRef)


def is_quantifier(value: object) -> bool:
    return isinstance(value, QuantifierRef)
