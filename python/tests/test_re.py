"""Random patterns and replacements mean to us what they mean to `re`."""

import random
import re

import pytest
from support import agrees

from tinamou import check

LETTERS = "aaabbAB1٣_ \n.é"
ATOMS = [
    *"aaabb1.",
    r"\.",
    r"\n",
    "[ab]",
    "[^a]",
    "[A-a]",
    r"[\W1]",
    "É",
    r"\d",
    r"\w",
    r"\s",
    r"\W",
    r"\x61",
]
ANCHORS = ["^", "$", r"\A", r"\Z", r"\b", r"\B"]
LOOPS = ["*", "+", "?", "{2}", "{,2}", "{1,2}", "{2,}"]


def random_source(rng, depth):
    def inner():
        return random_source(rng, depth - 1)

    match rng.randrange(12) if depth else 0:
        case 0 | 1:
            return rng.choice(ATOMS)
        case 2 | 3 | 4:
            return inner() + inner()
        case 5:
            return f"(?:{inner()}|{rng.choice([inner(), inner(), ''])})"
        case 6 | 7:
            return (
                f"({rng.choice(['', '?:', '?i:', '?s:'])}{inner()}){rng.choice(LOOPS)}{rng.choice(['', '?'])}"
            )
        case 8:
            return f"({inner()})"
        case 9:
            return rng.choice([inner() + rng.choice(ANCHORS), rng.choice(ANCHORS) + inner()])
        case 10:
            return f"(?{rng.choice(['=', '!', '<=', '<!'])}{rng.choice(ATOMS)})"
    return f"{inner()}|{inner()}"


def random_functions(rng):
    flags = sum(flag for flag in (re.I, re.M, re.S, re.A) if rng.random() < 0.2)
    pattern = re.compile(random_source(rng, 3), flags)
    groups = [rf"\g<{number}>" for number in range(pattern.groups + 1)]
    pieces = rng.choices(["-", "X", r"\\", r"\n", r"\101", r"\&"], k=rng.randrange(3))
    pieces.insert(rng.randrange(3), rng.choice(["", *groups]))
    template, count, test = (
        "".join(pieces),
        rng.choice([0, 0, 0, 1, 2]),
        rng.choice(["search", "match", "fullmatch"]),
    )
    finds = getattr(pattern, test)
    return (
        (pattern, template, count, test),
        lambda s: pattern.sub(template, s, count),
        lambda s: match[0] if (match := finds(s)) else "none",
    )


def random_words(rng, count):
    return ["".join(rng.choices(LETTERS, k=rng.randrange(1, 7))) for _ in range(count)]


@pytest.mark.parametrize("seed", range(4))
def test_the_evaluator_agrees_with_re(seed):
    rng = random.Random(seed)
    for _ in range(100):
        case, *functions = random_functions(rng)
        for function in functions:
            # Python 3.14 changed whether `\B` matches the empty string.
            words = random_words(rng, 8) + [""] * (r"\B" not in case[0].pattern)
            assert agrees(function, words) == [1, 1], case


def one_of(words):
    return rf"\A(?:{'|'.join(map(re.escape, words))})\Z"


@pytest.mark.parametrize("seed", range(4, 8))
def test_the_solver_agrees_with_re(seed):
    rng = random.Random(seed)
    for _ in range(40):
        case, *functions = random_functions(rng)
        words = random_words(rng, 6)
        for function in functions:
            outputs = [function(word) for word in words]
            assert check(function, assume=one_of(words), always=one_of(outputs)).verdict == "holds", (
                case,
                words,
            )
            assert check(function, never=one_of(outputs[:1])).verdict == "violated", (case, words)
