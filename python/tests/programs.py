"""Random Python programs, whose reading is compared with CPython.

    python python/tests/programs.py FIRST_SEED COUNT

One with an even seed is read live, and the others from their files. Its function `f` maps a string to a string, or raises.
"""

import collections
import random
import re
import sys
import tempfile
import textwrap
from pathlib import Path

from support import called, compare

import tinamou

WORDS = ["", "a", "b", "ab", "<", ",", " ", "&", "%41", "/", "é"]
LETTERS = "aaabb,, <&/%1A\né"

# In a template, S is a string, T a test, L a list of strings, N an integer, C a constant, and V a variable.
STRINGS = """S + S; S.replace(C, S); S.replace(C, C, 1); S.strip(); S.lstrip(C); S.upper(); S.lower(); S[N:]; S[:N]; S[N]
    (S if T else S); (S or S); (S and S); C.join(L); L[N]; f"{V}-{N}"; "%s|%3s" % (S, S); "{}{x}".format(S, x=S); S * 2
    S.partition(",")[N]; S.rpartition("a")[N]; S.removeprefix(C); S.rjust(3, "."); str(N); TABLE.get(S, S); TABLE[S]
    re.sub("a+|,", C, S); re.sub("[<&]", lambda m: "&#%d;" % ord(m[0]), S); re.sub("(a)(b?)", r"\\2\\1", S, count=1)
    html.escape(S); quote(S); unquote(S); json.dumps(S); os.path.basename(S); os.path.join(S, S); shlex.quote(S)
    urlsplit(S).path; S.encode("ascii", "ignore").decode(); S.translate({97: C, 60: None}); helper(S); helper(S, mark=S)
    box.text; Box(S).shout(); Loud(S).shout(); box.doubled; next(pieces(S), C); (lambda t, u=S: u + t)(S); Pair(S, S)[N]
    Pair(S, S).right; Entry(S).note; str(Safe(S) + S); sibling.wrap(S); sibling.MARK; bump(); STATE["last"]; max(S, C)
    "".join(c for c in S if c != C); "".join([TABLE.get(c, c) for c in S]); functools.partial(helper, mark=C)(S)"""
TESTS = """C in S; S == S; S < C; S.startswith(C); S.endswith((C, C)); not T; (T and T); (T or T); N < N; S in TABLE; S in L
    S.isalpha(); bool(re.search("^a|,$", S)); any(c in "<&" for c in S); all(L); S in {"a", ""}; 0 <= N <= 2; L == L"""
LISTS = """S.split(","); S.split(); S.split("a", 1); [S, S]; L + L; L[1:]; L[:-1]; items; list(pieces(S)); re.findall("a+", S)
    [t + C for t in L if t]; list(map(helper, L)); list(filter(None, L)); sorted([C, C]); list(TABLE); [*TABLE.values()]"""
NUMBERS = "0; 1; 2; -1; len(S); S.find(C); len(L); S.count('a'); (N + N); int(T)"
SIMPLE = """V = S; V = S; V += S; V, V = V, S; items.append(S); alias.append(S); items = L; alias = items; alias += L; box.text = S
    other.text = S; other = Box(S); other = box; box.doubled = S; TABLE[C] = S; STATE["last"] = S; V = items.pop(); keep(S)
    V, *alias = L; assert T; items[N] = S; del items[:1]; sibling.MARK = C; keep = lambda t: items.insert(0, t)"""
COMPOUND = [
    "if T:\nB",
    "if T:\nB\nelse:\nB",
    "if T:\n    return S",
    "if T:\n    raise Rejected(S)",
    "for V in L:\nB",
    "for V in (C, C):\nB\n    if T:\n        break\nelse:\nB",
    "for c in S:\n    if c == C:\n        continue\n    V += c",
    "for i, c in enumerate(S):\n    if c in '<,':\n        V = x[:i]\n        break",
    "for m in re.finditer('a+', S):\n    items.append(m[0])",
    "while 'aa' in x:\n    x = x.replace('aa', 'a')",
    "try:\nB\nexcept (LookupError, Rejected):\nB",
    "try:\nB\nexcept ValueError as error:\n    V = type(error).__name__\nelse:\nB\nfinally:\nB",
    "with Quiet(items) as V:\nB",
    "def inner(t):\n    nonlocal y\n    y += t\n    return x\nV = inner(S)",
    "match L:\n    case [V]:\n        pass\n    case ['a', *alias]:\n        V = S",
]

PARTS = {
    "re.": "import re",
    "html.": "import html",
    "json.": "import json",
    "os.": "import os.path",
    "shlex.": "import shlex",
    "functools.": "import functools",
    "sibling.": "import SIBLING as sibling",
    "quote(": "from urllib.parse import quote, unquote",
    "urlsplit(": "from urllib.parse import urlsplit",
    "TABLE": 'TABLE = {"<": "&lt;", "a": "b", "": "none"}',
    "STATE": 'STATE = {"last": "first"}',
    "Rejected": "class Rejected(ValueError):\n    pass",
    "helper": 'def helper(t, *, mark="!"):\n    return mark + t if "a" in t else t',
    "pieces(": 'def pieces(t):\n    yield t[:1]\n    if "," in t:\n        yield from t.split(",")',
    "bump(": 'count = 0\ndef bump():\n    global count\n    count += 1\n    return "ab"[count % 2]',
    "Pair(": 'from collections import namedtuple\nPair = namedtuple("Pair", "left right")',
    "Entry(": 'from dataclasses import dataclass\n@dataclass\nclass Entry:\n    key: str\n    note: str = "n"\n'
    "    def __post_init__(self):\n        self.note += self.key",
    "Safe(": 'class Safe(str):\n    def __add__(self, other):\n        return Safe(super().__add__(other.replace("<", "")))',
    "Quiet(": 'class Quiet:\n    def __init__(self, log):\n        self.log = log\n    def __enter__(self):\n        return "in"\n'
    '    def __exit__(self, kind, error, trace):\n        self.log.append("out")\n        return kind is KeyError',
    "Box(": """class Box:
    def __init__(self, text):
        self.text = self.__first = text
    def shout(self):
        return self.text + self.__first[:1]
    @property
    def doubled(self):
        return self.text * 2
    @doubled.setter
    def doubled(self, text):
        self.text = text[1:]
class Loud(Box):
    def shout(self):
        return super().shout() + '!'""",
}
SIBLING = 'MARK = "*"\ndef wrap(t):\n    return MARK + t\n'


def _choices(table):
    return re.split(r"; |\n +", table)


class Writer:
    def __init__(self, rng):
        self.rng = rng
        tables = {"S": STRINGS, "T": TESTS, "L": LISTS, "N": NUMBERS}
        self.tables = {kind: _choices(table) for kind, table in tables.items()}

    def filled(self, template, depth):
        return re.sub(r"\b[STLNCVB]\b", lambda hole: self.part(hole[0], depth), template)

    def part(self, kind, depth):
        rng = self.rng
        if kind == "B":
            return textwrap.indent(self.block(depth - 1, 2), "    ")
        if kind == "C":
            return repr(rng.choice(WORDS))
        if kind == "V" or (kind == "S" and (depth <= 0 or rng.random() < 0.45)):
            return rng.choice("xxy")
        if depth <= 0:
            return {"T": "('a' in x)", "L": "items", "N": rng.choice(["0", "1", "(-1)"])}[kind]
        return f"({self.filled(rng.choice(self.tables[kind]), depth - 1)})"

    def block(self, depth, most):
        def statement():
            is_compound = depth > 0 and self.rng.random() < 0.4
            return self.filled(self.rng.choice(COMPOUND if is_compound else _choices(SIMPLE)), max(depth, 1))

        return "\n".join(statement() for _ in range(self.rng.randint(1, most)))

    def program(self):
        body = f"{self.block(2, 3)}\nreturn {self.part('S', 2)} + '|' + y + '|' + ','.join(items)"
        start = "y, items = 'y', ['i']\nalias, keep = items, items.append\n"
        if "box" in body or "other" in body or "Loud" in body:
            start += "box = other = Box(x)\n"
        function = "def f(x):\n" + textwrap.indent(start + body, "    ")
        return "\n".join([*(part for sign, part in PARTS.items() if sign in function), function, ""])


def try_program(seed, folder):
    """The shares of the inputs on which the run, and the terms, were exact."""
    rng = random.Random(seed)
    sibling, path = f"sibling{seed}", folder / f"program{seed}.py"
    path.write_text(Writer(rng).program().replace("SIBLING", sibling))
    (folder / f"{sibling}.py").write_text(SIBLING)
    inputs = ["".join(rng.choices(LETTERS, k=rng.randrange(6))) for _ in range(5)]
    code = compile(path.read_text(), str(path), "exec")

    def fresh():
        sys.modules.pop(sibling, None)
        namespace = {"__name__": path.stem, "__file__": str(path)}
        exec(code, namespace)
        return namespace["f"]

    sys.path.insert(0, str(folder))
    try:
        expected = [called(fresh(), word) for word in inputs]
        reading = (str(path), "f") if seed % 2 else fresh()
        try:
            return compare(reading, inputs, expected)
        except tinamou.Error:
            return [0, 0]
        except AssertionError as error:
            raise AssertionError(f"seed {seed}: {error}\n{path.read_text()}") from None
    finally:
        sys.path.pop(0)


def run(first, count):
    """How many programs were read exactly on all inputs: when run on them, and as terms."""
    totals = collections.Counter(programs=count)
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            runs, terms = try_program(seed, Path(folder))
            totals.update(runs=runs == 1, terms=terms == 1)
    return totals


if __name__ == "__main__":
    print(dict(run(*map(int, sys.argv[1:]))))
