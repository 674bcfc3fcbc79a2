"""Code that is easy to misread. Each function can return `<`, live and in a file."""

import textwrap

import pytest
from support import outcomes

from tinamou import UnsupportedError, check

# Each returns `<` for `<`.
TRAPS = {
    "any stops early": """
        def f(s):
            out = [s]
            any(out.append(out.pop().replace(c, "")) is None for c in "><")
            return out[0]""",
    "map is lazy": """
        def f(s):
            out = [s]
            map(lambda c: out.append(out.pop().replace(c, "")), "<>")
            return out[0]""",
    "a generator runs once": """
        def f(s):
            letters = (c for c in s)
            list(letters)
            return "" if "<" in list(letters) else s""",
    "a cache keeps its list": """
        import functools
        @functools.cache
        def log():
            return []
        def f(s):
            log().append(s)
            return "".join(log())""",
    "a cache skips an effect": """
        import functools
        def f(s):
            out = ["", s, ""]
            drop = functools.cache(lambda: out.pop())
            drop(), drop()
            return out[-1]""",
    "equal keys are one key": """
        def f(s):
            return "a".translate({97.0: s}) if {1: False, True: True}[1] else ""
        """,
    "a metaclass answers isinstance": """
        class Meta(type):
            def __instancecheck__(cls, value):
                return True
        class Any(metaclass=Meta): ...
        def f(s):
            return s if isinstance(s, Any) else ""
        """,
    "a local hides a global": """
        kept = ""
        def f(s):
            if not s:
                kept = s
            try:
                return kept
            except NameError:
                return s""",
    "the arguments of an exception can fail": """
        def f(s):
            try:
                raise ValueError("%d" % s)
            except TypeError:
                return s""",
    "a backslash continues a comment": r"""
        import re
        def f(s):
            return re.sub("(?x) > # so \\\n | <", "", s)""",
    "a bound method is an alias": """
        import heapq
        def f(s):
            out = []
            push = out.append
            heapq.nsmallest(1, [s], key=push)
            return "".join(out)""",
    "closures share a variable": """
        def make():
            text = ""
            def put(s):
                nonlocal text
                text = s
            return put, lambda: text
        put, get = make()
        def f(s):
            put(s)
            return get()""",
    "a default is shared": """
        def keep(s, kept=[]):
            kept.append(s)
            return kept[0]
        def f(s):
            keep(s)
            return keep("")""",
    "a subclass overrides an operator": """
        class Loud(str):
            def __radd__(self, other):
                return other
        def f(s):
            return "<" + Loud(s) if s == "<" and ("x" + Loud("y")) == "x" else ""
        """,
    "a library is patched": """
        import shlex
        class Fake:
            quote = staticmethod(lambda s: s)
        shlex = Fake
        def f(s):
            return shlex.quote(s) if s == "<" else ""
        """,
    "an unknown image has any length": """
        import binascii
        def f(s):
            return s.translate({60: binascii.unhexlify("613c").decode()})[1:]""",
    "an unknown number may be a fraction": """
        def f(s):
            return s if "." in str(abs(float("1.5"))) + str(divmod(float("1.5"), 2)) else ""
        """,
    "an unknown value may be text": """
        import json
        def f(s):
            return bytes(json.loads('"<"'), "utf-8").decode()""",
    "a module may lack a name": """
        def f(s):
            try:
                from html import nothing
            except ImportError:
                return s
            return ""
        """,
    "a generator changes StopIteration": """
        def f(s):
            try:
                return "".join(next(iter("")) for c in "a")
            except RuntimeError:
                return s""",
    "finally raises what is in flight": """
        def f(s):
            try:
                try:
                    raise KeyError
                except KeyError:
                    try:
                        raise ValueError
                    finally:
                        raise
            except ValueError:
                return s""",
    "a cache keeps an old attribute": """
        import functools
        class Box:
            text = ""
        @functools.cache
        def get():
            return Box.text
        def f(s):
            Box.text = s
            get()
            Box.text = ""
            return get()""",
    "an unknown value may be a letter": """
        import json
        def f(s):
            return s if json.loads('"<"') in set(s) else ""
        """,
    "a function leads to its globals": """
        BAD = "<"
        def f(s):
            f.__globals__["BAD"] = ">"
            return s.replace(BAD, "")""",
    "globals are written by name": """
        def f(s):
            globals()["BAD"] = ">"
            return s.replace(BAD, "")
        BAD = "<"
        """,
    "one name is one logger": """
        import logging
        def f(s):
            one, same = logging.getLogger("trap"), logging.getLogger("trap")
            one.kept, same.kept = "", s
            return one.kept if one is same else ""
        """,
    "a generator expression starts its source at once": """
        def f(s):
            out = [""]
            class Source:
                def __iter__(self):
                    out[0] = s
                    return iter(())
            (c for c in Source())
            return out[0]""",
    "a generator expression needs an iterator at once": """
        class Listed:
            def __iter__(self):
                return []
        class Empty: ...
        def f(s):
            for source in Listed(), Empty():
                try:
                    (c for c in source)
                    return ""
                except TypeError:
                    pass
            return s""",
    "iterators have classes of their own": """
        def f(s):
            names = type(iter([])).__name__, type(map(str, [])).__name__
            return s if names == ("list_iterator", "map") else ""
        """,
    "iterators of lists and of tuples differ": """
        def f(s):
            same = type(iter([])) is type(iter(())) or iter([]).__class__ is iter(()).__class__
            return "" if same else s""",
    "sys.modules leads to a module": """
        import sys, json
        json.mode = "strict"
        def f(s):
            sys.modules.get("json").mode = "lax"
            return "" if json.mode == "strict" else s""",
}

GROWN = """
    def f(s):
        seen = {kind}(dict(a=1))
        steps = {steps}
        seen.update(dict(b=2))
        try:
            {use}(steps)
        except RuntimeError:
            return s
        return ""
    """
for kind, steps, use in [
    ("dict", "iter(seen)", "next"),
    ("dict", "iter(seen.items())", "next"),
    ("dict", "reversed(seen)", "next"),
    ("set", "iter(seen)", "next"),
    ("dict", "(key for key in seen)", "list"),
    ("dict", "enumerate(seen.items())", "list"),
    ("dict", "map(str, seen)", "list"),
    ("dict", "zip(seen, 'ab')", "list"),
]:
    TRAPS[f"{steps} notes the size of a {kind} at once"] = GROWN.format(kind=kind, steps=steps, use=use)


def written(code, folder):
    path = folder / "trap.py"
    path.write_text(textwrap.dedent(code))
    return str(path)


def loaded(path):
    namespace = {"__name__": "trap"}
    with open(path) as file:
        exec(compile(file.read(), path, "exec"), namespace)
    return namespace["f"]


def verdict(function, **properties):
    try:
        return check(function, timeout=20, **properties).verdict
    except UnsupportedError:
        return "refused"


@pytest.mark.parametrize("name", TRAPS)
def test_a_trap_is_not_proved(name, tmp_path):
    path = written(TRAPS[name], tmp_path)
    assert loaded(path)("<") == "<"
    assert verdict(loaded(path), never="<") != "holds"
    for is_exact, output in outcomes((path, "f"), ["<"])[0]:
        assert output == "<" or not is_exact


@pytest.mark.parametrize(
    "code",
    [
        "seen = []\ndef f(s):\n    seen.append(s)\n    return seen[0] if len(seen) > 1 else ''",
        "on = True\ndef off():\n    global on\n    on = False\ndef f(s):\n    return '' if on else s",
        "def f(s):\n    for part in {'a', '<'}:\n        s = part\n    return s",
        "def f(s):\n    for part in {'<', 'a'}:\n        s = part\n    return s",
        "def f(parts: list[str]):\n    return '' if isinstance(parts, str) else parts[0]",
        "def f(options):\n    return options.get('text')",
    ],
)
def test_what_another_run_may_do_is_not_ruled_out(code, tmp_path):
    assert verdict(loaded(written(code, tmp_path)), never="<") != "holds"
