//! Truth values: choices, equations and regular tests.

use automata::pattern::{Pattern, Rule, Transform};
use automata::{Char, CharSet, Output, Transducer};
use budget::Result;
use terms::{Op, Sort, Term, find_matches};

use crate::{Builder, Lang};

/// The most constants of a choice over which an operation is spread.
const MAX_LEAVES: usize = 300;

impl Builder {
    pub fn not(&mut self, test: Term) -> Term {
        self.terms.not(test)
    }

    pub fn and(&mut self, parts: &[Term]) -> Term {
        if self.has_opposites(parts) { Term::FALSE } else { self.terms.and(parts) }
    }

    pub fn or(&mut self, parts: &[Term]) -> Term {
        if self.has_opposites(parts) { Term::TRUE } else { self.terms.or(parts) }
    }

    fn has_opposites(&self, parts: &[Term]) -> bool {
        parts.len() < 32
            && parts
                .iter()
                .any(|&part| self.terms.op(part) == Op::Not && parts.contains(&self.terms.args(part)[0]))
    }

    pub fn ite(&mut self, test: Term, then: Term, otherwise: Term) -> Term {
        if self.terms.op(test) == Op::Not {
            return self.ite(self.terms.args(test)[0], otherwise, then);
        }
        let branch = |this: &Self, term, side: usize| {
            this.as_choice(term).filter(|parts| parts[0] == test).map_or(term, |parts| parts[side])
        };
        let (then, otherwise) = (branch(self, then, 1), branch(self, otherwise, 2));
        let denied = self.terms.not(test);
        match (test, then, otherwise) {
            (Term::FALSE, ..) => otherwise,
            _ if test == Term::TRUE || then == otherwise => then,
            _ if then == Term::TRUE || then == test => self.or(&[test, otherwise]),
            _ if otherwise == Term::TRUE || otherwise == denied => self.or(&[denied, then]),
            (_, Term::FALSE, _) => self.and(&[denied, otherwise]),
            (.., Term::FALSE) => self.and(&[test, then]),
            _ if self.terms.sort(then) == Sort::String => self.string_choice(test, then, otherwise),
            _ => self.terms.ite(test, then, otherwise),
        }
    }

    /// What both branches start with stands before the choice, so that appending stays linear.
    fn string_choice(&mut self, test: Term, then: Term, otherwise: Term) -> Term {
        let (left, right) = (self.parts(then), self.parts(otherwise));
        let mut shared = left.iter().zip(&right).take_while(|pair| pair.0 == pair.1).count();
        if left[..shared].iter().all(|&part| self.terms.is_ground(part)) {
            shared = 0;
        }
        let rests = [self.terms.concat(&left[shared..]), self.terms.concat(&right[shared..])];
        let choice = self.terms.ite(test, rests[0], rests[1]);
        self.terms.concat(&[&left[..shared], &[choice]].concat())
    }

    /// The parts of a concatenation.
    pub fn parts(&self, string: Term) -> Vec<Term> {
        match self.terms.op(string) {
            Op::Concat => self.terms.args(string).to_vec(),
            _ if self.terms.as_word(string).is_some_and(|word| word.is_empty()) => Vec::new(),
            _ => vec![string],
        }
    }

    /// Whether `term` is a choice among few values, each of which passes `test`.
    pub(crate) fn is_small_choice(&self, term: Term, test: impl Fn(Term) -> bool) -> bool {
        let (mut pending, mut leaves) = (vec![term], 0);
        while let Some(next) = pending.pop() {
            match self.as_choice(next) {
                Some([_, then, otherwise]) => pending.extend([then, otherwise]),
                None if leaves < MAX_LEAVES && test(next) => leaves += 1,
                None => return false,
            }
        }
        leaves > 1
    }

    pub fn is_choice_of_constants(&self, term: Term) -> bool {
        self.is_small_choice(term, |leaf| self.terms.is_ground(leaf))
    }

    /// `operation` on each branch of a choice.
    pub(crate) fn spread(
        &mut self,
        term: Term,
        operation: &mut dyn FnMut(&mut Self, Term) -> Result<Term>,
    ) -> Result<Term> {
        self.budget.spend(8)?;
        let Some([test, then, otherwise]) = self.as_choice(term) else { return operation(self, term) };
        let (then, otherwise) = (self.spread(then, operation)?, self.spread(otherwise, operation)?);
        Ok(self.ite(test, then, otherwise))
    }

    pub fn eq(&mut self, left: Term, right: Term) -> Result<Term> {
        if left == right {
            return Ok(Term::TRUE);
        }
        if self.terms.is_ground(left) && self.terms.is_ground(right) {
            return Ok(Term::FALSE);
        }
        match self.terms.sort(left) {
            Sort::Int => self.equal_numbers(left, right),
            Sort::Bool => {
                let opposite = self.not(right);
                Ok(self.ite(left, right, opposite))
            }
            _ => self.equal_strings(left, right),
        }
    }

    fn equal_strings(&mut self, left: Term, right: Term) -> Result<Term> {
        for (one, other) in [(left, right), (right, left)] {
            if self.is_choice_of_constants(one) {
                return self.spread(one, &mut |this, leaf| this.eq(leaf, other));
            }
            if let Some(unchanged) = self.is_unchanged(one, other)? {
                return Ok(unchanged);
            }
            if let Some(word) = self.as_word(other) {
                let letters = self.letters(one);
                if !word.iter().all(|&letter| letters.contains(letter)) {
                    return Ok(Term::FALSE);
                }
                return Ok(self.terms.eq(one, other));
            }
        }
        Ok(self.terms.eq(left.min(right), left.max(right)))
    }

    /// Replacements that all shorten, or all lengthen, leave a string as it is only if none finds a match.
    fn is_unchanged(&mut self, mut result: Term, original: Term) -> Result<Option<Term>> {
        let (mut patterns, mut shortens, mut lengthens) = (Vec::new(), true, true);
        while result != original {
            let Some((transform, args)) = self.recipe(result) else { return Ok(None) };
            let Transform::Replace { pattern, rule, replacement } = &*transform else { return Ok(None) };
            let is_plain = replacement.keeps_before
                && replacement.keeps_after
                && rule.skip == 0
                && rule.limit != Some(0);
            let (least, most) = pattern.lengths();
            for template in replacement.templates() {
                let is_constant =
                    template.iter().all(|piece| matches!(piece, automata::pattern::Piece::Char(_)));
                shortens &= is_constant && template.len() < least;
                lengthens &= is_constant && template.len() > most && least > 0;
            }
            if !is_plain || !(shortens || lengthens) {
                return Ok(None);
            }
            patterns.push(pattern.clone());
            result = args[0];
        }
        let found: Vec<Term> =
            patterns.iter().map(|pattern| self.is_found(original, pattern)).collect::<Result<_>>()?;
        let any = self.or(&found);
        Ok(Some(self.not(any)))
    }

    /// Whether `pattern` matches somewhere in `subject`.
    pub fn is_found(&mut self, subject: Term, pattern: &Pattern) -> Result<Term> {
        if self.is_choice_of_constants(subject) {
            return self.spread(subject, &mut |this, leaf| this.is_found(leaf, pattern));
        }
        Ok(match self.as_word(subject) {
            Some(word) => self
                .terms
                .bool(!find_matches(pattern, Rule::JAVASCRIPT.once(), &word, &self.budget)?.is_empty()),
            None => match self.containing(pattern)? {
                Some(language) => self.terms.app(Op::InRe, &[subject, language]),
                None => dialects::is_found(&mut self.terms, subject, pattern),
            },
        })
    }

    /// The words with a match, as a regular expression if there is one.
    fn containing(&mut self, pattern: &Pattern) -> Result<Option<Term>> {
        self.budget.spend(4)?;
        if let Some(&known) = self.containing.get(pattern) {
            return Ok(known);
        }
        let before = self.terms.count();
        let language = dialects::containing(&mut self.terms, pattern);
        self.budget.spend(32 + self.terms.count() - before)?;
        self.containing.insert(pattern.clone(), language);
        Ok(language)
    }

    /// Whether `pattern` matches all of `subject`.
    pub fn matches(&mut self, subject: Term, pattern: Pattern) -> Result<Term> {
        self.is_found(subject, &pattern.at_start().at_end())
    }

    pub fn is_empty(&mut self, string: Term) -> Result<Term> {
        let parts = self.parts(string);
        if parts.iter().any(|&part| self.terms.is_ground(part)) {
            return Ok(Term::FALSE);
        }
        let empty = self.word(&[]);
        let each: Vec<Term> = parts.into_iter().map(|part| self.eq(part, empty)).collect::<Result<_>>()?;
        Ok(self.and(&each))
    }

    /// Whether `string` has only the `letters`.
    pub fn is_over(&mut self, string: Term, letters: CharSet) -> Result<Term> {
        if self.letters(string).is_subset(letters) {
            return Ok(Term::TRUE);
        }
        self.matches(string, Pattern::Set(letters).repeat(0, None))
    }

    pub fn is_one_of(&mut self, string: Term, words: &[&[Char]]) -> Result<Term> {
        match words {
            [only] => {
                let word = self.word(only);
                self.eq(string, word)
            }
            _ => {
                let (letters, longer): (Vec<&[Char]>, Vec<_>) =
                    words.iter().partition(|word| word.len() == 1);
                let letters =
                    Pattern::Set(CharSet::from_ranges(letters.iter().map(|word| (word[0], word[0]))));
                self.matches(
                    string,
                    Pattern::choice([letters].into_iter().chain(longer.into_iter().map(Pattern::word))),
                )
            }
        }
    }

    pub fn is_in(&mut self, string: Term, lang: Lang) -> Result<Term> {
        let dfa = self.langs.dfa(lang);
        if let Some(word) = self.terms.as_word(string) {
            return Ok(self.terms.bool(dfa.contains(word)));
        }
        if lang == Lang::NONE || lang == Lang::ALL {
            return Ok(self.terms.bool(lang == Lang::ALL));
        }
        if dfa.accepts.len() == 1 {
            return self.matches(string, Pattern::Set(self.langs.letters(lang)).repeat(0, None));
        }
        let yes = ['1' as Char];
        let indicator = Transducer::explore(Some(0), &self.budget, |state, moves| {
            for &(letters, to) in state.map_or(&[][..], |state| dfa.edges(state)) {
                moves.add(letters, &[], Some(to));
            }
            moves.add(state.map_or(CharSet::ALL, |state| dfa.stuck(state)), &[], None);
            let accepts = state.is_some_and(|state| dfa.accepts(state));
            moves.accept(Vec::from_iter(accepts.then_some(Output::Char(yes[0]))).as_slice());
            Ok(())
        })?;
        let (written, yes) =
            (self.terms.transform(Transform::Machine(indicator), &[string]), self.word(&yes));
        let test = self.terms.eq(written, yes);
        self.compiled.memberships.insert(test, (string, lang));
        Ok(test)
    }
}
