"""Writes expressions as Python and as SMT-LIB, with no recursion."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from . import _native
from ._errors import Error
from ._expr import ExprRef, Graph

_LONGEST_REPR = 2000
_INFIX = {"=": "==", "distinct": "!=", "div": "/", "mod": "%", "str.<": "<", "str.<=": "<="} | {
    op: op for op in ("+", "-", "*", "<", "<=", ">", ">=")
}
_NAMES = {
    "ite": "If",
    "=>": "Implies",
    "+": "Sum",
    "*": "Product",
    "-": "-",
    "str.++": "Concat",
    "str.len": "Length",
    "str.substr": "SubString",
    "str.prefixof": "PrefixOf",
    "str.suffixof": "SuffixOf",
    "str.indexof": "IndexOf",
    "str.replace_all": "ReplaceAll",
    "str.replace_re_longest": "Replace",
    "str.replace_re_longest_all": "ReplaceAll",
    "str.to_int": "StrToInt",
    "str.from_int": "IntToStr",
    "str.to_code": "StrToCode",
    "str.from_code": "StrFromCode",
    "str.in_re": "InRe",
    "str.to_re": "Re",
    "re.++": "Concat",
    "re.inter": "Intersect",
    "re.comp": "Complement",
    "re.*": "Star",
    "re.+": "Plus",
    "re.opt": "Option",
    "re.all": "Full",
    "re.none": "Empty",
    "re.allchar": "AllChar",
}


def _is_infix(expr: ExprRef) -> bool:
    return expr._op in _INFIX and len(expr._args) == 2


def _constant(value: str | int | bool) -> str:
    if isinstance(value, str):
        escaped = re.sub(r"[^ -~]|\\(?=u)", lambda char: f"\\u{{{ord(char[0]):x}}}", value)
        return '"' + escaped.replace('"', '""') + '"'
    return f"(- {-value})" if value < 0 else str(value).lower()


def readable(root: ExprRef) -> str:
    texts: dict[int, str] = {}
    for expr in Graph([root]).exprs:
        op, args = expr._op, [texts[id(arg)] for arg in expr._args]
        if op == "variable":
            text = expr._payload[0]
        elif op == "constant":
            text = _constant(expr._payload) if isinstance(expr._payload, str) else str(expr._payload)
        elif _is_infix(expr):
            sides = [
                f"({text})" if _is_infix(arg) else text for arg, text in zip(expr._args, args, strict=True)
            ]
            text = f" {_INFIX[op]} ".join(sides)
        else:
            pattern = [repr(expr._payload[0])] if op.startswith("py.") and expr._payload else []
            text = f"{_NAMES.get(op) or op.rpartition('.')[2].capitalize()}({', '.join(pattern + args)})"
        texts[id(expr)] = text if len(text) <= _LONGEST_REPR or not args else text[:_LONGEST_REPR] + "..."
    return texts[id(root)]


def symbol(name: str) -> str:
    if "|" in name or "\\" in name:
        raise Error(f"SMT-LIB cannot write the name {name!r}")
    plain = re.fullmatch(r"[A-Za-z_][A-Za-z0-9_!.]*", name) and name not in ("_", "as", "let")
    return name if plain else f"|{name}|"


def _head(expr: ExprRef) -> tuple[str, tuple[ExprRef, ...]]:
    """The operator, or all of a leaf, and the arguments that follow it."""
    op, args = expr._op, expr._args
    if op == "variable":
        return symbol(expr._payload[0]), ()
    if op == "constant":
        return _constant(expr._payload), ()
    if op == "re.loop":
        return f"(_ re.loop {' '.join(str(bound._payload) for bound in args[1:])})", args[:1]
    if op == "py.language":
        return str(_native.evaluate(Graph([expr]).nodes)), ()
    if op.startswith("py."):
        raise Error(f"SMT-LIB has no name for {expr}, which has the meaning of Python's re")
    return op, args


def smtlib(root: ExprRef) -> str:
    """An application that is used twice is bound by `let`, so the text is as small as the graph."""
    exprs = Graph([root]).exprs
    uses = Counter(id(arg) for expr in exprs for arg in expr._args)
    taken = {expr._payload[0] for expr in exprs if expr._op == "variable"}
    fresh = (name for number in range(1, 2 * len(exprs) + 1) if (name := f"a!{number}") not in taken)
    names: dict[int, str] = {}

    def spelled(top: ExprRef) -> str:
        pieces: list[str] = []
        pending: list[ExprRef | str] = [top]
        while pending:
            item = pending.pop()
            if isinstance(item, str) or id(item) in names:
                pieces.append(item if isinstance(item, str) else names[id(item)])
                continue
            head, args = _head(item)
            pieces.append(f"({head}" if args else head)
            pending += [")"] * bool(args) + [piece for arg in reversed(args) for piece in (arg, " ")]
        return "".join(pieces)

    bindings = []
    for expr in exprs:
        if uses[id(expr)] > 1 and any(arg._args for arg in expr._args):
            body = spelled(expr)
            names[id(expr)] = next(fresh)
            bindings.append(f"(let (({names[id(expr)]} {body})) ")
    return "".join(bindings) + spelled(root) + ")" * len(bindings)


def script(assertions: Sequence[ExprRef], objectives: Sequence[ExprRef] = ()) -> str:
    """The declarations, the assertions and the terms to minimise."""
    variables = [expr for expr in Graph([*assertions, *objectives]).exprs if expr._op == "variable"]
    declarations = [f"(declare-fun {smtlib(name)} () {name._sort_name})\n" for name in variables]
    commands = [("assert", it) for it in assertions] + [("minimize", it) for it in objectives]
    return "".join(declarations + [f"({command} {smtlib(expr)})\n" for command, expr in commands])
