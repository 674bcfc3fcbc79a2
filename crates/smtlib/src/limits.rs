//! The limits that a user sets, and the budgets that follow from them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use budget::Budget;

#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// For each query, with the reading of the commands that lead up to it.
    pub query_time: Option<Duration>,
    /// For each `check-sat` alone.
    pub check_time: Option<Duration>,
    /// For the whole run.
    pub end: Option<Instant>,
    /// The work for each `check-sat`, in the units of a budget. Only a session heeds it.
    pub work: Option<u64>,
    /// In bytes.
    pub memory: Option<usize>,
    /// Set from another thread to stop the work.
    pub cancelled: Option<Arc<AtomicBool>>,
}

impl Limits {
    /// The budget of a query that starts now.
    pub fn budget(&self) -> Budget {
        self.until(from_now(self.query_time))
    }

    /// The budget for solving the query that has been read with `reading`.
    pub(crate) fn for_check(&self, reading: &Budget) -> Budget {
        self.until(earlier(reading.deadline(), from_now(self.check_time)))
    }

    fn until(&self, deadline: Option<Instant>) -> Budget {
        let budget = Budget::unlimited().with_deadline(earlier(deadline, self.end)).with_memory(self.memory);
        match &self.cancelled {
            Some(flag) => budget.with_cancellation(flag.clone()),
            None => budget,
        }
    }
}

fn from_now(time: Option<Duration>) -> Option<Instant> {
    time.and_then(|time| Instant::now().checked_add(time))
}

fn earlier(first: Option<Instant>, second: Option<Instant>) -> Option<Instant> {
    first.into_iter().chain(second).min()
}
