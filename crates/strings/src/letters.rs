//! The letters that a string can have, whatever the path. This is much cheaper than its language.

use automata::pattern::{Piece, Transform};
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

    fn letters_of_all(&mut self, strings: &[Term]) -> CharSet {
        strings.iter().fold(CharSet::EMPTY, |all, &string| all | self.letters(string))
    }

    fn derive_letters(&mut self, term: Term) -> CharSet {
        if let Some((transform, args)) = self.recipe(term) {
            let (subject, inserted) = (self.letters(args[0]), self.letters_of_all(&args[1..]));
            return inserted
                | match &*transform {
                    Transform::Replace { pattern, rule, replacement } => {
                        let copies = |piece: &Piece| !matches!(piece, Piece::Char(_) | Piece::Insert(_));
                        let removes_all = (rule.skip, rule.limit) == (0, None)
                            && rule.after_match != automata::pattern::Allowed::Nothing
                            && !replacement.templates().flatten().any(copies);
                        let removed = match pattern {
                            automata::pattern::Pattern::Set(set) if removes_all => *set,
                            _ => CharSet::EMPTY,
                        };
                        (subject - removed) | letters_of_templates(replacement.templates())
                    }
                    Transform::Translate(translation) => {
                        let used = translation
                            .entries()
                            .iter()
                            .filter(|entry| entry.0.iter().all(|&key| subject.contains(key)));
                        subject | set_of(used.flat_map(|entry| entry.1.iter().copied()))
                    }
                    Transform::Machine(machine) => letters_of_machine(machine, subject),
                };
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
