"""Writes expressions as Python and as SMT-LIB, with no recursion."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from . import _native
from ._errors import Error
from ._expr import ExprRef, FuncDeclRef, Graph
from ._expr import symbol as symbol

_LONGEST_REPR = 2000
_INFIX = {"=": "==", "distinct": "!=", "div": "/", "mod": "%", "str.<": "<", "str.<=": "<="} | {
    op: op for op in ("+", "-", "*", "<", "<=", ">", ">=")
}
_INFIX |= {"/": "/", "bvadd": "+", "bvsub": "-", "bvmul": "*", "bvand": "&", "bvor": "|", "bvxor": "^"}
_INFIX |= {"bvshl": "<<", "bvashr": ">>", "bvslt": "<", "bvsle": "<=", "bvsgt": ">", "bvsge": ">="}
_NAMES = {
    "forall": "ForAll",
    "exists": "Exists",
    "const": "K",
    "to_real": "ToReal",
    "to_int": "ToInt",
    "seq.++": "Concat",
    "seq.len": "Length",
    "seq.empty": "Empty",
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
        if op in ("variable", "bound"):
            text = expr._payload[0].partition("|")[0]
        elif op == "value":
            text = str(expr._payload[1])
        elif op == "apply":
            text = f"{expr._payload}({', '.join(args)})" if args else str(expr._payload)
        elif op in ("forall", "exists"):
            variables = args[0] if expr._payload == 1 else f"[{', '.join(args[: expr._payload])}]"
            text = f"{_NAMES[op]}({variables}, {args[expr._payload]})"
        elif op == "select":
            text = f"{args[0]}[{args[1]}]"
        elif op.startswith("("):
            name, *indices = op[1:-1].split(" ", 2 if op.startswith("(as") else -1)[1:]
            indices = [expr._parts[0]._sort_name] if name == "const" else indices
            text = f"{_NAMES.get(name, name.capitalize())}({', '.join(indices + args)})"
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


def _bound_name(expr: ExprRef) -> str:
    """A bar starts a part of the name that only tells variables apart."""
    return symbol(f"{expr._payload[0].partition('|')[0]}!b{expr._payload[1]}")


def _binding(expr: ExprRef) -> str:
    return f"({_bound_name(expr)} {expr._sort_name})"


def _head(expr: ExprRef) -> tuple[str, tuple[ExprRef, ...]]:
    """The operator, or all of a leaf, and the arguments that follow it."""
    op, args = expr._op, expr._args
    if op == "variable":
        return symbol(expr._payload[0]), ()
    if op == "constant":
        return _constant(expr._payload), ()
    if op == "value":
        return expr._payload[0], ()
    if op == "bound":
        return _bound_name(expr), ()
    if op == "apply":
        return expr._payload._written or symbol(expr._payload._name), args
    if op == "re.loop":
        return f"(_ re.loop {' '.join(str(bound._payload) for bound in args[1:])})", args[:1]
    if op == "py.language":
        return str(_native.evaluate(Graph([expr]).nodes)), ()
    if op.startswith("py."):
        raise Error(f"SMT-LIB has no name for {expr}, which has the meaning of Python's re")
    return op, args


def _quantified(expr: ExprRef) -> list[ExprRef | str]:
    variables, (body, *patterns) = expr._args[: expr._payload], expr._args[expr._payload :]
    pieces: list[ExprRef | str] = [
        f"({expr._op} ({' '.join(map(_binding, variables))}) ",
        "(! " * bool(patterns),
        body,
    ]
    for pattern in patterns:
        pieces += [" :pattern (", *(piece for arg in pattern._args for piece in (" ", arg)), ")"]
    return [*pieces, ")" * (1 + bool(patterns))]


def smtlib(root: ExprRef) -> str:
    """An application that is used twice is bound by `let`, unless it has a bound variable."""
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
            if item._op in ("forall", "exists"):
                pending += reversed(_quantified(item))
                continue
            head, args = _head(item)
            pieces.append(f"({head}" if args else head)
            pending += [")"] * bool(args) + [piece for arg in reversed(args) for piece in (arg, " ")]
        return "".join(pieces)

    bindings, inside = [], set()
    for expr in exprs:
        if expr._op in ("bound", "pattern") or any(id(arg) in inside for arg in expr._args):
            inside.add(id(expr))
        elif uses[id(expr)] > 1 and any(arg._args for arg in expr._args):
            body = spelled(expr)
            names[id(expr)] = next(fresh)
            bindings.append(f"(let (({names[id(expr)]} {body})) ")
    return "".join(bindings) + spelled(root) + ")" * len(bindings)


def _reachable(roots: Sequence[ExprRef]) -> list[ExprRef]:
    """The subexpressions, with those of the recursive functions that they call."""
    graph = Graph(roots)
    for expr in graph.exprs:
        for part in expr._payload._definition if expr._op == "apply" else []:
            graph.add(part)
    return graph.exprs


def functions_of(roots: Sequence[ExprRef]) -> list[FuncDeclRef]:
    """The variables and the functions that need a declaration or a definition."""
    declared = (it.decl() for it in _reachable(roots) if it._op in ("variable", "apply"))
    return [it for it in dict.fromkeys(declared) if not it._written]


def kinds_of(roots: Sequence[ExprRef]) -> list[type[ExprRef]]:
    return list(dict.fromkeys(it._own_kind() for it in _reachable(roots)))


def sorts_in_order(kinds: Iterable[type[ExprRef]]) -> list[type[ExprRef]]:
    """The sorts that need a declaration, each after its parts, and with those that are declared with it."""
    found: dict[type[ExprRef], None] = {}
    seen: set[type[ExprRef]] = set()

    def visit(kind: type[ExprRef]) -> None:
        if kind not in seen:
            seen.add(kind)
            for part in kind._parts:
                visit(part)
            found[kind] = None
            for constructor, _, _ in getattr(kind, "_constructors", []):
                for field in constructor._domain:
                    visit(field._kind)

    for kind in kinds:
        visit(kind)
    return [kind for kind in found if kind._declaration]


def sort_declarations(kinds: Iterable[type[ExprRef]]) -> list[str]:
    return list(dict.fromkeys(f"{kind._declaration}\n" for kind in sorts_in_order(kinds)))


def declaration(function: FuncDeclRef) -> str:
    domain = " ".join(sort.name() for sort in function._domain)
    return f"(declare-fun {symbol(function._name)} ({domain}) {function._sort})\n"


def declarations(roots: Sequence[ExprRef]) -> list[str]:
    functions = functions_of(roots)
    commands = sort_declarations(kinds_of(roots)) + [
        declaration(it) for it in functions if not it._definition
    ]
    # A function comes after those that it calls, and together with those that also call it.
    calls = {
        it: {it, *(other for other in functions_of(it._definition) if other._definition)}
        for it in functions
        if it._definition
    }
    groups = {frozenset(reach): [it for it in calls if calls[it] == reach] for reach in calls.values()}
    for _, group in sorted(groups.items(), key=lambda entry: len(entry[0])):
        group.sort(key=FuncDeclRef.name)
        heads = [
            f"({symbol(it._name)} ({' '.join(map(_binding, it._definition[:-1]))}) {it._sort})"
            for it in group
        ]
        bodies = [smtlib(it._definition[-1]) for it in group]
        commands.append(f"(define-funs-rec ({' '.join(heads)}) ({' '.join(bodies)}))\n")
    return commands


def script(assertions: Sequence[ExprRef], objectives: Sequence[ExprRef] = ()) -> str:
    """The declarations, the assertions and the terms to minimise."""
    commands = [("assert", it) for it in assertions] + [("minimize", it) for it in objectives]
    return "".join(
        declarations([*assertions, *objectives]) + [f"({name} {smtlib(it)})\n" for name, it in commands]
    )
