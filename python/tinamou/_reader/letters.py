"""Comprehensions and loops over the characters of a string that depends on the input.

The element is computed for each code point, by Python itself. That is exact if it depends on the
character alone, so it may use only plain data and operations that are known to be pure.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

from .._expr import MAX_CHAR, BoolLike, SeqRef
from .functions import Scope
from .patterns import class_of, found, substituted
from .strings import translated
from .values import Letters, Refusal, is_plain, negation

_SKIPPED = object()
_MOST_IMAGES = 5000
_MOST_STATEMENTS = 10
"""Those after a branch are copied into both its arms."""
_PURE_FUNCTIONS = (ord, chr, hex, len, str, int, bool, format, repr, ascii)
_PURE_METHODS = {name for name in dir(str) if name[0] != "_"} | {"get", "match", "fullmatch", "search", "hex"}
_IMPURE_NODES = (ast.NamedExpr, ast.Lambda, ast.comprehension, ast.Await, ast.Yield, ast.YieldFrom)


def _computed(subject: SeqRef, element: Callable[[str], Any]) -> Letters:
    elements = []
    for code in range(MAX_CHAR + 1):
        try:
            elements.append(element(chr(code)))
        except Exception as error:
            raise Refusal(f"a comprehension that raises {type(error).__name__} for {chr(code)!a}") from None
    return Letters(subject, elements)


def comprehension(subject: SeqRef, element: ast.expr, loop: ast.comprehension, scope: Scope) -> Letters:
    if not isinstance(loop.target, ast.Name):
        raise Refusal("this loop over the characters of the input")
    names: dict[str, Any] = {"__builtins__": {}, "<skipped>": _SKIPPED}
    nodes = [node for root in (element, *loop.ifs) for node in ast.walk(root)]
    # Such as `string` in `string.digits`.
    owners = {id(node.value): node.attr for node in nodes if isinstance(node, ast.Attribute)}
    for node in nodes:
        if isinstance(node, ast.Name) and node.id != loop.target.id:
            value = names[node.id] = scope.look_up(node.id)
            is_constant = id(node) in owners and is_plain(
                getattr(value, "__dict__", {}).get(owners[id(node)], ...)
            )
            if is_constant:
                del owners[id(node)]
            elif not (is_plain(value) or any(value is pure for pure in _PURE_FUNCTIONS)):
                raise Refusal(f"the use of {node.id} for each character of the input")
    if any(isinstance(node, _IMPURE_NODES) for node in nodes) or not _PURE_METHODS.issuperset(
        owners.values()
    ):
        raise Refusal("this computation for each character of the input")
    for test in reversed(loop.ifs):
        element = ast.IfExp(test, element, ast.Name("<skipped>", ast.Load()))
    function = ast.Lambda(ast.arguments([], [ast.arg(loop.target.id)], None, [], [], None, []), element)
    code = compile(ast.fix_missing_locations(ast.Expression(function)), scope.filename, "eval")
    return _computed(subject, eval(code, names))


def accumulation(subject: SeqRef, loop: ast.For, scope: Scope) -> tuple[str, bool, SeqRef]:
    """For a loop that only adds to one string or list: its name, whether it is a list, and all the text."""
    refusal = Refusal("a loop over the characters of the input that does more than add to one result")
    results: set[tuple[str, bool]] = set()

    def added(statements: list[ast.stmt]) -> ast.expr:
        match statements:
            case [] | [ast.Continue(), *_]:
                return ast.Constant("")
            case [ast.Pass(), *rest]:
                return added(rest)
            case [ast.If(test, then, otherwise), *rest] if len(rest) < _MOST_STATEMENTS:
                return ast.IfExp(test, added(then + rest), added(otherwise + rest))
            case [ast.AugAssign(ast.Name(name), ast.Add(), value), *rest]:
                results.add((name, False))
            case [ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "append"), [value], [])), *rest]:
                results.add((name, True))
            case _:
                raise refusal
        return ast.BinOp(value, ast.Add(), added(rest))

    element = added(loop.body)
    if len(results) != 1 or loop.orelse or not isinstance(loop.target, ast.Name) or not scope.definition:
        raise refusal
    ((name, is_list),) = results
    inside = set(ast.walk(loop))
    leaks = any(
        use not in inside for use in _uses(loop.target.id, scope.definition) if isinstance(use.ctx, ast.Load)
    )
    if leaks or _uses(name, element) or (is_list and not _is_only_joined(name, scope.definition)):
        raise refusal
    return (
        name,
        is_list,
        joined(comprehension(subject, element, ast.comprehension(loop.target, loop.iter, [], 0), scope)),
    )


def _uses(name: str, root: ast.AST) -> list[ast.Name]:
    return [node for node in ast.walk(root) if isinstance(node, ast.Name) and node.id == name]


def _is_only_joined(name: str, function: ast.AST) -> bool:
    """Whether it is a new list that is only appended to and joined by `""`, so that its cuts never show."""
    harmless, is_new = set(), False
    for node in ast.walk(function):
        match node:
            case ast.Assign([ast.Name() as use], ast.List()) | ast.AnnAssign(
                ast.Name() as use, _, ast.List()
            ):
                is_new |= use.id == name
                harmless.add(use)
            case ast.Attribute(ast.Name() as use, "append") | ast.Call(
                ast.Attribute(ast.Constant(""), "join"), [ast.Name() as use]
            ):
                harmless.add(use)
            case ast.arg(parameter) if parameter == name:
                return False
    return is_new and harmless.issuperset(_uses(name, function))


def filtered(subject: SeqRef, test: Callable[[str], Any]) -> Letters:
    return _computed(subject, lambda letter: letter if test(letter) else _SKIPPED)


def joined(letters: Letters) -> SeqRef:
    images = ["" if element is _SKIPPED else element for element in letters.elements]
    if any(type(image) is not str for image in images):
        raise Refusal("a join of elements that are not all strings")
    written = {image for code, image in enumerate(images) if image != chr(code)}
    if len(written) == 1:
        return substituted(class_of(lambda code: images[code] != chr(code)), letters.subject, written)
    if len(written) > _MOST_IMAGES:
        raise Refusal(f"a comprehension with more than {_MOST_IMAGES} different replacements")
    return translated(letters.subject, ((chr(code), image) for code, image in enumerate(images)))


def quantified(letters: Letters, every: bool) -> BoolLike:
    """`all(letters)` if `every`, and else `any(letters)`."""
    elements = letters.elements
    decisive = class_of(lambda code: elements[code] is not _SKIPPED and bool(elements[code]) != every)
    return negation(found(decisive, letters.subject)) if every else found(decisive, letters.subject)
