//! Takes the Boolean structure off a query: which atoms it asserts or denies, and in which branch.
//!
//! Each subformula is visited at most once with each sign. An asserted `b = formula` is read as an
//! abbreviation, as the solver reads it, so the formula has the signs that `b` has elsewhere.

use rustc_hash::FxHashMap;
use terms::{Op, Sort, Term, TermMap, Terms};

use crate::Assertion;

/// An atom with a sign.
#[derive(Clone, Copy)]
pub struct Literal {
    pub atom: Term,
    pub positive: bool,
    /// It must hold in every model, and not only in one branch.
    pub certain: bool,
    pub assertion: usize,
    place: usize,
}

/// A node in the tree of first visits. Its parent has a smaller index.
struct Place {
    parent: usize,
    /// One child that holds is enough.
    choice: bool,
    /// The subformula occurs elsewhere too.
    shared: bool,
}

#[derive(Default)]
pub struct Formula {
    /// In the order of a depth-first walk.
    pub literals: Vec<Literal>,
    /// Each term that is not Boolean, with the first assertion that it is met in.
    pub first_use: TermMap<usize>,
    places: Vec<Place>,
}

impl Formula {
    pub fn new(terms: &Terms, assertions: &[Assertion]) -> Self {
        let mut walk = Walk {
            terms,
            formula: Formula::default(),
            abbreviations: TermMap::default(),
            visited: FxHashMap::default(),
            pending: Vec::new(),
        };
        walk.formula.places.push(Place { parent: 0, choice: false, shared: false });
        let (mut roots, mut abbreviated) = (Vec::new(), Vec::new());
        for (term, assertion) in conjuncts(terms, assertions) {
            match abbreviation(terms, term).filter(|(name, _)| !walk.abbreviations.contains_key(name)) {
                Some((name, body)) => {
                    walk.abbreviations.insert(name, (body, assertion));
                    abbreviated.push((name, assertion));
                }
                None => roots.push((term, assertion)),
            }
        }
        for (atom, assertion) in roots {
            walk.run(Literal { atom, positive: true, certain: true, assertion, place: 0 });
        }
        for (atom, assertion) in abbreviated.into_iter().rev() {
            if [true, false].iter().all(|&sign| !walk.visited.contains_key(&(atom, sign))) {
                walk.run(Literal { atom, positive: true, certain: false, assertion, place: 0 });
            }
        }
        walk.formula
    }

    /// Whether the two stand in different branches of a disjunction, and nowhere else.
    pub fn are_alternatives(&self, first: &Literal, second: &Literal) -> bool {
        if first.certain || second.certain {
            return false;
        }
        let (mut low, mut high) = (first.place.min(second.place), first.place.max(second.place));
        while low != high {
            let Place { parent, shared, .. } = self.places[high];
            if shared {
                return false;
            }
            (low, high) = (low.min(parent), low.max(parent));
        }
        self.places[low].choice
    }
}

/// The assertions with their outer conjunctions opened, each part once.
fn conjuncts(terms: &Terms, assertions: &[Assertion]) -> Vec<(Term, usize)> {
    let (mut found, mut seen) = (Vec::new(), terms::TermSet::default());
    for (index, assertion) in assertions.iter().enumerate() {
        let mut pending = vec![assertion.term];
        while let Some(term) = pending.pop() {
            match terms.op(term) {
                _ if !seen.insert(term) => {}
                Op::And => pending.extend(terms.args(term).iter().rev()),
                _ => found.push((term, index)),
            }
        }
    }
    found
}

fn abbreviation(terms: &Terms, term: Term) -> Option<(Term, Term)> {
    let (Op::Eq, &[left, right]) = (terms.op(term), terms.args(term)) else { return None };
    [(left, right), (right, left)]
        .into_iter()
        .find(|&(name, body)| terms.is_var(name) && terms.sort(name) == Sort::Bool && !terms.is_ground(body))
}

struct Walk<'a> {
    terms: &'a Terms,
    formula: Formula,
    abbreviations: TermMap<(Term, usize)>,
    visited: FxHashMap<(Term, bool), usize>,
    /// Subformulas to visit, each with its parent's place.
    pending: Vec<Literal>,
}

impl Walk<'_> {
    fn run(&mut self, root: Literal) {
        self.pending.push(root);
        while let Some(next) = self.pending.pop() {
            let place = self.formula.places.len();
            let known = *self.visited.entry((next.atom, next.positive)).or_insert(place);
            if known == place {
                self.formula.places.push(Place { parent: next.place, choice: false, shared: false });
                self.visit(Literal { place, ..next });
            } else {
                self.formula.places[known].shared = true;
            }
        }
    }

    fn visit(&mut self, at: Literal) {
        let terms = self.terms;
        match (terms.op(at.atom), terms.args(at.atom)) {
            (Op::Not, &[atom]) | (Op::Eq, &[atom, Term::FALSE] | &[Term::FALSE, atom]) => {
                self.pending.push(Literal { atom, positive: !at.positive, ..at });
            }
            (Op::Eq, &[atom, Term::TRUE] | &[Term::TRUE, atom]) => self.pending.push(Literal { atom, ..at }),
            (op @ (Op::And | Op::Or), parts) => self.branch(at, parts, (op == Op::Or) == at.positive),
            (Op::Ite, &[test, then, otherwise]) => {
                self.with_both_signs(test, at);
                self.branch(at, &[then, otherwise], true);
            }
            (Op::Var(..), _) => {
                let body = self.abbreviations.get(&at.atom);
                self.pending.extend(body.map(|&(atom, assertion)| Literal { atom, assertion, ..at }));
            }
            _ => self.atom(at),
        }
    }

    fn branch(&mut self, at: Literal, parts: &[Term], choice: bool) {
        self.formula.places[at.place].choice = choice;
        let certain = at.certain && (!choice || parts.len() == 1);
        self.pending.extend(parts.iter().rev().map(|&atom| Literal { atom, certain, ..at }));
    }

    fn with_both_signs(&mut self, atom: Term, at: Literal) {
        self.pending.extend([false, true].map(|positive| Literal { atom, positive, certain: false, ..at }));
    }

    fn atom(&mut self, at: Literal) {
        self.formula.literals.push(at);
        let mut below = self.terms.args(at.atom).to_vec();
        while let Some(term) = below.pop() {
            if self.terms.sort(term) == Sort::Bool {
                self.with_both_signs(term, at);
            } else if let std::collections::hash_map::Entry::Vacant(use_) = self.formula.first_use.entry(term)
            {
                use_.insert(at.assertion);
                below.extend_from_slice(self.terms.args(term));
            }
        }
    }
}
