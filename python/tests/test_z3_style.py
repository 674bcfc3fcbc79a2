"""The interface that has z3's names."""

import copy
import pickle
import re

import pytest

import tinamou
from tinamou import *  # noqa: F403

# ruff: noqa: F405
x, y, z = Strings("x y z")
n = Int("n")


def solved(*formulas):
    solver = Solver()
    solver.add(*formulas)
    assert solver.check() == sat
    return solver.model()


def test_a_model_has_values_and_evaluates():
    model = solved(Concat(x, "-", y) == "ab-c", Length(x) == n + 3)
    assert (model[x].as_string(), model[n].as_long(), model[z]) == ("ab", -1, None)
    assert {name.name(): model[name].py_value() for name in model} == {"x": "ab", "y": "c", "n": -1}
    assert repr(model) == '[x = "ab", y = "c", n = -1]'
    assert model.eval(x + z).eq(StringVal("ab") + z)
    assert model.eval(x + z, model_completion=True).as_string() == "ab"
    assert is_true(model.evaluate(x < y)) and model.eval(x < y)


def test_push_pop_and_assumptions():
    solver = Solver()
    solver += InRe(x, Plus(Range("a", "c")))
    solver.push()
    solver.add([Contains(x, "d")])
    assert (solver.check(), solver.num_scopes()) == (unsat, 1)
    with pytest.raises(Z3Exception, match="no model"):
        solver.model()
    solver.pop()
    with solver:
        solver.add(x == "cab")
        assert solver.check() == sat
    assert solver.check(PrefixOf("b", x), y == "", PrefixOf("c", x)) == unsat
    assert repr(solver.unsat_core()) == '[PrefixOf("b", x), PrefixOf("c", x)]'
    solver.assert_and_track(x == "", "empty")
    assert (solver.check(), repr(solver.unsat_core())) == (unsat, "[empty]")
    solver.reset()
    assert (solver.check(), solver.assertions()) == (sat, [])
    with pytest.raises(Error, match="cannot pop"):
        solver.pop()


@pytest.mark.parametrize(
    ("expr", "value"),
    [
        (SubString("abcd", 1, 2), "bc"),
        (StringVal("ab")[1], "b"),
        (StringVal("\\u{41}\\u0042\\"), "AB\\"),
        (IndexOf("abab", "b", 2), 3),
        (LastIndexOf("abab", "ab"), 2),
        (LastIndexOf("abab", "c"), -1),
        (Replace("aa", "a", "b"), "ba"),
        (ReplaceAll("aa", "a", "b"), "bb"),
        (Replace("baab", Plus(Re("a")), "X"), "bXb"),
        (ReplaceAll("baac", Star(Re("a")), "X"), "XbXcX"),
        (ReplaceAll("baac", re.compile("a*"), "X"), "XbXXcX"),
        (ReplaceAll("ab", re.compile("a|ab"), r"\1"), r"\1b"),
        (Concat(IntToStr(StrToInt("07") * 2 - 1), StrFromCode(StrToCode("a") + 1)), "13b"),
        (IntVal(-7) / 2 + IntVal(-7) % 2 + Abs(-1) + Product(2, 3), 4),
        (-IntVal(10**5000) + 1, 1 - 10**5000),
        (Sum([If(True, 1, 0), BoolVal(True)]), 2),
        (And(Or(), Implies(False, False)) | Xor(True, Distinct(1, 2)), False),
        (SuffixOf("b", "ab") & (StringVal("b") > "a"), True),
        (InRe("aaa", Loop(Re("a"), 2)) & ~InRe("aaa", Loop(Re("a"), 1, 2)), True),
        (InRe("b", Diff(AllChar(ReSort(StringSort())), Re("a") + Empty(ReSort()))), True),
        (InRe("", Intersect(Full(), Option(Re("a")), Complement(Union(Re("a"), Re("b"))))), True),
        (InRe("a1", Concat(Re("a"), re.compile(r"\d"))) & InRe("a", re.compile("^a$")), True),
        (substitute(x + y, (x, "a"), (y, StringVal("b"))), "ab"),
    ],
    ids=lambda _: "",
)
def test_the_value_of_each_function(expr, value):
    assert simplify(expr).py_value() == value


def test_replace_all_takes_a_regex_and_a_variable_replacement():
    for digits in (Plus(Range("0", "9")), re.compile("[0-9]+")):
        model = solved(ReplaceAll(x, digits, y) == "a<>b<>", InRe(x, re.compile(r"a\d\d+b\d", re.ASCII)))
        assert model[y].as_string() == "<>"


def test_optimize_finds_the_best_model():
    optimizer = Optimize()
    optimizer.add(Contains(ReplaceAll(x, "ab", ""), "ab"), n < Length(x))
    shortest, greatest = optimizer.minimize(Length(x)), optimizer.maximize(n)
    assert optimizer.check() == sat
    assert (shortest.value().as_long(), greatest.value().as_long()) == (4, 3)
    assert tinamou.solve(optimizer.to_smt2()).model == {"x": "aabb", "n": 3}


def test_values_keep_every_character():
    assert solved(x == "\0é\ud83d\ude00😀")[x].as_string() == "\0é\ud83d\ude00😀"
    model = solved(x == Concat("\\", "u{41}"))
    assert model.eval(Length(x)).as_long() == 6


def test_the_script_of_a_solver_has_the_same_answer():
    shared = Concat(Concat(String("two words"), '"\\'), "u")
    solver = Solver()
    solver.add(x == shared + shared, InRe(x, Loop(Re(re.compile("[^a]")), 8, 8)), n == -Length(x))
    model = tinamou.solve(solver.to_smt2()).model
    assert (model["x"], model["n"]) == ((model["two words"] + '"\\u') * 2, -8)
    with pytest.raises(Error, match="no name"):
        ReplaceAll(x, re.compile("a"), y).sexpr()


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: x + n, "expected the sort String"),
        (lambda: InRe(x, "a"), "expected the sort RegLan"),
        (lambda: Solver().add(x), "expected the sort Bool"),
        (lambda: bool(n < 1), "no truth value"),
        (lambda: x.as_string(), "not a string constant"),
        (lambda: StringVal("\U00030000"), "above U\\+2FFFF"),
        (lambda: IntVal(1) + None, "not a string, an integer"),
        (lambda: solved(InRe(x, Star(re.compile("^a")))), "anchor"),
        (lambda: solved(InRe(x, re.compile(r"(a)\1"))), "backreference"),
    ],
)
def test_misuse_is_an_error(misuse, message):
    with pytest.raises(Error, match=message):
        misuse()


def test_a_deep_expression_needs_no_recursion():
    deep = x
    for _ in range(20_000):
        deep = deep + "a"
    assert pickle.loads(pickle.dumps(deep)) is deep
    assert deep.sexpr().count("(") == 20_000 and len(repr(deep)) < 3000
    assert solved(x == "b", y == deep)[y].as_string() == "b" + "a" * 20_000


def test_a_copy_of_a_solver_is_independent():
    solver = Solver()
    solver.add(x == "a")
    twin = copy.deepcopy(solver)
    twin.add(x == "b")
    assert (solver.check(), twin.check()) == (sat, unsat)


def test_solve_and_prove_print_as_in_z3(capsys):
    solve(x == "a", y == x)
    solve(x != x)
    prove(Length(x + y) >= Length(x))
    prove(x != "b")
    assert capsys.readouterr().out == '[x = "a", y = "a"]\nno solution\nproved\ncounterexample\n[x = "b"]\n'
