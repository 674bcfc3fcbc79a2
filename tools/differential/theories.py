"""Seeded random queries that mix strings with other theories."""

from __future__ import annotations

import re

import queries
from queries import Query, Term, formula

# Beside the sorts of `queries`: U is declared, V is a bit-vector, Q is Real, A and M are arrays,
# L is a list, E is an enumeration and T is a sequence. Z is the number 0, and K a real constant.
SORTS = {
    "S": "String",
    "I": "Int",
    "B": "Bool",
    "U": "U",
    "V": "(_ BitVec 4)",
    "Q": "Real",
    "L": "L",
    "E": "E",
}
SORTS |= {"A": "(Array Int String)", "M": "(Array E Bool)", "T": "(Seq Int)"}
CONSTANTS = {
    "u": "U",
    "u2": "U",
    "bits": "V",
    "bits2": "V",
    "q": "Q",
    "q2": "Q",
    "a": "A",
    "a2": "A",
    "m": "M",
    "m2": "M",
}
CONSTANTS |= {"l": "L", "l2": "L", "e": "E", "e2": "E", "t": "T", "t2": "T"}
DECLARED = {"f": "S:S", "g": "II:I", "h": "U:U", "name": "U:S", "test": "I:B", "rank": "L:I", "pick": "A:I"}
TYPES = "(declare-datatypes ((L 0) (E 0)) (((none) (link (front String) (back L))) ((red) (green) (blue))))"
RECURSIVE = {
    "count": "(define-fun-rec count ((k L)) Int (ite ((_ is none) k) 0 (+ 1 (count (back k)))))",
    "join": "(define-fun-rec join ((k L)) String "
    '(ite ((_ is none) k) "" (str.++ (front k) (join (back k)))))',
    "times": "(define-fun-rec times ((n Int) (s String)) String "
    '(ite (<= n 0) "" (str.++ s (times (- n 1) s))))',
    "escape": '(define-fun-rec escape ((s String)) String (ite (= s "") "" (ite (str.prefixof "ab" s) '
    '(str.++ "0" (escape (str.substr s 2 (str.len s)))) '
    '(str.++ (ite (= (str.at s 0) "b") "ba" (str.at s 0)) (escape (str.substr s 1 (str.len s)))))))',
    "digits": "(define-fun-rec digits ((s String) (n Int)) Int (ite (or (< n 0) (>= n (str.len s))) 0 "
    "(+ (ite (str.is_digit (str.at s n)) 1 0) (digits s (+ n 1)))))",
}
LITERALS = {
    "V": ["#x0", "#x1", "#x3", "#x7", "#x8", "#xf"],
    "Q": ["0.0", "1.0", "0.5", "(- 1.5)", "(/ 1.0 3.0)"],
    "L": ["none"],
    "E": ["red", "green", "blue"],
    "T": ["(as seq.empty (Seq Int))", "(seq.unit 1)", "(seq.++ (seq.unit 0) (seq.unit 1))"],
    "A": ['((as const (Array Int String)) "")', '((as const (Array Int String)) "a")'],
    "M": ["((as const (Array E Bool)) true)", "((as const (Array E Bool)) false)"],
    "K": ["2.0", "(- 1.0)", "0.25"],
}
PLAIN = (
    "B=not:B B=and:BB B=or:BB B==:SS B==:II B=<:II B=<=:II B=str.contains:SS B=str.prefixof:SS "
    "B=str.in_re:SR "
    "I=+:II I=-:II I=str.len:S I=ite:BII S=str.++:SS S=str.at:SI S=ite:BSS R=re.*:R R=re.++:RR R=re.union:RR"
)
# For each kind of query its own functions: the result, the name and the arguments.
FUNCTIONS = {
    "functions": "S=f:S S=f:S I=g:II U=h:U U=ite:BUU S=name:U B=test:I B==:UU B=distinct:UUU",
    "arrays": "S=select:AI S=select:AI A=store:AIS A=ite:BAA B==:AA I=pick:A B=select:ME "
    "M=store:MEB B==:MM B==:EE",
    "datatypes": "L=link:SL L=back:L L=ite:BLL S=front:L B=(_~is~link):L B==:LL B==:LL I=rank:L "
    "B=distinct:EEE",
    "numbers": "V=bvadd:VV V=bvsub:VV V=bvneg:V V=bvnot:V V=(_~int2bv~4):I V=ite:BVV V=(_~rotate_left~1):V "
    "I=ubv_to_int:V I=sbv_to_int:V B=bvult:VV B=bvsle:VV B==:VV",
    "bits": "V=bvand:VV V=bvor:VV V=bvxor:VV V=bvmul:VV V=bvudiv:VV V=bvurem:VV V=bvsdiv:VV "
    "V=bvsrem:VV V=bvsmod:VV "
    "V=bvshl:VV V=bvlshr:VV V=bvashr:VV V=bvadd:VV V=(_~int2bv~4):I I=ubv_to_int:V B=bvslt:VV B==:VV B==:VV "
    "B=bvsaddo:VV B=bvumulo:VV",
    "reals": "Q=+:QQ Q=-:QQ Q=*:KQ Q=/:QK Q=to_real:I Q=ite:BQQ I=to_int:Q B=<:QQ B=<=:QQ B==:QQ B=is_int:Q",
    "sequences": "T=seq.++:TT T=seq.unit:I T=seq.extract:TII T=seq.at:TI T=seq.replace:TTT "
    "I=seq.len:T I=seq.nth:TI "
    "I=seq.indexof:TTI B==:TT B=seq.contains:TT B=seq.prefixof:TT B=seq.suffixof:TT",
    "recursion": "I=count:L S=join:L S=times:IS S=escape:S S=escape:S I=digits:SZ I=digits:SI "
    "L=link:SL B==:LL",
    "quantifiers": "S=f:S I=g:II B=test:I U=h:U B==:UU S=name:U B==:EE I=str.to_code:S",
    "names": "S=str.update:SIS I=str.indexof_re:SRI I=div_total:IN I=div_total:IZ I=mod_total:IZ",
}
KINDS = (*FUNCTIONS, "quantifiers", "positions")


def declarations(text: str) -> str:
    """What `text` needs beside the variables of `queries`."""
    words = set(text.replace("(", " ").replace(")", " ").split())
    needed = [f"(declare-const {name} {SORTS[sort]})" for name, sort in CONSTANTS.items() if name in words]
    for name, signature in DECLARED.items():
        domain, result = signature.split(":")
        needed += [f"(declare-fun {name} ({' '.join(map(SORTS.__getitem__, domain))}) {SORTS[result]})"] * (
            name in words
        )
    needed += [definition for name, definition in RECURSIVE.items() if name in words]
    return f"(declare-sort U 0){TYPES}{''.join(needed)}"


def defined(model: str) -> str:
    """The declarations of a query, with the definitions of `model` in their place."""
    entries, depth, start = [], 0, 0
    for token in re.finditer(r'"[^"]*"|;.*|[()]', model):
        depth += (token[0] == "(") - (token[0] == ")")
        if token[0] == "(" and depth == 2:
            start = token.start()
        elif token[0] == ")" and depth == 1 and model.startswith("(define-fun ", start):
            entries.append(" ".join(model[start : token.end()].split("\n")))
    definitions = re.sub(r"\(as @U_(\d+) U\)", r"U!val!\1", "".join(entries))
    elements = sorted({"U!val!0", *re.findall(r"U!val!\d+", model + definitions)})
    universe = f"(declare-datatypes ((U 0)) (({' '.join(f'({element})' for element in elements)})))"
    recursive = [text for name, text in RECURSIVE.items() if f"(define-fun {name} " not in definitions]
    return universe + TYPES + "".join(recursive) + definitions


class Generator(queries.Generator):
    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.kind = KINDS[seed % len(KINDS)]
        self.bound: list[Term] = []
        own = FUNCTIONS.get(self.kind, "I=str.to_code:S")
        self.signatures: dict[str, list[list[str]]] = {}
        for entry in f"{PLAIN} {own} {own}".split():
            self.signatures.setdefault(entry[0], []).append(entry[2:].replace("~", " ").split(":"))

    def query(self) -> Query:
        if self.kind == "positions":
            return [self.either_way(self.over_a_string()), self.condition(self.strings[0], self.strings)]
        formulas = [self.term("B", self.rng.randint(1, 3)) for _ in range(self.rng.randint(2, 5))]
        if self.kind == "quantifiers":
            formulas[2:] = [self.quantifier(2) for _ in range(self.rng.randint(1, 2))]
        return [self.either_way(it) for it in formulas]

    def leaf(self, sort: str) -> Term:
        choices = [term for term in self.bound if term.sort == sort]
        if choices and self.rng.random() < 0.7:
            return self.rng.choice(choices)
        names = [name for name, own in CONSTANTS.items() if own == sort] * 3 + LITERALS.get(sort, [])
        if sort == "Z":
            return Term("I", "0")
        return Term(sort, self.rng.choice(names)) if names else super().leaf(sort)

    def term(self, sort: str, depth: int) -> Term:
        earlier = self.rng.choice(self.drawn) if self.drawn else None
        if earlier and earlier.sort == sort and self.rng.random() < 0.5:
            return earlier
        if sort not in self.signatures or depth < 0 or (sort != "B" and self.rng.random() < 0.3):
            return self.leaf(sort)
        head, sorts = self.rng.choice(self.signatures[sort])
        term = Term(sort, head, tuple(self.term(arg, depth - 1) for arg in sorts))
        self.drawn += [] if self.bound else [term]
        return term

    def quantifier(self, depth: int) -> Term:
        variable = Term(self.rng.choice("IISUUE"), f"b{len(self.bound)}")
        self.bound.append(variable)
        body = self.quantifier(depth - 1) if depth and self.rng.random() < 0.3 else self.term("B", 2)
        if variable.sort == "I" and self.rng.random() < 0.5:
            limits = formula("<=", Term("I", "0"), variable, Term("I", self.rng.choice(["i", "2"])))
            body = formula("=>", limits, body)
        self.bound.pop()
        return Term(
            "B",
            f"{self.rng.choice(['forall', 'forall', 'exists'])} (({variable.head} {SORTS[variable.sort]}))",
            (body,),
        )

    def over_a_string(self) -> Term:
        """The quantifiers that become memberships."""
        string, choose = self.strings[0], self.rng.choice
        if self.rng.random() < 0.4:
            parts = [Term("S", "b0"), self.word(), Term("S", "b1")]
            demands = [self.condition(part, [part]) for part in parts[::2] if self.rng.random() < 0.6]
            body = formula(
                "and", Term("B", "true"), formula("=", string, Term("S", "str.++", tuple(parts))), *demands
            )
            return Term("B", "exists ((b0 String) (b1 String))", (body,))
        position, length = Term("I", "b0"), Term("I", "str.len", (string,))
        letter = Term("S", "str.at", (string, position))
        code = formula(
            choose(["<", ">=", "="]), Term("I", "str.to_code", (letter,)), Term("I", choose(["97", "(- 1)"]))
        )
        demand = self.either_way(
            choose([code, formula("=", letter, self.word()), self.condition(letter, [letter])])
        )
        low = formula(choose(["<=", "<=", "<"]), Term("I", choose(["0", "0", "1", "i"])), position)
        high = formula(
            choose(["<", "<", "<="]), position, choose([length, length, Term("I", "j"), Term("I", "2")])
        )
        limits = [limit for limit in (low, high) if self.rng.random() < 0.85]
        return Term(
            "B", "forall ((b0 Int))", (formula("=>", formula("and", Term("B", "true"), *limits), demand),)
        )
