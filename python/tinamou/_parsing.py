"""Reads SMT-LIB into expressions: the solver's values, and scripts that the solver has found well-formed."""

from __future__ import annotations

import functools
import os
import re
from collections import ChainMap
from collections.abc import Callable, Generator, Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _native, _printing, _sorts, _theories
from ._errors import Error
from ._expr import (
    ArithRef,
    BoolRef,
    Context,
    ExprRef,
    FuncDeclRef,
    RealRef,
    ReRef,
    SeqRef,
    SortRef,
    cast,
    common,
    lift,
    literal,
    make,
    replaced,
    variable,
)
from ._sorts import BitVecRef, CharRef, DatatypeRef

Tree = str | list["Tree"]
Scope = ChainMap[str, Callable[..., ExprRef]]

_TOKEN = re.compile(r""";[^\n\r]*|[()]|(?:"[^"]*")+|'[^']*'|\|[^|]*\||[^\s();"|]+""")
_KINDS: dict[str, type[ExprRef]] = {"Bool": BoolRef, "Int": ArithRef, "String": SeqRef, "Real": RealRef}
_KINDS |= {"RegLan": ReRef, "RegEx": ReRef, "Unicode": CharRef, "Char": CharRef}
# The sort of a function's result, by its name. One that is not here has that of its first argument.
_RESULTS: list[tuple[str, type[ExprRef]]] = [
    (
        r"not|and|or|xor|=>|implies|iff|[<>]=?|=|distinct|is_int|divisible|at-.*|pb..|bv[us][lg][te]|bv\w+o",
        BoolRef,
    ),
    (r"(str|seq|char)\.(<=?|prefixof|suffixof|contains|in.re|is_digit)", BoolRef),
    (r"re\..*|(str|seq)\.to.re", ReRef),
    (r".*(\.len|indexof|indexof_re|to.int|to_code|head_code|\.code)|bv2nat|bv2int|_size", ArithRef),
    (r"/|to_real", RealRef),
    (r"str\.head|char\.from.*", CharRef),
    (r"str\..*|int\.to\.str", SeqRef),
]


def trees(text: str) -> list[Tree]:
    open_lists: list[list[Tree]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            open_lists.append([])
        elif token == ")":
            closed = open_lists.pop()
            open_lists[-1].append(closed)
        elif not token.startswith(";"):
            open_lists[-1].append(token)
    return open_lists[0]


def _name(tree: Tree) -> str:
    return str(tree).strip("|")


@functools.cache
def _result(op: str) -> type[ExprRef] | None:
    return next((kind for pattern, kind in _RESULTS if re.fullmatch(pattern, op)), None)


def _leaf(token: str) -> ExprRef | None:
    if token[0] in "\"'":
        return lift(token[1:-1].replace('""', '"')) if token[0] == '"' else literal(token[1:-1])
    if re.fullmatch(r"-?\d+(\.\d+)?", token):
        return _theories.RealVal(token) if "." in token else lift(int(token))
    if token[0] == "#":
        bits = 4 if token[1] == "x" else 1
        return _theories.BitVecVal(int(token[2:], 1 << bits), bits * (len(token) - 2))
    return lift(token == "true") if token in ("true", "false") else None


def _applied(op: str, indices: list[int], args: list[ExprRef]) -> ExprRef:
    """A function of the theories."""
    first = args[0] if args else literal("")
    numbers = [arg.py_value() for arg in args if isinstance(arg, ArithRef)]
    if len(numbers) == len(args) and None not in numbers and (op, len(args)) in (("-", 1), ("/", 2)):
        values = [_sorts.fraction(number) for number in numbers]
        if op == "-":
            return cast(RealRef, -values[0]) if isinstance(first, RealRef) else lift(int(-values[0]))
        if values[1]:
            return cast(RealRef, values[0] / values[1])
    match op:
        case "and" | "or" if not args:
            return lift(op == "and")
        case "seq.empty" | "str.empty":
            return first
        case "ite" | "if":
            branches = common(*args[1:])
            return make(branches[0]._own_kind(), "ite", args[0], *branches)
        case "+" | "-" | "*":
            return make(common(*args)[0]._own_kind(), op, *common(*args))
        case "select":
            return make(first._parts[1], op, *args)
        case "seq.unit":
            return _theories.Unit(first)
        case "seq.nth" | "seq.nth_i":
            return make(first._parts[0] if first._parts else CharRef, op, *args)
        case "re.loop" if indices:
            return make(ReRef, op, first, *map(lift, indices))
    size = sum(arg.size() for arg in args if isinstance(arg, BitVecRef))
    index, last = (indices[0], indices[-1]) if indices else (0, 0)
    widths = {"concat": size, "extract": index - last + 1, "repeat": size * index, "char.to_bv": 18}
    widths |= dict.fromkeys(["zero_extend", "sign_extend"], size + index)
    widths |= dict.fromkeys(["int2bv", "nat2bv", "int_to_bv"], index)
    widths |= dict.fromkeys(["bvcomp", "bvredand", "bvredor"], 1)
    kind = _sorts.bit_vectors(widths[op]) if op in widths else _result(op) or first._own_kind()
    return make(kind, f"(_ {op} {' '.join(map(str, indices))})" if indices else op, *args)


class Reader:
    """The names of a script."""

    def __init__(self, kinds: Iterable[type[ExprRef]] = ()) -> None:
        self.sorts = dict(_KINDS)
        self.functions: Scope = ChainMap()
        for kind in kinds:
            self.add_sort(kind)

    def add_sort(self, kind: type[ExprRef]) -> None:
        self.sorts[_name(kind._sort_name)] = kind
        for constructor, recognizer, accessors in kind._constructors if issubclass(kind, DatatypeRef) else []:
            self.functions.update({it.name(): it for it in (constructor, *accessors)})
            self.functions[f"is-{constructor}"] = recognizer

    def sort(self, tree: Tree) -> type[ExprRef]:
        match tree:
            case ["_", "BitVec", str(width)]:
                return _sorts.bit_vectors(int(width))
            case ["Array", index, element]:
                return _sorts.arrays(self.sort(index), self.sort(element))
            case ["Seq", element]:
                return _sorts.sequences(self.sort(element))
            case ["RegEx", _]:
                return ReRef
            case str() if _name(tree) in self.sorts:
                return self.sorts[_name(tree)]
        raise Error(f"the Python interface does not support the sort {tree}")

    def term(self, tree: Tree, bound: Mapping[str, ExprRef] | None = None) -> ExprRef:
        """Drives `_steps` with a stack of its own, as terms may be deep."""
        pending: list[Generator[Any, Any, ExprRef]] = [self._steps(tree, dict(bound or {}))]
        result: ExprRef | None = None
        while pending:
            try:
                pending.append(self._steps(*pending[-1].send(result)))
                result = None
            except StopIteration as done:
                pending.pop()
                result = done.value
        assert result is not None
        return result

    def variables(self, bindings: Any) -> dict[str, ExprRef]:
        """Variables that no script can name, as a bar is in their names."""
        return {
            _name(name): variable(self.sort(sort), f"{_name(name)}|{id(bindings)}") for name, sort in bindings
        }

    def _steps(self, tree: Any, bound: dict[str, ExprRef]) -> Generator[Any, Any, ExprRef]:
        """Yields each subterm with its scope, and is sent its expression."""
        args: list[ExprRef] = []
        match tree:
            case str() if _name(tree) in bound:
                return bound[_name(tree)]
            case str() if (value := _leaf(tree)) is not None:
                return value
            case str() if "!val!" in tree and _name(tree) not in self.functions:
                return variable(self.sorts[_name(tree).partition("!val!")[0]], _name(tree))
            case ["!", inner, *attributes]:
                named: ExprRef = yield inner, bound
                for keyword, name in zip(attributes, attributes[1:], strict=False):
                    if keyword == ":named":
                        self.functions[_name(name)] = lambda: named
                return named
            case ["let", bindings, body]:
                for _, inner in bindings:
                    args.append((yield inner, bound))
                outer = dict(bound)
                result: ExprRef = yield (
                    body,
                    outer | {_name(it[0]): arg for it, arg in zip(bindings, args, strict=True)},
                )
                return result
            case ["forall" | "exists" as op, bindings, body]:
                variables = self.variables(bindings)
                formula = cast(BoolRef, (yield body, bound | variables))
                return (_theories.ForAll if op == "forall" else _theories.Exists)(variables.values(), formula)
            case ["match", *_]:
                raise Error("the Python interface does not support match")
            case ["as", "seq.empty", sort] if self.sort(sort) is not SeqRef:
                return make(self.sort(sort), f"(as seq.empty {self.sort(sort)._sort_name})")
            case ["as", inner, sort]:
                return cast(self.sort(sort), (yield inner, bound))
            case ["_", "Char" | "char" as op, code]:
                number = int(code.replace("#", "0"), 0)
                return _sorts.character(number) if op == "Char" else literal(chr(number))
            case ["_", name, width] if name.startswith("bv"):
                return _theories.BitVecVal(int(name[2:]), int(width))
            case str() | ["_", *_]:
                tree = [tree]
        for inner in tree[1:]:
            args.append((yield inner, bound))
        return self._apply(tree[0], args)

    def _apply(self, head: Any, args: list[ExprRef]) -> ExprRef:
        match head:
            case ["as", "const", sort]:
                kind = self.sort(sort)
                return _theories.K(kind._parts[0]._sort(), cast(kind._parts[1], args[0]))
            case ["as", name, _]:
                return self._apply(name, args)
            case ["_", "is", [name, *_] | name]:
                return self._apply(f"is-{_name(name)}", args)
            case ["_", name, *indices]:
                return _applied(name, list(map(int, indices)), args)
        function = self.functions.get(_name(head))
        return function(*args) if function else _applied(_name(head), [], args)

    def declare(self, command: Any) -> None:
        match command:
            case ["declare-const", name, sort]:
                self.declare(["declare-fun", name, [], sort])
            case ["declare-fun", name, domain, sort]:
                self.functions[_name(name)] = _theories.Function(
                    _name(name), [self.sort(it)._sort() for it in [*domain, sort]]
                )
            case ["define-const", name, sort, body]:
                self.declare(["define-fun", name, [], sort, body])
            case ["define-fun" | "model-add", name, bindings, sort, body]:
                variables = self.variables(bindings)
                result = cast(self.sort(sort), self.term(body, variables))
                self.functions[_name(name)] = lambda *args: replaced(
                    result,
                    [
                        (old, cast(old._own_kind(), new))
                        for old, new in zip(variables.values(), args, strict=True)
                    ],
                )
            case ["define-fun-rec", name, bindings, sort, body]:
                self.declare(["define-funs-rec", [[name, bindings, sort]], [body]])
            case ["define-funs-rec", heads, bodies]:
                signatures = [[*(it[1] for it in bindings), sort] for _, bindings, sort in heads]
                functions = [
                    _theories.RecFunction(_name(head[0]), [self.sort(it)._sort() for it in sorts])
                    for head, sorts in zip(heads, signatures, strict=True)
                ]
                self.functions.update({function.name(): function for function in functions})
                for function, head, body in zip(functions, heads, bodies, strict=True):
                    variables = self.variables(head[1])
                    _theories.RecAddDefinition(function, variables.values(), self.term(body, variables))
            case ["declare-sort", name] | ["declare-sort", name, "0"]:
                self.add_sort(_sorts.uninterpreted(_name(name)))
            case ["define-sort", name, [], sort]:
                self.sorts[_name(name)] = self.sort(sort)
            case ["declare-datatype", name, constructors]:
                self._datatypes({_name(name): constructors})
            case ["declare-datatypes", [], declared]:
                self._datatypes({_name(it[0]): it[1:] for it in declared})
            case ["declare-datatypes", heads, bodies] if all(head[1:] == ["0"] for head in heads):
                self._datatypes({_name(head[0]): body for head, body in zip(heads, bodies, strict=True)})
            case [name, *_] if not name.startswith(("set-", "get-", "check-", "echo", "exit", "model-del")):
                raise Error(f"the Python interface does not support this form of {name}")

    def _datatypes(self, declared: dict[str, Any]) -> None:
        def constructor(tree: Any) -> tuple[str, list[tuple[str, type[ExprRef] | str]]]:
            parts: list[Any] = [tree] if isinstance(tree, str) else tree
            name, *fields = parts
            return _name(name), [
                (_name(it), _name(sort) if _name(sort) in declared else self.sort(sort))
                for it, sort in fields
            ]

        if any(constructors[0] == "par" for constructors in declared.values()):
            raise Error("the Python interface does not support datatypes with parameters")
        for kind in _sorts.datatypes(
            {name: list(map(constructor, trees)) for name, trees in declared.items()}
        ):
            self.add_sort(kind)


def parse_smt2_string(
    script: str | bytes,
    sorts: Mapping[str, SortRef] | None = None,
    decls: Mapping[str, FuncDeclRef | ExprRef] | None = None,
    ctx: Context | None = None,
) -> list[BoolRef]:
    """The assertions of a script. `sorts` and `decls` give meanings to names that it does not declare."""
    text = (script.decode() if isinstance(script, bytes) else script).removeprefix("\ufeff")
    sorts, decls = sorts or {}, decls or {}
    signatures = {
        name: FuncDeclRef(name, it.sort())
        if isinstance(it, ExprRef)
        else FuncDeclRef(name, it._sort, it._domain)
        for name, it in decls.items()
    }
    kinds = [
        sort._kind
        for sort in [
            *sorts.values(),
            *(sort for it in signatures.values() for sort in (it._sort, *it._domain)),
        ]
    ]
    reader = Reader(_printing.sorts_in_order(kinds))
    # The solver checks the script, so that errors name their place, and that this reader may trust it.
    conversation = _native.Conversation()
    prelude = _printing.sort_declarations(kinds)
    prelude += [
        f"(define-sort {_printing.symbol(name)} () {sort._kind._sort_name})" for name, sort in sorts.items()
    ]
    prelude += [_printing.declaration(it) for name, it in signatures.items() if name not in reader.functions]
    conversation.send("".join(prelude))
    conversation.read(text)

    reader.sorts |= {name: sort._kind for name, sort in sorts.items()}
    reader.functions.update(
        {name: functools.partial(lift, it) if isinstance(it, ExprRef) else it for name, it in decls.items()}
    )
    assertions = []
    for command in trees(text):
        if command[0] == "exit":
            break
        if command[0] == "assert":
            assertions.append(cast(BoolRef, reader.term(command[1])))
        else:
            reader.declare(command)
    return assertions


def parse_smt2_file(
    path: str | os.PathLike[str],
    sorts: Mapping[str, SortRef] | None = None,
    decls: Mapping[str, FuncDeclRef | ExprRef] | None = None,
    ctx: Context | None = None,
) -> list[BoolRef]:
    return parse_smt2_string(Path(path).read_bytes(), sorts, decls)
