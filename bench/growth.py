"""Everyday queries as functions of their size."""

from __future__ import annotations

import random
from collections.abc import Callable

from workloads import long_chain, long_pattern, long_template, many_variables, quoted, script, word

LOWER = '(re.range "a" "z")'


def names(size: int) -> list[str]:
    return [f"x{index}" for index in range(size)]


def keywords(size: int) -> list[str]:
    rng = random.Random(size)
    return [quoted(word(rng, 3, 7, "abcdefghijklmnopqrst")) for _ in range(size)]


def block_list(size: int) -> str:
    denied = [f"(not (str.contains x {keyword}))" for keyword in keywords(size)]
    return script(["x"], [*denied, f"(str.in_re x (re.* {LOWER}))", "(>= (str.len x) 64)"])


def search_terms(size: int) -> str:
    needed = [f"(str.contains x {keyword})" for keyword in keywords(size)]
    return script(["x"], [*needed, '(str.suffixof ".txt" x)', f"(< (str.len x) {8 * size})"])


def user_names(size: int) -> str:
    short = [f"(and (str.in_re {name} (re.+ {LOWER})) (<= (str.len {name}) 12))" for name in names(size)]
    return script(names(size), [*short, f"(distinct {' '.join(names(size))})"])


def sorted_keys(size: int) -> str:
    keys = [f"(str.in_re {name} ((_ re.loop 2 6) {LOWER}))" for name in names(size)]
    return script(names(size), keys + [f"(str.< x{index} x{index + 1})" for index in range(size - 1)])


def ports(size: int) -> str:
    formulas = [f"(and (<= (str.len {name}) 5) (> (str.to_int {name}) 80))" for name in names(size)]
    formulas += [f"(< (+ (str.to_int x{index}) 7) (str.to_int x{index + 1}))" for index in range(size - 1)]
    return script(names(size), formulas)


def password_rules(size: int) -> str:
    codes = [f"(str.to_code (str.at x {index}))" for index in range(size)]
    formulas = [f"(<= 48 {code} 122)" for code in codes]
    formulas += [f"(distinct (str.at x {index}) (str.at x {index + 1}))" for index in range(size - 1)]
    formulas += [f"(distinct (+ {codes[index]} 1) {codes[index + 1]})" for index in range(size - 1)]
    return script(["x"], formulas)


def split_fields(size: int) -> str:
    formulas = []
    for index in range(size):
        rest, end = f"x{index}", f'(str.indexof x{index} ";" 0)'
        formulas.append(f"(str.in_re (str.substr {rest} 0 {end}) ((_ re.loop 2 9) {LOWER}))")
        formulas.append(f"(= x{index + 1} (str.substr {rest} (+ {end} 1) (- (str.len {rest}) {end} 1)))")
    return script(names(size + 1), formulas)


def scanned_fields(size: int) -> str:
    formulas = ["(= i0 0)"]
    for index in range(size):
        start, end = f"i{index}", f"(- i{index + 1} 1)"
        formulas += [f'(= {end} (str.indexof x "," {start}))', f"(> {end} {start})"]
        formulas.append(f'(str.prefixof "f=" (str.substr x {start} (- {end} {start})))')
    return script(["x"], formulas, (f"i{index}" for index in range(size + 1)))


def unrolled_escaper(size: int) -> str:
    formulas = ['(= x0 "")']
    for index in range(size):
        letter = f"(str.at input {index})"
        result = f"(str.++ x{index} {letter})"
        for special, entity in [("<", "&lt;"), (">", "&gt;"), ("&", "&amp;")]:
            result = f'(ite (= {letter} "{special}") (str.++ x{index} "{entity}") {result})'
        formulas.append(f"(= x{index + 1} {result})")
    return script(["input", *names(size + 1)], [*formulas, f'(str.contains x{size} "<script>")'])


def doubling_lets(size: int) -> str:
    doubled = "(let ((x (str.++ x x))) " * size + "x" + ")" * size
    return script(["x"], [f'(str.in_re {doubled} (re.+ (str.to_re "ab")))'])


def factors(size: int) -> str:
    text = quoted(word(random.Random(size), size, size, "abcdefgh"))
    return script(["x"], [f"(str.contains {text} x)", f"(= (* 3 (str.len x)) {size // 6 * 3})"])


def cuts_of_a_replacement(size: int) -> str:
    result = '(str.replace_all x "&" "&amp;")'
    pieces = [f'(= (str.substr {result} (+ i {7 * index}) 2) "k{index % 10}")' for index in range(size)]
    return script(["x"], [*pieces, '(str.contains x "&")', "(> i 0)"], ["i"])


# Each with the smaller of its two sizes.
SCALES: dict[str, tuple[Callable[[int], str], int]] = {
    "slots of a template": (long_template, 200),
    "replacements in a chain": (long_chain, 1000),
    "letters of a pattern": (long_pattern, 3000),
    "independent variables": (many_variables, 1000),
    "denied words": (block_list, 100),
    "needed words": (search_terms, 10),
    "distinct names": (user_names, 20),
    "sorted keys": (sorted_keys, 20),
    "rising numerals": (ports, 20),
    "letters with rules": (password_rules, 20),
    "fields split off a line": (split_fields, 5),
    "fields at positions": (scanned_fields, 5),
    "rounds of an escaper": (unrolled_escaper, 10),
    "doubling `let`s": (doubling_lets, 100),
    "letters of a text that is searched": (factors, 1000),
    "cuts of a replacement": (cuts_of_a_replacement, 3),
}
