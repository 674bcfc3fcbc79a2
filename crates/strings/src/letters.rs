//! The letters that a string can have, whatever the path. This is much cheaper than its language.

use automata::pattern::{Allowed, Pattern, Piece, Rule, Transform};
use automata::{Char, CharSet, Output, State, Transducer};
use terms::{Op, Term};

use crate::{Builder, Domain};

pub(crate) fn set_of(letters: impl IntoIterator<Item = Char>) -> CharSet {
    CharSet::from_ranges(letters.into_iter().map(|letter| (letter, letter)))
}

/// The letters that the templates write themselves.
pub(crate) fn letters_of_templates<'a>(templates: impl Iterator<Item = &'a [Piece]>) -> CharSet {
    set_of(
        templates
            .flatten()
            .filter_map(|piece| if let Piece::Char(letter) = piece { Some(*letter) } else { None }),
    )
}

fn letters_of_machine(machine: &Transducer, subject: CharSet) -> CharSet {
    let (mut copied, mut own) = (CharSet::EMPTY, Vec::new());
    for state in 0..machine.state_count() as State {
        let moves = machine.moves(state).iter().filter(|step| step.input.meets(subject));
        let writings = moves.map(|step| (step.input & subject, machine.output(step)));
        for (input, outputs) in writings.chain(machine.ending(state).map(|ending| (CharSet::EMPTY, ending))) {
            for output in outputs {
                match *output {
                    Output::Input(offset) => copied |= input.shifted(offset),
                    Output::Char(letter) => own.push(letter),
                    Output::Insert(_) => {}
                }
            }
        }
    }
    copied | set_of(own)
}

/// The letters that a match can have.
fn letters_of_pattern(pattern: &Pattern) -> CharSet {
    match pattern {
        Pattern::Set(set) => *set,
        Pattern::Look { .. } => CharSet::EMPTY,
        _ => pattern.parts().iter().fold(CharSet::EMPTY, |all, part| all | letters_of_pattern(part)),
    }
}

/// The letters at which a match that is not empty surely starts, whatever stands around them.
fn sure_starts(pattern: &Pattern) -> CharSet {
    match pattern {
        Pattern::Set(set) => *set,
        Pattern::Choice(parts) => parts.iter().fold(CharSet::EMPTY, |all, part| all | sure_starts(part)),
        Pattern::Group(_, body) | Pattern::Repeat { body, min: 1, .. } => sure_starts(body),
        _ => CharSet::EMPTY,
    }
}

fn always_replaced(pattern: &Pattern, rule: Rule) -> CharSet {
    let takes_all = (rule.skip, rule.limit) == (0, None)
        && rule.after_match != Allowed::Nothing
        && pattern.lengths().0 > 0;
    if takes_all { sure_starts(pattern) } else { CharSet::EMPTY }
}

/// The letters of the result, given those of the subject and of the inserted words.
pub(crate) fn letters_after(transform: &Transform, given: &[CharSet]) -> CharSet {
    let (subject, inserted) = (given[0], given[1..].iter().fold(CharSet::EMPTY, |all, &own| all | own));
    let own = match transform {
        Transform::Replace { pattern, rule, replacement } => {
            let has = |test: fn(&Piece) -> bool| replacement.templates().flatten().any(test);

            let mut copied = match replacement.keeps_before || replacement.keeps_after {
                _ if has(|piece| matches!(piece, Piece::Before | Piece::After)) || rule.skip > 0 => subject,
                true => subject - always_replaced(pattern, *rule),
                false => CharSet::EMPTY,
            };
            if has(|piece| matches!(piece, Piece::Group(_))) {
                copied |= subject & letters_of_pattern(pattern);
            }
            copied | letters_of_templates(replacement.templates())
        }
        Transform::Translate(translation) => {
            let used =
                translation.entries().iter().filter(|entry| entry.0.iter().all(|&key| subject.contains(key)));
            let replaced = set_of(used.clone().filter(|entry| entry.0.len() == 1).map(|entry| entry.0[0]));
            (subject - replaced) | set_of(used.flat_map(|entry| entry.1.iter().copied()))
        }
        Transform::Machine(machine) => letters_of_machine(machine, subject),
    };
    own | inserted
}

impl Builder {
    /// A set that holds every letter of `string`.
    pub fn letters(&mut self, string: Term) -> CharSet {
        if let Some(&known) = self.known.letters.get(&string) {
            return known;
        }
        let letters = self.derive_letters(string);
        self.known.letters.insert(string, letters);
        letters
    }

    /// The letters of `subject` that can stand between the matches, and those that can stand in one.
    pub fn letters_by_match(&mut self, subject: Term, pattern: &Pattern, rule: Rule) -> (CharSet, CharSet) {
        let all = self.letters(subject);
        (all - always_replaced(pattern, rule), all & letters_of_pattern(pattern))
    }

    fn letters_of_all(&mut self, strings: &[Term]) -> CharSet {
        strings.iter().fold(CharSet::EMPTY, |all, &string| all | self.letters(string))
    }

    fn derive_letters(&mut self, term: Term) -> CharSet {
        if let Some((transform, args)) = self.recipe(term) {
            return letters_after(&transform, &Vec::from_iter(args.iter().map(|&arg| self.letters(arg))));
        }
        let args = self.terms.args(term).to_vec();
        match self.terms.op(term) {
            Op::Var(..) if let Some(Domain::String(lang)) = self.domain(term) => self.langs.letters(lang),
            Op::Concat => self.letters_of_all(&args),
            Op::Ite => self.letters_of_all(&args[1..]),
            Op::Substr | Op::Reverse => self.letters(args[0]),
            Op::Replace(_) => self.letters_of_all(&[args[0], args[2]]),
            Op::FromInt => CharSet::DIGITS,
            Op::FromCode => {
                let (bounds, last) = (self.bounds(args[0]), i64::from(self.unit.last()));
                CharSet::range(bounds.low.clamp(0, last) as Char, bounds.high.clamp(0, last) as Char)
            }
            _ => self.terms.as_word(term).map_or(CharSet::ALL, |word| set_of(word.iter().copied())),
        }
    }
}
