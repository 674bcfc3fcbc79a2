//! Variables: the inputs, and stand-ins for what is not followed exactly.

use std::rc::Rc;

use automata::CharSet;
use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Op, Sort, Term, TermMap};

use crate::{Bounds, Builder, Domain, Lang, Path};

/// A variable that stands for a result on a path.
#[derive(Clone)]
pub struct Approximation {
    pub variable: Term,
    pub path: Path,
    /// The construct that is followed only in part.
    pub reason: Rc<str>,
    /// An index that the executor gives, once it has told where the construct stands.
    pub place: Option<usize>,
}

#[derive(Default)]
pub struct Variables {
    by_number: FxHashMap<(u32, Domain), Term>,
    /// The number, which an input lacks, and the domain.
    facts: TermMap<(Option<u32>, Domain)>,
    within: TermMap<Rc<[Term]>>,
}

impl Builder {
    /// A string that the caller chooses from `lang`.
    pub fn input(&mut self, lang: Lang) -> Term {
        let variable = self.terms.var(Sort::String);
        self.variables.facts.insert(variable, (None, Domain::String(lang)));
        variable
    }

    /// A variable that the present path has not used. Running the same code again gives the same one.
    pub fn variable(&mut self, domain: Domain) -> Term {
        let domain =
            if domain == Domain::String(Lang::NONE) { Domain::String(Lang::EPSILON) } else { domain };
        let number = self.next_variable;
        self.next_variable += 1;
        let sort = match domain {
            Domain::Bool => Sort::Bool,
            Domain::Int(_) => Sort::Int,
            Domain::String(_) => Sort::String,
        };
        let variable =
            *self.variables.by_number.entry((number, domain)).or_insert_with(|| self.terms.var(sort));
        self.variables.facts.insert(variable, (Some(number), domain));
        variable
    }

    /// Some value of `domain`. `reason` names the construct that is not followed.
    pub fn unknown(&mut self, domain: Domain, reason: &str) -> Term {
        self.unknown_if(Term::TRUE, domain, reason)
    }

    fn unknown_if(&mut self, condition: Term, domain: Domain, reason: &str) -> Term {
        match domain {
            Domain::Int(Bounds { low, high }) if low == high => return self.int(low),
            Domain::String(lang) if let Some([only]) = self.langs.words(lang, 1).as_deref() => {
                return self.word(only);
            }
            _ => {}
        }
        let (variable, path) = (self.variable(domain), self.extended(self.path, condition));
        self.approximations.push(Approximation { variable, path, reason: reason.into(), place: None });
        variable
    }

    pub fn unknown_bool(&mut self, reason: &str) -> Term {
        self.unknown(Domain::Bool, reason)
    }

    /// Some string of the `letters`.
    pub fn unknown_string(&mut self, letters: CharSet, reason: &str) -> Term {
        let lang = self.langs.over(letters);
        self.unknown(Domain::String(lang), reason)
    }

    /// `exact` unless `condition` holds, and then some value of `domain`.
    pub fn approximate(&mut self, condition: Term, exact: Term, domain: Domain, reason: &str) -> Term {
        if condition == Term::FALSE || domain == Domain::String(Lang::NONE) {
            return exact;
        }
        let variable = self.unknown_if(condition, domain, reason);
        self.ite(condition, variable, exact)
    }

    /// As [`Builder::approximate`], for a string made of `letters` and of the letters of `sources`.
    pub fn approximate_by_letters(
        &mut self,
        condition: Term,
        exact: Term,
        (sources, mut letters): (&[Term], CharSet),
        reason: &str,
    ) -> Result<Term> {
        if condition == Term::FALSE {
            return Ok(exact);
        }
        for &source in sources {
            let lang = self.language(source)?;
            letters |= self.langs.letters(lang);
        }
        let lang = self.langs.over(letters);
        Ok(self.approximate(condition, exact, Domain::String(lang), reason))
    }

    pub fn domain(&self, variable: Term) -> Option<Domain> {
        self.variables.facts.get(&variable).map(|facts| facts.1)
    }

    pub fn is_input(&self, variable: Term) -> bool {
        self.variables.facts.get(&variable).is_some_and(|facts| facts.0.is_none())
    }

    /// Whether `term` has a variable with the number `first` or a later one.
    pub fn is_newer(&mut self, term: Term, first: u32) -> bool {
        let number =
            |variable| self.variables.facts.get(variable).and_then(|facts: &(Option<u32>, _)| facts.0);
        let variables = self.variables.within.get(&term).cloned();
        match variables {
            Some(variables) => {
                variables.iter().any(|variable| number(variable).is_some_and(|number| number >= first))
            }
            None => {
                self.variables_in(term);
                self.is_newer(term, first)
            }
        }
    }

    /// Sorted.
    pub fn variables_in(&mut self, term: Term) -> Rc<[Term]> {
        if let Some(known) = self.variables.within.get(&term) {
            return known.clone();
        }
        let mut found = Vec::from_iter(self.terms.is_var(term).then_some(term));
        if !self.terms.is_ground(term) {
            for arg in self.terms.args(term).to_vec() {
                found.extend(self.variables_in(arg).iter());
            }
        }
        found.sort_unstable();
        found.dedup();
        self.variables.within.entry(term).or_insert(found.into()).clone()
    }

    /// That `variable` lies in its domain.
    pub fn constraint(&mut self, variable: Term) -> Result<Term> {
        match self.domain(variable) {
            None | Some(Domain::Bool) => Ok(Term::TRUE),
            Some(Domain::String(lang)) => self.is_in(variable, lang),
            Some(Domain::Int(Bounds { low, high })) => {
                let mut parts = Vec::new();
                for (bound, is_upper) in [(low, false), (high, true)] {
                    if bound != i64::MIN && bound != i64::MAX {
                        let bound = self.int(bound);
                        parts.push(
                            self.terms
                                .app(Op::Le, &if is_upper { [variable, bound] } else { [bound, variable] }),
                        );
                    }
                }
                Ok(self.terms.and(&parts))
            }
        }
    }
}
