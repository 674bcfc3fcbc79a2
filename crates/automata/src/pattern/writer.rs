//! Writes the replacement while the match is still being read.
//!
//! Constants are written as early as possible, so the case of a table is guessed at the start of
//! the match. The groups of a template must come in the order of the text, one after the other.

use smallvec::{SmallVec, smallvec};

use super::machine::Mark;
use super::{Piece, Replacement};
use crate::{CharSet, Output};

pub type Written = SmallVec<[Output; 4]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Case {
    /// The match is the word of this case.
    Listed(usize),
    /// The match is no listed word. Holds the first case whose word starts with what was read.
    Unlisted(Option<usize>),
    /// The match is left as it is.
    Skipped,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Writer {
    case: Case,
    /// The letters read, counted while the case depends on them.
    depth: usize,
    /// The first piece not yet written in full: a group, or the end.
    at: usize,
    copying: bool,
    /// A bit for each piece whose group holds a capture that was guessed not to be its last.
    owed: u64,
}

impl Writer {
    /// The ways to start a match, each with what it writes at once.
    pub fn start(replacement: &Replacement, skipped: bool) -> Vec<(Self, Written)> {
        let listed = replacement.cases().len();
        let cases: Vec<Case> = if skipped {
            vec![Case::Skipped]
        } else {
            (0..listed).map(Case::Listed).chain([Case::Unlisted((listed > 0).then_some(0))]).collect()
        };
        let begin = |case| {
            let mut writer = Self { case, depth: 0, at: 0, copying: false, owed: 0 };
            let (template, mut written) = (writer.template(replacement), Written::new());
            writer.write_constants(template, &mut written);
            writer.copying = template.get(writer.at) == Some(&Piece::Group(0));
            (writer, written)
        };
        cases.into_iter().map(begin).collect()
    }

    fn template(self, replacement: &Replacement) -> &[Piece] {
        match self.case {
            Case::Listed(index) => &replacement.cases()[index].1,
            Case::Unlisted(_) => replacement.otherwise(),
            Case::Skipped => &[Piece::Group(0)],
        }
    }

    /// Whether the output depends on the path through the pattern, and not only on the match.
    pub fn follows_groups(self, replacement: &Replacement) -> bool {
        self.template(replacement).iter().any(|piece| matches!(piece, Piece::Group(1..)))
    }

    pub fn is_copying(self) -> bool {
        self.copying
    }

    fn write_constants(&mut self, template: &[Piece], written: &mut Written) {
        loop {
            match template.get(self.at) {
                Some(&Piece::Char(char)) => written.push(Output::Char(char)),
                Some(&Piece::Insert(index)) => written.push(Output::Insert(index)),
                _ => return,
            }
            self.at += 1;
        }
    }

    /// Moves on to the piece `end`; the groups on the way are finished or took no part.
    fn advance(&mut self, template: &[Piece], end: usize, written: &mut Written) {
        while self.at < end {
            self.at += 1;
            self.write_constants(template, written);
        }
    }

    /// The ways to go on after `marks`, each with `written` extended.
    pub fn mark(self, replacement: &Replacement, marks: &[Mark], written: &Written) -> Vec<(Self, Written)> {
        let template = self.template(replacement);
        let mut ways = vec![(self, written.clone())];
        for &mark in marks {
            let (Mark::Open { group, .. } | Mark::Close(group) | Mark::Forget(group)) = mark;
            let Some(index) = template.iter().position(|&piece| piece == Piece::Group(group)) else {
                continue;
            };
            let bit = 1 << template[..index].iter().filter(|piece| matches!(piece, Piece::Group(_))).count();
            for (mut writer, mut written) in std::mem::take(&mut ways) {
                match mark {
                    Mark::Close(_) if writer.copying && writer.at == index => {
                        writer.copying = false;
                        writer.advance(template, index + 1, &mut written);
                    }
                    Mark::Close(_) => {}
                    _ if index < writer.at => continue,
                    Mark::Forget(_) => writer.owed &= !bit,
                    Mark::Open { repeats, .. } => {
                        if repeats {
                            ways.push((Self { owed: writer.owed | bit, ..writer }, written.clone()));
                        }
                        writer.advance(template, index, &mut written);
                        writer.owed &= !bit;
                        writer.copying = true;
                    }
                }
                ways.push((writer, written));
            }
        }
        ways
    }

    /// The letters that the match may read next, in disjoint sets, each with the writer after it.
    pub fn read(self, replacement: &Replacement) -> SmallVec<[(CharSet, Self); 1]> {
        let (cases, depth) = (replacement.cases(), self.depth);
        match self.case {
            Case::Listed(index) => {
                let next = Self { depth: depth + 1, ..self };
                cases[index].0.get(depth).map(|&char| (CharSet::single(char), next)).into_iter().collect()
            }
            Case::Unlisted(Some(first)) => {
                let prefix = &cases[first].0[..depth];
                let mut letters: Vec<_> = (first..cases.len())
                    .take_while(|&index| cases[index].0.starts_with(prefix))
                    .filter_map(|index| Some((*cases[index].0.get(depth)?, index)))
                    .collect();
                letters.dedup_by_key(|letter| letter.0);
                let others = !CharSet::from_ranges(letters.iter().map(|&(char, _)| (char, char)));
                let within = |index| Self { case: Case::Unlisted(Some(index)), depth: depth + 1, ..self };
                let outside = Self { case: Case::Unlisted(None), depth: 0, ..self };
                let listed = letters.into_iter().map(|(char, index)| (CharSet::single(char), within(index)));
                listed.chain([(others, outside)]).collect()
            }
            _ => smallvec![(CharSet::ALL, self)],
        }
    }

    /// Ends the match; `None` if a guess was wrong.
    pub fn finish(mut self, replacement: &Replacement, mut written: Written) -> Option<Written> {
        let is_whole = |index: usize| replacement.cases()[index].0.len() == self.depth;
        let right = match self.case {
            Case::Listed(index) => is_whole(index),
            Case::Unlisted(first) => !first.is_some_and(is_whole),
            Case::Skipped => true,
        };
        let template = self.template(replacement);
        self.advance(template, template.len(), &mut written);
        (right && self.owed == 0).then_some(written)
    }
}
