//! Joining, searching, trimming, padding and case.

use automata::pattern::{Pattern, Replacement, Rule};
use automata::{Char, CharSet};
use budget::Result;
use dialects::case::Case;
use dialects::javascript::Encoding;
use terms::{MAX_WORD, Op, Term};

use crate::{Builder, Domain, Lang, TOO_LONG};

/// A longer concatenation is not taken apart, so that doubling a string stays cheap.
const MAX_PARTS: usize = 256;
/// The greatest width of a padding that is followed exactly.
const MAX_WIDTH: usize = 64;
/// One pass over the table of a case mapping.
const CASE_TABLE_WORK: usize = 400;

impl Builder {
    /// Flat, and with neighbouring constants joined.
    pub fn concat(&mut self, strings: &[Term]) -> Result<Term> {
        let (mut parts, mut letters) = (Vec::new(), Vec::<Char>::new());
        for &string in strings {
            let own =
                if self.terms.args(string).len() > MAX_PARTS { vec![string] } else { self.parts(string) };
            for part in own {
                let Some(word) = self.terms.as_word(part) else {
                    parts.extend([self.word(&std::mem::take(&mut letters)), part]);
                    continue;
                };
                if letters.len() + word.len() > MAX_WORD {
                    return Err(TOO_LONG);
                }
                self.budget.spend(word.len() / 8)?;
                letters.extend(word.iter());
            }
        }
        self.budget.spend(1 + parts.len())?;
        parts.push(self.word(&letters));
        Ok(self.terms.concat(&parts))
    }

    pub fn contains(&mut self, string: Term, part: Term) -> Result<Term> {
        match (self.as_word(string), self.as_word(part)) {
            (_, Some(word)) => self.is_found(string, &Pattern::word(&word)),
            (Some(word), _) if word.len() <= 1000 => {
                let whole = self.langs.word(&word);
                let factors = self.langs.factors(whole, CharSet::ALL, &self.budget)?;
                self.is_in(part, factors)
            }
            _ => self.app(Op::Contains, &[string, part]),
        }
    }

    pub fn starts_with(&mut self, string: Term, part: Term) -> Result<Term> {
        match self.as_word(part) {
            Some(word) => self.is_found(string, &Pattern::word(&word).at_start()),
            None => self.app(Op::PrefixOf, &[part, string]),
        }
    }

    pub fn ends_with(&mut self, string: Term, part: Term) -> Result<Term> {
        match self.as_word(part) {
            Some(word) => self.is_found(string, &Pattern::word(&word).at_end()),
            None => self.app(Op::SuffixOf, &[part, string]),
        }
    }

    /// Whether `left` comes no later than `right`, letter by letter.
    pub fn is_ordered(&mut self, left: Term, right: Term) -> Result<Term> {
        let (word, other, is_upper) = match (self.as_word(left), self.as_word(right)) {
            (None, Some(word)) if word.len() < 16 => (word, left, true),
            (Some(word), None) if word.len() < 16 => (word, right, false),
            _ => return self.app(Op::LexLe, &[left, right]),
        };
        let mut earlier = Vec::new();
        for (index, &letter) in word.iter().enumerate() {
            let smaller = Pattern::Set(!CharSet::range(letter, automata::MAX_CHAR));
            let rest = Pattern::sequence([smaller, Pattern::ANY.repeat(0, None)]).repeat(0, Some(1));
            earlier.push(Pattern::sequence([Pattern::word(&word[..index]), rest]));
        }
        earlier.extend(is_upper.then(|| Pattern::word(&word)));
        let test = self.matches(other, Pattern::choice(earlier))?;
        Ok(if is_upper { test } else { self.not(test) })
    }

    /// Removes the letters of `set` from the start, from the end, or from both.
    pub fn trim(&mut self, subject: Term, set: CharSet, start: bool, end: bool) -> Result<Term> {
        let run = Pattern::Set(set).repeat(1, None);
        let ends = [start.then(|| run.clone().at_start()), end.then(|| run.at_end())];
        let pattern = Pattern::choice(ends.into_iter().flatten());
        self.replace(subject, &pattern, Rule::JAVASCRIPT, Replacement::new(Vec::new()), &[])
    }

    pub fn change_case(&mut self, subject: Term, case: Case, encoding: Encoding) -> Result<Term> {
        let letters = self.letters(subject);
        if letters.is_subset(CharSet::range(0, 127)) {
            return self.transform(subject, case.in_ascii(), &[]);
        }
        self.budget.spend(CASE_TABLE_WORK)?;
        case.in_unicode(encoding, letters)
            .into_iter()
            .try_fold(subject, |text, transform| self.transform(text, transform, &[]))
    }

    /// `string` written `count` times, which is not negative on this path.
    pub fn repeat(&mut self, string: Term, count: Term) -> Result<Term> {
        if self.is_choice_of_constants(count) {
            return self.spread(count, &mut |this, leaf| this.repeat(string, leaf));
        }
        if let Some(count) = self.as_small(count) {
            let count =
                usize::try_from(count.max(0)).ok().filter(|&count| count <= MAX_WORD).ok_or(TOO_LONG)?;
            self.budget.spend(count)?;
            return self.concat(&vec![string; count]);
        }
        if self.terms.op(count) == Op::Len {
            let (counted, mut inserts) = (self.terms.args(count)[0], Vec::new());
            let replacement = Replacement::new(self.template_for(string, &mut inserts));
            return self.replace(counted, &Pattern::ANY, Rule::JAVASCRIPT, replacement, &inserts);
        }
        let one = self.language(string)?;
        let (lang, empty) = (self.langs.star(one, &self.budget)?, self.word(&[]));
        let is_some = self.is_between(count, 1, i64::MAX)?;
        Ok(self.approximate(
            is_some,
            empty,
            Domain::String(lang),
            "a repetition whose count depends on the input",
        ))
    }

    /// The first letters of `filler`, repeated, that `string` lacks to have `width` letters.
    pub fn padding(&mut self, string: Term, width: usize, filler: &[Char]) -> Result<Term> {
        let filling = |count: usize| filler.iter().copied().cycle().take(count).collect::<Vec<_>>();
        if let Some(word) = self.as_word(string) {
            if width > MAX_WORD {
                return Err(TOO_LONG);
            }
            self.budget.spend(width / 8)?;
            return Ok(self.word(&filling(width.saturating_sub(word.len()))));
        }
        if width > MAX_WIDTH {
            let lang = self.langs.over(crate::letters::set_of(filler.iter().copied()));
            return Ok(self.unknown(Domain::String(lang), "a wide padding"));
        }
        let (length, mut padding) = (self.length(string)?, self.word(&[]));
        for own in (0..width).rev() {
            let (has_own, filled) =
                (self.is_between(length, own as i64, own as i64)?, self.word(&filling(width - own)));
            padding = self.ite(has_own, filled, padding);
        }
        Ok(padding)
    }

    /// `string` with the padding before it, as one transducer where that is possible.
    pub fn pad_start(&mut self, string: Term, width: usize, filler: &[Char]) -> Result<Term> {
        if self.terms.is_ground(string) || width > MAX_WIDTH || filler.is_empty() {
            let padding = self.padding(string, width, filler)?;
            return self.concat(&[padding, string]);
        }
        let root = self.input(Lang::ALL);
        let padding = self.padding(root, width, filler)?;
        let whole = self.concat(&[padding, root])?;
        let stream = self.stream(root, whole)?;
        self.machine(string, &stream)
    }
}
