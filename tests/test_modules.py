"""No two modules of a crate import each other, directly or through others.

Siblings are compared at every level of the tree, each with all that lies below it. A name that a parent
re-exports counts for the module that it comes from. A child may use its parent's own items.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

CRATES = sorted(path.parent for path in (Path(__file__).parents[1] / "crates").glob("*/Cargo.toml"))
Module = tuple[str, ...]


def code_of(file: Path) -> str:
    """Without comments, strings, and the tests at the end of the file."""
    text = re.sub(r"""//.*|'"'|"(?:\\[\s\S]|[^"\\])*\"""", "", file.read_text())
    return re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{|#\[test\]", text)[0]


def paths_in(tree: str) -> Iterator[Module]:
    """`a::{b, c::d}` is `a::b` and `a::c::d`."""
    stack: list[list[str]] = [[]]
    path: list[str] = []
    for token in re.findall(r"\bas\s+\w+|\w+|[{},]", tree + ","):
        if token == "{":
            stack.append(stack[-1] + path)
            path = []
        elif token in ",}":
            if path:
                yield (*stack[-1], *path)
            path = []
            if token == "}":
                stack.pop()
        elif not token.startswith("as "):
            path.append(token)


def import_cycle(source: Path) -> list[str] | None:
    codes: dict[Module, str] = {}
    for file in source.rglob("*.rs"):
        module = file.relative_to(source).with_suffix("").parts
        if not {"tests", "testing"} & set(module):
            module = module[:-1] if module[-1] in ("mod", "lib", "main") else module
            codes[module] = codes.get(module, "") + code_of(file)

    def absolute(module: Module, path: Module) -> Module | None:
        if path[0] == "crate":
            return path[1:]
        if path[0] in ("self", "super"):
            ups = path.count("super")
            return module[: len(module) - ups] + tuple(p for p in path if p not in ("self", "super"))
        return module + path if (*module, path[0]) in codes else None

    imports: dict[Module, list[Module]] = {}
    for module, code in codes.items():
        trees = re.findall(r"\buse\s+([^;]+);", code) + re.findall(r"\b(?:crate|super)(?:::\w+)+", code)
        found = (absolute(module, path) for tree in trees for path in paths_in(tree))
        imports[module] = [path for path in found if path]
    origins = {(*module, path[-1]): path for module, paths in imports.items() for path in paths}

    def home(path: Module) -> Module:
        module = max((path[:end] for end in range(len(path) + 1) if path[:end] in codes), key=len)
        item = path[: len(module) + 1]
        return home(origins[item]) if item not in codes and origins.get(item, item) != item else module

    graph = defaultdict(set)
    for module, paths in imports.items():
        for target in map(home, paths):
            fork = next((i for i, (a, b) in enumerate(zip(module, target, strict=False)) if a != b), None)
            if fork is not None:
                graph["::".join(module[: fork + 1])].add("::".join(target[: fork + 1]))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return None


@pytest.mark.parametrize("crate", CRATES, ids=lambda crate: crate.name)
def test_no_modules_import_each_other(crate: Path) -> None:
    cycle = import_cycle(crate / "src")
    assert cycle is None, " uses ".join(cycle)


def test_a_cycle_through_a_re_export_is_found(tmp_path: Path) -> None:
    (tmp_path / "lib.rs").write_text("mod a; mod b; pub use a::A;")
    (tmp_path / "a.rs").write_text("pub struct A; fn f() { crate::b::g() }")
    (tmp_path / "b.rs").write_text("pub fn g() {}")
    assert import_cycle(tmp_path) is None
    (tmp_path / "b.rs").write_text("use crate::{A, Other}; pub fn g() {}")
    assert set(import_cycle(tmp_path) or []) == {"a", "b"}
