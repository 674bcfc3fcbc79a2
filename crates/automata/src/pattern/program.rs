//! A [`Pattern`] as a machine, in the manner of Pike's: a thread is the address of an instruction.

use budget::{Budget, Result, Stop};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::machine::{Guesses, Halt, Look, Machine, Mark, Step};
use super::{Loops, Pattern};
use crate::CharSet;

const MAX_INSTRUCTIONS: usize = 1 << 17;
const ACCEPT: Address = 0;

type Address = u32;

#[derive(Clone, Copy)]
enum Instruction {
    Accept,
    Read(CharSet, Address),
    /// The first has the priority.
    Split(Address, Address),
    Mark(Mark, Address),
    Look {
        index: usize,
        negated: bool,
        next: Address,
    },
    /// Starts an optional round of a loop whose body may read nothing.
    Enter(Address),
    /// Ends such a round.
    Leave {
        again: Address,
        exit: Address,
    },
}

pub struct Program<'a> {
    instructions: Vec<Instruction>,
    start: Address,
    loops: Loops,
    /// The groups that get marks.
    groups: Vec<u32>,
    looks: Vec<Look<Address>>,
    look_bodies: Vec<&'a Pattern>,
}

impl<'a> Program<'a> {
    pub fn new(pattern: &'a Pattern, loops: Loops, groups: Vec<u32>, budget: &Budget) -> Result<Self> {
        let (instructions, looks, look_bodies) = (vec![Instruction::Accept], Vec::new(), Vec::new());
        let mut program = Self { instructions, start: ACCEPT, loops, groups, looks, look_bodies };
        program.start = program.compile(pattern, ACCEPT, false, budget)?;
        Ok(program)
    }

    fn push(&mut self, instruction: Instruction) -> Address {
        self.instructions.push(instruction);
        self.instructions.len() as Address - 1
    }

    /// Code that matches `pattern` and goes on at `next`. `repeats` tells that a loop is around it.
    fn compile(
        &mut self,
        pattern: &'a Pattern,
        next: Address,
        repeats: bool,
        budget: &Budget,
    ) -> Result<Address> {
        budget.spend(1)?;
        if self.instructions.len() > MAX_INSTRUCTIONS {
            return Err(Stop::TooLarge("a pattern has more than 2^17 parts when its loops are unrolled"));
        }
        Ok(match *pattern {
            Pattern::Set(set) => self.push(Instruction::Read(set, next)),
            Pattern::Sequence(ref parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.compile(part, next, repeats, budget))?
            }
            Pattern::Choice(ref parts) => {
                let mut others = None;
                for part in parts.iter().rev() {
                    let this = self.compile(part, next, repeats, budget)?;
                    others = Some(others.map_or(this, |others| self.push(Instruction::Split(this, others))));
                }
                others.unwrap_or_else(|| self.push(Instruction::Read(CharSet::EMPTY, next)))
            }
            Pattern::Group(group, ref body) if self.groups.contains(&group) => {
                let close = self.push(Instruction::Mark(Mark::Close(group), next));
                let body = self.compile(body, close, repeats, budget)?;
                self.push(Instruction::Mark(Mark::Open { group, repeats }, body))
            }
            Pattern::Group(_, ref body) => self.compile(body, next, repeats, budget)?,
            Pattern::Look { ref body, behind, negated } => {
                let same =
                    |&index: &usize| self.looks[index].behind == behind && *self.look_bodies[index] == **body;
                let index = match (0..self.looks.len()).find(same) {
                    Some(index) => index,
                    None => {
                        let start = self.compile(body, ACCEPT, false, budget)?;
                        self.looks.push(Look { behind, start });
                        self.look_bodies.push(body);
                        self.looks.len() - 1
                    }
                };
                self.push(Instruction::Look { index, negated, next })
            }
            Pattern::Repeat { ref body, min, max, greedy } => {
                let repeats = repeats || max.is_none_or(|max| max > 1);
                let may_be_empty = body.lengths().0 == 0;
                let mut entry = next;
                for _ in 0..max.map_or(1, |max| max.saturating_sub(min)) {
                    let split = self.push(Instruction::Accept);
                    let mut again = if max.is_some() { entry } else { split };
                    if may_be_empty {
                        again = self.push(Instruction::Leave { again, exit: next });
                    }
                    let mut round = self.round(body, again, repeats, budget)?;
                    if may_be_empty {
                        round = self.push(Instruction::Enter(round));
                    }
                    self.instructions[split as usize] = if greedy {
                        Instruction::Split(round, next)
                    } else {
                        Instruction::Split(next, round)
                    };
                    entry = split;
                }
                (0..min).try_fold(entry, |entry, _| self.round(body, entry, repeats, budget))?
            }
        })
    }

    fn round(&mut self, body: &'a Pattern, next: Address, repeats: bool, budget: &Budget) -> Result<Address> {
        let mut entry = self.compile(body, next, repeats, budget)?;
        if self.loops == Loops::Ecma {
            for group in self.groups.clone().into_iter().filter(|&group| body.has_group(group)) {
                entry = self.push(Instruction::Mark(Mark::Forget(group), entry));
            }
        }
        Ok(entry)
    }
}

impl Machine for Program<'_> {
    type Thread = Address;

    fn start(&self) -> Address {
        self.start
    }

    fn looks(&self) -> &[Look<Address>] {
        &self.looks
    }

    fn steps(
        &mut self,
        threads: &[Address],
        guesses: &Guesses,
        budget: &Budget,
    ) -> std::result::Result<Vec<Step<Address>>, Halt> {
        let (mut steps, mut seen) = (Vec::new(), FxHashSet::default());
        for (origin, &thread) in threads.iter().enumerate() {
            // `empty` counts the rounds around the thread that have read nothing yet.
            let mut pending = vec![(thread, 0u32, SmallVec::new())];
            while let Some((address, empty, mut marks)) = pending.pop() {
                budget.spend(1)?;
                let instruction = self.instructions[address as usize];
                let is_step = matches!(instruction, Instruction::Accept | Instruction::Read(..));
                if !seen.insert((address, if is_step { 0 } else { empty })) {
                    continue;
                }
                match instruction {
                    Instruction::Accept => steps.push(Step { origin, marks, read: None }),
                    Instruction::Read(set, next) => {
                        steps.push(Step { origin, marks, read: Some((set, next)) })
                    }
                    Instruction::Split(first, second) => {
                        pending.extend([(second, empty, marks.clone()), (first, empty, marks)]);
                    }
                    Instruction::Mark(mark, next) => {
                        marks.push(mark);
                        pending.push((next, empty, marks));
                    }
                    Instruction::Look { index, negated, next } => {
                        let guess =
                            guesses.iter().find(|guess| guess.0 == index).ok_or(Halt::Undecided(index))?;
                        pending.extend((guess.1 != negated).then_some((next, empty, marks)));
                    }
                    Instruction::Enter(next) => pending.push((next, empty + 1, marks)),
                    Instruction::Leave { again, .. } if empty == 0 => pending.push((again, 0, marks)),
                    Instruction::Leave { exit, .. } => {
                        pending.extend((self.loops == Loops::Perl).then_some((exit, empty - 1, marks)));
                    }
                }
            }
        }
        Ok(steps)
    }
}
