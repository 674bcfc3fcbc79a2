"""`Solver` and its models, as in z3."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _native, _printing
from ._builders import Bool, constant, simplify, spread
from ._errors import Error
from ._expr import ArithRef, BoolLike, BoolRef, ExprRef, FuncDeclRef, Graph, IntLike, SeqRef, cast, replaced

_E = TypeVar("_E", bound=ExprRef)
_parameters: dict[str, Any] = {}
_DEFAULTS: dict[type[ExprRef], str | int | bool] = {BoolRef: False, ArithRef: 0, SeqRef: ""}


@dataclass(frozen=True, repr=False)
class CheckSatResult:
    """`sat`, `unsat` or `unknown`."""

    _name: str

    def __repr__(self) -> str:
        return self._name


sat = CheckSatResult("sat")
unsat = CheckSatResult("unsat")
unknown = CheckSatResult("unknown")
_RESULTS = {repr(result): result for result in (sat, unsat, unknown)}


class ModelRef:
    """The values of the variables. Iterating gives their declarations."""

    def __init__(self, values: dict[FuncDeclRef, str | int | bool | None]) -> None:
        self._values = values

    def __getitem__(self, key: ExprRef | FuncDeclRef | int) -> Any:
        """A variable's value, or `None` if no assertion has it. A number gives a declaration."""
        if isinstance(key, int):
            return self.decls()[key]
        declaration = key.decl() if isinstance(key, ExprRef) else key
        if declaration not in self._values:
            return None
        value = self._values[declaration]
        if value is None:
            raise Error(f"the value of {declaration} is too large to write out")
        return constant(value)

    def decls(self) -> list[FuncDeclRef]:
        return list(self._values)

    def eval(self, expr: _E, model_completion: bool = False) -> _E:
        """The value of an expression. A variable that has no value stays, unless `model_completion`."""
        images = []
        for name in Graph([expr]).exprs:
            if name._op == "variable" and name.decl() in self._values:
                images.append((name, self[name]))
            elif name._op == "variable" and model_completion and type(name) in _DEFAULTS:
                images.append((name, constant(_DEFAULTS[type(name)])))
        return simplify(replaced(expr, images))

    evaluate = eval

    def sexpr(self) -> str:
        return "\n".join(f"(define-fun {it().sexpr()} () {it.range()} {self[it].sexpr()})" for it in self)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        shown = (
            f"{name} = {'...' if value is None else constant(value)}" for name, value in self._values.items()
        )
        return f"[{', '.join(shown)}]"


class Solver:
    """A stack of assertions. `with solver:` pushes on entry and pops on exit."""

    def __init__(self) -> None:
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
        self._model = self._refuted = None
        self._running = _native.Cancellation()
        size = len(self._graph.nodes)
        try:
            goals = self._assertions + [self._graph.add(formula) for formula in assumed]
            answer, self._reason, values = _native.solve(
                self._graph.nodes, goals, self._objectives, self._seconds, self._running
            )
            if answer == "sat":
                self._model = ModelRef({self._graph.exprs[index].decl(): value for index, value in values})
        finally:
            self._running = None
            self._graph.truncate(size)
        if answer == "unsat":
            self._refuted = (list(self._assertions), assumed)
        return _RESULTS[answer]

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


def SolverFor(logic: str) -> Solver:
    """A solver. There is one for all logics."""
    return Solver()
