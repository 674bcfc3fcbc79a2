"""Shows live objects to the engine, which is in Rust. Nothing here calls the user's functions."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._errors import Error
from .objects import Objects

__all__ = ["Objects", "Subject", "arguments", "inputs_of", "subject_of"]


@dataclass(frozen=True)
class Subject:
    """A function to check, as `crates/python/src/interpreter.rs` takes it."""

    handle: int
    name: str
    filename: str
    line: int
    parameters: list[tuple[str, int, bool, str | None]]


def _innermost(function: Any) -> Any:
    while isinstance(function, functools.partial):
        function = function.func
    return function


def _name_of(function: Any) -> str:
    function = _innermost(function)
    return str(getattr(function, "__name__", type(function).__name__))


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        raise Error(f"{_name_of(function)} does not tell its parameters") from None
    given = function.keywords if isinstance(function, functools.partial) else {}
    return [it for it in parameters if it.name not in given]


def inputs_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The parameters that have no default."""
    variadic = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return [it for it in _parameters(function) if it.default is it.empty and it.kind not in variadic]


def arguments(function: Callable[..., Any], values: list[Any]) -> tuple[list[Any], dict[str, Any]]:
    """The arguments and the keywords that give these values to the inputs."""
    pairs = list(zip(inputs_of(function), values, strict=True))
    keywords = {it.name: value for it, value in pairs if it.kind is it.KEYWORD_ONLY}
    return [value for it, value in pairs if it.name not in keywords], keywords


def _annotation(parameter: inspect.Parameter) -> str | None:
    annotation = parameter.annotation
    if annotation is parameter.empty:
        return None
    if type(annotation) is type and not issubclass(str, annotation) and not issubclass(annotation, str):
        return "type"
    return annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)


def _defaults_of_wrappers(function: Any) -> list[str]:
    """A wrapper shows the signature of what it wraps, but may have parameters of its own."""
    names: list[str] = []
    while hasattr(function, "__wrapped__"):
        if inspect.isfunction(own := getattr(function, "__func__", function)):
            parameters = inspect.signature(own, follow_wrapped=False).parameters.values()
            names += [it.name for it in parameters if it.default is not it.empty]
        function = function.__wrapped__
    return names


def subject_of(function: Callable[..., Any], objects: Objects) -> Subject:
    parameters = [
        (it.name, int(it.kind), it.default is not it.empty, _annotation(it)) for it in _parameters(function)
    ]
    named = {*inspect.signature(function).parameters}
    hidden = [name for name in _defaults_of_wrappers(_innermost(function)) if name not in named]
    parameters += [(name, int(inspect.Parameter.KEYWORD_ONLY), True, None) for name in dict.fromkeys(hidden)]
    inner = inspect.unwrap(_innermost(function))
    code = getattr(inner, "__code__", None) or getattr(type(inner).__call__, "__code__", None)
    filename, line = (code.co_filename, code.co_firstlineno) if code else (_name_of(function), 1)
    return Subject(objects.handle(function), _name_of(function), filename, line, parameters)
