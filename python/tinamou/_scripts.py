"""Solves SMT-LIB scripts, one or many."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, overload

from . import _native
from ._errors import Error
from ._expr import BoolLike
from ._solver import Solver, sat, unsat

Query = str | bytes | os.PathLike[str]
"""The text of a script, or the path of a file."""


@dataclass(frozen=True)
class Solution:
    """The answer to the last query of a script."""

    answer: Literal["sat", "unsat", "unknown"]
    model: dict[str, str | int | bool | None] | None = None
    """After `sat`: each declared constant's value, which is `None` if it is too large to write out."""
    reason: str | None = None
    """After `unknown`: why."""
    _query: tuple[bytes, float | None] | None = field(default=None, repr=False, compare=False)

    def _repr_html_(self) -> str | None:
        return self._query and framed(_native.explain_script(*self._query))


def framed(page: str) -> str:
    """A page as part of a notebook, where neither can restyle the other."""
    style = "width: 100%; height: 640px; border: 0; resize: vertical"
    return f'<iframe sandbox title="tinamou" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def _text(query: Query) -> bytes:
    if isinstance(query, os.PathLike):
        return Path(query).read_bytes()
    if not isinstance(query, str | bytes):
        raise TypeError(f"a query is SMT-LIB text or a path, not {type(query).__name__}")
    return query.encode("utf-8", "surrogatepass") if isinstance(query, str) else query


def _solve(text: bytes, timeout: float | None, cancellation: _native.Cancellation | None) -> Solution:
    answer, reason, values = _native.solve_script(text, timeout, cancellation)
    return Solution(answer, dict(values) if answer == "sat" else None, reason or None, (text, timeout))


@overload
def solve(query: Query, /, *, timeout: float | None = None) -> Solution: ...  # type: ignore[overload-overlap]
@overload
def solve(*formulas: BoolLike | Iterable[BoolLike], timeout: float | None = None) -> None: ...
def solve(*args: Query | BoolLike | Iterable[BoolLike], timeout: float | None = None) -> Solution | None:
    """Solves an SMT-LIB script, given as text or as a path, with `timeout` seconds for each query.

    Given formulas instead, it prints a model of them, as z3's `solve` does.
    """
    if len(args) == 1 and isinstance(args[0], str | bytes | os.PathLike):
        return _solve(_text(args[0]), timeout, None)
    solver = Solver()
    if timeout is not None:
        solver.set(timeout=1000 * timeout)
    solver.add(*args)  # type: ignore[arg-type]
    result = solver.check()
    print(solver.model() if result == sat else "no solution" if result == unsat else "failed to solve")
    return None


def solve_many(
    queries: Iterable[Query],
    *,
    executor: Executor | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> list[Solution]:
    """Solves each script on `executor`, or on a thread for each processor, and keeps their order.

    A query that cannot be read or run is `unknown`, with a reason that starts with `error:`, so the
    others are not lost. The progress bar is shown on a terminal unless `progress` says otherwise.
    """
    # Importing this takes longer than importing all the rest.
    from tqdm.auto import tqdm

    if isinstance(queries, str | bytes):
        raise TypeError("solve_many takes a list of queries: use solve for one")
    pool = executor or ThreadPoolExecutor(os.cpu_count())
    cancellation = None if executor else _native.Cancellation()
    futures: list[Future[Solution]] = []
    try:
        for query in queries:
            futures.append(_submit(pool, query, timeout, cancellation))
        hidden = None if progress is None else not progress
        for _ in tqdm(as_completed(futures), total=len(futures), unit="query", disable=hidden):
            pass
        return [_outcome(future) for future in futures]
    finally:
        for future in futures:
            future.cancel()
        if cancellation:
            cancellation.cancel()
            pool.shutdown()


def _submit(
    pool: Executor, query: Query, timeout: float | None, cancellation: _native.Cancellation | None
) -> Future[Solution]:
    try:
        return pool.submit(_solve, _text(query), timeout, cancellation)
    except (OSError, BrokenExecutor) as error:
        failed: Future[Solution] = Future()
        failed.set_exception(error)
        return failed


def _outcome(future: Future[Solution]) -> Solution:
    try:
        return future.result()
    except (Error, OSError) as error:
        return Solution("unknown", reason=f"error: {error}")
    except Exception as error:
        return Solution("unknown", reason=f"error: {error!r}")
