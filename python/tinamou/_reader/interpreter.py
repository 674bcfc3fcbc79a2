"""Runs the statements and the calls of a function on one path."""

from __future__ import annotations

import ast
import enum
import functools
import importlib
import inspect
import itertools
import types
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .._expr import SeqRef
from . import letters, operators
from .expressions import Expressions
from .functions import Closure, Scope, closure_of
from .values import COLLECTIONS, Method, Raised, Refusal, computed, described, fixed, is_plain, text

_DEEPEST_CALL = 16
_CACHE = type(functools.cache(len))


class _Jump(enum.Enum):
    BREAK = enum.auto()
    CONTINUE = enum.auto()


@dataclass(eq=False)
class _Return:
    value: Any


_Exit = _Jump | _Return | None


class Interpreter(Expressions):
    def __init__(self) -> None:
        super().__init__()
        self._closures: dict[types.FunctionType, Closure] = {}
        self._depth = 0
        self._handled: list[Raised] = []

    def call(self, function: Any, args: list[Any], keywords: dict[str, Any]) -> Any:
        if self.library.knows(function):
            return self.library.function(function, args, keywords)
        match function:
            case Closure():
                return self.paths.merged(lambda: self._run(function, args, keywords), {})
            case Method(receiver, name):
                return self.library.method(receiver, name, args, keywords)
            case types.FunctionType():
                if function not in self._closures:
                    self._closures[function] = closure_of(function)
                return self.call(self._closures[function], args, keywords)
            case types.MethodType():
                return self.call(function.__func__, [function.__self__, *args], keywords)
            case types.BuiltinMethodType(__self__=receiver) if receiver is not None and (
                type(receiver) in COLLECTIONS or is_plain(receiver)
            ):
                return self.library.method(receiver, function.__name__, args, keywords)
            case types.MethodDescriptorType() if args and function.__objclass__ is str:
                return self.library.method(args[0], function.__name__, args[1:], keywords)
            case functools.partial():
                return self.call(function.func, [*function.args, *args], function.keywords | keywords)
        if isinstance(function, _CACHE):
            return self.call(function.__wrapped__, args, keywords)
        if isinstance(method := inspect.getattr_static(type(function), "__call__", None), types.FunctionType):
            return self.call(method, [function, *args], keywords)
        raise Refusal(f"a call to {getattr(function, '__qualname__', None) or described(function)}")

    def _run(self, closure: Closure, args: list[Any], keywords: dict[str, Any]) -> Any:
        if self._depth >= _DEEPEST_CALL:
            raise Refusal(f"recursion, or calls nested more than {_DEEPEST_CALL} deep,")
        try:
            bound = closure.signature.bind(*args, **keywords)
        except TypeError as error:
            raise Refusal(f"a call with the wrong arguments ({error})") from None
        bound.apply_defaults()
        scope, body = closure.scope.inner(closure.definition), closure.definition.body
        scope.variables.update(bound.arguments)
        if rest := closure.definition.args.kwarg:
            self.paths.new(scope.variables[rest.arg])
        self._depth += 1
        try:
            ending = (
                _Return(self.value(body, scope)) if isinstance(body, ast.expr) else self._block(body, scope)
            )
        finally:
            self._depth -= 1
        return ending.value if isinstance(ending, _Return) else None

    def _block(self, statements: list[ast.stmt], scope: Scope) -> _Exit:
        for statement in statements:
            with self.at(statement, scope):
                if ending := self._statement(statement, scope):
                    return ending
        return None

    def _statement(self, node: ast.stmt, scope: Scope) -> _Exit:
        match node:
            case ast.Return(value):
                return _Return(value and self.value(value, scope))
            case ast.Expr(value):
                self.value(value, scope)
            case ast.Assign(targets, source):
                result = self.value(source, scope)
                for target in targets:
                    self.assign(target, result, scope)
            case ast.AnnAssign(target, _, ast.expr() as source):
                self.assign(target, self.value(source, scope), scope)
            case ast.AugAssign(ast.Name() as target, op, source):
                self._update(target, op, source, scope)
            case ast.If(test, then, otherwise):
                return self._branch(test, then, otherwise, scope)
            case ast.For() | ast.While():
                return self._loop(node, scope)
            case ast.Break():
                return _Jump.BREAK
            case ast.Continue():
                return _Jump.CONTINUE
            case ast.Raise(exception):
                raise self._raised(exception, scope)
            case ast.Assert(test):
                if __debug__ and not self.paths.decide(self.test(test, scope)):
                    raise Raised(AssertionError)
            case ast.Try(finalbody=[]):
                return self._try(node, scope)
            case ast.FunctionDef(name, decorator_list=[]):
                if any(isinstance(inner, ast.Yield | ast.YieldFrom) for inner in ast.walk(node)):
                    raise Refusal(f"the generator {name}")
                scope.variables[name] = self.closure(node, scope)
            case ast.Import(names):
                for alias in names:
                    whole, root = importlib.import_module(alias.name), alias.name.partition(".")[0]
                    scope.variables[alias.asname or root] = (
                        whole if alias.asname else importlib.import_module(root)
                    )
            case ast.ImportFrom(str(module), names, 0):
                imported = __import__(module, fromlist=[alias.name for alias in names])
                scope.variables.update({it.asname or it.name: getattr(imported, it.name) for it in names})
            case ast.Pass() | ast.AnnAssign():
                pass
            case _:
                raise Refusal(f"a statement of the kind {type(node).__name__}")
        return None

    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None:
        match target:
            case ast.Name(name):
                scope.variables[name] = value
            case ast.Tuple(targets) | ast.List(targets) if not any(
                isinstance(it, ast.Starred) for it in targets
            ):
                for inner, part in zip(
                    targets, operators.unpacked(self.paths, value, len(targets)), strict=True
                ):
                    self.assign(inner, part, scope)
            case ast.Subscript(owner, index) if not isinstance(index, ast.Slice):
                container, key = self.value(owner, scope), fixed(self.value(index, scope), object, "an index")
                if type(container) not in (list, dict):
                    raise Refusal(f"a change to {described(container)}")
                self.paths.change(container)
                computed(container.__setitem__, key, value)
            case _:
                raise Refusal(f"an assignment to {ast.unparse(target)}")

    def _update(self, target: ast.Name, op: ast.operator, source: ast.expr, scope: Scope) -> None:
        old = scope.look_up(target.id)
        if type(old) is list and isinstance(op, ast.Add):
            self.library.method(old, "extend", [self.value(source, scope)], {})
        elif type(old) in COLLECTIONS and type(old) not in (tuple, frozenset):
            raise Refusal(f"this change to {described(old)}")
        else:
            combined = ast.copy_location(ast.BinOp(target, op, source), target)
            self.assign(target, self.value(combined, scope), scope)

    def _branch(self, test: ast.expr, then: list[ast.stmt], otherwise: list[ast.stmt], scope: Scope) -> _Exit:
        holds = self.test(test, scope)

        def taken() -> _Exit:
            return self._block(then if self.paths.decide(holds) else otherwise, scope)

        return taken() if isinstance(holds, bool) else self.paths.merged(taken, scope.variables)

    def _loop(self, node: ast.For | ast.While, scope: Scope) -> _Exit:
        items: Iterable[Any] = itertools.count()
        if isinstance(node, ast.For):
            source = self.value(node.iter, scope)
            if isinstance(source, SeqRef):
                self._accumulate(node, source, scope)
                return None
            items = operators.elements(self.paths, source)
        for item in items:
            if isinstance(node, ast.For):
                self.assign(node.target, item, scope)
            elif not fixed(self.test(node.test, scope), bool, "the condition of a while loop"):
                break
            decisions = self.paths.decisions()
            ending = self._block(node.body, scope)
            if ending not in (None, _Jump.CONTINUE):
                return ending if isinstance(ending, _Return) else None
            if isinstance(node, ast.While) and self.paths.decisions() > decisions:
                raise Refusal("a while loop whose rounds depend on the input")
        return self._block(node.orelse, scope)

    def _accumulate(self, loop: ast.For, subject: SeqRef, scope: Scope) -> None:
        name, is_list, added = letters.accumulation(subject, loop, scope)
        if is_list:
            self.library.method(scope.look_up(name), "append", [added], {})
        else:
            scope.variables[name] = operators.binary(ast.Add(), text(scope.look_up(name)), added)

    def _raised(self, exception: ast.expr | None, scope: Scope) -> Raised:
        """Only the class of an exception matters, so its message is not read."""
        if exception is None and self._handled:
            return self._handled[-1]
        kind = exception and self.value(
            exception.func if isinstance(exception, ast.Call) else exception, scope
        )
        if not (isinstance(kind, type) and issubclass(kind, BaseException)):
            raise Refusal("a raise of something other than a class of exceptions")
        return Raised(kind)

    def _try(self, node: ast.Try, scope: Scope) -> _Exit:
        try:
            ending = self._block(node.body, scope)
        except Raised as raised:
            for handler in node.handlers:
                if not handler.type or computed(issubclass, raised.kind, self.value(handler.type, scope)):
                    if handler.name:
                        scope.variables[handler.name] = raised
                    self._handled.append(raised)
                    try:
                        return self._block(handler.body, scope)
                    finally:
                        self._handled.pop()
            raise
        return ending or self._block(node.orelse, scope)
