"""`Solver` and its models, as in z3."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from . import _native, _printing
from ._builders import Bool, spread
from ._dialogue import Dialogue
from ._errors import Error
from ._expr import ArithRef, BoolLike, BoolRef, Context, Graph, IntLike, cast, is_plain, main_ctx
from ._model import ModelRef, TheoryModel
from ._parsing import parse_smt2_file, parse_smt2_string

_parameters: dict[str, Any] = {}


@dataclass(frozen=True, repr=False)
class CheckSatResult:
    """`sat`, `unsat` or `unknown`."""

    _name: str

    @property
    def r(self) -> int:
        """z3's number for it."""
        return {"sat": 1, "unknown": 0, "unsat": -1}[self._name]

    def __repr__(self) -> str:
        return self._name


sat = CheckSatResult("sat")
unsat = CheckSatResult("unsat")
unknown = CheckSatResult("unknown")
_RESULTS = {repr(result): result for result in (sat, unsat, unknown)}


@dataclass(frozen=True, repr=False)
class Statistics:
    """Figures of a solver's checks so far, by name."""

    _values: dict[str, float]

    def keys(self) -> list[str]:
        return list(self._values)

    def get_key_value(self, key: str) -> float:
        if key not in self._values:
            raise Error(f"there is no statistic {key!r}")
        return self._values[key]

    def __getattr__(self, name: str) -> float:
        if name.startswith("_") or name.replace("_", " ") not in self._values:
            raise AttributeError(name)
        return self._values[name.replace("_", " ")]

    def __getitem__(self, key: int | str) -> Any:
        """A name gives its figure, and a number a name with its figure."""
        return self.get_key_value(key) if isinstance(key, str) else list(self._values.items())[key]

    def __iter__(self) -> Iterator[tuple[str, float]]:
        return iter(self._values.items())

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "(" + "\n ".join(f":{key.replace(' ', '-')} {value:g}" for key, value in self) + ")"


class Solver:
    """A stack of assertions. `with solver:` pushes on entry and pops on exit."""

    def __init__(self, solver: None = None, ctx: Context | None = None) -> None:
        self.ctx = ctx or main_ctx()
        self._checks, self._time = 0, 0.0
        self._dialogue: Dialogue | None = None
        self._graph = Graph()
        self._assertions: list[int] = []
        self._tracked: list[BoolRef] = []
        self._objectives: list[int] = []
        self._levels: list[list[int]] = []
        self._seconds: float | None = None
        self._running: _native.Cancellation | None = None
        self._model: ModelRef | None = None
        self._reason = ""
        self._refuted: tuple[list[int], list[BoolRef]] | None = None
        self.set(**_parameters)

    def set(self, *pairs: Any, **options: Any) -> None:
        """Takes `timeout` in milliseconds. z3's other options tune its search, and change nothing here."""
        options.update(zip(pairs[::2], pairs[1::2], strict=True))
        if "timeout" in options:
            if options["timeout"] < 0:
                raise Error("a timeout cannot be negative")
            self._seconds = options["timeout"] / 1000 or None

    def add(self, *formulas: BoolLike | Iterable[BoolLike]) -> None:
        checked = [cast(BoolRef, formula) for formula in spread(formulas)]
        self._assertions += map(self._graph.add, checked)

    append = insert = assert_exprs = add

    def from_string(self, script: str | bytes) -> None:
        """Adds the assertions of an SMT-LIB script."""
        self.add(parse_smt2_string(script))

    def from_file(self, path: str | os.PathLike[str]) -> None:
        self.add(parse_smt2_file(path))

    def __iadd__(self, formula: BoolLike) -> Solver:
        self.add(formula)
        return self

    def assert_and_track(self, formula: BoolLike, name: BoolRef | str) -> None:
        """Adds a formula that `unsat_core` reports by this Boolean variable."""
        tracker = Bool(name) if isinstance(name, str) else cast(BoolRef, name)
        self.add(~tracker | formula)
        self._tracked.append(tracker)

    def assertions(self) -> list[BoolRef]:
        return [cast(BoolRef, self._graph.exprs[index]) for index in self._assertions]

    def push(self) -> None:
        stacks = (self._graph.nodes, self._assertions, self._tracked, self._objectives)
        self._levels.append([len(stack) for stack in stacks])

    def pop(self, num: int = 1) -> None:
        if not 0 <= num <= len(self._levels):
            raise Error(f"cannot pop {num}: the stack has {len(self._levels)} pushed")
        for _ in range(num):
            self._restore(*self._levels.pop())

    def _restore(self, nodes: int, assertions: int, tracked: int, objectives: int) -> None:
        self._graph.truncate(nodes)
        del self._assertions[assertions:], self._tracked[tracked:], self._objectives[objectives:]
        self._refuted = None

    def num_scopes(self) -> int:
        return len(self._levels)

    def reset(self) -> None:
        self._levels.clear()
        self._restore(0, 0, 0, 0)

    def __enter__(self) -> Solver:
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop()

    def check(self, *assumptions: BoolLike | Iterable[BoolLike]) -> CheckSatResult:
        """Solves the assertions together with the assumptions. Other threads run meanwhile."""
        assumed = self._tracked + [cast(BoolRef, formula) for formula in spread(assumptions)]
        self._model = self._refuted = self._dialogue = None
        self._running = _native.Cancellation()
        size, start = len(self._graph.nodes), time.perf_counter()
        try:
            goals = self._assertions + [self._graph.add(formula) for formula in assumed]
            answer = self._solve_nodes(goals) if is_plain(self._graph.exprs) else self._solve_text(assumed)
        finally:
            self._running = None
            self._checks, self._time = self._checks + 1, self._time + time.perf_counter() - start
            self._graph.truncate(size)
        if answer == "unsat":
            self._refuted = (list(self._assertions), assumed)
        return _RESULTS[answer]

    def _solve_nodes(self, goals: list[int]) -> str:
        assert self._running
        answer, self._reason, values = _native.solve(
            self._graph.nodes, goals, self._objectives, self._seconds, self._running
        )
        if answer == "sat":
            self._model = ModelRef({self._graph.exprs[index].decl(): value for index, value in values})
        return answer

    def _solve_text(self, assumed: list[BoolRef]) -> str:
        dialogue, objectives = Dialogue(), [self._graph.exprs[index] for index in self._objectives]
        answer, self._reason = dialogue.check(
            self.assertions(), assumed, objectives, self._seconds, self._running
        )
        self._model = TheoryModel(dialogue) if answer == "sat" else None
        self._dialogue = dialogue
        return answer

    def statistics(self) -> Statistics:
        """The seconds spent in `check`, the number of checks, and the number of assertions."""
        return Statistics(
            {"time": self._time, "num checks": self._checks, "num assertions": len(self._assertions)}
        )

    def __getstate__(self) -> dict[str, Any]:
        """What the solver keeps of an answer about other theories cannot be copied."""
        forgotten = {"_dialogue": None, "_model": None, "_refuted": None} if self._dialogue else {}
        return self.__dict__ | forgotten

    def interrupt(self) -> None:
        """Makes a `check` that runs in another thread answer `unknown`."""
        if running := self._running:
            running.cancel()

    def model(self) -> ModelRef:
        if self._model is None:
            raise Error("there is no model: the last check did not answer sat")
        return self._model

    def reason_unknown(self) -> str:
        return self._reason

    def unsat_core(self) -> list[BoolRef]:
        """The assumptions and the tracked formulas that the last `unsat` needs."""
        if self._refuted is None:
            return []
        assertions, assumed = self._refuted
        if self._dialogue:
            return [assumed[index] for index in self._dialogue.core(self._seconds)]
        graph = Graph(self._graph.exprs)
        optional = [graph.add(formula) for formula in assumed]
        return [
            assumed[index] for index in _native.unsat_core(graph.nodes, assertions, optional, self._seconds)
        ]

    def sexpr(self) -> str:
        """The declarations and the assertions, in SMT-LIB."""
        return _printing.script(self.assertions() + self._tracked)

    def to_smt2(self) -> str:
        return f"{self.sexpr()}(check-sat)\n"

    def __repr__(self) -> str:
        return repr(self.assertions())


@dataclass(frozen=True)
class _Objective:
    _solver: Solver
    _expr: ArithRef

    def value(self) -> ArithRef:
        return self._solver.model().eval(self._expr, model_completion=True)


class Optimize(Solver):
    """A solver whose models are optimal. Earlier objectives take precedence."""

    def __init__(self, ctx: Context | None = None) -> None:
        super().__init__(ctx=ctx)

    def minimize(self, objective: IntLike) -> _Objective:
        self._objectives.append(self._graph.add(cast(ArithRef, objective)))
        return _Objective(self, cast(ArithRef, objective))

    def maximize(self, objective: IntLike) -> _Objective:
        self.minimize(-cast(ArithRef, objective))
        return _Objective(self, cast(ArithRef, objective))

    def sexpr(self) -> str:
        objectives = [self._graph.exprs[index] for index in self._objectives]
        return _printing.script(self.assertions() + self._tracked, objectives)


def set_param(*pairs: Any, **options: Any) -> None:
    """Sets options, as `Solver.set` does, for the solvers that are made from now on."""
    _parameters.update(zip(pairs[::2], pairs[1::2], strict=True), **options)


set_option = set_param


def SolverFor(logic: str, ctx: Context | None = None) -> Solver:
    """A solver. There is one for all logics."""
    return Solver(ctx=ctx)
