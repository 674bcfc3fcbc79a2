"""Models, and the values of expressions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeVar

from . import _native, _printing
from ._builders import constant
from ._dialogue import Dialogue
from ._errors import Error
from ._expr import ArithRef, BoolRef, ExprRef, FuncDeclRef, Graph, ReRef, SeqRef, cast, is_plain, replaced

_E = TypeVar("_E", bound=ExprRef)
_DEFAULTS: dict[type[ExprRef], str | int | bool] = {BoolRef: False, ArithRef: 0, SeqRef: ""}


def simplify(expr: _E) -> _E:
    """The value of an expression that has no variable. Any other is returned as it is."""
    graph = Graph([expr])
    if isinstance(expr, ReRef) or any(node[0] == "variable" for node in graph.nodes):
        return expr
    value: Any = (
        constant(_native.evaluate(graph.nodes))
        if is_plain(graph.exprs)
        else Dialogue().value(expr, "simplify")
    )
    return cast(expr._own_kind(), value)


class ModelRef:
    """The values of the variables. Iterating gives their declarations."""

    def __init__(self, values: dict[FuncDeclRef, str | int | bool | None]) -> None:
        self._values = values

    def __getitem__(self, key: ExprRef | FuncDeclRef | int) -> Any:
        """A variable's value, or `None` if no assertion has it. A number gives a declaration."""
        if isinstance(key, int):
            return self.decls()[key]
        declaration = key.decl() if isinstance(key, ExprRef) else key
        return self._value(declaration) if declaration in self._values else None

    get_interp = __getitem__

    def _value(self, declaration: FuncDeclRef) -> Any:
        value = self._values[declaration]
        if value is None:
            raise Error(f"the value of {declaration} is too large to write out")
        return constant(value)

    def decls(self) -> list[FuncDeclRef]:
        return list(self._values)

    def eval(self, expr: _E, model_completion: bool = False) -> _E:
        """The value of an expression. A variable that has no value stays, unless `model_completion`."""
        value: _E = self._evaluate(expr, model_completion)
        return value

    def _evaluate(self, expr: _E, model_completion: bool) -> Any:
        images = []
        for name in Graph([expr]).exprs:
            if name._op == "variable" and name.decl() in self._values:
                images.append((name, self[name]))
            elif name._op == "variable" and model_completion and type(name) in _DEFAULTS:
                images.append((name, constant(_DEFAULTS[type(name)])))
        known = replaced(expr, images)
        if model_completion and not is_plain(Graph([known]).exprs):
            dialogue = Dialogue()
            dialogue.check([], [], [], None, None)
            return dialogue.value(known)
        return simplify(known)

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


class TheoryModel(ModelRef):
    """The model of a query with other theories. The solver keeps it, and is asked for each value."""

    def __init__(self, dialogue: Dialogue) -> None:
        super().__init__(dict.fromkeys(dialogue.declarations))
        self._dialogue = dialogue

    def _value(self, declaration: FuncDeclRef) -> Any:
        return (
            self._dialogue.interpretation(declaration)
            if declaration._domain
            else self._dialogue.value(declaration())
        )

    def _evaluate(self, expr: _E, model_completion: bool) -> Any:
        if model_completion or all(it in self._values or it._serial for it in _printing.functions_of([expr])):
            return self._dialogue.value(expr)
        return super()._evaluate(expr, model_completion)

    def sexpr(self) -> str:
        return self._dialogue.model()

    def __repr__(self) -> str:
        return f"[{', '.join(f'{name} = {self[name]}' for name in self)}]"
