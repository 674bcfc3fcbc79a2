//! The guess-and-verify construction.
//!
//! A state holds a mode, with the threads of the current match; the banned threads, which must never
//! accept because a match of theirs would have been taken instead; the look-aheads guessed true; and
//! the threads of the look-behinds. Every guess is about the input, so exactly one run accepts.
//!
//! Take the longest matches of `ab*`, replaced by `X`, on the input `abb`. At the start the match must
//! begin: a run that copied the `a` would ban its thread, which accepts at once. After `ab` there are
//! two plans. One ends the match and bans the thread that could read another `b`; the next letter makes
//! that thread accept, so this run dies. The other reads on, ends with the input, and has written `X`.

use budget::{Budget, Result};
use smallvec::SmallVec;

use super::machine::{Guesses, Halt, Machine, Step};
use super::writer::{Writer, Written};
use super::{Allowed, Choice, Replacement, Rule};
use crate::{CharSet, Moves, Output, Transducer, partition};

type Threads<T> = SmallVec<[T; 4]>;
type Reads<T> = Vec<(CharSet, T)>;
type Guessed<T> = std::result::Result<T, Halt>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Match<T> {
    threads: Threads<T>,
    /// The thread that is guessed to win, where its groups are written.
    winner: Option<usize>,
    writer: Writer,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State<T> {
    /// `None` between matches.
    current: Option<Match<T>>,
    /// The matches finished, as far as the rule tells numbers apart.
    count: u32,
    banned: Threads<T>,
    /// Some thread of each set must accept.
    required: Vec<Threads<T>>,
    /// For each look, the threads started at earlier places if it looks behind.
    behind: Vec<Threads<T>>,
}

/// All that is decided at a place before its letter is seen.
#[derive(Clone)]
struct Plan<T> {
    written: Written,
    count: u32,
    banned: Reads<T>,
    /// The match that reads the letter: its steps, the index of the winner's, and its writer.
    current: Option<(Reads<T>, Option<usize>, Writer)>,
}

/// The steps of a state's obligations and context at a place.
struct Context<T> {
    banned: Reads<T>,
    required: Vec<Reads<T>>,
    behind: Vec<Reads<T>>,
}

#[derive(Clone, Copy)]
enum Label<T> {
    Letter,
    Current(usize, T),
    Banned(T),
    Required(usize, T),
    Behind(usize, T),
}

struct Construction<'a, M> {
    machine: &'a mut M,
    rule: Rule,
    replacement: &'a Replacement,
    budget: &'a Budget,
}

pub fn transducer<M: Machine>(
    machine: &mut M,
    rule: Rule,
    replacement: &Replacement,
    budget: &Budget,
) -> Result<Transducer> {
    let behind = vec![Threads::new(); machine.looks().len()];
    let start = State { current: None, count: 0, banned: Threads::new(), required: Vec::new(), behind };
    let mut construction = Construction { machine, rule, replacement, budget };
    let whole = Transducer::explore(start, budget, |state, moves| {
        let mut pending = vec![Vec::new()];
        while let Some(guesses) = pending.pop() {
            match construction.expand(&state, &guesses, moves) {
                Ok(()) => {}
                Err(Halt::Stopped(stop)) => return Err(stop),
                Err(Halt::Undecided(look)) => {
                    pending.extend([true, false].map(|holds| [&guesses[..], &[(look, holds)]].concat()));
                }
            }
        }
        Ok(())
    })?;
    whole.reduced(budget)
}

fn reads<T: Copy>(steps: &[Step<T>]) -> Reads<T> {
    steps.iter().filter_map(|step| step.read).collect()
}

fn accepts<T>(steps: &[Step<T>]) -> bool {
    steps.iter().any(|step| step.read.is_none())
}

fn normalise<T: Ord>(threads: &mut Threads<T>) {
    threads.sort_unstable();
    threads.dedup();
}

impl<T: Copy + Ord + std::hash::Hash, M: Machine<Thread = T>> Construction<'_, M> {
    /// Adds no move until every look that matters has been guessed.
    fn expand(&mut self, state: &State<T>, guesses: &Guesses, moves: &mut Moves<State<T>>) -> Guessed<()> {
        let Some(context) = self.context(state, guesses)? else { return Ok(()) };
        let plan = Plan { written: Written::new(), count: state.count, banned: Vec::new(), current: None };
        let mut plans = Vec::new();
        match &state.current {
            None => self.search(self.rule.elsewhere, plan, guesses, &mut plans)?,
            Some(current) => {
                let steps = self.machine.steps(&current.threads, guesses, self.budget)?;
                for ended in self.go_on(&steps, current.winner, current.writer, &plan, &mut plans) {
                    self.search(self.rule.after_match, ended, guesses, &mut plans)?;
                }
            }
        }
        for plan in plans {
            self.add_moves(&context, plan, moves)?;
        }
        Ok(())
    }

    /// `None` if an obligation or a guess has failed.
    fn context(&mut self, state: &State<T>, guesses: &Guesses) -> Guessed<Option<Context<T>>> {
        let (mut banned, mut required, mut behind) =
            (state.banned.clone(), state.required.clone(), Vec::new());
        for (index, earlier) in state.behind.iter().enumerate() {
            let look = self.machine.looks()[index];
            let guess = guesses.iter().find(|guess| guess.0 == index).map(|guess| guess.1);
            let mut steps = Vec::new();
            if look.behind {
                steps = self.machine.steps(&[&earlier[..], &[look.start]].concat(), guesses, self.budget)?;
                if guess == Some(!accepts(&steps)) {
                    return Ok(None);
                }
            } else if guess == Some(true) {
                required.push(smallvec::smallvec![look.start]);
            } else if guess == Some(false) {
                banned.push(look.start);
            }
            behind.push(reads(&steps));
        }
        let banned = self.machine.steps(&banned, guesses, self.budget)?;
        if accepts(&banned) {
            return Ok(None);
        }
        let mut context = Context { banned: reads(&banned), required: Vec::new(), behind };
        for threads in required {
            let steps = self.machine.steps(&threads, guesses, self.budget)?;
            if !accepts(&steps) {
                context.required.push(reads(&steps));
            }
        }
        Ok(Some(context))
    }

    fn is_over(&self, count: u32) -> bool {
        self.rule.limit.is_some_and(|limit| count >= self.rule.skip.saturating_add(limit))
    }

    /// The plans at a place outside any match.
    fn search(
        &mut self,
        allowed: Allowed,
        plan: Plan<T>,
        guesses: &Guesses,
        plans: &mut Vec<Plan<T>>,
    ) -> Guessed<()> {
        if allowed == Allowed::Nothing || self.is_over(plan.count) {
            plans.push(plan);
            return Ok(());
        }
        let mut steps = self.machine.steps(&[self.machine.start()], guesses, self.budget)?;
        steps.retain(|step| allowed == Allowed::Any || step.read.is_some());
        if !accepts(&steps) {
            plans.push(Plan { banned: [plan.banned.clone(), reads(&steps)].concat(), ..plan.clone() });
        }
        for (writer, written) in Writer::start(self.replacement, plan.count < self.rule.skip) {
            let mut started = plan.clone();
            started.written.extend(written);
            let winner = writer.follows_groups(self.replacement).then_some(0);
            for ended in self.go_on(&steps, winner, writer, &started, plans) {
                self.search(self.rule.after_empty, ended, guesses, plans)?;
            }
        }
        Ok(())
    }

    /// Adds the plans in which the match reads on, and returns those in which it ends here.
    fn go_on(
        &self,
        steps: &[Step<T>],
        winner: Option<usize>,
        writer: Writer,
        plan: &Plan<T>,
        plans: &mut Vec<Plan<T>>,
    ) -> Vec<Plan<T>> {
        let end = steps.iter().position(|step| step.read.is_none());
        // The steps whose match, if they have one, beats a match that ends here.
        let better = match (end, self.rule.choice) {
            (Some(_), Choice::Shortest) => &[],
            (Some(end), Choice::First) => &steps[..end],
            _ => steps,
        };
        let ways = |step: &Step<T>| writer.mark(self.replacement, &step.marks, &plan.written);
        let rivals = reads(better);
        if winner.is_none() && !rivals.is_empty() {
            plans.push(Plan { current: Some((rivals.clone(), None, writer)), ..plan.clone() });
        }
        let reading = better.iter().filter(|step| step.read.is_some()).enumerate();
        for (index, step) in reading.filter(|(_, step)| Some(step.origin) == winner) {
            let kept = if self.rule.choice == Choice::First { &rivals[..=index] } else { &rivals };
            for (writer, written) in ways(step) {
                plans.push(Plan {
                    written,
                    current: Some((kept.to_vec(), Some(index), writer)),
                    ..plan.clone()
                });
            }
        }
        let ending =
            end.map(|end| &steps[end]).filter(|step| winner.is_none_or(|winner| winner == step.origin));
        let count =
            if self.rule.limit.is_some() { plan.count + 1 } else { self.rule.skip.min(plan.count + 1) };
        (ending.into_iter().flat_map(ways))
            .filter_map(|(writer, written)| writer.finish(self.replacement, written))
            .map(|written| Plan {
                written,
                count,
                banned: [&plan.banned[..], &rivals].concat(),
                current: None,
            })
            .collect()
    }

    fn add_moves(&self, context: &Context<T>, plan: Plan<T>, moves: &mut Moves<State<T>>) -> Result<()> {
        let mut written = plan.written.clone();
        let (letters, copies) = match plan.current {
            Some((_, _, writer)) => {
                let letters = writer.read(self.replacement).into_iter().map(|(set, next)| (set, Some(next)));
                (letters.collect(), writer.is_copying())
            }
            None => {
                if context.required.is_empty() {
                    moves.accept(&written);
                }
                let Replacement { keeps_before, keeps_after, .. } = *self.replacement;
                (
                    vec![(CharSet::ALL, None)],
                    if self.is_over(plan.count) { keeps_after } else { keeps_before },
                )
            }
        };
        if copies {
            written.push(Output::Input(0));
        }

        let mut labelled = vec![(CharSet::ALL, Label::Letter)];
        let current = plan.current.iter().flat_map(|current| current.0.iter().enumerate());
        labelled.extend(current.map(|(index, &(set, to))| (set, Label::Current(index, to))));
        labelled.extend(context.banned.iter().chain(&plan.banned).map(|&(set, to)| (set, Label::Banned(to))));
        for (index, reads) in context.required.iter().enumerate() {
            labelled.extend(reads.iter().map(|&(set, to)| (set, Label::Required(index, to))));
        }
        for (index, reads) in context.behind.iter().enumerate() {
            labelled.extend(reads.iter().map(|&(set, to)| (set, Label::Behind(index, to))));
        }
        for (domain, writer) in letters {
            self.budget.spend(labelled.len() + written.len())?;
            for (set, labels) in partition(labelled.iter().map(|&(set, label)| (set & domain, label))) {
                self.budget.spend(labels.len())?;
                if let Some(target) = self.target(context, &plan, writer, &labels) {
                    moves.add(set, &written, target);
                }
            }
        }
        Ok(())
    }

    /// The state after a letter that takes the steps in `labels`; `None` if it is plainly dead.
    fn target(
        &self,
        context: &Context<T>,
        plan: &Plan<T>,
        writer: Option<Writer>,
        labels: &[Label<T>],
    ) -> Option<State<T>> {
        let mut state = State {
            current: None,
            count: plan.count,
            banned: Threads::new(),
            required: vec![Threads::new(); context.required.len()],
            behind: vec![Threads::new(); context.behind.len()],
        };
        for &label in labels {
            match label {
                Label::Banned(to) => state.banned.push(to),
                Label::Required(index, to) => state.required[index].push(to),
                Label::Behind(index, to) => state.behind[index].push(to),
                Label::Letter | Label::Current(..) => {}
            }
        }
        state.required.iter_mut().chain(&mut state.behind).chain([&mut state.banned]).for_each(normalise);
        state.required.sort_unstable();
        state.required.dedup();
        if state.required.iter().any(Threads::is_empty) {
            return None;
        }
        if let (Some((_, winning_step, _)), Some(writer)) = (&plan.current, writer) {
            let mut current = Match { threads: Threads::new(), winner: None, writer };
            for &label in labels {
                if let Label::Current(index, to) = label
                    && state.banned.binary_search(&to).is_err()
                    && !current.threads.contains(&to)
                {
                    if Some(index) == *winning_step {
                        current.winner = Some(current.threads.len());
                    }
                    current.threads.push(to);
                }
            }
            if current.threads.is_empty() || current.winner.is_some() != winning_step.is_some() {
                return None;
            }
            if current.winner.is_none() && self.rule.choice != Choice::First {
                current.threads.sort_unstable();
            }
            state.current = Some(current);
        }
        Some(state)
    }
}
