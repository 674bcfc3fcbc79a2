"""Finds the text of a function, and makes sure that it is the text of the code that runs."""

from __future__ import annotations
import __future__

import ast
import functools
import linecache
import sys
import types
import warnings
from collections.abc import Iterator
from typing import Any

Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda


class Unreadable(Exception):
    """Its argument says why."""


def filename_of(code: types.CodeType, namespace: dict[str, Any]) -> str:
    # A frozen module of the standard library has its source under another name.
    return str(namespace.get("__file__", "")) if code.co_filename.startswith("<frozen") else code.co_filename


def text_of(filename: str, namespace: dict[str, Any] | None = None) -> str:
    linecache.checkcache(filename)
    return "".join(linecache.getlines(filename, namespace)).removeprefix("\ufeff")


def offset_of(code: types.CodeType, text: str) -> int:
    """The byte at which the definition starts."""
    if not text:
        raise Unreadable(f"the function {code.co_name}, whose source is not in a file or a notebook,")
    definition = _definition(code, text)
    if definition is None or not _is_compiled_from(code, text):
        raise Unreadable(f"the function {code.co_name}, whose file has changed since it was imported,")
    if sys.flags.optimize and any(isinstance(node, ast.Assert) for node in ast.walk(definition)):
        raise Unreadable(f"the function {code.co_name}, whose assertions are switched off,")
    lines = text.encode().split(b"\n")[: definition.lineno - 1]
    return sum(map(len, lines)) + len(lines) + definition.col_offset


def _compiled(text: str, flags: int) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return compile(text, "", "exec", flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
        except SyntaxError:
            return None


@functools.lru_cache(maxsize=64)
def _definitions(text: str) -> dict[tuple[int, str], list[Definition]]:
    """By the first line and the name that their code objects have."""
    found: dict[tuple[int, str], list[Definition]] = {}
    for node in ast.walk(_compiled(text, ast.PyCF_ONLY_AST) or ast.Pass()):
        if isinstance(node, ast.Lambda):
            found.setdefault((node.lineno, "<lambda>"), []).append(node)
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            first = min([node.lineno] + [decorator.lineno for decorator in node.decorator_list])
            found.setdefault((first, node.name), []).append(node)
    return found


def _definition(code: types.CodeType, text: str) -> Definition | None:
    """Of several lambdas on one line, the innermost whose body holds all the code."""
    candidates = _definitions(text).get((code.co_firstlineno, code.co_name), [])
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


def _within(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _within(constant)


@functools.lru_cache(maxsize=64)
def _codes(text: str, flags: int) -> list[types.CodeType]:
    module = _compiled(text, flags)
    return list(_within(module)) if module else []


def _essence(code: types.CodeType, with_instructions: bool) -> Any:
    constants = [
        _essence(it, with_instructions) if isinstance(it, types.CodeType) else (type(it), it)
        for it in code.co_consts
    ]
    return (
        code.co_code if with_instructions else b"",
        constants,
        code.co_names,
        code.co_varnames,
        code.co_freevars,
    )


def _is_compiled_from(code: types.CodeType, text: str) -> bool:
    # pytest rewrites assertions.
    if any(name.startswith("@py") for inner in _within(code) for name in inner.co_names + inner.co_varnames):
        return True
    # A notebook compiles each statement alone, and a call of an imported module's function then differs.
    is_whole = code.co_filename.startswith("<frozen") or (
        code.co_filename.endswith(".py") and "ipykernel" not in code.co_filename
    )
    fresh = _codes(text, code.co_flags & __future__.annotations.compiler_flag)
    own = _essence(code, is_whole)
    return any(it.co_firstlineno == code.co_firstlineno and _essence(it, is_whole) == own for it in fresh)
