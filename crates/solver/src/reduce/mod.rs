//! Reduces the whole theory to four kinds of string atoms, transducers and integer arithmetic.
//!
//! A reduced string term is a word, a variable or a flat concatenation of those. A function that is
//! not an atom becomes a new variable with a *definition*: a formula that is always asserted, but
//! that the string procedures see only while the variable is relevant. Reducing a reduced term
//! changes nothing, so a definition may be written with any function.

mod congruence;
mod containment;
mod deferred;
mod lengths;
mod letters;
mod numerals;
mod open_regex;
mod order;
mod relevance;
mod replace;
mod substring;
#[cfg(test)]
mod tests;
mod wishes;

use automata::Regex;
use budget::Result;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use terms::{Evaluator, Model, Op, Rewriter, Sort, Term, TermMap, TermSet};

use crate::function::Function;
use crate::tools::Tools;

pub use containment::factors;
pub use deferred::Refinement;
pub use order::words_beside;
pub use relevance::Relevant;

/// A concatenation is flattened into one of at most this many parts.
const MAX_FLAT_PARTS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Atom {
    Member(Term, Regex),
    Equal(Term, Term),
    /// Only its negation reaches the procedures; a definition says the rest.
    Contains(Term, Term),
    /// The string is one letter with this code. It occurs only positively.
    Code(Term, Term),
}

/// A variable that is the result of a function which the procedures see whole.
#[derive(Clone)]
struct Application {
    function: Function,
    /// The subject and the replacements.
    args: Vec<Term>,
    /// The term that it stands for, with reduced arguments; the replacements come last.
    term: Term,
}

#[derive(Default)]
pub struct Reduction {
    reduced: TermMap<Term>,
    /// Each atom is a Boolean variable.
    atoms: TermMap<Atom>,
    atom_variables: FxHashMap<Atom, Term>,
    definitions: TermMap<Term>,
    applications: TermMap<Application>,
    /// Variables for terms that are only checked in a model, and refined where it is wrong.
    deferred: TermMap<Term>,
    /// Atoms and variables whose one-time refinement has been made.
    refined: TermSet,
    /// Equations that reach the procedures as codes while their sides are single letters, with that condition.
    by_code: TermMap<Term>,
    /// Pairs of variables that several functions of the same two arguments share.
    shared: FxHashMap<(Op, Term, Term), (Term, Term)>,
    /// The lengths of the variables that only stand for what lies around a substring.
    gap_lengths: TermMap<Term>,
    with_length: TermSet,
    /// The variables of `str.indexof` from position 0, each with the string and what is sought.
    first_indices: TermMap<(Term, Term)>,
    /// The strings whose `str.to_code` is taken, with its variable.
    codes: TermMap<Term>,
    /// For strings that are compared with `str.<=`, integers in the same order.
    ranks: TermMap<Term>,
    /// Each string function on reduced arguments, with its result.
    calls: Vec<(Term, Term)>,
    /// Each equation between reduced strings, with its literal.
    equations: Vec<([Term; 2], Term)>,
    /// Atoms and applications whose length axioms are not made yet. They wait while no length is used.
    without_axioms: Vec<Term>,
    measuring: bool,
    /// The query cuts strings at positions, so `str.replace` is better a cut than a transducer.
    has_cuts: bool,
    axioms: Vec<Term>,
    rewriter: Rewriter,
}

impl Reduction {
    pub fn new(has_cuts: bool) -> Self {
        Self { has_cuts, ..Self::default() }
    }

    pub fn reduce(&mut self, tools: &mut Tools, root: Term) -> Result<Term> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.result(tools, term).is_some() {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            pending.extend(
                tools.terms.args(term).iter().rev().filter(|&&arg| self.result(tools, arg).is_none()),
            );
            if pending.len() == waiting {
                let args: SmallVec<[Term; 4]> =
                    tools.terms.args(term).iter().filter_map(|&arg| self.result(tools, arg)).collect();
                tools.budget.spend(4 + args.len())?;
                let op = tools.terms.op(term);
                // Terms that differ only before their arguments are reduced share one result.
                let rebuilt = tools.terms.app(op, &args);
                let result = match self.reduced.get(&rebuilt) {
                    Some(&known) => known,
                    None => {
                        let result = self.apply(tools, op, &args, rebuilt)?;
                        self.note_call(tools.terms, rebuilt, result);
                        result
                    }
                };
                self.reduced.extend([(term, result), (rebuilt, result)]);
            }
        }
        Ok(self.result(tools, root).unwrap_or(root))
    }

    fn result(&self, tools: &Tools, term: Term) -> Option<Term> {
        let terms = &*tools.terms;
        let is_leaf =
            terms.args(term).is_empty() || (terms.sort(term) == Sort::Regex && terms.is_ground(term));
        if is_leaf { Some(term) } else { self.reduced.get(&term).copied() }
    }

    /// Reduces `op` on reduced arguments, without remembering the result.
    fn apply(&mut self, tools: &mut Tools, op: Op, args: &[Term], term: Term) -> Result<Term> {
        let sort = tools.terms.sort(args[args.len() - 1]);
        Ok(match (op, args) {
            (Op::And | Op::Or, _) => self.fold_memberships(tools, op, args).unwrap_or(term),
            (Op::Eq, &[left, right]) if sort == Sort::String => self.equal(tools, left, right),
            (Op::Eq, _) if sort == Sort::Regex => self.defer(tools, term),
            (Op::Ite, &[test, then, otherwise]) if sort == Sort::String => {
                let result = tools.terms.var(Sort::String);
                let (then, otherwise) =
                    (self.equal(tools, result, then), self.equal(tools, result, otherwise));
                let choice = tools.terms.ite(test, then, otherwise);
                self.define(tools, result, choice)?
            }
            (Op::Concat, _) => self.concat(tools, args)?,
            (Op::Len, &[string]) => self.length(tools.terms, string),
            (Op::InRe, &[string, regex]) if tools.terms.is_ground(regex) => {
                let regex = ground_regex(tools, regex)?;
                self.member(tools, string, regex)
            }
            (Op::InRe, _) => self.open_membership(tools, term)?,
            (Op::Substr, &[string, start, count]) => self.substring(tools, string, start, count)?,
            (Op::PrefixOf | Op::SuffixOf, &[part, whole]) => self.affix(tools, op, part, whole)?,
            (Op::Contains, &[whole, part]) => self.contains(tools, whole, part)?,
            (Op::IndexOf, &[whole, part, start]) => self.index_of(tools, whole, part, start)?,
            (Op::Replace(kind), _) => self.replace(tools, kind, args, term)?,
            (Op::Transform(_), _) => self.transform(tools, args, term)?,
            (Op::Reverse, _) => self.application(tools, Function::Reverse, args, term),
            (Op::LexLe, &[left, right]) => self.lex_le(tools, left, right, term),
            (Op::ToCode, &[string]) => self.code_of(tools, string)?,
            (Op::FromCode, &[code]) => self.letter_of(tools, code)?,
            (Op::ToInt, &[string]) => self.number_of(tools, string, term)?,
            (Op::FromInt, &[number]) => self.numeral_of(tools, number)?,
            _ => term,
        })
    }

    fn concat(&mut self, tools: &mut Tools, args: &[Term]) -> Result<Term> {
        let mut parts = Vec::with_capacity(args.len());
        for &arg in args {
            if tools.terms.op(arg) != Op::Concat {
                parts.push(arg);
            } else if parts.len() + tools.terms.args(arg).len() <= MAX_FLAT_PARTS {
                parts.extend_from_slice(tools.terms.args(arg));
            } else if let Some(&(name, _)) = self.shared.get(&(Op::Concat, arg, arg)) {
                parts.push(name);
            } else {
                let name = tools.terms.var(Sort::String);
                let naming = self.equal(tools, name, arg);
                parts.push(self.define(tools, name, naming)?);
                self.shared.insert((Op::Concat, arg, arg), (name, name));
            }
        }
        let flat = tools.terms.concat(&parts);
        self.reduced.insert(flat, flat);
        Ok(flat)
    }

    /// A conjunction or disjunction of memberships of one string, as one membership.
    fn fold_memberships(&mut self, tools: &mut Tools, op: Op, args: &[Term]) -> Option<Term> {
        let (mut subject, mut languages) = (None, Vec::new());
        for &arg in args {
            let negated = tools.terms.op(arg) == Op::Not;
            let atom = if negated { tools.terms.args(arg)[0] } else { arg };
            let &Atom::Member(string, regex) = self.atoms.get(&atom)? else { return None };
            if *subject.get_or_insert(string) != string {
                return None;
            }
            languages.push(if negated { tools.regexes().not(regex) } else { regex });
        }
        let regex =
            if op == Op::And { tools.regexes().inter(&languages) } else { tools.regexes().union(&languages) };
        Some(self.member(tools, subject?, regex))
    }

    fn atom(&mut self, tools: &mut Tools, atom: Atom) -> Term {
        *self.atom_variables.entry(atom).or_insert_with(|| {
            let variable = tools.terms.var(Sort::Bool);
            self.atoms.insert(variable, atom);
            self.without_axioms.push(variable);
            variable
        })
    }

    fn member(&mut self, tools: &mut Tools, string: Term, regex: Regex) -> Term {
        match *tools.regexes().node(regex) {
            _ if regex == Regex::ALL || regex == Regex::NONE => tools.terms.bool(regex == Regex::ALL),
            automata::Node::Not(inner) => {
                let atom = self.atom(tools, Atom::Member(string, inner));
                tools.terms.not(atom)
            }
            _ => self.atom(tools, Atom::Member(string, regex)),
        }
    }

    fn equal(&mut self, tools: &mut Tools, left: Term, right: Term) -> Term {
        let literal = self.equation_literal(tools, left, right);
        self.equations.push(([left, right], literal));
        literal
    }

    fn equation_literal(&mut self, tools: &mut Tools, left: Term, right: Term) -> Term {
        let (string, word) = match (tools.terms.as_word(left), tools.terms.as_word(right)) {
            _ if left == right => return Term::TRUE,
            (Some(_), Some(_)) => return Term::FALSE,
            (None, None) => return self.atom(tools, Atom::Equal(left.min(right), left.max(right))),
            (Some(word), None) => (right, word),
            (None, Some(word)) => (left, word),
        };
        let regex = tools.languages.regexes.word(word);
        self.member(tools, string, regex)
    }

    fn application(&mut self, tools: &mut Tools, function: Function, args: &[Term], term: Term) -> Term {
        let result = tools.terms.var(Sort::String);
        self.applications.insert(result, Application { function, args: args.to_vec(), term });
        self.without_axioms.push(result);
        result
    }

    /// Adds `formula` to the definition of a variable or an atom, and returns that.
    fn define(&mut self, tools: &mut Tools, variable: Term, formula: Term) -> Result<Term> {
        let formula = self.reduce(tools, formula)?;
        self.axioms.push(formula);
        let definition = self.definitions.entry(variable).or_insert(Term::TRUE);
        *definition = tools.terms.and(&[*definition, formula]);
        Ok(variable)
    }

    /// The formulas to assert that have arisen since the last call.
    pub fn take_axioms(&mut self, tools: &mut Tools) -> Vec<Term> {
        if self.measuring {
            for subject in std::mem::take(&mut self.without_axioms) {
                let axiom = self.length_axiom(tools, subject);
                self.axioms.push(axiom);
            }
        }
        std::mem::take(&mut self.axioms)
    }
}

fn ground_regex(tools: &mut Tools, term: Term) -> Result<Regex> {
    Evaluator::new(tools.terms, &Model::default(), &mut tools.languages.regexes, tools.budget).regex(term)
}
