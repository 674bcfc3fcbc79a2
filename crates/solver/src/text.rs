//! String values under construction, which may be too long to write out.

use automata::{Char, Repeats};
use budget::{Budget, Result};
use terms::{MAX_WORD, Rope, TermMap, Value, WORD_TOO_LONG};

use crate::fact::Symbol;

/// A longer value is handed to the evaluator as a rope.
const MAX_WRITTEN: u128 = 1 << 16;

pub type Texts = TermMap<Text>;

#[derive(Clone, Debug, Default)]
pub struct Text(Repeats);

impl From<Vec<Char>> for Text {
    fn from(word: Vec<Char>) -> Self {
        Self(vec![(word, 1)])
    }
}

impl From<Repeats> for Text {
    fn from(pieces: Repeats) -> Self {
        Self(pieces)
    }
}

impl Text {
    /// Stands for a value that was too long to compute. Whatever needs its letters fails.
    pub fn overflowed() -> Self {
        Self(vec![(vec![0], u128::MAX)])
    }

    pub fn is_overflowed(&self) -> bool {
        self.length() == u128::MAX
    }

    /// A variable with no value is empty.
    pub fn of_side(side: &[Symbol], texts: &Texts, budget: &Budget) -> Result<Self> {
        let mut text = Self::default();
        for symbol in side {
            match symbol {
                Symbol::Char(char) => text.push(&[*char], 1),
                Symbol::Var(variable) => {
                    if let Some(value) = texts.get(variable) {
                        budget.spend(value.size() / 16)?;
                        text.append(value)?;
                    }
                }
            }
        }
        Ok(text)
    }

    pub fn length(&self) -> u128 {
        self.0
            .iter()
            .map(|(word, times)| times.saturating_mul(word.len() as u128))
            .fold(0, u128::saturating_add)
    }

    /// The letters held in memory.
    pub fn size(&self) -> usize {
        self.0.iter().map(|piece| piece.0.len()).sum()
    }

    fn push(&mut self, word: &[Char], times: u128) {
        match self.0.last_mut() {
            _ if word.is_empty() || times == 0 => {}
            Some((last, 1)) if times == 1 => last.extend_from_slice(word),
            _ => self.0.push((word.to_vec(), times)),
        }
    }

    pub fn append(&mut self, other: &Text) -> Result<()> {
        for (word, times) in &other.0 {
            self.push(word, *times);
        }
        let too_long =
            self.0.len() > MAX_WORD / 16 || self.0.last().is_some_and(|last| last.0.len() > MAX_WORD);
        if too_long { Err(WORD_TOO_LONG) } else { Ok(()) }
    }

    /// The letters from `start` on, at most `length` of them.
    pub fn slice(&self, mut start: u128, mut length: u128) -> Text {
        let mut text = Text::default();
        for (word, times) in self.0.iter().filter(|piece| !piece.0.is_empty()) {
            let size = word.len() as u128;
            let total = size.saturating_mul(*times);
            let mut taken = total.saturating_sub(start).min(length);
            length -= taken;
            let offset = start % size;
            let head = (size - offset).min(taken);
            text.push(&word[offset as usize..(offset + head) as usize], 1);
            taken -= head;
            text.push(word, taken / size);
            text.push(&word[..(taken % size) as usize], 1);
            start = start.saturating_sub(total);
        }
        text
    }

    pub fn written(&self) -> Result<Vec<Char>> {
        if self.length() > MAX_WORD as u128 {
            return Err(WORD_TOO_LONG);
        }
        let mut letters = Vec::with_capacity(self.length() as usize);
        for (word, times) in self.0.iter().filter(|piece| !piece.0.is_empty()) {
            (0..*times).for_each(|_| letters.extend_from_slice(word));
        }
        Ok(letters)
    }

    pub fn value(&self) -> Result<Value> {
        if self.length() <= MAX_WRITTEN || self.is_overflowed() {
            return Ok(Value::Word(self.written()?.into()));
        }
        let pieces = self.0.iter().map(|(word, times)| Rope::word(&word[..]).repeat((*times).into()));
        Ok(Value::Long(Rope::concat(pieces)))
    }
}
