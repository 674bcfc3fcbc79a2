"""Evaluates the expressions of a function on one path."""

from __future__ import annotations

import abc
import ast
import contextlib
import inspect
import re
import types
from collections.abc import Iterator
from typing import Any

from .._errors import Error, UnsupportedError
from .._expr import BoolLike, ExprRef, SeqRef
from . import formatting, letters, operators
from .functions import Closure, Definition, Scope, signature
from .library import Library, eagerly
from .paths import Paths
from .values import (
    COLLECTIONS,
    MAPPINGS,
    SYMBOLIC,
    Gap,
    Match,
    Method,
    Refusal,
    computed,
    concat,
    described,
    fixed,
    is_plain,
    negation,
    truth,
)

_MOST_STEPS = 1_000_000
Comprehension = ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp


class Expressions(abc.ABC):
    def __init__(self) -> None:
        self.paths = Paths()
        self.library = Library(self.paths, self.call)
        self.labels: dict[ExprRef, ast.expr] = {}
        """Where each string was first computed."""
        self._steps = 0

    @abc.abstractmethod
    def call(self, function: Any, args: list[Any], keywords: dict[str, Any]) -> Any: ...

    @abc.abstractmethod
    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None: ...

    @contextlib.contextmanager
    def at(self, node: ast.expr | ast.stmt, scope: Scope) -> Iterator[None]:
        """Gives its line to whatever goes wrong in a node."""
        try:
            self._steps += 1
            if self._steps > _MOST_STEPS:
                raise Refusal(f"a function that takes more than {_MOST_STEPS:,} steps to read")
            yield
        except UnsupportedError:
            raise
        except Refusal as refusal:
            raise UnsupportedError(f"{refusal} is not supported", scope.filename, node.lineno) from None
        except Error as error:
            raise UnsupportedError(str(error), scope.filename, node.lineno) from None
        except Gap as gap:
            gap.line = gap.line or node.lineno
            raise

    def value(self, node: ast.expr, scope: Scope) -> Any:
        with self.at(node, scope):
            value = self._value(node, scope)
        if isinstance(value, SeqRef) and value._args:
            self.labels.setdefault(value, node)
        return value

    def test(self, node: ast.expr, scope: Scope) -> BoolLike:
        """The truth of an expression, with no decision that it can do without."""
        with self.at(node, scope):
            if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
                return negation(self.test(node.operand, scope))
            if not isinstance(node, ast.BoolOp):
                return truth(self.value(node, scope))
            quantifier = all if isinstance(node.op, ast.And) else any
            merged: BoolLike = self.paths.merged(
                lambda: quantifier(self.paths.decide(self.test(part, scope)) for part in node.values),
                scope.variables,
            )
            return merged

    def _value(self, node: ast.expr, scope: Scope) -> Any:
        paths = self.paths
        match node:
            case ast.Constant(constant):
                return constant
            case ast.Name(name):
                return scope.look_up(name)
            case ast.Attribute(owner, name):
                return _attribute(self.value(owner, scope), name)
            case ast.Call(function, args, keywords):
                pairs = [(it.arg and ast.Constant(it.arg, lineno=it.lineno), it.value) for it in keywords]
                return self.call(
                    self.value(function, scope), self._list(args, scope), self._dict(pairs, scope)
                )
            case ast.BinOp(left, op, right):
                return paths.new(operators.binary(op, self.value(left, scope), self.value(right, scope)))
            case ast.UnaryOp(ast.Not()):
                return self.test(node, scope)
            case ast.UnaryOp(op, operand):
                return operators.unary(op, self.value(operand, scope))
            case ast.Compare(left, [op], [right]):
                return operators.compare(op, self.value(left, scope), self.value(right, scope))
            case ast.Compare() | ast.BoolOp() | ast.IfExp():
                return paths.merged(lambda: self._lazily(node, scope), scope.variables)
            case ast.Subscript(owner, index):
                container, key = self.value(owner, scope), self.value(index, scope)
                if isinstance(container, Match):
                    return self.library.of_match(container, key)
                return operators.subscript(paths, container, key)
            case ast.Slice(lower, upper, step):
                return slice(*[bound and self.value(bound, scope) for bound in (lower, upper, step)])
            case ast.JoinedStr(parts):
                return concat(self._list(parts, scope))
            case ast.FormattedValue(inner, code, spec):
                conversion = chr(code) if code >= 0 else None
                return formatting.field(
                    self.value(inner, scope), conversion, self.value(spec, scope) if spec else ""
                )
            case ast.Tuple(items):
                return tuple(self._list(items, scope))
            case ast.List(items):
                return paths.new(self._list(items, scope))
            case ast.Set(items):
                return paths.new(
                    computed(set, [fixed(it, object, "a member") for it in self._list(items, scope)])
                )
            case ast.Dict(keys, values):
                return paths.new(self._dict(list(zip(keys, values, strict=True)), scope))
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp() | ast.DictComp():
                return self._comprehension(node, scope)
            case ast.Lambda():
                return self.closure(node, scope)
            case ast.NamedExpr(target, source):
                value = self.value(source, scope)
                self.assign(target, value, scope)
                return value
        raise Refusal(f"an expression of the kind {type(node).__name__}")

    def _lazily(self, node: ast.Compare | ast.BoolOp | ast.IfExp, scope: Scope) -> Any:
        """An expression that evaluates only some of its parts."""
        decide = self.paths.decide
        if isinstance(node, ast.IfExp):
            return self.value(node.body if decide(self.test(node.test, scope)) else node.orelse, scope)
        if isinstance(node, ast.BoolOp):
            for part in node.values[:-1]:
                value = self.value(part, scope)
                if decide(truth(value)) == isinstance(node.op, ast.Or):
                    return value
            return self.value(node.values[-1], scope)
        left = self.value(node.left, scope)
        for op, part in zip(node.ops, node.comparators, strict=True):
            right = self.value(part, scope)
            if not decide(operators.compare(op, left, right)):
                return False
            left = right
        return True

    def closure(self, node: Definition, scope: Scope) -> Closure:
        keywords = zip(node.args.kwonlyargs, node.args.kw_defaults, strict=True)
        defaults = {arg.arg: self.value(default, scope) for arg, default in keywords if default}
        return Closure(node, scope, signature(node.args, self._list(node.args.defaults, scope), defaults))

    def _list(self, nodes: list[ast.expr], scope: Scope) -> list[Any]:
        values: list[Any] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                values += operators.elements(self.paths, self.value(node.value, scope))
            else:
                values.append(self.value(node, scope))
        return values

    def _dict(self, pairs: list[tuple[Any, ast.expr]], scope: Scope) -> dict[Any, Any]:
        """A pair without a key is `**value`."""
        entries: dict[Any, Any] = {}
        for key, node in pairs:
            known = key and fixed(self.value(key, scope), object, "a key")
            value = self.value(node, scope)
            if not key and type(value) not in MAPPINGS:
                raise Refusal(f"** on {described(value)}")
            computed(entries.update, [(known, value)] if key else value)
        return entries

    def _comprehension(self, node: Comprehension, outer: Scope) -> Any:
        if any(isinstance(inner, ast.NamedExpr) for inner in ast.walk(node)):
            raise Refusal("an assignment inside a comprehension")
        scope, first = outer.inner(), self.value(node.generators[0].iter, outer)
        if (
            isinstance(first, SeqRef)
            and isinstance(node, ast.ListComp | ast.GeneratorExp)
            and not node.generators[1:]
        ):
            return letters.comprehension(first, node.elt, node.generators[0], outer)

        def rounds(depth: int) -> Iterator[None]:
            if depth == len(node.generators):
                yield
                return
            loop = node.generators[depth]
            for item in operators.elements(self.paths, self.value(loop.iter, scope) if depth else first):
                self.assign(loop.target, item, scope)
                if all(self.paths.decide(self.test(test, scope)) for test in loop.ifs):
                    yield from rounds(depth + 1)

        if isinstance(node, ast.DictComp):
            entries = [self._dict([(node.key, node.value)], scope) for _ in rounds(0)]
            return self.paths.new({key: value for entry in entries for key, value in entry.items()})
        items = (self.value(node.elt, scope) for _ in rounds(0))
        if isinstance(node, ast.SetComp):
            return self.paths.new(computed(set, [fixed(item, object, "a member") for item in items]))
        return self.paths.new(
            list(items) if isinstance(node, ast.ListComp) else iter(eagerly(lambda: list(items)))
        )


def _attribute(owner: Any, name: str) -> Any:
    """Reads an attribute, unless code of the user's would compute it."""
    if isinstance(owner, re.Pattern) and name in ("pattern", "flags", "groups"):
        return getattr(owner, name)
    if isinstance(owner, SYMBOLIC) or type(owner) in COLLECTIONS or is_plain(owner):
        kind = str if isinstance(owner, SeqRef) else re.Match if isinstance(owner, Match) else type(owner)
        if not isinstance(owner, SYMBOLIC):
            computed(getattr, owner, name)
        if not callable(getattr(kind, name, None)):
            raise Refusal(f"the attribute {name} of {described(owner)}")
        return Method(owner, name)
    stored = inspect.getattr_static(owner, name, property())
    binders = (types.FunctionType, staticmethod, classmethod, types.MemberDescriptorType)
    built_in = (types.MethodDescriptorType, types.ClassMethodDescriptorType)
    is_computed = hasattr(type(stored), "__get__") and not isinstance(stored, (*binders, *built_in))
    if is_computed and not (isinstance(owner, types.ModuleType) and name in vars(owner)):
        raise Refusal(f"the attribute {name}, which is computed or missing,")
    return getattr(owner, name)
