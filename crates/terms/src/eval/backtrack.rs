//! Finds the matches of a [`Pattern`] as a programming language does: by backtracking.
//!
//! What remains to be matched is a numbered list of tasks. A list that has failed at a place would
//! fail there again, so it is not tried twice, and no pattern takes exponential time.

use std::ops::Range;

use automata::pattern::{Allowed, Choice, Loops, Pattern, Piece, Rule};
use automata::{Char, Numbering};
use budget::{Budget, Result};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug)]
pub struct Found {
    pub span: Range<usize>,
    groups: Vec<(u32, Range<usize>)>,
}

impl Found {
    /// What a group captured, if it took part. Group 0 is the match.
    pub fn group(&self, number: u32) -> Option<Range<usize>> {
        let captured = self.groups.iter().find(|group| group.0 == number);
        if number == 0 { Some(self.span.clone()) } else { captured.map(|group| group.1.clone()) }
    }

    /// The part of `subject` that a piece stands for; `None` if the piece is not taken from there.
    pub fn text<'a>(&self, piece: Piece, subject: &'a [Char]) -> Option<&'a [Char]> {
        match piece {
            Piece::Char(_) | Piece::Insert(_) => None,
            Piece::Group(number) => Some(&subject[self.group(number).unwrap_or_default()]),
            Piece::Before => Some(&subject[..self.span.start]),
            Piece::After => Some(&subject[self.span.end..]),
        }
    }
}

/// A part of the pattern, told from the others by its address.
#[derive(Clone, Copy)]
struct Part<'a>(&'a Pattern);

impl PartialEq for Part<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Part<'_> {}

impl std::hash::Hash for Part<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task<'a> {
    /// Match the part, of which this many items or rounds are done.
    Match(Part<'a>, u32),
    /// End an optional round of this loop; it is `fresh` until a letter is read.
    EndRound {
        of: Part<'a>,
        done: u32,
        fresh: bool,
    },
    Close(u32),
}

/// A list of tasks; `None` is the empty one.
type Tasks = Option<u32>;

#[derive(Clone, Copy)]
enum Event<'a> {
    Open(u32),
    Close(u32),
    /// The groups inside this part lose their captures.
    Forget(&'a Pattern),
}

struct Matcher<'a> {
    text: &'a [Char],
    loops: Loops,
    budget: &'a Budget,
    lists: Numbering<(Task<'a>, Tasks)>,
}

/// The matches that `rule` replaces, from left to right.
pub fn find_matches(pattern: &Pattern, rule: Rule, text: &[Char], budget: &Budget) -> Result<Vec<Found>> {
    let mut matcher = Matcher { text, loops: rule.loops, budget, lists: Numbering::default() };
    let wanted = rule.limit.map_or(usize::MAX, |limit| rule.skip as usize + limit as usize);
    let (mut found, mut failed) = (Vec::new(), FxHashSet::default());
    let (mut start, mut allowed) = (0, rule.elsewhere);
    while start <= text.len() && found.len() < wanted {
        let least = start + usize::from(allowed == Allowed::NonEmpty);
        let next = match allowed {
            Allowed::Nothing => None,
            _ => matcher.best(pattern, start, least..text.len() + 1, rule.choice, &mut failed)?,
        };
        if let Some(next) = next {
            (start, allowed) =
                (next.span.end, if next.span.is_empty() { rule.after_empty } else { rule.after_match });
            found.push(next);
            failed = FxHashSet::default();
        } else {
            (start, allowed) = (start + 1, rule.elsewhere);
        }
    }
    Ok(found.into_iter().skip(rule.skip as usize).collect())
}

impl<'a> Matcher<'a> {
    fn before(&mut self, task: Task<'a>, rest: Tasks) -> Tasks {
        Some(self.lists.number((task, rest)))
    }

    fn matching(&mut self, pattern: &'a Pattern, rest: Tasks) -> Tasks {
        self.before(Task::Match(Part(pattern), 0), rest)
    }

    /// The same tasks after a letter has been read.
    fn after_letter(&mut self, tasks: Tasks) -> Tasks {
        let (task, rest) = self.lists[tasks?];
        match task {
            Task::EndRound { fresh: false, .. } => tasks,
            Task::EndRound { of, done, .. } => {
                let rest = self.after_letter(rest);
                self.before(Task::EndRound { of, done, fresh: false }, rest)
            }
            _ => {
                let rest = self.after_letter(rest);
                self.before(task, rest)
            }
        }
    }

    /// The match from `start` to one of `ends` that `choice` prefers.
    fn best(
        &mut self,
        pattern: &'a Pattern,
        start: usize,
        ends: Range<usize>,
        choice: Choice,
        tried: &mut FxHashSet<(Tasks, usize)>,
    ) -> Result<Option<Found>> {
        let mut best: Option<Found> = None;
        let mut events: Vec<(Event, usize)> = Vec::new();
        // The last entry is tried first. Each holds the number of events on its path.
        let mut pending = vec![(self.matching(pattern, None), start, 0, None)];
        while let Some((tasks, at, depth, event)) = pending.pop() {
            self.budget.spend(2)?;
            if at >= ends.end || !tried.insert((tasks, at)) {
                continue;
            }
            events.truncate(depth);
            events.extend(Option::map(event, |event| (event, at)));
            let Some((task, rest)) = tasks.map(|list| self.lists[list]) else {
                let beats = |best: &Found| (at > best.span.end) == (choice == Choice::Longest);
                if ends.contains(&at) && best.as_ref().is_none_or(beats) {
                    self.budget.spend(events.len() / 4)?;
                    best = Some(Found { span: start..at, groups: captures(&events) });
                    if choice == Choice::First {
                        break;
                    }
                }
                continue;
            };
            let ways = self.ways(task, rest, at)?;
            pending.extend(ways.into_iter().rev().map(|(tasks, at, event)| (tasks, at, events.len(), event)));
        }
        Ok(best)
    }

    /// How `task` can go on, in the order of priority.
    fn ways(
        &mut self,
        task: Task<'a>,
        rest: Tasks,
        at: usize,
    ) -> Result<Vec<(Tasks, usize, Option<Event<'a>>)>> {
        let then = |tasks, holds: bool| Vec::from_iter(holds.then_some((tasks, at, None)));
        let (part, done) = match task {
            Task::Close(group) => return Ok(vec![(rest, at, Some(Event::Close(group)))]),
            Task::EndRound { fresh: true, .. } => return Ok(then(rest, self.loops == Loops::Perl)),
            Task::EndRound { of, done, .. } => (of, done),
            Task::Match(part, done) => (part, done),
        };
        Ok(match *part.0 {
            Pattern::Set(set) => match self.text.get(at) {
                Some(&letter) if set.contains(letter) => vec![(self.after_letter(rest), at + 1, None)],
                _ => Vec::new(),
            },
            Pattern::Sequence(ref items) => match items.get(done as usize) {
                Some(item) => {
                    let others = self.before(Task::Match(part, done + 1), rest);
                    then(self.matching(item, others), true)
                }
                None => then(rest, true),
            },
            Pattern::Choice(ref parts) => {
                parts.iter().map(|part| (self.matching(part, rest), at, None)).collect()
            }
            Pattern::Group(group, ref body) => {
                let close = self.before(Task::Close(group), rest);
                vec![(self.matching(body, close), at, Some(Event::Open(group)))]
            }
            Pattern::Look { ref body, behind, negated } => {
                then(rest, self.look(body, behind, at)? != negated)
            }
            Pattern::Repeat { max, .. } if max == Some(done) => then(rest, true),
            Pattern::Repeat { ref body, min, max, greedy } => {
                let end = match (done < min, max) {
                    (true, _) => Task::Match(part, done + 1),
                    (false, Some(_)) => Task::EndRound { of: part, done: done + 1, fresh: true },
                    (false, None) => Task::EndRound { of: part, done, fresh: true },
                };
                let end = self.before(end, rest);
                let round = (
                    self.matching(body, end),
                    at,
                    (self.loops == Loops::Ecma).then_some(Event::Forget(body)),
                );
                let mut ways = then(rest, done >= min);
                ways.insert(if greedy { 0 } else { ways.len() }, round);
                ways
            }
        })
    }

    fn look(&mut self, body: &'a Pattern, behind: bool, at: usize) -> Result<bool> {
        let (earliest, ends) = if behind {
            (at.saturating_sub(body.lengths().1), at..at + 1)
        } else {
            (at, at..self.text.len() + 1)
        };
        let mut failed = FxHashSet::default();
        for start in (earliest..=at).rev() {
            if self.best(body, start, ends.clone(), Choice::First, &mut failed)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn captures(events: &[(Event, usize)]) -> Vec<(u32, Range<usize>)> {
    let mut groups: Vec<(u32, Range<usize>)> = Vec::new();
    for &(event, at) in events {
        match event {
            Event::Open(number) => {
                groups.retain(|group| group.0 != number);
                groups.push((number, at..at));
            }
            Event::Close(number) => {
                groups.iter_mut().filter(|group| group.0 == number).for_each(|group| group.1.end = at)
            }
            Event::Forget(part) => groups.retain(|group| !part.has_group(group.0)),
        }
    }
    groups
}
