//! Loops. Rounds are run one by one while their number does not depend on the input. After that:
//!
//! 1. a loop that walks a string once becomes transducers (`walk`);
//! 2. one that provably ends within a few rounds is unrolled;
//! 3. any other is approximated from above (`above`), or unrolled from below in search of a witness.
//!
//! The first and the third give the state before the *last* round. That round is then run as any
//! other code is, and the paths on which it would go round again are dropped.

mod above;
mod carried;
mod cases;
mod walk;

use std::rc::Rc;

use budget::Stop;
use strings::Domain;
use terms::Term;

use crate::eval::Context;
use crate::ir::Node;
use crate::paths::{Mark, Target};
use crate::value::LoopId;
use crate::{Consumer, Exit, Machine, Mode, Run, Value};

/// Runs one round. The paths that return go round again.
type Round<'a> = &'a dyn Fn(&mut Machine) -> Run<()>;

const MAX_PLAIN_ROUNDS: usize = 200_000;
/// The most rounds that may be left early, and are still run one by one.
const MAX_FORKING_ROUNDS: usize = 300;
const MAX_SHORT_ROUNDS: usize = 40;
const WALKING: u64 = 12_000_000;
const UNROLLING: u64 = 150_000;

impl Machine {
    fn loop_id(&self) -> LoopId {
        let (code, start) =
            self.frames.last().map_or((0, 0), |frame| (Rc::as_ptr(&frame.code) as usize, frame.span.start));
        LoopId { code, start, depth: self.studies.len() }
    }

    fn run_round(&mut self, round: Round) -> Run<()> {
        self.explore(|machine| round(machine).map(|()| Value::Undefined)).map(drop)
    }

    /// `task`, unless it fails or takes more than `work`. Then all that it did is undone.
    fn attempt<T>(&mut self, work: u64, task: impl FnOnce(&mut Self) -> Run<Option<T>>) -> Run<Option<T>> {
        let (start, mut exit) = (self.mark(), None);
        let result = self.text.budget.clone().turn(work, || match task(self) {
            Ok(value) => Ok(value),
            Err(Exit::Stop(Stop::TooLarge(why))) => {
                log::debug!("{}: {why}", self.place());
                Ok(None)
            }
            Err(Exit::Stop(stop)) => Err(stop),
            Err(other) => {
                exit = Some(other);
                Ok(None)
            }
        })?;
        match (result.flatten(), exit) {
            (_, Some(exit)) => Err(exit),
            (None, _) => self.rewind(start).map(|()| None),
            (value, _) => Ok(value),
        }
    }

    pub(crate) fn eval_loop(
        &mut self,
        node: &Node,
        test: Option<&Node>,
        body: &Node,
        context: &Context,
    ) -> Run<Value> {
        // Labels of the code count upwards from 1.
        let end = Target::Block(context.call.scope, u32::MAX - node.span.start);
        let is_on = |machine: &mut Self| test.map_or(Ok(Term::TRUE), |test| machine.eval_test(test, context));
        let round = |machine: &mut Self| {
            let is_on = is_on(machine)?;
            let on = |machine: &mut Self| {
                if machine.decide(is_on)? {
                    machine.eval(body, context)
                } else {
                    Err(machine.jump(end, Value::Undefined))
                }
            };
            machine.explore(on).map(drop)
        };
        self.block(end, |machine| {
            let mut forking = 0;
            for _ in 0..MAX_PLAIN_ROUNDS {
                let (head, is_on) = (machine.mark(), is_on(machine)?);
                let is_counted = match machine.text.implied(is_on)? {
                    Some(false) => return Ok(Value::Undefined),
                    Some(true) => {
                        machine.eval(body, context).map(|_| test.is_some() && forking < MAX_FORKING_ROUNDS)?
                    }
                    None => {
                        machine.rewind(head)?;
                        break;
                    }
                };
                if machine.text.path != head.state.path {
                    forking += 1;
                    if !is_counted {
                        machine.rewind(head)?;
                        break;
                    }
                }
            }
            if let Some(frame) = machine.frames.last_mut() {
                frame.span = node.span;
            }
            machine.explore(|machine| Err(machine.run_open_loop(&round)))
        })
    }

    /// Runs a loop whose number of rounds depends on the input. All its paths end by a jump.
    fn run_open_loop(&mut self, round: Round) -> Exit {
        let id = self.loop_id();
        let mut run = || {
            if !self.text.is_rough && self.walk_positions(id, round)? {
                return self.run_round(round);
            }
            let work = if self.text.is_rough { UNROLLING / 16 } else { UNROLLING };
            if self.attempt(work, |machine| machine.unroll_to_the_end(round))?.is_some() {
                return Err(Exit::Gone);
            }
            if let Mode::Below(rounds) = self.mode {
                return (0..=rounds).try_for_each(|_| self.run_round(round));
            }
            self.run_round(round)?;
            self.run_from_above(id, round, "a loop whose number of rounds depends on the input")
        };
        match run() {
            Ok(()) => self.drop_path(),
            Err(exit) => exit,
        }
    }

    fn unroll_to_the_end(&mut self, round: Round) -> Run<Option<()>> {
        let outer = std::mem::replace(&mut self.text.prunes_inputs, true);
        let result = (0..MAX_SHORT_ROUNDS).try_for_each(|_| self.run_round(round));
        self.text.prunes_inputs = outer;
        match result {
            Ok(()) => Ok(None),
            Err(Exit::Gone) => Ok(Some(())),
            Err(exit) => Err(exit),
        }
    }

    /// Gives each piece of a list term to `consumer`.
    pub(crate) fn each_piece(&mut self, list: Term, consumer: &Consumer) -> Run<()> {
        let id = self.loop_id();
        let mut rest = match self.walk_pieces(id, list, consumer)? {
            Some(rest) => (rest, 0),
            None if let Mode::Below(rounds) = self.mode => (list, rounds),
            None => {
                let (is_empty, pieces) = (self.text.is_empty(list)?, self.text.piece_language(list)?);
                if self.decide(is_empty)? {
                    return Ok(());
                }
                return self.any_number_of_times(&|machine| {
                    let piece = machine
                        .text
                        .unknown(Domain::String(pieces), "a loop over pieces that is no single pass");
                    consumer(machine, Value::Str(piece))
                });
            }
        };
        loop {
            let is_empty = self.text.is_empty(rest.0)?;
            if self.decide(is_empty)? {
                return Ok(());
            }
            let piece = self.text.piece(rest.0, 0)?;
            self.run_round(&|machine| consumer(machine, Value::Str(piece)))?;
            let Some(rounds) = rest.1.checked_sub(1) else { return Err(self.drop_path()) };
            rest = (self.text.split_list(rest.0, 1)?.1, rounds);
        }
    }

    /// Runs `round` any number of times.
    pub fn any_number_of_times(&mut self, round: &dyn Fn(&mut Self) -> Run<()>) -> Run<()> {
        let (id, reason) = (self.loop_id(), "a loop over values that are not known");
        let end = Target::Block(self.heap.next_id(), 0);
        self.new_object("label", crate::Kind::Plain);
        let maybe = |machine: &mut Self| {
            let is_over = machine.text.unknown_bool(reason);
            if machine.decide(is_over)? { Err(machine.jump(end, Value::Undefined)) } else { round(machine) }
        };
        let all = |machine: &mut Self| {
            machine.run_from_above(id, &maybe, reason).and_then(|()| Err(machine.drop_path()))
        };
        self.block(end, all).map(drop)
    }

    fn refusal_since(&self, start: Mark) -> bool {
        self.pending[start.pending..].iter().any(|jump| matches!(jump.target, Target::Refusal(_)))
    }
}
