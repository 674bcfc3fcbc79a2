"""Our reading of each construct agrees with Python on many inputs."""

import functools
import itertools
import posixpath
import random
import re
import string
from typing import cast

import pytest
from support import agrees, called, outcomes

TABLE = {"<": "&lt;", "a": "<", "ab": ""}
RULES = [(re.compile("a+"), "b"), (re.compile("(b)(,)"), r"\2")]
TAG = re.compile("<(?P<name>[ab]*)")


def table_loop(s):
    for old, new in sorted(TABLE.items(), key=lambda entry: -len(entry[0])):
        if old in s:
            s = s.replace(old, new)
    for index, (pattern, by) in enumerate(RULES):
        s = pattern.sub(by, s, count=index)
    return s


def early_exits(s):
    if not isinstance(s, str) or hasattr(s, "__html__"):
        raise TypeError
    for prefix in ("a", "b", ","):
        if s.endswith(prefix):
            continue
        if s.startswith(prefix):
            s = s[1:]
            break
    else:
        return None
    return s or "empty"


def built_list(s):
    parts = ["("]
    for letter in "ab":
        if letter in s:
            parts.append(s.replace(letter, ""))
    parts += [")"]
    return "|".join(parts)


def constant_by_branch(s):
    separator = "," if "," in s else " "
    return "-".join(s.split(separator))


def unpacking(s):
    try:
        key, value = s.split(",")
    except ValueError:
        key, _, value = s.partition(" ")
    assert key != "b"
    return f"{value}={key}"


def matching(s):
    if (match := TAG.search(s)) and len(match["name"]) < 2:
        return match.group(0) + match.group(1)
    return re.fullmatch("(.)(.*)", s).groups()[1]


def nested(s, *rest, mark="!", **options):
    import html as escaping

    def wrap(text, times=2):
        while times:
            text, times = f"[{text}]", times - 1
        return text + mark

    return wrap(escaping.escape(s, **options), *rest)


def letter_by_letter(s):
    parts = ["("]
    kept = ""
    for letter in s:
        if letter in TABLE:
            parts.append(TABLE[letter])
            continue
        parts.append(letter)
        if letter == ",":
            parts.append(" ")
    for other in s:
        if other.isalpha():
            kept += other
    return "".join(parts) + kept


def scan_back(s):
    end = len(s)
    while end > 0 and s[end - 1] == ",":
        end -= 1
    start = end
    while start and s[start - 1] not in " <":
        start -= 1
    return s[start:end]


class Lazy:
    def __getattr__(self, name):
        self.__dict__[name] = re.compile(name)
        return self.__dict__[name]


LAZY = Lazy()


def traced(function):
    @functools.wraps(function)
    def wrapper(*args, **keywords):
        return function(*args, **keywords) + "."

    return wrapper


@traced
@functools.cache
def decorated(s):
    return s.upper()


class Cleaner:
    banned = ("a", "<")

    def __init__(self, filler):
        self.filler = filler

    def __call__(self, s):
        return functools.reduce(self.drop, self.banned, s)

    def drop(self, s, letter):
        return s.replace(letter, self.filler)


FUNCTIONS = [
    table_loop,
    early_exits,
    built_list,
    constant_by_branch,
    unpacking,
    matching,
    nested,
    letter_by_letter,
    decorated,
    scan_back,
    lambda s: LAZY.ab.sub("-", s) + Lazy().a.sub("", s),
    Cleaner("_"),
    str.lower,
    str.capitalize,
    re.escape,
    posixpath.basename,
    lambda s: s.replace("", "-") + s.replace("a", "", 1) + s.replace("a", s, 2) + s.replace("a", "b", 0),
    lambda s: "a,b".replace(s, "-") + "a,a".replace(s, "-", 1),
    lambda s: s.translate({97: "<>", 98: None, 44: 32}) + s.casefold(),
    lambda s: f"{s.strip()}|{s.lstrip('ab')}|{s.rstrip()}|{s.strip('')}",
    lambda s: s.removeprefix("ab") + s.removesuffix("\n"),
    lambda s: f"{s[1:]}|{s[:2]}|{s[-2:]}|{s[:-1]}|{s[1:-1]}|{s[-3:2]}|{s[::-1]}|{s[:5000]}",
    lambda s: s[0] + s[-1] + s[len(s) // 2] + s[-2],
    lambda s: s[: s.find(",")] + s[s.rfind("a") + 1 :] + str(s.find("a", -2)) + str(s.index("b")),
    lambda s: "%s and %d%% %r" % (s, len(s), "x") + "%(it)s" % {"it": s},  # noqa: UP031
    lambda s: "{}{}".format(s, 1) + "{1}{0}{x!s}{{}}".format(s, 2, x=s) + format(cast(str, s)),  # noqa: UP030, UP032
    lambda s: "+".join(s.split()) + "+".join(s.splitlines()) + s.join(s.split(",", 1)) + ".".join(s),
    lambda s: "+".join(re.split("[ab]*", s)) + re.split(",+", s)[-1],
    lambda s: s.split("aa")[-1] + s.split(",", 1)[-1] + s.split(",")[0],
    lambda s: s.split()[1],
    lambda s: s.splitlines()[-1],
    lambda s: "|".join(s.rpartition("aa")) + str(s.count("aa")) + str(len(s.split())),
    lambda s: str(256 & ~378 | 97 ^ 32) + s,
    lambda s: s.startswith(("a", "<")) and not s.endswith("b") or s in ("b", ",") or s in "a b",  # noqa: RUF021
    lambda s: 1 < len(s) <= 3 != len(s.split(",")) and s.find("a") == -1 and s >= "b",
    lambda s: s.isalpha() or s.isspace() or s.isdigit(),
    lambda s: s.islower() and s.isidentifier() is not False,
    lambda s: any(word in s for word in TABLE) and all(map(s.startswith, ["", "a"])),
    lambda s: TABLE.get(s, s * 2) + (TABLE[s] if s else ""),
    lambda s: ord(s) > 90,
    lambda s: "".join(TABLE.get(c, c) for c in s if c not in string.whitespace),
    lambda s: "".join(filter(str.isalnum, s)) if all(ord(c) < 128 for c in s) else "",
    lambda s: re.sub("[<a]|ab", lambda match: TABLE[match.group()], s),
    lambda s: re.sub("(a)?,", lambda match: (match[1] or "none").upper(), s),
    lambda s: re.sub("<(a+)", lambda match: f"[{match[1]}{s}]", s),
    lambda s: re.sub("^a|b$", "", s, flags=re.M | re.I) if re.search(r"\bb", s) else re.escape("."),
]

RANDOM = random.Random(8)
INPUTS = [
    "".join(letters) for length in range(4) for letters in itertools.product("ab, <", repeat=length)
] + ["".join(RANDOM.choices("aaabb,, <\n\rAΣßİ٣\ud800😀", k=RANDOM.randrange(8))) for _ in range(120)]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_reading_agrees_with_its_function(function):
    runs, _ = agrees(function, INPUTS)
    assert runs == 1
    assert len({called(function, s) for s in INPUTS}) > 1


def test_tests_in_a_row_do_not_multiply_the_paths():
    def clean(s):
        for code in range(200):
            if s.startswith(chr(code)):
                s = s[1:]
        return s

    assert outcomes(clean, ["abca"]) == [((True, "a"), (True, "a"))]
