"""Seeded random queries over the functions of SMT-LIB's theory of strings."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

# Sorts go by their initials; R is RegLan.
VARIABLES = {"x": "S", "y": "S", "z": "S", "w": "S", "i": "I", "j": "I", "p": "B"}
SORT_NAMES = {"S": "String", "I": "Int", "B": "Bool"}
WORDS = ["", "", "a", "a", "b", "b", "c", "0", "1", "ab", "ba", "aa", "10", "aba", "07", "\\u{2ffff}"]
NUMBERS = ["0", "0", "0", "1", "1", "1", "2", "2", "3", "4", "7", "10", "97", "(- 1)"]
LANGUAGES = ["re.allchar", "re.all", "re.none", '(re.range "a" "b")', '(re.range "0" "9")']

# For each sort its functions, with the sorts of their arguments. N is a number other than zero.
FUNCTIONS = {
    "B": "not:B and:BB or:BB =>:BB xor:BB ite:BBB =:BB =:SS =:SS =:SS =:SS distinct:SS distinct:SSS "
    "=:II =:II <:II <=:II >:II str.<:SS str.<=:SS str.prefixof:SS str.suffixof:SS str.contains:SS "
    "str.contains:SS str.in_re:SR str.in_re:SR str.in_re:SR str.is_digit:S",
    "I": "+:II +:II -:II *:NI div:IN mod:IN abs:I ite:BII str.len:S str.len:S str.len:S str.len:S "
    "str.indexof:SSI str.indexof:SSI str.to_code:S str.to_int:S",
    "S": "str.++:SS str.++:SS str.++:SS str.++:SSS str.at:SI str.substr:SII str.substr:SII ite:BSS "
    "str.replace:SSS str.replace:SSS str.replace_all:SSS str.replace_re:SRS str.replace_re_all:SRS "
    "str.from_code:I str.from_int:I",
    "R": "re.++:RR re.++:RR re.++:RRR re.union:RR re.union:RR re.inter:RR re.diff:RR re.comp:R re.*:R "
    "re.*:R re.+:R re.opt:R (_~re.loop~1~3):R (_~re.^~2):R",
}
SIGNATURES = {
    sort: [entry.replace("~", " ").split(":") for entry in entries.split()]
    for sort, entries in FUNCTIONS.items()
}


@dataclass(frozen=True)
class Term:
    sort: str
    head: str
    args: tuple[Term, ...] = ()

    def text(self, names: Mapping[str, str]) -> str:
        if not self.args:
            return names.get(self.head, self.head)
        return f"({self.head} {' '.join(arg.text(names) for arg in self.args)})"

    def smaller(self) -> Iterator[Term]:
        """The terms in which one application has given way to one of its arguments."""
        if not self.head.startswith(("forall", "exists")):
            yield from (arg for arg in self.args if arg.sort == self.sort)
        for index, arg in enumerate(self.args):
            for simpler in arg.smaller():
                yield Term(self.sort, self.head, (*self.args[:index], simpler, *self.args[index + 1 :]))


Query = list[Term]


def declarations(names: Mapping[str, str]) -> str:
    return "".join(f"(declare-const {new} {SORT_NAMES[VARIABLES[old]]})" for old, new in names.items())


def assertions(query: Query, names: Mapping[str, str]) -> str:
    return "".join(f"(assert {term.text(names)})" for term in query)


def script(query: Query) -> str:
    return declarations({name: name for name in VARIABLES}) + assertions(query, {})


def disguised(query: Query, rng: random.Random) -> str:
    """The same query with its variables renamed, and its declarations and assertions shuffled."""
    names = {name: f"v{index}" for index, name in enumerate(rng.sample(list(VARIABLES), len(VARIABLES)))}
    return declarations(names) + assertions(rng.sample(query, len(query)), names)


def formula(head: str, *args: Term) -> Term:
    return Term("B", head, args)


class Generator:
    """Draws one query. Each of the methods named in `KINDS` aims at other procedures of the solver."""

    KINDS = ("mixed", "mixed", "identity", "program", "chains", "equations")

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.kind = self.KINDS[seed % len(self.KINDS)]
        self.strings = [Term("S", name) for name in "xyzw"[: self.rng.randint(1, 3)]]
        self.drawn: list[Term] = []

    def query(self) -> Query:
        query: Query = getattr(self, self.kind)()
        return query

    def word(self) -> Term:
        return Term("S", f'"{self.rng.choice(WORDS)}"')

    def leaf(self, sort: str) -> Term:
        choose, chance = self.rng.choice, self.rng.random()
        if sort == "S":
            return choose(self.strings) if chance < 0.6 else self.word()
        if sort == "I":
            return Term(sort, choose("iij") if chance < 0.35 else choose(NUMBERS))
        if sort == "R" and chance < 0.3:
            return Term(sort, choose(LANGUAGES))
        if sort == "R":
            return Term(sort, "str.to_re", (choose(self.strings) if chance > 0.985 else self.word(),))
        return Term(sort, choose(["2", "3", "(- 2)"]) if sort == "N" else "p")

    def term(self, sort: str, depth: int) -> Term:
        earlier = self.rng.choice(self.drawn) if self.drawn else None
        if earlier and earlier.sort == sort and self.rng.random() < 0.4:
            return earlier
        if sort == "N" or depth < 0 or (sort != "B" and (depth == 0 or self.rng.random() < 0.3)):
            return self.leaf(sort)
        head, sorts = self.rng.choice(SIGNATURES[sort])
        self.drawn.append(Term(sort, head, tuple(self.term(arg, depth - 1) for arg in sorts)))
        return self.drawn[-1]

    def either_way(self, term: Term) -> Term:
        return formula("not", term) if self.rng.random() < 0.35 else term

    def condition(self, string: Term, others: list[Term]) -> Term:
        """A membership, a containment or a comparison of lengths."""
        chance = self.rng.random()
        if chance < 0.5:
            return self.either_way(formula("str.in_re", string, self.term("R", 2)))
        if chance < 0.7:
            return self.either_way(formula("str.contains", string, self.word()))
        limit = Term("I", self.rng.choice(NUMBERS))
        if chance < 0.85:
            limit = Term("I", "+", (Term("I", "str.len", (self.rng.choice(others),)), limit))
        return formula(self.rng.choice("=<>"), Term("I", "str.len", (string,)), limit)

    def stage(self, subject: Term, by: Term) -> Term:
        head = self.rng.choice(
            ["++", "replace", "replace_all", "replace_all", "replace_re", "replace_re_all"]
        )
        if head == "++":
            return Term("S", "str.++", (subject, by) if self.rng.random() < 0.5 else (by, subject))
        return Term("S", f"str.{head}", (subject, self.term("R", 1) if "_re" in head else self.word(), by))

    def mixed(self) -> Query:
        return [
            self.either_way(self.term("B", self.rng.randint(1, 3))) for _ in range(self.rng.randint(1, 4))
        ]

    def identity(self) -> Query:
        """Says that a term differs from a simpler one, which it often does not."""
        term = self.term(self.rng.choice("SSIB"), 2)
        return [formula("distinct", term, self.rng.choice([*term.smaller(), self.leaf(term.sort)]))]

    def program(self) -> Query:
        """Straight-line definitions with conditions on their results."""
        known, query = [Term("S", "x"), Term("S", "y")], []
        for name in "zw":
            value = self.stage(self.rng.choice(known), self.rng.choice([*known, self.word(), self.word()]))
            known.append(Term("S", name))
            query.append(formula("=", known[-1], value))
        return query + [self.condition(string, known) for string in [known[-1], *self.rng.sample(known, 2)]]

    def chains(self) -> Query:
        """Compares two orders of the same stages, or of some of them, on one input."""
        source = self.strings[0]
        stages = [self.stage(source, self.word()) for _ in range(self.rng.randint(1, 3))]
        ends = []
        for chosen in (stages, self.rng.choices(stages, k=self.rng.randint(0, 3))):
            ends.append(source)
            for stage in chosen:
                ends[-1] = Term(
                    "S", stage.head, tuple(ends[-1] if arg is source else arg for arg in stage.args)
                )
        conditions = [
            self.condition(self.rng.choice([source, *ends]), ends) for _ in range(self.rng.randint(0, 2))
        ]
        return [formula(self.rng.choice(["=", "distinct"]), *ends), *conditions]

    def equations(self) -> Query:
        def side() -> Term:
            return Term("S", "str.++", tuple(self.leaf("S") for _ in range(self.rng.randint(2, 4))))

        heads = ["=", *self.rng.choices(["=", "distinct"], k=self.rng.randint(0, 1))]
        conditions = [
            self.condition(string, self.strings) for string in self.strings if self.rng.random() < 0.6
        ]
        return [formula(head, side(), side()) for head in heads] + conditions
