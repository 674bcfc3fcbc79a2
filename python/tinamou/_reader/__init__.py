"""Reads a Python function into expressions over its parameters, without calling it."""

from __future__ import annotations

import ast
import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._errors import Error, UnsupportedError
from .._expr import BoolLike, ExprRef, Graph, Node, SeqRef, StrLike, make, variable
from .formatting import field
from .interpreter import Interpreter
from .paths import Fork, Tree
from .values import Gap, Match, Raised, Refusal, choice, described, formula, is_text, is_truth, text, truth

_COULD_BE_A_STRING = re.compile(r"str|Str|Text|Any|object")


@dataclass
class Reading:
    """A function as nodes, of which the first are its parameters. `crates/python/src/check.rs` takes it."""

    name: str
    parameters: list[str]
    nodes: list[Node]
    labels: dict[int, tuple[int, str]]
    output: int
    returns: int
    is_string: int
    is_predicate: bool
    """It returns a truth value or a match, and its output is taken to be the input that it accepts."""


def inputs_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The parameters that have no default."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        raise Error(f"{name_of(function)} does not tell its parameters") from None
    return [
        it
        for it in parameters
        if it.default is it.empty and it.kind not in (it.VAR_POSITIONAL, it.VAR_KEYWORD)
    ]


def arguments(function: Callable[..., Any], values: list[Any]) -> tuple[list[Any], dict[str, Any]]:
    """The arguments and the keywords that give these values to the inputs."""
    pairs = list(zip(inputs_of(function), values, strict=True))
    keywords = {it.name: value for it, value in pairs if it.kind is it.KEYWORD_ONLY}
    return [value for it, value in pairs if it.name not in keywords], keywords


def name_of(function: Any) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__))


def read(function: Callable[..., Any], *, any_result: bool = False) -> Reading:
    """With `any_result`, what is no string counts by its `repr`. Without, `None` is no output."""
    try:
        return _read(function, any_result)
    except (Refusal, RecursionError) as error:
        cause = error if isinstance(error, Refusal) else "code that is nested this deep"
        code = getattr(inspect.unwrap(function), "__code__", None)
        place = (code.co_filename, code.co_firstlineno) if code else (name_of(function), 1)
        raise UnsupportedError(f"{cause} is not supported", *place) from None


def _read(function: Callable[..., Any], any_result: bool) -> Reading:
    parameters = inputs_of(function)
    if not parameters:
        raise Error(f"{name_of(function)} has no parameter without a default, and so no input")
    for it in parameters:
        if it.annotation is not it.empty and not _COULD_BE_A_STRING.search(str(it.annotation)):
            raise Refusal(f"the parameter {it.name}, which is no string and has no default,")
    inputs = [variable(SeqRef, it.name) for it in parameters]
    interpreter = Interpreter()
    tree = interpreter.paths.explore(lambda: interpreter.call(function, *arguments(function, inputs)))

    outcomes = _outcomes(tree)
    is_predicate = not any_result and not any(map(is_text, outcomes)) and any(map(_is_verdict, outcomes))
    if is_predicate and len(inputs) > 1:
        raise Refusal("a test of several inputs, which has no output,")

    def output(outcome: Any) -> StrLike | None:
        if is_text(outcome):
            return text(outcome)
        if isinstance(outcome, Raised | Gap) or (outcome is None and not any_result):
            return None
        if is_predicate and _is_verdict(outcome):
            return inputs[0]
        if any_result and isinstance(outcome, Match):
            return choice(formula(outcome.found), "True", "None")  # type: ignore[no-any-return]
        if any_result and (outcome is None or is_truth(outcome)):
            return field(outcome)
        raise Refusal(f"{described(outcome)} as the result")

    def returns(outcome: Any) -> BoolLike:
        if is_predicate and _is_verdict(outcome):
            return truth(outcome)
        return isinstance(outcome, Gap) or output(outcome) is not None

    result = text(_folded(tree, output) if any(output(it) is not None for it in outcomes) else "")
    for gap in (outcome for outcome in outcomes if isinstance(outcome, Gap)):
        reached = formula(_folded(tree, functools.partial(lambda one, other: one is other, gap)))
        result = make(SeqRef, "py.unknown", reached, result, payload=(gap.cause, gap.line))
    is_string = _folded(tree, lambda it: not any_result or is_text(it) or isinstance(it, Gap | Raised))
    graph = Graph(inputs)
    roots = [graph.add(expr) for expr in (result, formula(_folded(tree, returns)), formula(is_string))]
    labels = {
        index: (interpreter.labels[expr].lineno, _code(expr, interpreter.labels[expr]))
        for index, expr in enumerate(graph.exprs)
        if expr in interpreter.labels
    }
    names = [it.name for it in parameters]
    return Reading(name_of(function), names, graph.nodes, labels, roots[0], roots[1], roots[2], is_predicate)


def _is_verdict(outcome: Any) -> bool:
    return is_truth(outcome) or isinstance(outcome, Match)


def _outcomes(tree: Tree) -> list[Any]:
    return _outcomes(tree.then) + _outcomes(tree.otherwise) if isinstance(tree, Fork) else [tree.outcome]


def _folded(tree: Tree, value_of: Callable[[Any], Any]) -> Any:
    """One value for all paths. Where `value_of` gives `None`, any will do."""
    if not isinstance(tree, Fork):
        return value_of(tree.outcome)
    then, otherwise = _folded(tree.then, value_of), _folded(tree.otherwise, value_of)
    return otherwise if then is None else then if otherwise is None else choice(tree.test, then, otherwise)


def _code(expr: ExprRef, node: ast.expr) -> str:
    """The page's notation says more than `s.replace(old, new)`, but has no words for Python's operators."""
    if not expr._op.startswith("py."):
        return ""
    match node:
        case ast.Call(ast.Attribute(ast.Call() as earlier)):
            return ast.unparse(node).replace(ast.unparse(earlier), "(...)", 1)
    return ast.unparse(node)
