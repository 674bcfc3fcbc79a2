"""Solves expressions of other theories, by a conversation in SMT-LIB with the solver."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from . import _native, _printing
from ._expr import ExprRef, FuncDeclRef, Graph, cast, variable
from ._parsing import Reader, trees


@dataclass(frozen=True, repr=False)
class FuncInterp:
    """The value of a function in a model: some entries, and one value for all other arguments."""

    _entries: list[list[ExprRef]]
    _otherwise: ExprRef
    _arity: int

    def arity(self) -> int:
        return self._arity

    def num_entries(self) -> int:
        return len(self._entries)

    def else_value(self) -> ExprRef:
        """It may have the parameters `x!0`, `x!1` and so on."""
        return self._otherwise

    def as_list(self) -> list[Any]:
        """The arguments and the value of each entry, and then the value for the others."""
        return [*self._entries, self._otherwise]

    def __repr__(self) -> str:
        keys = [f"{it[0] if self._arity == 1 else tuple(it[:-1])}" for it in self._entries] + ["else"]
        values = [it[-1] for it in self._entries] + [self._otherwise]
        return f"[{', '.join(f'{key} -> {value}' for key, value in zip(keys, values, strict=True))}]"


class Dialogue:
    """One query, and the questions about its answer."""

    def __init__(self) -> None:
        self._conversation = _native.Conversation()
        self._declared: set[str] = set()
        self._reader = Reader()
        self._assumptions: list[str] = []
        self.declarations: list[FuncDeclRef] = []

    def _introduce(self, exprs: Sequence[ExprRef]) -> str:
        """The declarations that the solver has not had."""
        new = [command for command in _printing.declarations(exprs) if command not in self._declared]
        self._declared.update(new)
        for kind in _printing.sorts_in_order(_printing.kinds_of(exprs)):
            self._reader.add_sort(kind)
        return "".join(new)

    def check(
        self,
        assertions: Sequence[ExprRef],
        assumptions: Sequence[ExprRef],
        objectives: Sequence[ExprRef],
        seconds: float | None,
        cancellation: _native.Cancellation | None,
    ) -> tuple[str, str]:
        """The answer, and the reason for `unknown`."""
        exprs = [*assertions, *assumptions, *objectives]
        self.declarations = [it for it in _printing.functions_of(exprs) if not it._serial]
        self._reader.functions.update({it.name(): it for it in _printing.functions_of(exprs)})
        self._assumptions = [f"assumption!!{index}" for index in range(len(assumptions))]
        commands = [self._introduce(exprs), *(f"(assert {it.sexpr()})" for it in assertions)]
        commands += [f"(minimize {it.sexpr()})" for it in objectives]
        commands += [
            f"(define-const {name} Bool {it.sexpr()})"
            for name, it in zip(self._assumptions, assumptions, strict=True)
        ]
        commands += [f"(check-sat-assuming ({' '.join(self._assumptions)}))(get-info :reason-unknown)"]
        answer, reason = trees(self._conversation.send("".join(commands), seconds, cancellation))
        return str(answer), str(reason[1])[1:-1]

    def core(self, seconds: float | None) -> list[int]:
        [names] = trees(self._conversation.send("(get-unsat-assumptions)", seconds))
        return [self._assumptions.index(str(name)) for name in names]

    def value(self, expr: ExprRef, command: str = "eval") -> ExprRef:
        [tree] = trees(self._conversation.send(f"{self._introduce([expr])}({command} {expr.sexpr()})"))
        self._reader.functions.update({it.name(): it for it in _printing.functions_of([expr])})
        return cast(expr._own_kind(), self._reader.term(tree))

    def model(self) -> str:
        return "\n".join(line.strip() for line in self._conversation.send("(get-model)").splitlines()[1:-1])

    def interpretation(self, function: FuncDeclRef) -> FuncInterp:
        entry = next(
            it
            for it in trees(self.model())
            if it[0] == "define-fun" and str(it[1]).strip("|") == function.name()
        )
        parameters = {
            f"x!{index}": variable(sort._kind, f"x!{index}") for index, sort in enumerate(function._domain)
        }
        body, entries = cast(function._sort._kind, self._reader.term(entry[4], parameters)), []
        while (
            body._op == "ite"
            and (key := _key(body._args[0], list(parameters.values())))
            and _is_closed(body._args[1])
        ):
            entries.append([*key, body._args[1]])
            body = body._args[2]
        return FuncInterp(entries, body, len(parameters))


def _is_closed(expr: ExprRef) -> bool:
    return not any(it._op == "variable" and it._payload[0].startswith("x!") for it in Graph([expr]).exprs)


def _key(test: ExprRef, parameters: list[ExprRef]) -> list[ExprRef] | None:
    """The values that `test` asks of the parameters, if that is all that it does."""
    equations = test._args if test._op == "and" else (test,)
    if len(equations) != len(parameters) or any(it._op != "=" for it in equations):
        return None
    fits = all(
        it._args[0] is own and _is_closed(it._args[1]) for it, own in zip(equations, parameters, strict=True)
    )
    return [it._args[1] for it in equations] if fits else None
