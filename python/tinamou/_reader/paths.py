"""Follows every path through a piece of code, by running it once for each.

A run asks `decide` wherever the input matters, and is repeated with each answer. Pieces nest, and
the paths of an inner piece are merged where their results can be, so tests in a row do not multiply.
A piece can be run again only if it changes nothing older than itself: `change` sees to that.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .._expr import BoolLike, BoolRef, ExprRef, Graph, cast
from .values import Gap, Match, Raised, Refusal, choice, is_number, is_text, is_truth

_MOST_PATHS = 256
_T = TypeVar("_T")
Variables = dict[str, Any]


@dataclass
class _Run:
    script: list[bool]
    """The answers to the first tests. Later ones are answered with `True`."""
    tests: list[BoolRef] = field(default_factory=list)
    answers: dict[int, bool] = field(default_factory=dict)
    made: dict[int, Any] = field(default_factory=dict)


@dataclass
class Leaf:
    outcome: Any
    """A value, or the `Raised` or the `Gap` that has ended the path."""
    variables: Variables
    made: dict[int, Any]


@dataclass
class Fork:
    test: BoolRef
    then: Tree
    otherwise: Tree


Tree = Leaf | Fork


class _ChangesOlder(Exception):
    pass


class _Unmergeable(Exception):
    pass


class Paths:
    def __init__(self) -> None:
        self._runs: list[_Run] = []
        self.stand_ins: set[ExprRef] = set()
        """Variables that stand for many values on one path, so that no decision may depend on them."""

    def decide(self, test: BoolLike) -> bool:
        """Whether the test holds on the path that is being followed."""
        if isinstance(test, bool):
            return test
        if test._op == "not":
            return not self.decide(cast(BoolRef, test._args[0]))
        for run in self._runs:
            if id(test) in run.answers:
                return run.answers[id(test)]
        if self.stand_ins and not self.stand_ins.isdisjoint(Graph([test]).exprs):
            raise Refusal("a callback that tests a match, where the pattern matches too many words,")
        run = self._runs[-1]
        answer = run.answers[id(test)] = len(run.tests) >= len(run.script) or run.script[len(run.tests)]
        run.tests.append(test)
        return answer

    def decisions(self) -> int:
        """How many this run has taken."""
        return len(self._runs[-1].tests)

    def new(self, container: _T) -> _T:
        """Notes a container that this run has made, and so may change."""
        self._runs[-1].made[id(container)] = container
        return container

    def change(self, container: Any) -> None:
        """Must be called before a container is changed."""
        if id(container) in self._runs[-1].made:
            return
        if any(id(container) in run.made for run in self._runs):
            raise _ChangesOlder
        raise Refusal(f"a change to a {type(container).__name__} that outlives the call")

    def explore(self, piece: Callable[[], Any]) -> Tree:
        """All paths through a piece that must change nothing older."""
        try:
            return self._tree(piece, {})
        except _ChangesOlder:
            raise Refusal("a callback that changes a container") from None

    def merged(self, piece: Callable[[], Any], variables: Variables) -> Any:
        """The result of a piece that may assign `variables`, with as few decisions as can be."""
        try:
            tree = self._tree(piece, variables)
        except _ChangesOlder:
            return piece()
        tree = _merged(tree)
        while isinstance(tree, Fork):
            tree = tree.then if self.decide(tree.test) else tree.otherwise
        variables.update(tree.variables)
        self._runs[-1].made.update(tree.made)
        if isinstance(tree.outcome, Raised | Gap):
            raise tree.outcome
        return tree.outcome

    def _tree(self, piece: Callable[[], Any], variables: Variables) -> Tree:
        before, count = dict(variables), 0

        def subtree(script: list[bool]) -> Tree:
            nonlocal count
            count += 1
            if count > _MOST_PATHS:
                raise Refusal(f"code with more than {_MOST_PATHS} paths")
            run = _Run(script)
            self._runs.append(run)
            try:
                outcome = piece()
            except (Raised, Gap) as ending:
                outcome = ending
            finally:
                self._runs.pop()
                after = dict(variables)
                variables.clear()
                variables.update(before)
            tree: Tree = Leaf(outcome, after, run.made)
            for depth in reversed(range(len(script), len(run.tests))):
                tree = Fork(
                    run.tests[depth], tree, subtree(script + [True] * (depth - len(script)) + [False])
                )
            return tree

        return subtree([])


def _merged(tree: Tree) -> Tree:
    if isinstance(tree, Leaf):
        return tree
    test, then, otherwise = tree.test, _merged(tree.then), _merged(tree.otherwise)
    if (
        isinstance(then, Fork)
        or isinstance(otherwise, Fork)
        or then.variables.keys() != otherwise.variables.keys()
    ):
        return Fork(test, then, otherwise)
    try:
        variables = {
            name: _one(test, value, otherwise.variables[name]) for name, value in then.variables.items()
        }
        return Leaf(_one(test, then.outcome, otherwise.outcome), variables, {})
    except _Unmergeable:
        return Fork(test, then, otherwise)


def _one(test: BoolRef, then: Any, otherwise: Any) -> Any:
    """Two different constants stay apart, as they may yet be used as patterns or as indices."""
    if then is otherwise or (type(then) is type(otherwise) in (str, int) and then == otherwise):
        return then
    if isinstance(then, Match) and isinstance(otherwise, Match) and then.found is otherwise.found is not True:
        return then
    varies = isinstance(then, ExprRef) or isinstance(otherwise, ExprRef)
    for kind in (is_truth, is_text, is_number) if varies else (is_truth,):
        if kind(then) and kind(otherwise):
            return choice(test, then, otherwise)
    raise _Unmergeable
