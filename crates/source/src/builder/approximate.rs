//! Strings of which we know only the letters.

use automata::CharSet;
use automata::pattern::{Piece, Transform};
use terms::{Op, Term};

use super::Builder;

/// A variable that stands for a result wherever `condition` holds.
pub(crate) struct Approximation {
    pub variable: Term,
    pub condition: Term,
    /// Each letter of the result is one of `letters`, or occurs in one of the `sources`.
    pub sources: Vec<Term>,
    pub letters: CharSet,
    /// Where and why, once the front end has told.
    pub reason: String,
    pub line: Option<u32>,
}

fn set_of(letters: impl Iterator<Item = u32>) -> CharSet {
    CharSet::from_ranges(letters.map(|letter| (letter, letter)))
}

/// The letters that the templates write themselves.
pub(super) fn letters_of_templates<'a>(templates: impl Iterator<Item = &'a [Piece]>) -> CharSet {
    set_of(
        templates
            .flatten()
            .filter_map(|piece| if let Piece::Char(letter) = piece { Some(*letter) } else { None }),
    )
}

impl Builder<'_> {
    /// `exact` unless `condition` holds, and then some string made of `letters` and of the letters of
    /// `sources`. `reason` names the construct.
    pub fn approximate(
        &mut self,
        condition: Term,
        exact: Term,
        sources: &[Term],
        letters: CharSet,
        reason: &str,
    ) -> Term {
        if condition == Term::FALSE {
            return exact;
        }
        let variable = self.unknown_string(condition, sources, letters, reason);
        self.ite(condition, variable, exact)
    }

    /// The variable of [`Builder::approximate`], for a caller that uses it only where `condition` holds.
    pub(crate) fn unknown_string(
        &mut self,
        condition: Term,
        sources: &[Term],
        letters: CharSet,
        reason: &str,
    ) -> Term {
        let all = sources.iter().fold(letters, |all, &source| all | self.letters(source));
        let (variable, sources) = (self.variable(all), sources.to_vec());
        self.query.names.insert(variable, format!("unknown{}", self.approximations.len() + 1));
        let approximation =
            Approximation { variable, condition, sources, letters, reason: reason.into(), line: None };
        self.approximations.push(approximation);
        variable
    }

    /// Gives a line to the approximations that have none yet.
    pub fn place_approximations(&mut self, line: u32) {
        let unplaced = self.approximations.iter_mut().rev().take_while(|entry| entry.line.is_none());
        unplaced.for_each(|entry| entry.line = Some(line));
    }

    /// A set that holds every letter of `string`.
    pub fn letters(&mut self, string: Term) -> CharSet {
        for term in self.terms.subterms(&[string]) {
            if !self.letters.contains_key(&term) {
                let letters = self.derive_letters(term);
                self.letters.insert(term, letters);
            }
        }
        self.letters[&string]
    }

    fn derive_letters(&self, term: Term) -> CharSet {
        let args = self.terms.args(term);
        let of = |args: &[Term]| args.iter().fold(CharSet::EMPTY, |all, arg| all | self.letters[arg]);
        match (self.terms.op(term), self.terms.as_transform(term).map(|transform| &**transform)) {
            (_, Some(Transform::Replace { replacement, .. })) => {
                of(args) | letters_of_templates(replacement.templates())
            }
            (_, Some(Transform::Translate(translation))) => {
                of(args) | set_of(translation.entries().iter().flat_map(|entry| entry.1.iter().copied()))
            }
            (Op::Concat, _) => of(args),
            (Op::Ite, _) => of(&args[1..]),
            (Op::Substr | Op::Reverse, _) => of(&args[..1]),
            (Op::Replace(_), _) => of(&[args[0], args[2]]),
            (Op::FromInt, _) => CharSet::DIGITS,
            _ => self.terms.as_word(term).map_or(CharSet::ALL, |word| set_of(word.iter().copied())),
        }
    }
}
