//! The runs of a transducer on a language, one written letter at a time, where each insertion
//! chooses its own word of the replacement's language. Weights are ignored.

use std::hash::{Hash, Hasher};

use crate::{CharSet, Nfa, Output, State, Transducer};

/// The transducer's state once the input has ended.
const ENDED: State = State::MAX;

pub struct Runs<'a> {
    pub transducer: &'a Transducer,
    pub subject: &'a Nfa,
    pub inserts: &'a [&'a Nfa],
}

#[derive(Clone, Copy, Eq)]
pub struct Point<'a> {
    mode: State,
    read: State,
    /// What the last move has still to write.
    pending: &'a [Output],
    /// The state in the replacement, if `pending` starts with an insertion.
    inserted: State,
    /// What the letter just read may be, while `pending` still copies it.
    letters: CharSet,
}

impl PartialEq for Point<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.mode, self.read, self.inserted, self.letters)
            == (other.mode, other.read, other.inserted, other.letters)
            && (std::ptr::eq(self.pending, other.pending) || self.pending == other.pending)
    }
}

impl Hash for Point<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.mode, self.read, self.inserted, self.pending.len() as u32).hash(hasher);
    }
}

#[derive(Clone, Copy)]
pub enum Event {
    Read(CharSet),
    /// Writes the letter just read, which is in the set, plus the offset.
    Copy(CharSet, i32),
    /// Reads a letter of the set and writes it, plus the offset.
    ReadAndCopy(CharSet, i32),
    Write(CharSet),
    /// Writes a letter of the replacement with this index.
    Insert(CharSet, u32),
    EndInsert(u32),
    EndInput,
}

impl Event {
    pub fn written(self) -> Option<CharSet> {
        match self {
            Event::Copy(set, offset) | Event::ReadAndCopy(set, offset) => Some(set.shifted(offset)),
            Event::Write(set) | Event::Insert(set, _) => Some(set),
            Event::Read(_) | Event::EndInsert(_) | Event::EndInput => None,
        }
    }
}

impl<'a> Point<'a> {
    pub const START: Self = Point { mode: 0, read: 0, pending: &[], inserted: 0, letters: CharSet::EMPTY };

    pub fn is_final(&self) -> bool {
        self.mode == ENDED && self.pending.is_empty()
    }

    /// The same point, once the letter being copied is known to be in `letters`.
    pub fn narrowed(self, letters: CharSet) -> Self {
        Point { letters: self.letters & letters, ..self }
    }

    fn writing(self, pending: &'a [Output], letters: CharSet) -> Self {
        let copies = !letters.is_empty() && pending.iter().any(|item| matches!(item, Output::Input(_)));
        Point { pending, inserted: 0, letters: if copies { letters } else { CharSet::EMPTY }, ..self }
    }
}

impl<'a> Runs<'a> {
    pub fn successors(&self, point: Point<'a>, mut visit: impl FnMut(Event, Point<'a>)) {
        let Some((&item, rest)) = point.pending.split_first() else {
            return if point.mode != ENDED {
                self.read(point, visit);
            };
        };
        let after = point.writing(rest, point.letters);
        match item {
            Output::Input(offset) => visit(Event::Copy(point.letters, offset), after),
            Output::Char(char) => visit(Event::Write(CharSet::single(char)), after),
            Output::Insert(slot) => {
                let insert = self.inserts[slot as usize];
                for edge in insert.edges(point.inserted) {
                    visit(Event::Insert(edge.set, slot), Point { inserted: edge.to, ..point });
                }
                if insert.accepts(point.inserted) {
                    visit(Event::EndInsert(slot), after);
                }
            }
        }
    }

    fn read(&self, point: Point<'a>, mut visit: impl FnMut(Event, Point<'a>)) {
        for step in self.transducer.moves(point.mode) {
            for edge in self.subject.edges(point.read).iter().filter(|edge| edge.set.meets(step.input)) {
                let (letters, next) =
                    (edge.set & step.input, Point { mode: step.to, read: edge.to, ..point });
                match self.transducer.output(step) {
                    &[Output::Input(offset)] => visit(Event::ReadAndCopy(letters, offset), next),
                    output => visit(Event::Read(letters), next.writing(output, letters)),
                }
            }
        }
        if let Some(pending) = self.transducer.ending(point.mode).filter(|_| self.subject.accepts(point.read))
        {
            visit(Event::EndInput, Point { mode: ENDED, pending, ..Point::START });
        }
    }
}
