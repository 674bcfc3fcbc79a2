//! Shared terms. Equal terms have one number, so a certificate names a term of the script by spelling it.
//!
//! [`Terms::apply`] brings each term into a normal form with the same value. That form is a part of the
//! format: a change to it can make a stored certificate fail.

mod boolean;
mod linear;
mod words;

use std::ops::Not;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use crate::automata::Char;
pub use linear::{Linear, gcd};

use crate::automata::{Automaton, Matching, Transducer};
use crate::error::require;
use crate::{MAX_DEPTH, Meter, Result};

/// All arithmetic is checked: an overflow is an error.
pub type Int = i128;

/// The last letter of the standard's alphabet.
pub const LAST_STANDARD_LETTER: Char = 0x2FFFF;

/// The lowest bit negates a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of_bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn without_sign(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    /// Dense, and the same for a formula and its negation.
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Bool,
    Int,
    String,
    Regex,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An index into [`Terms::names`].
    Variable(usize),
    Ite,

    True,
    And,
    /// Of two strings, or of two languages.
    Equal,
    /// The argument is at most this number.
    AtMost(Int),
    Member,
    Contains,
    PrefixOf,
    SuffixOf,
    LexAtMost,
    /// An index into [`Terms::relations`].
    Related(usize),

    Number(Int),
    /// A constant, and then the coefficient of each argument.
    Sum(Rc<[Int]>),
    Product,
    Div,
    Mod,
    Length,
    IndexOf,
    ToInt,
    /// The code of the letter at a position, or -1 if there is none.
    CodeAt,
    /// The length of the longest common prefix.
    Common,
    /// How many matches `str.replace_all` replaces.
    Count,

    Word(Rc<[Char]>),
    /// Of exactly two strings.
    Concat,
    Substring,
    Replace,
    ReplaceAll,
    ReplaceMatches(Matching),
    FromInt,
    FromCode,
    Reverse,
    ToLower,
    ToUpper,

    OnlyWord,
    Range,
    AnyLetter,
    Sequence,
    Union,
    Intersection,
    Complement,
    Loop(u64, Option<u64>),
    Automaton(Rc<Automaton>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    pub args: Box<[Term]>,
}

/// A recursive function of the script. If it holds, its transducer has a run that reads the first argument,
/// writes the second, and has the others as its replacements.
pub struct Relation {
    pub name: String,
    pub transducer: Option<Rc<Transducer>>,
    pub start: usize,
}

struct Entry {
    node: Rc<Node>,
    sort: Sort,
    depth: usize,
}

pub struct Terms {
    entries: Vec<Entry>,
    numbers: FxHashMap<Rc<Node>, Term>,
    pub names: Vec<String>,
    pub relations: Vec<Relation>,
    pub last_letter: Char,
    pub meter: Rc<Meter>,
}

impl Terms {
    pub fn new(meter: Rc<Meter>, last_letter: Char) -> Self {
        let node = Rc::new(Node { op: Op::True, args: Box::new([]) });
        Self {
            entries: vec![Entry { node, sort: Sort::Bool, depth: 0 }],
            numbers: FxHashMap::default(),
            names: Vec::new(),
            relations: Vec::new(),
            last_letter,
            meter,
        }
    }

    /// This and the next two pass over a negation.
    pub fn node(&self, term: Term) -> Rc<Node> {
        self.entries[term.index()].node.clone()
    }

    pub fn op(&self, term: Term) -> &Op {
        &self.entries[term.index()].node.op
    }

    pub fn args(&self, term: Term) -> &[Term] {
        &self.entries[term.index()].node.args
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].sort
    }

    /// A variable that differs from all others, whatever its name.
    pub fn variable(&mut self, name: &str, sort: Sort) -> Result<Term> {
        self.names.push(name.to_owned());
        self.intern(Op::Variable(self.names.len() - 1), &[], sort)
    }

    /// The normal form of `op` on `args`, which must have the sorts that `op` takes.
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Result<Term> {
        use Op::*;
        let sort = match op {
            True | Variable(_) => unreachable!("a leaf is not applied"),
            And => return self.and(args),
            Ite => return self.ite(args[0], args[1], args[2]),
            Equal => return self.equal(args[0], args[1]),
            AtMost(bound) => return self.at_most(self.linear(args[0]), bound),
            Sum(numbers) => return self.weighted_sum(numbers[0], &numbers[1..], args),
            Member | Contains | PrefixOf | SuffixOf | LexAtMost | Related(_) => Sort::Bool,
            Number(_) | Product | Div | Mod | Length | IndexOf | ToInt | CodeAt | Common | Count => Sort::Int,
            Word(_) | Concat | Substring | Replace | ReplaceAll | ReplaceMatches(_) | FromInt | FromCode
            | Reverse | ToLower | ToUpper => Sort::String,
            OnlyWord | Range | AnyLetter | Sequence | Union | Intersection | Complement | Loop(..)
            | Automaton(_) => Sort::Regex,
        };
        let folded = match op {
            Product | Div | Mod => self.fold_numbers(&op, args[0], args[1])?,
            _ => self.fold_words(&op, args)?,
        };
        folded.map_or_else(|| self.intern(op, args, sort), Ok)
    }

    fn intern(&mut self, op: Op, args: &[Term], sort: Sort) -> Result<Term> {
        self.meter.spend(4 + args.len())?;
        let node = Node { op, args: args.into() };
        if let Some(&known) = self.numbers.get(&node) {
            return Ok(known);
        }
        let depth = 1 + args.iter().map(|arg| self.entries[arg.index()].depth).max().unwrap_or(0);
        require(depth <= MAX_DEPTH, "a term is nested too deeply")?;
        require(self.entries.len() < 1 << 31, "there are too many terms")?;
        let (term, node) = (Term(2 * self.entries.len() as u32), Rc::new(node));
        self.numbers.insert(node.clone(), term);
        self.entries.push(Entry { node, sort, depth });
        Ok(term)
    }

    /// `term` with each key of `images` replaced by its value. `images` also remembers the results.
    pub fn substitute(&mut self, term: Term, images: &mut FxHashMap<Term, Term>) -> Result<Term> {
        if let Some(image) = images.get(&term.without_sign()) {
            return Ok(image.negated_if(term.is_negated()));
        }
        let node = self.node(term);
        if node.args.is_empty() {
            return Ok(term);
        }
        self.meter.spend(node.args.len())?;
        let args = node.args.iter().map(|&arg| self.substitute(arg, images)).collect::<Result<Vec<_>>>()?;
        let image = self.apply(node.op.clone(), &args)?;
        images.insert(term.without_sign(), image);
        Ok(image.negated_if(term.is_negated()))
    }
}
