//! The term store. Equal terms have equal ids, and a term's arguments have smaller ids than it has.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use automata::Char;
use automata::pattern::Transform;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{Alphabet, Int, Op, Sort, TermSet, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);

    /// A dense index, below [`Terms::count`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
struct Node {
    op: Op,
    sort: Sort,
    ground: bool,
    start: u32,
    end: u32,
}

/// A state of the store that [`Terms::truncate`] can return to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    nodes: usize,
    arguments: usize,
    ints: usize,
    words: usize,
    transforms: usize,
    variables: u32,
}

#[derive(Clone)]
pub struct Terms {
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    ints: Vec<Int>,
    words: Vec<Word>,
    transforms: Vec<Arc<Transform>>,
    variables: u32,
    table: HashTable<(u32, Term)>,
    alphabet: Alphabet,
}

/// An index that was cut short would name another term, so a store that large must fail.
fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("a store has fewer than 2^32 terms and arguments")
}

fn hash_of(key: impl Hash) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

/// The table keeps 32 bits of each hash, and reads both ends of the 64 that it asks for.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            nodes: Vec::with_capacity(256),
            arguments: Vec::with_capacity(512),
            ints: Vec::new(),
            words: Vec::new(),
            transforms: Vec::new(),
            variables: 0,
            table: HashTable::with_capacity(200),
            alphabet: Alphabet::SMTLIB,
        };
        terms.app(Op::Bool(false), &[]);
        terms.app(Op::Bool(true), &[]);
        terms
    }
}

impl Terms {
    /// An empty store for strings over `alphabet`. The default is SMT-LIB's.
    pub fn over(alphabet: Alphabet) -> Self {
        Self { alphabet, ..Self::default() }
    }

    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The application as written. The caller has checked the number and the sorts of the arguments.
    pub fn app(&mut self, op: Op, args: &[Term]) -> Term {
        let hash = hash_of((op, args));
        self.find(hash, |term| self.op(term) == op && self.args(term) == args)
            .unwrap_or_else(|| self.push(hash, op, args))
    }

    /// A new variable.
    pub fn var(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        self.app(Op::Var(self.variables - 1, sort), &[])
    }

    pub fn int(&mut self, value: impl Into<Int>) -> Term {
        let value = value.into();
        let hash = hash_of(&value);
        self.find(hash, |term| self.as_int(term) == Some(&value)).unwrap_or_else(|| {
            self.ints.push(value);
            self.push(hash, Op::Int(self.ints.len() as u32 - 1), &[])
        })
    }

    pub fn word(&mut self, value: &[Char]) -> Term {
        let hash = hash_of(value);
        self.find(hash, |term| self.as_word(term).is_some_and(|word| **word == *value)).unwrap_or_else(|| {
            self.words.push(value.into());
            self.push(hash, Op::Word(self.words.len() as u32 - 1), &[])
        })
    }

    /// `args` are the subject, and a word for each index that the transform inserts.
    pub fn transform(&mut self, transform: Transform, args: &[Term]) -> Term {
        let index = self.transforms.iter().position(|known| **known == transform).unwrap_or_else(|| {
            self.transforms.push(Arc::new(transform));
            self.transforms.len() - 1
        });
        self.app(Op::Transform(index as u32), args)
    }

    fn find(&self, hash: u32, same: impl Fn(Term) -> bool) -> Option<Term> {
        self.table.find(widen(hash), |&(other, term)| other == hash && same(term)).map(|entry| entry.1)
    }

    fn push(&mut self, hash: u32, op: Op, args: &[Term]) -> Term {
        let term = Term(narrow(self.nodes.len()));
        debug_assert!(args.iter().all(|&arg| arg < term), "an argument has been truncated");
        let sort = op.sort().unwrap_or_else(|| self.sort(args[1]));
        let ground = !self.is_open(op, args) && args.iter().all(|&arg| self.is_ground(arg));
        let start = narrow(self.arguments.len());
        self.arguments.extend_from_slice(args);
        self.nodes.push(Node { op, sort, ground, start, end: narrow(self.arguments.len()) });
        self.table.insert_unique(widen(hash), (hash, term), |entry| widen(entry.0));
        term
    }

    pub fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    pub fn args(&self, term: Term) -> &[Term] {
        let node = &self.nodes[term.index()];
        &self.arguments[node.start as usize..node.end as usize]
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    /// Whether the values of the arguments do not settle the value: each model has its own quotients
    /// and remainders by zero.
    pub fn is_open(&self, op: Op, args: &[Term]) -> bool {
        match op {
            Op::Var(..) | Op::Other(..) => true,
            Op::Div | Op::Mod => self.as_int(args[1]).is_none_or(Int::is_zero),
            _ => false,
        }
    }

    /// Whether the term has one value in all models: no part of it [is open](Self::is_open).
    pub fn is_ground(&self, term: Term) -> bool {
        self.nodes[term.index()].ground
    }

    pub fn is_var(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Var(..))
    }

    pub fn as_int(&self, term: Term) -> Option<&Int> {
        if let Op::Int(index) = self.op(term) { Some(&self.ints[index as usize]) } else { None }
    }

    pub fn as_word(&self, term: Term) -> Option<&Word> {
        if let Op::Word(index) = self.op(term) { Some(&self.words[index as usize]) } else { None }
    }

    pub fn as_transform(&self, term: Term) -> Option<&Arc<Transform>> {
        if let Op::Transform(index) = self.op(term) { Some(&self.transforms[index as usize]) } else { None }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The roots and all terms below them, each once, arguments first.
    pub fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        self.subterms_where(roots, |_| true)
    }

    /// Those of [`Terms::subterms`] that are not ground.
    pub fn open_subterms(&self, roots: &[Term]) -> Vec<Term> {
        self.subterms_where(roots, |term| !self.is_ground(term))
    }

    fn subterms_where(&self, roots: &[Term], enter: impl Fn(Term) -> bool) -> Vec<Term> {
        let (mut seen, mut found, mut pending) = (TermSet::default(), Vec::new(), roots.to_vec());
        while let Some(term) = pending.pop() {
            if enter(term) && seen.insert(term) {
                found.push(term);
                pending.extend_from_slice(self.args(term));
            }
        }
        found.sort_unstable();
        found
    }

    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
            arguments: self.arguments.len(),
            ints: self.ints.len(),
            words: self.words.len(),
            transforms: self.transforms.len(),
            variables: self.variables,
        }
    }

    /// Returns the memory of truncated terms.
    pub fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
        self.arguments.shrink_to_fit();
        self.table.shrink_to_fit(|entry| widen(entry.0));
    }

    /// Forgets every term made since `mark`. Their ids will be used again.
    pub fn truncate(&mut self, mark: Mark) {
        // One sweep of the table is quicker than looking up a large share of it.
        if self.nodes.len() - mark.nodes > self.table.capacity() / 8 {
            self.table.retain(|entry| entry.1.index() < mark.nodes);
        }
        // The table has one entry for each term that is left to remove.
        for index in mark.nodes..self.table.len() {
            let term = Term(index as u32);
            let hash = match self.op(term) {
                Op::Int(index) => hash_of(&self.ints[index as usize]),
                Op::Word(index) => hash_of(&*self.words[index as usize]),
                op => hash_of((op, self.args(term))),
            };
            if let Ok(entry) = self.table.find_entry(widen(hash), |entry| entry.1 == term) {
                entry.remove();
            }
        }
        self.nodes.truncate(mark.nodes);
        self.arguments.truncate(mark.arguments);
        self.ints.truncate(mark.ints);
        self.words.truncate(mark.words);
        self.transforms.truncate(mark.transforms);
        self.variables = mark.variables;
    }
}
