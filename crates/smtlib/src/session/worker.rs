//! Works on another thread, so that a reply is on time.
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
use crate::context::{Context, Core};

/// The time that the solver has to stop by itself.
const GRACE: Duration = Duration::from_millis(20);

pub(super) enum Job {
    Check(Vec<Term>),
    /// With whether named assertions are optional.
    Core(bool),
}

impl Job {
    fn run(self, context: &mut Context, budget: Budget, work: Option<u64>) -> Option<Core> {
        let run = || {
            Ok(match self {
                Self::Check(assumptions) => {
                    context.check(&assumptions, &budget);
                    None
                }
                Self::Core(with_names) => context.unsat_core(|it| with_names && it.name.is_some(), &budget),
            })
        };
        budget.turn(work.unwrap_or(u64::MAX), run).ok().flatten().flatten()
    }
}

pub(super) struct Worker {
    jobs: Sender<(Context, Job, Budget, Option<u64>, Holding)>,
    results: Receiver<(Context, Option<Core>, Holding)>,
    /// It still has the context, and the session an empty one.
    late: bool,
    /// The job was a check, whose answer is then the one that was given.
    has_given_up: bool,
}

impl Worker {
    fn start() -> Option<Self> {
        let ((jobs, asked), (answer, results)) =
            (channel::<(Context, Job, Budget, Option<u64>, Holding)>(), channel());
        let serve = move || {
            for (mut context, job, budget, work, holding) in asked {
                holding.take_over();
                let core = job.run(&mut context, budget, work);
                _ = answer.send((context, core, Holding::hand_over()));
            }
        };
        thread::Builder::new().stack_size(8 << 20).spawn(serve).ok()?;
        Some(Self { jobs, results, late: false, has_given_up: false })
    }
}

impl Session {
    /// Returns the core, if that is the job and it is done in time.
    pub(super) fn work(&mut self, job: Job, budget: Budget) -> Option<Core> {
        let (deadline, work) =
            (budget.deadline().filter(|_| self.options.punctual), self.options.limits.work);
        if deadline.is_some() && self.worker.is_none() {
            self.worker = Worker::start();
        }
        let (Some(deadline), Some(worker)) = (deadline, &mut self.worker) else {
            return job.run(&mut self.context, budget, work);
        };
        let (context, is_check) = (mem::take(&mut self.context), matches!(job, Job::Check(_)));
        _ = worker.jobs.send((context, job, budget, work, Holding::hand_over()));
        let patience = deadline.saturating_duration_since(Instant::now()).saturating_add(GRACE);
        match worker.results.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => {
                (worker.late, worker.has_given_up) = (true, is_check);
                if is_check {
                    self.context.give_up(Stop::Timeout);
                }
                None
            }
            result => self.take_back(result.ok()),
        }
    }

    /// Waits for a context that is late.
    pub(super) fn catch_up(&mut self) {
        if let Some(worker) = self.worker.as_mut().filter(|worker| worker.late) {
            worker.late = false;
            let (result, has_given_up) = (worker.results.recv(), worker.has_given_up);
            self.take_back(result.ok());
            if has_given_up {
                self.context.give_up(Stop::Timeout);
            }
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.worker.as_ref().is_some_and(|worker| worker.late)
    }

    fn take_back(&mut self, result: Option<(Context, Option<Core>, Holding)>) -> Option<Core> {
        let (context, core, holding) = result.expect("the context catches the solver's panics");
        holding.take_over();
        self.context = context;
        core
    }
}
