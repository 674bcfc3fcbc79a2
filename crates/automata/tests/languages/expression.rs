//! Regular expressions as trees, matched by trying every split.

use budget::Budget;
use fastrand::Rng;
use tinamou_automata::{CharSet, Nfa, Regex, Regexes, Weights};

pub enum Expression {
    Word(Vec<u32>),
    Range(u32, u32),
    All,
    Concat(Box<[Expression; 2]>),
    Union(Box<[Expression; 2]>),
    Inter(Box<[Expression; 2]>),
    Not(Box<Expression>),
    Loop(Box<Expression>, u32, Option<u32>),
}

/// One letter is above ASCII, and no expression mentions the last.
pub const LETTERS: [u32; 4] = [97, 98, 300, 301];

pub fn short_words() -> Vec<Vec<u32>> {
    let word =
        |length: u32, number: usize| (0..length).map(|place| LETTERS[number >> (2 * place) & 3]).collect();
    (0..=4).flat_map(|length| (0..1 << (2 * length)).map(move |number| word(length, number))).collect()
}

pub fn accepts(nfa: &Nfa, word: &[u32]) -> bool {
    nfa.contains(word, &mut Weights::default(), &Budget::unlimited()).unwrap()
}

impl Expression {
    pub fn random(rng: &mut Rng, depth: u32) -> Self {
        let pair = |rng: &mut Rng| Box::new([Self::random(rng, depth - 1), Self::random(rng, depth - 1)]);
        match rng.u32(..if depth == 0 { 5 } else { 18 }) {
            0..=2 => Self::Word((0..rng.usize(..3)).map(|_| LETTERS[rng.usize(..3)]).collect()),
            3 => Self::Range(LETTERS[rng.usize(..2)], LETTERS[rng.usize(..3)]),
            4 => Self::All,
            5..=9 => Self::Concat(pair(rng)),
            10 | 11 => Self::Union(pair(rng)),
            12 | 13 => Self::Inter(pair(rng)),
            14 => Self::Not(Box::new(Self::random(rng, depth - 1))),
            _ => Self::Loop(
                Box::new(Self::random(rng, depth - 1)),
                rng.u32(..3),
                rng.bool().then(|| rng.u32(..4)),
            ),
        }
    }

    pub fn build(&self, regexes: &mut Regexes) -> Regex {
        match self {
            Self::Word(word) => regexes.word(word),
            Self::Range(low, high) => regexes.set(CharSet::range(*low, *high)),
            Self::All => Regex::ALL,
            Self::Concat(parts) | Self::Union(parts) | Self::Inter(parts) => {
                let parts = [parts[0].build(regexes), parts[1].build(regexes)];
                match self {
                    Self::Concat(_) => regexes.sequence(&parts),
                    Self::Union(_) => regexes.union(&parts),
                    _ => regexes.inter(&parts),
                }
            }
            Self::Not(inner) => {
                let inner = inner.build(regexes);
                regexes.not(inner)
            }
            Self::Loop(body, min, max) => {
                let body = body.build(regexes);
                regexes.repeat(body, *min, *max)
            }
        }
    }

    pub fn matches(&self, word: &[u32]) -> bool {
        match self {
            Self::Word(own) => own == word,
            Self::Range(low, high) => matches!(word, [only] if (low..=high).contains(&only)),
            Self::All => true,
            Self::Concat(parts) => {
                (0..=word.len()).any(|cut| parts[0].matches(&word[..cut]) && parts[1].matches(&word[cut..]))
            }
            Self::Union(parts) => parts.iter().any(|part| part.matches(word)),
            Self::Inter(parts) => parts.iter().all(|part| part.matches(word)),
            Self::Not(inner) => !inner.matches(word),
            Self::Loop(body, min, max) => {
                (*min..=max.unwrap_or(min + word.len() as u32)).any(|times| body.repeats(times, word))
            }
        }
    }

    fn repeats(&self, times: u32, word: &[u32]) -> bool {
        if times == 0 {
            return word.is_empty();
        }
        (0..=word.len()).any(|cut| self.matches(&word[..cut]) && self.repeats(times - 1, &word[cut..]))
    }
}
