//! Solves on another thread, so that `unknown` is on time.
//!
//! The solver looks at the clock often, but one step of a large search, such as doubling a table or
//! freeing it, can take a second. The session then answers without it, and waits for its context
//! only when a later command needs it.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};
use std::{mem, thread};

use budget::{Budget, Holding, Stop};
use terms::Term;

use super::Session;
use crate::Context;

/// The time that the solver has to stop by itself.
const GRACE: Duration = Duration::from_millis(20);

pub(super) struct Worker {
    queries: Sender<(Context, Vec<Term>, Budget, Holding)>,
    answers: Receiver<(Context, Holding)>,
    /// It still has the context, and the session an empty one.
    late: bool,
}

impl Worker {
    fn start() -> Option<Self> {
        let ((queries, asked), (answer, answers)) =
            (channel::<(Context, Vec<Term>, Budget, Holding)>(), channel());
        let serve = move || {
            for (mut context, assumptions, budget, holding) in asked {
                holding.take_over();
                context.check(&assumptions, &budget);
                drop((assumptions, budget));
                _ = answer.send((context, Holding::hand_over()));
            }
        };
        thread::Builder::new().stack_size(8 << 20).spawn(serve).ok()?;
        Some(Self { queries, answers, late: false })
    }
}

impl Session {
    pub(super) fn solve(&mut self, assumptions: Vec<Term>, budget: Budget) {
        let deadline = budget.deadline().filter(|_| self.options.punctual);
        if deadline.is_some() && self.worker.is_none() {
            self.worker = Worker::start();
        }
        let (Some(deadline), Some(worker)) = (deadline, &mut self.worker) else {
            self.context.check(&assumptions, &budget);
            return;
        };
        let context = mem::take(&mut self.context);
        _ = worker.queries.send((context, assumptions, budget, Holding::hand_over()));
        let patience = deadline.saturating_duration_since(Instant::now()).saturating_add(GRACE);
        match worker.answers.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => {
                worker.late = true;
                self.context.give_up(Stop::Timeout);
            }
            answer => self.take_back(answer.ok()),
        }
    }

    /// Waits for a context that is late. Its answer stays the one that was given.
    pub(super) fn catch_up(&mut self) {
        if let Some(worker) = self.worker.as_mut().filter(|worker| worker.late) {
            worker.late = false;
            let answer = worker.answers.recv();
            self.take_back(answer.ok());
            self.context.give_up(Stop::Timeout);
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.worker.as_ref().is_some_and(|worker| worker.late)
    }

    fn take_back(&mut self, answer: Option<(Context, Holding)>) {
        let (context, holding) = answer.expect("the context catches the solver's panics");
        holding.take_over();
        self.context = context;
    }
}
