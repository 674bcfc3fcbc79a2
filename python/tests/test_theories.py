"""The other theories, under z3's names."""

import copy
import pickle
from fractions import Fraction

import pytest

from tinamou import *  # noqa: F403

# ruff: noqa: F405
x, y = Strings("x y")
n, k = Ints("n k")


def checked(*formulas):
    solver = Solver()
    solver.add(*formulas)
    return solver.check()


def solved(*formulas):
    solver = Solver()
    solver.add(*formulas)
    assert solver.check() == sat
    return solver.model()


def lists():
    declared = Datatype("Words")
    declared.declare("nil")
    declared.declare("cons", ("first", StringSort()), ("rest", declared))
    return declared.create()


def test_functions():
    header = Function("header", StringSort(), IntSort())
    assert checked(header(x) != header("a"), x + "b" == "ab") == unsat
    model = solved(header("a") == 1, header(x) == 2, x == "b")
    assert [model.eval(header(word)).as_long() for word in "ab"] == [1, 2]
    assert repr(model[header]) == '["b" -> 2, else -> 1]'
    assert repr(model.eval(header(y) + 1)) == "header(y) + 1"


def test_declared_sorts_and_quantifiers():
    people = DeclareSort("People")
    name, (a, b, c) = Function("name", people, StringSort()), Consts("a b c", people)
    unique = ForAll([a, b], Implies(name(a) == name(b), a == b), patterns=[MultiPattern(name(a), name(b))])
    assert checked(unique, a != c, name(a) == name(c)) == unsat
    model = solved(unique, a != c)
    assert not model[a].eq(model[c]) and is_true(model.eval(name(a) != name(c)))
    assert solved(Exists(y, x == y + y), Length(x) == 2, y == "other")[y].as_string() == "other"
    assert (unique.is_forall(), unique.num_vars(), unique.var_name(1)) == (True, 2, "b")


def test_a_substitution_leaves_bound_variables_alone():
    above = Exists(n, And(n > k, n < 2))
    assert checked(substitute(above, (n, IntVal(5)), (k, n)), n == 0) == sat


def test_datatypes_and_recursion():
    words = lists()
    join, items = RecFunction("join", words, StringSort()), Const("items", words)
    body = If(words.is_nil(items), "", Concat(words.first(items), "/", join(words.rest(items))))
    RecAddDefinition(join, [items], body)
    model = solved(join(items) == "usr/lib/", words.is_cons(words.rest(items)))
    assert model[items].eq(words.cons("usr", words.cons("lib", words.nil)))
    colours, (red, green) = EnumSort("Colour", ["red", "green"])
    assert solved(Const("c", colours) != red)[Const("c", colours)].eq(green)


def test_a_function_that_walks_a_string():
    drop = RecFunction("drop", StringSort(), StringSort())
    rest = drop(SubString(y, 1, Length(y)))
    RecAddDefinition(drop, y, If(y == "", "", Concat(If(y.at(0) == "<", "", y.at(0)), rest)))
    assert checked(Contains(drop(x), "<")) == unsat


def test_arrays():
    table = Array("table", StringSort(), IntSort())
    assert checked(Store(table, x, 1)[y] != 1, x == y) == unsat
    model = solved(table == Store(K(StringSort(), 0), "k", 7), Select(table, x) > 0)
    assert model[x].as_string() == "k" and model.eval(model[table]["k"]).as_long() == 7


def test_bit_vectors():
    byte = BitVec("byte", 8)
    model = solved(byte < 0, UGT(byte, 0xFD), byte & 1 == 0, Length(x) == BV2Int(Extract(2, 0, byte)))
    assert (model[byte].as_long(), model[byte].as_signed_long(), len(model[x].as_string())) == (254, -2, 6)
    assert simplify(Concat(BitVecVal(1, 4), LShR(BitVecVal(-1, 4), 1)) - 1).as_long() == 0x16


def test_reals():
    weight = Real("weight")
    model = solved(3 * weight == Length(x), weight > 0.25, weight < Q(1, 2))
    assert model[weight].as_fraction() == Fraction(1, 3)
    assert simplify(ToInt(RealVal("-3/2") / 2)).as_long() == -1


def test_sequences_and_characters():
    words = Const("words", SeqSort(StringSort()))
    model = solved(words == Concat(Unit(x), Unit(StringVal("-v"))), PrefixOf("g", words[0]), Length(x) == 1)
    assert repr(model[words]) == 'Concat(Unit("g"), Unit("-v"))'
    assert solved(x == Unit(CharVal("a")), n == CharVal(98).to_int())[n].as_long() == 98


def test_counting():
    flags, numbers = BoolVector("flag", 3), IntVector("number", 2)
    assert checked(AtMost(*flags, 1), AtLeast(*flags, 2)) == unsat
    model = solved(PbEq(list(zip(flags, [1, 2, 4], strict=True)), 5), Sum(numbers) == 1)
    assert [is_true(model[flag]) for flag in flags] == [True, False, True]


def test_cores_objectives_and_results():
    context = Context()
    byte, solver = BitVec("byte", 8, ctx=context), Optimize(ctx=context)
    solver.assert_and_track(UGT(byte, 9), "large")
    solver.assert_and_track(String("x", ctx=context) == "a", "idle")
    least = solver.minimize(BV2Int(byte))
    assert (solver.check().r, least.value().as_long()) == (1, 10)
    assert solver.check(ULT(byte, 3)).r == -1
    assert repr(solver.unsat_core()[0]) == "large" and len(solver.unsat_core()) == 2
    assert solver.statistics().num_checks == 2 and "time" in dict(solver.statistics())


def test_scripts_become_assertions():
    solver = Solver()
    solver.from_string("""(declare-const x String) (declare-datatype Box ((box (inner (_ BitVec 4)))))
        (declare-fun f (Int) Box) (define-fun twice ((s String)) String (str.++ s s))
        (assert (let ((d (twice x))) (! (= d "a\\u{62}ab") :named first)))
        (assert (forall ((i Int)) (= (f i) (box ((_ int2bv 4) (+ i (str.len x)))))))
        (assert (str.in_re x ((_ re.loop 1 2) re.allchar))) (check-sat) (get-model)""")
    assert solver.check() == sat and solver.model()[x].as_string() == "ab"
    again = Solver()
    again.from_string(solver.to_smt2())
    assert again.check(x != "ab") == unsat
    assert parse_smt2_string("(assert (< a 1.5))", decls={"a": Real("b")})[0].eq(Real("b") < 1.5)
    with pytest.raises(Z3Exception, match="line 2 column 9: unknown constant y"):
        parse_smt2_string("\n(assert y)")


def test_expressions_can_be_copied():
    words = lists()
    formula = words.first(Const("items", words)) == IntToStr(BV2Int(BitVec("byte", 8)))
    assert pickle.loads(pickle.dumps(formula)).eq(formula) and copy.deepcopy(formula).eq(formula)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: BitVec("a", 8) + BitVec("b", 4),
        lambda: Function("f", IntSort(), IntSort())("a"),
        lambda: Array("a", IntSort(), IntSort())[x],
        lambda: Real("r") % 2,
        lambda: ForAll(n + 1, n > 0),
        lambda: Datatype("Empty").create(),
    ],
)
def test_misuse_is_an_error(misuse):
    with pytest.raises(Z3Exception):
        misuse()
