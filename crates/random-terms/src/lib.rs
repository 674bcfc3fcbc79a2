//! Seeded random terms over all functions, and all small models for them. Internal to tinamou's tests.

use fastrand::Rng;
use terms::{Model, Op, Replace, Sort, Term, Terms, Value};

const WORDS: [&str; 12] = ["", "", "a", "a", "b", "b", "1", "0", "ab", "aa", "10", "aba"];
const NUMBERS: [i64; 12] = [0, 0, 0, 1, 1, 1, 2, 2, 3, -1, 10, 97];

/// Each operator with the sorts of its arguments. One that stands twice is drawn twice as often.
pub const SIGNATURES: &[(Op, &[Sort])] = {
    use Sort::{Bool as B, Int as I, Regex as R, String as S};
    &[
        (Op::Not, &[B]),
        (Op::And, &[B, B]),
        (Op::Or, &[B, B]),
        (Op::Eq, &[B, B]),
        (Op::Eq, &[I, I]),
        (Op::Eq, &[I, I]),
        (Op::Eq, &[S, S]),
        (Op::Eq, &[S, S]),
        (Op::Eq, &[S, S]),
        (Op::Le, &[I, I]),
        (Op::Le, &[I, I]),
        (Op::LexLe, &[S, S]),
        (Op::PrefixOf, &[S, S]),
        (Op::SuffixOf, &[S, S]),
        (Op::Contains, &[S, S]),
        (Op::InRe, &[S, R]),
        (Op::InRe, &[S, R]),
        (Op::Ite, &[B, B, B]),
        (Op::Ite, &[B, I, I]),
        (Op::Ite, &[B, S, S]),
        (Op::Add, &[I, I]),
        (Op::Add, &[I, I]),
        (Op::Mul, &[I, I]),
        (Op::Div, &[I, I]),
        (Op::Mod, &[I, I]),
        (Op::Abs, &[I]),
        (Op::Len, &[S]),
        (Op::Len, &[S]),
        (Op::Len, &[S]),
        (Op::IndexOf, &[S, S, I]),
        (Op::IndexOf, &[S, S, I]),
        (Op::ToCode, &[S]),
        (Op::ToInt, &[S]),
        (Op::Concat, &[S, S]),
        (Op::Concat, &[S, S]),
        (Op::Concat, &[S, S]),
        (Op::Concat, &[S, S, S]),
        (Op::Substr, &[S, I, I]),
        (Op::Substr, &[S, I, I]),
        (Op::Substr, &[S, I, I]),
        (Op::Replace(Replace::Word), &[S, S, S]),
        (Op::Replace(Replace::Word), &[S, S, S]),
        (Op::Replace(Replace::WordAll), &[S, S, S]),
        (Op::Replace(Replace::WordAll), &[S, S, S]),
        (Op::Replace(Replace::Shortest), &[S, R, S]),
        (Op::Replace(Replace::ShortestAll), &[S, R, S]),
        (Op::Replace(Replace::Longest), &[S, R, S]),
        (Op::Replace(Replace::LongestAll), &[S, R, S]),
        (Op::FromCode, &[I]),
        (Op::FromInt, &[I]),
        (Op::Reverse, &[S]),
        (Op::ToRe, &[S]),
        (Op::ReConcat, &[R, R]),
        (Op::ReConcat, &[R, R]),
        (Op::ReUnion, &[R, R]),
        (Op::ReInter, &[R, R]),
        (Op::ReComp, &[R]),
        (Op::ReLoop(0, None), &[R]),
        (Op::ReLoop(0, None), &[R]),
        (Op::ReLoop(1, None), &[R]),
        (Op::ReLoop(1, Some(2)), &[R]),
    ]
};

/// Draws terms over two string variables and one integer variable. Subterms recur, as in real queries.
pub struct Generator {
    pub terms: Terms,
    pub rng: Rng,
    pub strings: [Term; 2],
    pub number: Term,
    drawn: Vec<Term>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut terms = Terms::default();
        let (strings, number) = ([terms.var(Sort::String), terms.var(Sort::String)], terms.var(Sort::Int));
        Self { terms, rng: Rng::with_seed(seed), strings, number, drawn: Vec::new() }
    }

    pub fn term(&mut self, sort: Sort, depth: u32) -> Term {
        let earlier = self.rng.choice(&self.drawn).copied();
        if let Some(earlier) = earlier.filter(|&term| self.terms.sort(term) == sort && self.rng.u8(..3) == 0)
        {
            return earlier;
        }
        let term = if sort != Sort::Bool && (depth == 0 || self.rng.u8(..4) == 0) {
            self.leaf(sort)
        } else {
            self.application(sort, depth)
        };
        self.drawn.push(term);
        term
    }

    fn application(&mut self, sort: Sort, depth: u32) -> Term {
        let (op, sorts) = loop {
            let (op, sorts) = SIGNATURES[self.rng.usize(..SIGNATURES.len())];
            if op.sort().unwrap_or_else(|| sorts[1]) == sort && (depth > 0 || sorts[0] != Sort::Bool) {
                break (op, sorts);
            }
        };
        let mut args: Vec<Term> =
            sorts.iter().map(|&sort| self.term(sort, depth.saturating_sub(1))).collect();
        match op {
            // Division by zero has no one value to compare.
            Op::Div | Op::Mod => args[1] = self.terms.int([-2, 1, 2, 3][self.rng.usize(..4)]),
            Op::Mul if self.rng.u8(..4) > 0 => {
                args[0] = self.terms.int([-1, -1, -2, 2, 3][self.rng.usize(..5)])
            }
            Op::Substr => {
                for at in [1, 2] {
                    if self.rng.u8(..4) == 0 {
                        let parts = [self.terms.length(args[0]), self.terms.int(self.rng.i32(-3..=0))];
                        args[at] = self.terms.add(&parts);
                    }
                }
            }
            _ => {}
        }
        self.terms.app(op, &args)
    }

    pub fn word(&mut self) -> Term {
        self.terms.text(WORDS[self.rng.usize(..WORDS.len())])
    }

    fn leaf(&mut self, sort: Sort) -> Term {
        match (sort, self.rng.u8(..10)) {
            (Sort::Int, 0..3) => self.number,
            (Sort::Int, _) => self.terms.int(NUMBERS[self.rng.usize(..NUMBERS.len())]),
            (Sort::Regex, 0) => {
                self.terms.app(if self.rng.u8(..4) == 0 { Op::ReNone } else { Op::ReAllChar }, &[])
            }
            (Sort::Regex, 1) => self.terms.re_all(),
            (Sort::Regex, 2..4) => {
                let ends =
                    if self.rng.bool() { ["a", "b"] } else { ["0", "9"] }.map(|end| self.terms.text(end));
                self.terms.app(Op::ReRange, &ends)
            }
            (Sort::Regex, _) => {
                let word = self.word();
                self.terms.app(Op::ToRe, &[word])
            }
            (_, 0..4) => self.strings[0],
            (_, 4..6) => self.strings[1],
            _ => self.word(),
        }
    }

    /// Every way to give short values to those of the variables that occur in `roots`.
    pub fn small_models(&self, roots: &[Term]) -> Vec<Model> {
        let variables: Vec<Term> =
            self.terms.subterms(roots).into_iter().filter(|&term| self.terms.is_var(term)).collect();
        let longest = [4, 4, 2, 1][variables.len()];
        let mut models = vec![Model::default()];
        for variable in variables {
            let values: Vec<Value> = if variable == self.number {
                [-2, -1, 0, 1, 2, 3, 10, 97].map(|number| Value::Int(number.into())).into()
            } else {
                let longer = ["0", "01", "10", "11", "98", "ab", "aab", "abab"].map(automata::chars);
                words("ab1", longest).into_iter().chain(longer).map(|word| Value::Word(word.into())).collect()
            };
            let extended = |model: &Model, value: &Value| {
                let mut model = model.clone();
                model.set(variable, value.clone());
                model
            };
            models =
                models.iter().flat_map(|model| values.iter().map(|value| extended(model, value))).collect();
        }
        models
    }
}

/// All words over `alphabet` of at most `longest` letters, shortest first.
pub fn words(alphabet: &str, longest: usize) -> Vec<Vec<automata::Char>> {
    let mut words = vec![Vec::new()];
    let mut next = 0;
    while words[next].len() < longest {
        for letter in automata::chars(alphabet) {
            words.push([&words[next][..], &[letter]].concat());
        }
        next += 1;
    }
    words
}

/// The term as an S-expression, for the message of a failed test.
pub fn show(terms: &Terms, term: Term) -> String {
    match terms.op(term) {
        Op::Var(number, _) => format!("v{number}"),
        _ if let Some(number) = terms.as_int(term) => number.to_string(),
        _ if let Some(word) = terms.as_word(term) => {
            format!("{:?}", word.iter().filter_map(|&code| char::from_u32(code)).collect::<String>())
        }
        op => {
            let args: String = terms.args(term).iter().map(|&arg| format!(" {}", show(terms, arg))).collect();
            format!("({op:?}{args})")
        }
    }
}

/// How many cases a random test runs: `usual`, or what the variable `TINAMOU_CASES` says.
pub fn cases(usual: u64) -> u64 {
    std::env::var("TINAMOU_CASES").ok().and_then(|count| count.parse().ok()).unwrap_or(usual)
}
