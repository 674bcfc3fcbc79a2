"""pySMT, a real client, drives the command down a pipe as it would drive z3 or cvc5."""

import os
from pathlib import Path

import pytest
from pysmt import shortcuts as smt
from pysmt.logics import QF_SLIA
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.typing import INT, STRING

COMMAND = os.environ.get("TINAMOU", str(Path(__file__).parent.parent / "target/debug/tinamou"))
TEXT, NUMBER = smt.Symbol("the text", STRING), smt.Symbol("number", INT)


@pytest.fixture(params=["-in -smt2", "--lang=smt2 --incremental --produce-models --strings-exp"])
def solver(request):
    with SmtLibSolver([COMMAND, *request.param.split()], smt.get_env(), QF_SLIA) as started:
        yield started


def test_levels_and_values(solver):
    solver.add_assertion(smt.Equals(smt.StrConcat(TEXT, smt.String('"')), smt.String('id42"')))
    solver.push()
    solver.add_assertion(smt.StrContains(TEXT, smt.String("<")))
    assert not solver.solve()
    solver.pop()
    digits = smt.StrSubstr(TEXT, smt.Int(2), smt.Int(2))
    solver.add_assertion(smt.Equals(NUMBER, smt.Minus(smt.Int(0), smt.StrToInt(digits))))
    assert solver.solve()
    assert solver.get_py_value(TEXT) == "id42"
    assert solver.get_py_value(NUMBER) == -42


def test_a_model_satisfies_the_formula(solver):
    stripped = smt.StrReplace(TEXT, smt.String("ab"), smt.String(""))
    formula = smt.And(smt.StrContains(stripped, smt.String("ab")), smt.Equals(smt.StrLength(TEXT), NUMBER))
    solver.add_assertion(formula)
    assert solver.solve()
    assert solver.get_model().get_value(formula).is_true()


def test_validity_and_reset(solver):
    solver.add_assertion(smt.LT(smt.StrLength(TEXT), smt.Int(1)))
    assert solver.is_valid(smt.Equals(TEXT, smt.String("")))
    solver.reset_assertions()
    assert not solver.is_valid(smt.Equals(TEXT, smt.String("")))
