"""Proves properties of Python functions, or finds the inputs that break them."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Callable, Coroutine, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict, Unpack, overload

from . import _native
from ._builders import Not
from ._expr import BoolRef
from ._reader import Objects, Subject, arguments, inputs_of, subject_of
from ._scripts import framed
from ._solver import Solver, sat, unsat

Regex = str | re.Pattern[str]
Function = Callable[..., Any]


@dataclass(frozen=True)
class Result:
    """What `check` has found. It is true if the property holds."""

    verdict: Literal["holds", "violated", "unknown"]
    reason: str
    """What was proved or found, or why nothing was."""
    inputs: dict[str, str] | None = None
    """After `violated`: the witness, by parameter name."""
    output: Any = None
    """After `violated`: what the function returned, or the exception that it raised."""
    _page: str = field(default="", repr=False, compare=False)
    assumes: tuple[str, ...] = ()
    """After `holds`: what the proof took for granted about this function."""
    certified: bool = False
    """After `holds` with `certify`: whether the verifier has accepted a certificate of each property."""

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __str__(self) -> str:
        lines = [f"  {name} = {value!a}" for name, value in (self.inputs or {}).items()]
        output = [f"  output: {self.output!a}"] if self.inputs else []
        assumed = [f"  assumes: {sentence}" for sentence in self.assumes]
        return "\n".join(
            [f"{self.verdict}: {self.reason}", *lines, *output, *assumed, *["  certified"] * self.certified]
        )

    def _repr_html_(self) -> str | None:
        return framed(self._page) if self._page else None


class _Options(TypedDict, total=False):
    safe_in: str | Iterable[str] | None
    never: Regex | Iterable[Regex] | None
    always: Regex | Iterable[Regex] | None
    assume: Regex | Mapping[str, Regex] | None
    same_as: Function | None
    undoes: Function | None
    idempotent: bool
    timeout: float | None
    replay: bool
    certify: bool


def _compiled(regexes: Regex | Iterable[Regex] | None) -> list[re.Pattern[str]]:
    many = [regexes] if isinstance(regexes, str | re.Pattern) else regexes or []
    return [re.compile(regex) for regex in many]


def check(
    function: Function,
    *,
    safe_in: str | Iterable[str] | None = None,
    never: Regex | Iterable[Regex] | None = None,
    always: Regex | Iterable[Regex] | None = None,
    assume: Regex | Mapping[str, Regex] | None = None,
    same_as: Function | None = None,
    undoes: Function | None = None,
    idempotent: bool = False,
    timeout: float | None = 60,
    replay: bool = False,
    certify: bool = False,
) -> Result:
    """Decides whether `function` has the properties, for strings of every length.

    Its parameters without a default are the inputs. A pattern is used as `re.search` uses it.

    Args:
        safe_in: No output can break out of this context, such as "html-text" or "shell-word".
        never: No output contains a match.
        always: Every output contains a match.
        assume: Only inputs that contain a match count: a pattern for all, or patterns by name.
        same_as: This function has the same result.
        undoes: `function(undoes(x)) == x`.
        idempotent: `function(function(x)) == function(x)`.
        timeout: The seconds for each property, or `None`.
        replay: Test a `holds` too, by calling the real function on inputs made from its constants.
        certify: Make and verify a certificate of a `holds`. A warning says why, if there is none.

    Raises:
        UnsupportedError: The function uses something that cannot be followed exactly.
    """
    contexts = [safe_in] if isinstance(safe_in, str) else safe_in or []
    properties: list[tuple[str, Regex | None, Function | None]] = [
        *[("safe_in", context, None) for context in contexts],
        *[("never", pattern, None) for pattern in _compiled(never)],
        *[("always", pattern, None) for pattern in _compiled(always)],
        *[
            (kind, None, other)
            for kind, other in (("same_as", same_as), ("undoes", undoes))
            if other is not None
        ],
        *[("idempotent", None, None)] * bool(idempotent),
    ]
    if not properties:
        raise TypeError("check needs one of safe_in, never, always, same_as, undoes and idempotent")
    results = []
    for kind, rule, other in properties:
        results.append(_check_one(function, kind, rule, other, assume, timeout, replay, certify))
        if results[-1].verdict == "violated":
            return results[-1]
    if doubts := [result for result in results if not result]:
        return doubts[0]
    assumes = tuple(dict.fromkeys(sentence for result in results for sentence in result.assumes))
    reason, certified = "; ".join(it.reason for it in results), all(it.certified for it in results)
    return Result("holds", reason, _page=results[0]._page, assumes=assumes, certified=certified)


@dataclass(frozen=True)
class _Task:
    """One property, as `crates/python/src/check.rs` takes it."""

    objects: Objects
    function: Subject
    kind: str
    context: str | None
    pattern: re.Pattern[str] | None
    other: Subject | None
    assumptions: list[tuple[str, re.Pattern[str]]]
    replay: Callable[[bool, bool, list[list[str]]], list[str | None]] | None
    certify: bool


def _check_one(
    function: Function,
    kind: str,
    rule: Regex | None,
    other: Function | None,
    assume: Regex | Mapping[str, Regex] | None,
    timeout: float | None,
    replay: bool,
    certify: bool,
) -> Result:
    """`rule` is the name of a context, or a compiled pattern."""

    def outputs(is_other: bool, accepts_none: bool, calls: list[list[str]]) -> list[str | None]:
        called = other if is_other and other else function
        return [_output(_call(called, values), values, kind == "same_as", accepts_none) for values in calls]

    objects, names = Objects(), [it.name for it in inputs_of(function)]
    if not isinstance(assume, Mapping):
        assume = {} if assume is None else dict.fromkeys(names, assume)
    assumptions = [(name, re.compile(regex)) for name, regex in assume.items()]
    subjects = subject_of(function, objects), None if other is None else subject_of(other, objects)
    context, pattern = (None, rule) if isinstance(rule, re.Pattern) else (rule, None)
    call = outputs if replay else None
    task = _Task(objects, subjects[0], kind, context, pattern, subjects[1], assumptions, call, certify)
    report = _native.check(task, timeout)
    if report["has_test"] and kind in ("undoes", "idempotent"):
        raise TypeError(f"{kind} needs functions that return strings")
    for doubt in report["warnings"]:
        warnings.warn(doubt, stacklevel=3)
    if report["verdict"] != "violated":
        return Result(
            report["verdict"],
            report["reason"],
            _page=report["page"],
            assumes=tuple(report["assumes"]),
            certified=report["certified"],
        )

    inputs = dict(report["witness"])
    known = dict(zip(names, inputs.values(), strict=True)) | inputs
    values, accepts_none = list(inputs.values()), report["accepts_none"]
    if context is None:
        output, is_violation = _confirm(function, accepts_none, kind, pattern, other, values)
    else:
        output = _call(function, values)
        is_violation = _output(output, values, False, accepts_none) == report["output"]
    if is_violation and all(regex.search(known[name]) for name, regex in assumptions):
        return Result("violated", report["reason"], inputs, output, report["page"])
    return Result("unknown", f"a call did not confirm the witness {inputs!a}")


def _call(function: Function, values: list[str]) -> Any:
    args, keywords = arguments(function, values)
    try:
        result = function(*args, **keywords)
        return _finished(result) if inspect.iscoroutine(result) else result
    except (Exception, SystemExit) as error:
        return error


def _finished(coroutine: Coroutine[Any, Any, Any]) -> Any:
    """It gets a thread of its own, since this one may have an event loop running."""
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as executor:
        return executor.submit(asyncio.run, coroutine).result()


def _compared(result: Any) -> Any:
    """All exceptions are alike, and a match is `True`."""
    if isinstance(result, BaseException):
        return Exception
    return True if isinstance(result, re.Match) else result


def _output(result: Any, values: list[str], is_compared: bool, accepts_none: bool) -> str | None:
    """What the properties see of a result."""
    result = _compared(result)
    if isinstance(result, str):
        return result
    if is_compared:
        return None if result is Exception else str(result)
    return values[0] if result is True or (result is None and accepts_none) else None


def _confirm(
    function: Function,
    accepts_none: bool,
    kind: str,
    pattern: re.Pattern[str] | None,
    other: Function | None,
    values: list[str],
) -> tuple[Any, bool]:
    """Calls the real functions: the output, and whether it breaks the property."""
    first = _call(other if kind == "undoes" and other else function, values)
    if kind == "same_as" and other:
        return first, _compared(first) != _compared(_call(other, values))
    output = _output(first, values, False, accepts_none)
    if output is None:
        return first, False
    if pattern:
        return first, bool(pattern.search(output)) == (kind == "never")
    second = _call(function, [output, *values[1:]])
    return (second, second != values[0]) if kind == "undoes" else (first, second != first)


@overload
def prove(function: Function, /, **options: Unpack[_Options]) -> Result: ...
@overload
def prove(claim: BoolRef, /) -> None: ...
def prove(subject: Function | BoolRef, /, **options: Unpack[_Options]) -> Result | None:
    """As `check`, but raises `AssertionError`, with the input, unless the properties hold.

    Given a formula instead, it prints whether that is valid, as z3's `prove` does.
    """
    __tracebackhide__ = True
    if not isinstance(subject, BoolRef):
        result = check(subject, **options)
        if not result:
            raise AssertionError(str(result))
        return result
    solver = Solver()
    solver.add(Not(subject))
    answer = solver.check()
    print(
        "proved"
        if answer == unsat
        else f"counterexample\n{solver.model()}"
        if answer == sat
        else "failed to prove"
    )
    return None
