//! Finds the part of a Boolean assignment that the assertions need, as facts for the string procedures.

use terms::{Op, Sort, Term, TermSet};

use super::{Atom, Reduction};
use crate::boolean::Search;
use crate::fact::{Constraint, Fact, Symbol, Wish, side_of, side_of_word};
use crate::tools::Tools;

#[derive(Default)]
pub struct Relevant {
    pub facts: Vec<Fact>,
    /// The string variables whose lengths the arithmetic relies on, in a fixed order.
    pub measured: Vec<Term>,
    /// The variables of deferred terms.
    pub deferred: Vec<Term>,
    pub wishes: Vec<Wish>,
    /// Every term that is needed.
    pub terms: TermSet,
}

impl Reduction {
    /// Any strings that satisfy the facts, have the lengths that `search` gives the measured
    /// variables, and get the deferred terms right, satisfy `roots`.
    pub fn relevant(&self, tools: &mut Tools, search: &mut Search, roots: &[Term]) -> Relevant {
        let mut relevant = Relevant::default();
        let mut seen = TermSet::with_capacity_and_hasher(
            4 * roots.len() + 8 * self.definitions.len(),
            Default::default(),
        );
        let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
        // A choice among reasons waits until all that is needed anyway has been seen.
        let mut choices = Vec::new();
        loop {
            let terms = &*tools.terms;
            let Some(term) = pending.pop() else {
                let Some((choice, value)) = choices.pop() else {
                    return Relevant { terms: seen, ..relevant };
                };
                let mut reasons =
                    terms.args(choice).iter().filter(|&&arg| search.holds(terms, arg) == value).copied();
                let is_seen = |arg: &Term| {
                    seen.contains(arg) || (terms.op(*arg) == Op::Not && seen.contains(&terms.args(*arg)[0]))
                };
                let first = reasons.next();
                if !first.into_iter().chain(reasons).any(|reason| is_seen(&reason)) {
                    pending.extend(first);
                }
                continue;
            };
            if terms.is_ground(term) || !seen.insert(term) {
                continue;
            }
            let args = terms.args(term);
            match terms.op(term) {
                op @ (Op::And | Op::Or) if search.holds(terms, term) == (op == Op::Or) => {
                    choices.push((term, op == Op::Or))
                }
                Op::Ite => {
                    pending.extend([if search.holds(terms, args[0]) { args[1] } else { args[2] }, args[0]])
                }
                Op::Len => {
                    relevant.measured.push(args[0]);
                    pending.push(args[0]);
                }
                Op::Var(_, sort) => {
                    pending.extend(self.definitions.get(&term));
                    if let Some(&deferred) = self.deferred.get(&term) {
                        relevant.deferred.push(term);
                        relevant.wishes.extend(self.wish(tools, search, term));
                        pending.push(deferred);
                    } else if let Some(&atom) = self.atoms.get(&term).filter(|_| sort == Sort::Bool) {
                        let holds = search.holds(terms, term);
                        if !(holds
                            && self
                                .by_code
                                .get(&term)
                                .is_some_and(|&is_letter| search.holds(terms, is_letter)))
                        {
                            relevant.facts.extend(self.fact(tools, term, atom, holds));
                        }
                        match atom {
                            Atom::Member(string, _) => pending.push(string),
                            Atom::Equal(a, b) | Atom::Contains(a, b) | Atom::Code(a, b) => {
                                pending.extend([b, a])
                            }
                        }
                    } else if let Some(application) =
                        self.applications.get(&term).filter(|_| sort == Sort::String)
                    {
                        let args = application.args.iter().map(|&arg| side_of(terms, arg)).collect();
                        let constraint = Constraint::Apply {
                            result: vec![Symbol::Var(term)],
                            function: application.function,
                            args,
                            original: term,
                        };
                        relevant.facts.push(Fact { constraint, because: Term::TRUE });
                        pending.extend(&application.args);
                    } else if self.gap_lengths.contains_key(&term) {
                        relevant.measured.push(term);
                    }
                }
                _ => pending.extend(args.iter().rev()),
            }
        }
    }

    fn fact(&self, tools: &mut Tools, variable: Term, atom: Atom, holds: bool) -> Option<Fact> {
        let (terms, regexes) = (&mut *tools.terms, &mut tools.languages.regexes);
        let side = |term| side_of(terms, term);
        let constraint = match (atom, holds) {
            (Atom::Member(string, regex), true) => match regexes.as_word(regex) {
                Some(word) => Constraint::Equal(side(string), side_of_word(&word)),
                None => Constraint::Member(side(string), regex),
            },
            (Atom::Member(string, regex), false) => Constraint::Member(side(string), regexes.not(regex)),
            (Atom::Equal(left, right), true) => Constraint::Equal(side(left), side(right)),
            (Atom::Equal(left, right), false) if !self.refined.contains(&variable) => {
                Constraint::Differ(side(left), side(right))
            }
            (Atom::Contains(whole, part), false) => Constraint::Avoid(side(whole), side(part)),
            (Atom::Code(string, code), true) => Constraint::Code(side(string), code),
            _ => return None,
        };
        Some(Fact { constraint, because: if holds { variable } else { terms.not(variable) } })
    }
}
