//! The string functions of programming languages, as descriptions from which transducers are built.

use budget::{Budget, Result, Stop};

use super::program::Program;
use super::{Pattern, Piece, Replacement, Rule, construct};
use crate::{Char, CharSet, Numbering, Output, Transducer};

/// The writer keeps a bit for each group of a template.
const MAX_GROUPS: usize = 64;

/// A total function of a subject and of any number of inserted words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Transform {
    Replace {
        pattern: Pattern,
        rule: Rule,
        replacement: Replacement,
    },
    Translate(Translation),
    /// It may guess, but has an accepting run on every subject, and all of those write the same.
    Machine(Transducer),
}

/// Maps letters to words, and leaves other letters alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Translation(Vec<(Vec<Char>, Vec<Char>)>);

impl Translation {
    /// A key is a letter, or two letters for the second where it follows the first, which takes
    /// precedence. The first listing of a key counts.
    pub fn new(mut entries: Vec<(Vec<Char>, Vec<Char>)>) -> Self {
        entries.retain(|entry| matches!(entry.0.len(), 1 | 2));
        entries.sort_by(|left, right| left.0.cmp(&right.0));
        entries.dedup_by(|later, kept| later.0 == kept.0);
        Self(entries)
    }

    /// Sorted by their keys.
    pub fn entries(&self) -> &[(Vec<Char>, Vec<Char>)] {
        &self.0
    }

    /// A state is the last letter, where a key starts with it.
    fn transducer(&self, budget: &Budget) -> Result<Transducer> {
        let mut contexts: Vec<Char> =
            self.0.iter().filter(|entry| entry.0.len() == 2).map(|entry| entry.0[0]).collect();
        contexts.dedup();
        let set_of = |letters: &[Char]| CharSet::from_ranges(letters.iter().map(|&letter| (letter, letter)));
        // Letters that move by the same distance share a move.
        let moves_after = |before: &[Char]| {
            let (mut outputs, mut letters) = (Numbering::default(), Vec::<Vec<Char>>::new());
            for (key, image) in self.0.iter().filter(|entry| entry.0[..entry.0.len() - 1] == *before) {
                let letter = key[before.len()];
                let (number, new) = outputs.insert(match image[..] {
                    [only] => vec![Output::Input(only as i32 - letter as i32)],
                    _ => image.iter().copied().map(Output::Char).collect(),
                });
                letters.extend(new.then(Vec::new));
                letters[number as usize].push(letter);
            }
            let sets: Vec<_> =
                letters.iter().map(|letters| set_of(letters)).zip(outputs.keys().to_vec()).collect();
            (sets, set_of(&letters.concat()))
        };
        let (mut plain, listed) = moves_after(&[]);
        plain.push((!listed, vec![Output::Input(0)]));
        let in_context = set_of(&contexts);
        Transducer::explore(None, budget, |last: Option<Char>, moves| {
            let (mut all, taken) = last.map(|last| moves_after(&[last])).unwrap_or_default();
            all.extend(plain.iter().map(|(set, output)| (*set - taken, output.clone())));
            for (set, output) in all {
                moves.add(set - in_context, &output, None);
                for &letter in contexts.iter().filter(|&&letter| set.contains(letter)) {
                    moves.add(CharSet::single(letter), &output, Some(letter));
                }
            }
            moves.accept(&[]);
            Ok(())
        })
    }
}

impl Transform {
    /// Whether the output can be written from left to right, in one pass over the subject.
    pub fn is_one_way(&self) -> bool {
        let Self::Replace { pattern, replacement, .. } = self else { return true };
        replacement.templates().all(|template| {
            let groups = groups_of(template);
            let in_order =
                |index: usize| groups[..index].iter().all(|&first| precedes(pattern, first, groups[index]));
            !template.iter().any(|piece| matches!(piece, Piece::Before | Piece::After))
                && groups.len() <= MAX_GROUPS
                && groups.iter().all(|&group| occurrences(pattern, group) <= 1)
                && (0..groups.len()).all(in_order)
        })
    }

    /// Stops with `TooLarge` unless the function [`is_one_way`](Self::is_one_way).
    pub fn transducer(&self, budget: &Budget) -> Result<Transducer> {
        match self {
            Self::Translate(translation) => translation.transducer(budget),
            Self::Machine(machine) => machine.reduced(budget),
            Self::Replace { .. } if !self.is_one_way() => {
                Err(Stop::TooLarge("a replacement reorders or repeats parts of its subject"))
            }
            Self::Replace { pattern, rule, replacement } => {
                let mut groups: Vec<u32> = replacement.templates().flat_map(groups_of).collect();
                groups.sort_unstable();
                groups.dedup();
                let mut program = Program::new(pattern, rule.loops, groups, budget)?;
                construct::transducer(&mut program, *rule, replacement, budget)
            }
        }
    }
}

fn groups_of(template: &[Piece]) -> Vec<u32> {
    template
        .iter()
        .filter_map(|piece| if let Piece::Group(group) = piece { Some(*group) } else { None })
        .collect()
}

fn occurrences(pattern: &Pattern, number: u32) -> usize {
    let here = matches!(pattern, Pattern::Group(group, _) if *group == number);
    usize::from(here) + pattern.parts().iter().map(|part| occurrences(part, number)).sum::<usize>()
}

/// Whether no thread works on the group `first` once it has touched the group `second`.
fn precedes(pattern: &Pattern, first: u32, second: u32) -> bool {
    let place = |group| pattern.parts().iter().position(|part| part.has_group(group));
    match (pattern, place(first), place(second)) {
        _ if first == second || first == 0 || second == 0 => false,
        _ if !pattern.has_group(first) || !pattern.has_group(second) => true,
        (Pattern::Repeat { max, .. }, ..) if max.is_none_or(|max| max > 1) => false,
        (_, Some(left), Some(right)) if left == right => precedes(&pattern.parts()[left], first, second),
        (Pattern::Sequence(_), left, right) => left < right,
        _ => matches!(pattern, Pattern::Choice(_)),
    }
}
