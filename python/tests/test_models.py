"""Each model of the library agrees with the real thing, live and as the command line reads it."""

import ast
import builtins
import random
import re
import runpy
from pathlib import Path

import pytest
from support import called, compare

from tinamou import check

MODELS = Path(__file__).parents[2] / "crates/python-source/models"
HEADER = """import collections, functools, html, itertools, json, logging, operator, os.path, re, shlex, string
import unicodedata, warnings
from urllib.parse import quote, quote_plus, unquote, unquote_plus, urlparse, urlsplit
"""
TEXTS = "aabA1 ,\t\n<'\"\\é€Σ😀\ud800"
ASCII = "aabB1 ,\t\n<'\"\\"
NUMERALS = "0119f-_ x"
ADDRESSES = ["/", "/", "//", "a", "B", ":", "http:", "?", "#", ";", "@", "\\", "\t", " ", "["]
PATHS = ["/", "/", ".", "..", "a", ".b"]
ESCAPES = ["%41", "%2f", "%c3", "%a9", "%e2%82", "%ac", "%f0%9f", "%", "%g", "+", "a", "é"]

CASES = {
    TEXTS: r"""repr(s); ascii(s); json.dumps([s, {"k": None}, 1, True]); json.dumps(s, ensure_ascii=False); quote(s)
        quote_plus(s, ","); s.encode().hex(); s.encode("latin-1", "replace").decode("latin-1"); s.encode().decode()
        s.encode("ascii", "xmlcharrefreplace").decode(); s.encode("ascii", "backslashreplace").decode(); re.escape(s)
        s.encode("utf-8", "ignore")[1:].decode("utf-8", "replace"); s.encode("utf-8", "ignore")[:-1].decode(); s.lower()
        unicodedata.normalize("NFKD", s); unicodedata.category(s[:1]); html.escape(s); html.unescape(html.escape(s))
        shlex.quote(s); s.isprintable(); s.isidentifier(); s.isupper(); s.isalnum(); repr(s.encode("utf-8", "ignore"))""",
    ASCII: r"""s.title(); s.swapcase(); s.capitalize(); s.casefold(); s.center(5, "*") + s.center(6); s.expandtabs(3)
        s.ljust(3) + s.zfill(4); "|".join(s.split(None, 1) + s.rsplit(None, 1) + s.rsplit("a", 2) + s.rsplit("aa"))
        "|".join(s.splitlines(True)); f"{s:>4}{s:*^5.2}{len(s):03d}{len(s) * 11:#x}{-len(s):+4}{s!r:<6}"
        "%-3s|%.1s|%02X|%+d|%r" % (s, s, len(s) * 9, len(s), s); "{0[0]}{1:{2}}".format(s, s, 3); "%s" % (s, s)
        str((s.find("a", 1, -1), s.rfind("a", 1), s.count("a", 1), s.startswith("a", 1), s.endswith("", 3)))
        s[::2] + s[3:0:-1]; s.translate(str.maketrans("ab", "ba", ",")); "".join(sorted(s, reverse=True)) + max(s)
        "".join(reversed(s.split(","))); "".join(a + b for a, b in zip("xyz", s)); dict(enumerate(s.partition(",")))[2]
        "".join(itertools.takewhile(str.isalpha, itertools.chain(s, "z"))); bool(set(s) - {"a"}); bool({"a", "<"} & set(s)); ({"a": "x"} | {"b": "y"})[s]
        functools.reduce(operator.add, s.split(), ""); str(set(s).issubset(string.ascii_letters))
        str(re.findall("(a)(b)?", s) + re.split("(,)", s)); str(re.subn("a", r"[\g<0>]", s)); re.sub("a", s[:2], "bab")
        str([m.span() for m in re.finditer("a*", s)]); str(re.compile("(?P<x>a)|b").search(s, 1).groupdict("-"))
        re.sub(b"a+", b"-", s.encode()).strip().upper().decode(); str(collections.defaultdict(str, a="x")[s])
        str(logging.getLogger("x").debug("%s", s)) + s; collections.namedtuple("P", "a b", defaults="z")(s)._replace(a=s[1:]).a""",
    NUMERALS: "str(int(s)); hex(int(s, 16)); chr(int(s) + 65); str(divmod(int(s), 7)); bin(abs(int(s)) << 2 ^ 5)",
    tuple(
        ADDRESSES
    ): """"|".join(urlsplit(s)); "|".join(urlparse(s)); str(urlsplit(s).hostname); str(urlparse(s).username)""",
    tuple(
        PATHS
    ): """os.path.normpath(s); "|".join(os.path.split(s) + os.path.splitext(s)); os.path.join("a", s, s)""",
    tuple(ESCAPES): """unquote(s); unquote_plus(s, errors="ignore")""",
}


@pytest.mark.parametrize(
    ("letters", "expression"),
    [(letters, it) for letters, all in CASES.items() for it in re.split(r"; |\n +", all)],
)
def test_a_model_agrees_with_the_library(letters, expression, tmp_path):
    path = tmp_path / "case.py"
    path.write_text(f"{HEADER}def f(s):\n    return {expression}\n")
    function, rng = runpy.run_path(str(path))["f"], random.Random(1)
    inputs = ["".join(rng.choices(letters, k=rng.randrange(6))) for _ in range(40)]
    expected = [called(function, word) for word in inputs]
    for reading in (function, (str(path), "f")):
        assert compare(reading, inputs, expected)[0] >= 0.85
    # Where the terms are not exact, they must still allow the real output.
    for word, output in [
        pair for pair in zip(inputs, expected, strict=True) if pair[1] not in (None, "True", "False")
    ][:2]:
        only = [rf"\A{re.escape(text)}\Z" for text in (word, output)]
        assert check(function, assume=only[0], never=only[1], timeout=1).verdict != "holds", word


@pytest.mark.parametrize("kind", [object, str, bytes, int, tuple, list, dict, set, frozenset])
def test_a_built_in_type_has_or_disclaims_each_attribute(kind):
    """Otherwise `hasattr` would give a wrong answer."""
    classes = {
        it.name: it
        for file in MODELS.glob("*.py")
        for it in ast.parse(file.read_text()).body
        if isinstance(it, ast.ClassDef)
    }
    names, pending = set(), [kind.__name__, "object"]
    while pending:
        model = classes[pending.pop()]
        pending += [base.id for base in model.bases]
        for it in model.body:
            is_list = isinstance(it, ast.Assign) and it.targets[0].id == "_lacks_"
            names.update(it.value.value.split() if is_list else [getattr(it, "name", "")])
    assert set(dir(kind)) <= names


def test_each_built_in_name_is_modelled_or_disclaimed():
    text = " ".join(file.read_text() for file in MODELS.glob("*.py"))
    reflective = {"eval", "exec", "globals", "locals", "vars", "breakpoint", "PythonFinalizationError"}
    assert {name for name in dir(builtins) if name[0].isalpha()} - reflective <= set(re.findall(r"\w+", text))
