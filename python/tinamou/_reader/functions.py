"""Finds the source of a Python function, and the values of the names that it uses."""

from __future__ import annotations
import __future__

import ast
import builtins
import functools
import inspect
import linecache
import types
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .values import Refusal

Definition = ast.FunctionDef | ast.Lambda


@dataclass(eq=False)
class Scope:
    filename: str
    outer: Scope | Mapping[str, Any]
    definition: Definition | None = None
    """The function whose call this is."""
    variables: dict[str, Any] = field(default_factory=dict)

    def look_up(self, name: str) -> Any:
        if name in self.variables:
            return self.variables[name]
        if isinstance(self.outer, Scope):
            return self.outer.look_up(name)
        if name not in self.outer:
            raise Refusal(f"the name {name}, which has no value here,")
        return self.outer[name]

    def inner(self, definition: Definition | None = None) -> Scope:
        return Scope(self.filename, self, definition)


@dataclass(frozen=True, eq=False)
class Closure:
    definition: Definition
    scope: Scope
    signature: inspect.Signature


def signature(
    args: ast.arguments, defaults: list[Any], keyword_defaults: Mapping[str, Any]
) -> inspect.Signature:
    kind = inspect.Parameter
    positional = [(arg, kind.POSITIONAL_ONLY) for arg in args.posonlyargs]
    either = [(arg, kind.POSITIONAL_OR_KEYWORD) for arg in args.args]
    padded = [kind.empty] * (len(positional) + len(either) - len(defaults)) + defaults
    return inspect.Signature(
        [
            kind(arg.arg, how, default=it)
            for (arg, how), it in zip([*positional, *either], padded, strict=True)
        ]
        + ([kind(args.vararg.arg, kind.VAR_POSITIONAL)] if args.vararg else [])
        + [
            kind(it.arg, kind.KEYWORD_ONLY, default=keyword_defaults.get(it.arg, kind.empty))
            for it in args.kwonlyargs
        ]
        + ([kind(args.kwarg.arg, kind.VAR_KEYWORD)] if args.kwarg else [])
    )


def closure_of(function: types.FunctionType) -> Closure:
    code = function.__code__
    if code.co_flags & (inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR):
        raise Refusal(f"the generator or coroutine {code.co_name}")
    # A frozen module of the standard library has its source under another name.
    is_frozen = code.co_filename.startswith("<frozen")
    filename = function.__globals__.get("__file__", "") if is_frozen else code.co_filename
    linecache.checkcache(filename)
    source = "".join(linecache.getlines(filename, function.__globals__))
    if not source:
        raise Refusal(f"the function {code.co_name}, whose source is not in a file or a notebook,")
    definition = _definition(code, source)
    if definition is None or _strings_differ(definition, code):
        raise Refusal(f"the function {code.co_name}, whose file has changed since it was imported,")
    names = vars(builtins) | function.__globals__ | dict(_cells(function))
    parameters = signature(definition.args, list(function.__defaults__ or ()), function.__kwdefaults__ or {})
    return Closure(definition, Scope(filename, names), parameters)


def _cells(function: types.FunctionType) -> Iterator[tuple[str, Any]]:
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            yield name, cell.cell_contents
        except ValueError:
            raise Refusal(f"the name {name}, which has no value yet,") from None


@functools.lru_cache(maxsize=32)
def _definitions(source: str) -> dict[tuple[int, str], list[Definition]]:
    """By the first line and the name that their code objects have."""
    found: dict[tuple[int, str], list[Definition]] = {}
    try:
        module = ast.parse(source)
    except SyntaxError:
        return found
    for node in ast.walk(module):
        if isinstance(node, ast.Lambda):
            found.setdefault((node.lineno, "<lambda>"), []).append(node)
        elif isinstance(node, ast.FunctionDef):
            first = min([node.lineno] + [decorator.lineno for decorator in node.decorator_list])
            found.setdefault((first, node.name), []).append(node)
    return found


def _definition(code: types.CodeType, source: str) -> Definition | None:
    """Of several lambdas on one line, the innermost whose body holds all the code."""
    candidates = _definitions(source).get((code.co_firstlineno, code.co_name), [])
    if len(candidates) == 1:
        return candidates[0]
    spans = [
        ((line, start), (last, end))
        for line, last, start, end in code.co_positions()
        if line and last and start is not None and end is not None and (line, start) != (last, end)
    ]
    for candidate in reversed(candidates if spans else []):
        body = candidate.body
        if isinstance(body, ast.expr):
            first, final = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
            if all(first <= start and end <= final for start, end in spans):
                return candidate
    return None


def _strings_differ(definition: Definition, code: types.CodeType) -> bool:
    """Whether the source has other string constants than the code that runs, or has another order."""
    # pytest adds constants where it rewrites an assertion.
    if any(name.startswith("@py") for name in code.co_names + code.co_varnames):
        return False
    statement = (
        definition
        if isinstance(definition, ast.stmt)
        else ast.copy_location(ast.Expr(definition), definition)
    )
    flags = code.co_flags & __future__.annotations.compiler_flag
    try:
        module = compile(ast.Module([statement], []), code.co_filename, "exec", flags, dont_inherit=True)
    except SyntaxError:
        return False
    fresh = [it for it in module.co_consts if isinstance(it, types.CodeType) and it.co_name == code.co_name]
    strings = [[it for it in compiled.co_consts if isinstance(it, str)] for compiled in (code, *fresh[-1:])]
    return strings[0] != strings[-1]
