"""Generates the benchmark's queries. The same seed gives the same files."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from functools import reduce

ESCAPES = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;"), ("'", "&#39;")]


def quoted(text: str) -> str:
    plain = "".join(c if " " <= c <= "~" and c != "\\" else f"\\u{{{ord(c):x}}}" for c in text)
    return '"' + plain.replace('"', '""') + '"'


def script(strings: Iterable[str], formulas: Iterable[str], integers: Iterable[str] = ()) -> str:
    lines = ["(set-logic QF_SLIA)", *(f"(declare-const {name} String)" for name in strings)]
    lines += [f"(declare-const {name} Int)" for name in integers]
    return "\n".join([*lines, *(f"(assert {formula})" for formula in formulas), "(check-sat)\n"])


def replaced(subject: str, pairs: Iterable[tuple[str, str]]) -> str:
    return reduce(lambda term, p: f"(str.replace_all {term} {quoted(p[0])} {quoted(p[1])})", pairs, subject)


def word(rng: random.Random, low: int, high: int, letters: str = "abc") -> str:
    return "".join(rng.choices(letters, k=rng.randint(low, high)))


def regex(rng: random.Random, depth: int) -> str:
    if depth == 0:
        return rng.choice([f"(str.to_re {quoted(word(rng, 1, 3))})"] * 4 + ['(re.range "a" "b")'])
    first, second = regex(rng, depth - 1), regex(rng, rng.randrange(depth))
    return rng.choice(
        [
            f"(re.++ {first} {second})",
            f"(re.++ {second} {first})",
            f"(re.union {first} {second})",
            f"({rng.choice(['re.*', 're.+', 're.opt'])} {first})",
            f"({rng.choice(['re.*', 're.+'])} {first})",
            f"((_ re.loop 1 {rng.randint(2, 4)}) {first})",
            f"(re.++ re.all {first} re.all)",
            f"(re.comp (re.++ re.all {second} re.all))",
        ]
    )


def memberships(rng: random.Random) -> str:
    """One string in several regular expressions, with a length."""
    formulas = [f"(str.in_re x {regex(rng, 4)})" for _ in range(rng.randint(2, 3))]
    return script(["x"], [*formulas, f"(> (str.len x) {rng.randint(0, 60)})"])


def straight_line(rng: random.Random) -> str:
    """A random program of concatenations and replacements, whose variables may be used many times."""
    names, formulas = [f"in{i}" for i in range(rng.randint(1, 3))], []
    constrained = list(names)
    for step in range(rng.randint(2, 5)):
        subject = rng.choice(names[-2:])
        other = rng.choice(names) if rng.random() < 0.7 else quoted(word(rng, 0, 3))
        term = rng.choice(
            [
                f"(str.++ {subject} {other})",
                f"(str.replace_all {subject} {quoted(word(rng, 1, 3))} {other})",
                f"(str.replace_all {subject} {quoted(word(rng, 1, 2))} {other})",
                f"(str.replace_re_all {subject} {regex(rng, rng.randint(1, 2))} {other})",
                f"(str.replace_re {subject} {regex(rng, rng.randint(1, 2))} {other})",
            ]
        )
        names.append(f"x{step}")
        formulas.append(f"(= x{step} {term})")
    constrained += {names[-1], rng.choice(names)} - set(constrained)
    formulas += [f"(str.in_re {name} {regex(rng, 3)})" for name in sorted(constrained)]
    return script(names, formulas)


def page(rng: random.Random, fields: Sequence[str], slots: int) -> str:
    tags = ["<h1>{}</h1>", "<li><b>{}</b></li>", '<div title="{}">more</div>', "<p>About: {}</p>"]
    chosen = [*fields, *rng.choices(fields, k=slots - len(fields))]
    rng.shuffle(chosen)
    return "\n".join(rng.choice(tags).format("{{" + field + "}}") for field in chosen)


def filled(text: str, values: dict[str, str]) -> str:
    term = quoted(text)
    for field, value in values.items():
        term = f'(str.replace_all {term} "{{{{{field}}}}}" {value})'
    return term


def template(rng: random.Random) -> str:
    """A page whose fields are escaped, but for one that may only have a tag stripped."""
    fields = [f"field{i}" for i in range(rng.randint(1, 12))]
    values = {field: replaced(field, ESCAPES) for field in fields}
    if rng.random() < 0.5:
        weak = rng.choice(fields)
        values[weak] = replaced(weak, [("<script", "")] * rng.randint(1, 3))
    result = filled(page(rng, fields, len(fields) + rng.randint(0, 5)), values)
    return script(fields, [f'(str.contains {result} "<script")'])


def sanitiser(rng: random.Random) -> str:
    """Can escaped text be longer than its buffer?"""
    escaped = replaced("x", rng.sample(ESCAPES, rng.randint(1, 5)))
    size = rng.randint(2, 40)
    formulas = [f"(<= (str.len x) {size})", f"(> (str.len {escaped}) {size * rng.randint(2, 9)})"]
    return script(["x"], formulas)


def two_chains(rng: random.Random) -> str:
    """Does the order of the escapes matter?"""
    pairs = rng.sample(ESCAPES, rng.randint(2, 4))
    return script(["x"], [f"(distinct {replaced('x', pairs)} {replaced('x', reversed(pairs))})"])


def path(rng: random.Random) -> str:
    """The branch conditions of a parser that splits its input at separators."""
    formulas, rest = [], "x"
    for step in range(rng.randint(2, 6)):
        separator = quoted(rng.choice([",", "=", ";", "//"]))
        piece = f"(str.substr {rest} 0 i{step})"
        condition = rng.choice(
            [
                f"(= (str.at {piece} {rng.randint(0, 2)}) {quoted(word(rng, 1, 1, 'ab,='))})",
                f"(str.prefixof {quoted(word(rng, 1, 3, 'ab;'))} {piece})",
                f"(> (str.len {piece}) {rng.randint(0, 9)})",
                f"(not (str.contains {rest} {quoted(word(rng, 1, 1, 'ab=;'))}))",
            ]
        )
        formulas += [f"(= i{step} (str.indexof {rest} {separator} 0))", f"(>= i{step} 0)", condition]
        formulas.append(f"(= r{step} (str.substr {rest} (+ i{step} 1) (str.len {rest})))")
        rest = f"r{step}"
    steps = range(len(formulas) // 4)
    return script(["x", *(f"r{i}" for i in steps)], formulas, (f"i{i}" for i in steps))


def equations(rng: random.Random) -> str:
    """A word equation in which each unknown occurs once on each side."""
    names = [f"x{i}" for i in range(rng.randint(2, 4))]
    constants = [word(rng, 1, 3, "ab") for _ in names]
    sides = []
    for _ in range(2):
        parts = names + [quoted("".join(rng.sample(c, len(c)))) for c in constants]
        sides.append(f"(str.++ {' '.join(rng.sample(parts, len(parts)))})")
    return script(names, [f"(= {sides[0]} {sides[1]})", f"(> (str.len x0) {rng.randint(0, 20)})"])


FAMILIES: dict[str, Callable[[random.Random], str]] = {
    "memberships": memberships,
    "paths": path,
    "equations": equations,
    "straight-line": straight_line,
    "templates": template,
    "buffers": sanitiser,
    "two-chains": two_chains,
}


def long_template(size: int) -> str:
    fields = ["name", "title", "note"]
    result = filled(page(random.Random(size), fields, size), {f: replaced(f, ESCAPES) for f in fields})
    return script(fields, [f'(str.contains {result} "<script")'])


def long_chain(size: int) -> str:
    letters = ["a", *(chr(0x100 + step) for step in range(size))]
    names = [f"x{step}" for step in range(size + 1)]
    steps = [f"(= x{i + 1} {replaced(f'x{i}', [(letters[i], letters[i + 1])])})" for i in range(size)]
    ends = ['(str.in_re x0 (re.* (re.range "a" "z")))', f"(str.contains x{size} {quoted('b' + letters[-1])})"]
    return script(names, steps + ends)


def long_pattern(size: int) -> str:
    pattern = quoted(word(random.Random(size), size, size, "ab"))
    formulas = [f"(str.contains (str.replace_all x {pattern} y) {pattern})"]
    return script(["x", "y"], [*formulas, '(str.in_re y (re.+ (str.to_re "c")))'])


def many_variables(size: int) -> str:
    names = [f"x{i}" for i in range(size)]
    return script(names, (f'(str.contains {replaced(name, [("ab", "")])} "ab{name}")' for name in names))
