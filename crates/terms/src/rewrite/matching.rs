//! Whether a regular expression, which may have variables, matches in every model or in none.

use automata::Char;

use super::Rules;
use super::linear::Linear;
use crate::{Op, Term};

/// Nothing is proved of deeper parts of an expression.
const DEPTH: u32 = 8;
/// One proof looks at this many operators at most: sharing and nested loops could make them very many.
const STEPS: usize = 2_000;

/// A letter of a constant, or a whole piece that is not constant.
#[derive(Clone, Copy, PartialEq)]
enum Item {
    Letter(Char),
    Piece(Term),
}

/// A set of positions between items, one bit for each.
type Positions = u64;
const MOST_ITEMS: usize = Positions::BITS as usize - 1;

impl Rules<'_> {
    pub fn is_nullable(&mut self, regex: Term) -> bool {
        self.ends_from_start(&[], regex) != 0
    }

    /// Whether the string is proved to be in the expression, with each of its pieces taken as a whole.
    pub fn must_match(&mut self, string: Term, regex: Term) -> bool {
        self.items(string).is_some_and(|items| self.ends_from_start(&items, regex) >> items.len() == 1)
    }

    /// Whether it is proved that no factor of the string matches; or none that has a letter, if `nonempty`.
    pub fn cannot_match_in(&mut self, string: Term, regex: Term, nonempty: bool) -> bool {
        let needs_letter = nonempty || self.bounds(regex).low > Some(0);
        let letters = self.letters(string);
        if needs_letter && letters != automata::CharSet::ALL && !letters.meets(self.letters(regex)) {
            return true;
        }
        let (needed, room) = (self.shortest_match(regex), self.length_of(string));
        self.terms.op(regex) == Op::ReNone || self.is_at_least(&needed, &room.offset(1))
    }

    /// No match is shorter.
    pub fn shortest_match(&mut self, regex: Term) -> Linear {
        self.facts.steps_left = STEPS;
        self.shortest_within(regex, DEPTH)
    }

    fn shortest_within(&mut self, regex: Term, depth: u32) -> Linear {
        let args = self.terms.args(regex).to_vec();
        match self.terms.op(regex) {
            Op::ToRe => self.length_of(args[0]),
            Op::ReConcat | Op::ReLoop(1.., _)
                if depth > 0 && !self.terms.is_ground(regex) && self.takes_steps(args.len()) =>
            {
                args.iter()
                    .fold(Linear::default(), |sum, &arg| sum.plus(&self.shortest_within(arg, depth - 1)))
            }
            _ => Linear::constant(self.bounds(regex).low.unwrap_or(0)),
        }
    }

    fn items(&self, string: Term) -> Option<Vec<Item>> {
        let mut items = Vec::new();
        for piece in self.pieces(string) {
            match self.terms.as_word(piece) {
                Some(word) => items.extend(word.iter().take(MOST_ITEMS + 1).copied().map(Item::Letter)),
                None => items.push(Item::Piece(piece)),
            }
            if items.len() > MOST_ITEMS {
                return None;
            }
        }
        Some(items)
    }

    fn takes_steps(&mut self, steps: usize) -> bool {
        self.facts.steps_left = self.facts.steps_left.saturating_sub(steps);
        self.facts.steps_left > 0 && self.affords(steps)
    }

    fn ends_from_start(&mut self, items: &[Item], regex: Term) -> Positions {
        self.facts.steps_left = STEPS;
        self.ends(items, 1, regex, DEPTH)
    }

    /// Positions at which a match from one of the `starts` is sure to end.
    fn ends(&mut self, items: &[Item], starts: Positions, regex: Term, depth: u32) -> Positions {
        let args = self.terms.args(regex).to_vec();
        if starts == 0 || depth == 0 || !self.takes_steps(1 + args.len() / 4) {
            return 0;
        }
        let each_start = (0..=items.len()).filter(|start| starts >> start & 1 == 1);
        let steps = |length: usize, fits: &dyn Fn(&[Item]) -> bool| {
            let ends = each_start.clone().filter(|&start| items.get(start..start + length).is_some_and(fits));
            ends.fold(0, |ends, start| ends | 1 << (start + length))
        };
        match self.terms.op(regex) {
            _ if self.is_everything(regex) => {
                Positions::MAX << starts.trailing_zeros() & Positions::MAX >> (MOST_ITEMS - items.len())
            }
            Op::ToRe => self.items(args[0]).map_or(0, |own| steps(own.len(), &|there| there == own)),
            Op::ReAllChar => steps(1, &|there| matches!(there, [Item::Letter(_)])),
            Op::ReRange if let Some(range) = self.range(regex) => {
                steps(1, &|there| matches!(there, &[Item::Letter(letter)] if range.contains(letter)))
            }
            Op::ReConcat => args.iter().fold(starts, |starts, &arg| self.ends(items, starts, arg, depth - 1)),
            Op::ReUnion => args.iter().fold(0, |ends, &arg| ends | self.ends(items, starts, arg, depth - 1)),
            Op::ReInter => each_start.fold(0, |ends, start| {
                let each = args.iter().map(|&arg| self.ends(items, 1 << start, arg, depth - 1));
                ends | each.reduce(|one, other| one & other).unwrap_or(0)
            }),
            Op::ReComp if self.bounds(args[0]).low > Some(0) => starts,
            Op::ReLoop(least, most) if least as usize <= MOST_ITEMS => {
                let (mut reached, mut ends) = (starts, 0);
                for rounds in 0..=most.unwrap_or(u32::MAX) {
                    if rounds >= least {
                        if ends | reached == ends {
                            break;
                        }
                        ends |= reached;
                    }
                    reached = self.ends(items, reached, args[0], depth - 1);
                }
                ends
            }
            _ => 0,
        }
    }
}
