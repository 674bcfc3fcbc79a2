//! One budget for work, time, memory and cancellation, checked in every loop that can grow. Internal to tinamou.
//!
//! Work is counted in units of roughly one automaton edge (some tens of nanoseconds). Turns are
//! measured in work and never in time, so a query takes the same path on every run.

mod memory;
mod system;

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

pub use memory::{Allocator, Holding};
pub use system::has_room_for;

/// Work between two looks at the clock, the memory and the cancellation flag.
const POLL_INTERVAL: u64 = 4096;

/// Why a computation ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The work given to the innermost [`Budget::turn`] ran out.
    TurnOver,
    Timeout,
    Memory,
    Cancelled,
    /// A construction passed the size limit that the text names.
    TooLarge(&'static str),
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TurnOver => formatter.write_str("work limit"),
            Self::Timeout => formatter.write_str("timeout"),
            Self::Memory => formatter.write_str("memory limit"),
            Self::Cancelled => formatter.write_str("cancelled"),
            Self::TooLarge(limit) => write!(formatter, "too large: {limit}"),
        }
    }
}

pub type Result<T> = std::result::Result<T, Stop>;

#[derive(Debug)]
pub struct Budget {
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    turn_end: Cell<u64>,
    deadline: Cell<Option<Instant>>,
    memory: Option<usize>,
    cancelled: Option<Arc<AtomicBool>>,
}

impl Budget {
    pub fn unlimited() -> Self {
        Self {
            spent: Cell::new(0),
            next_poll: Cell::new(0),
            turn_end: Cell::new(u64::MAX),
            deadline: Cell::new(None),
            memory: None,
            cancelled: None,
        }
    }

    pub fn with_deadline(self, deadline: Option<Instant>) -> Self {
        Self { deadline: Cell::new(deadline), ..self }
    }

    /// Limits the bytes that this thread holds. They are counted only where [`Allocator`] is installed.
    pub fn with_memory(self, bytes: Option<usize>) -> Self {
        Self { memory: bytes, ..self }
    }

    pub fn with_cancellation(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: Some(flag), ..self }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline.get()
    }

    /// Runs `wait` with the clock stopped.
    pub fn paused<T>(&self, wait: impl FnOnce() -> T) -> T {
        let Some(deadline) = self.deadline.get() else { return wait() };
        let start = Instant::now();
        let result = wait();
        self.deadline.set(deadline.checked_add(start.elapsed()));
        result
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<()> {
        let spent = self.spent.get().saturating_add(work as u64);
        self.spent.set(spent);
        if spent < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&self) -> Result<()> {
        if self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Cancelled);
        }
        if self.deadline.get().is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Timeout);
        }
        if self.memory.is_some_and(|limit| memory::held() > limit)
            || system::is_near_cap(memory::held_by_all())
        {
            return Err(Stop::Memory);
        }
        if self.spent.get() >= self.turn_end.get() {
            return Err(Stop::TurnOver);
        }
        self.next_poll.set(self.spent.get().saturating_add(POLL_INTERVAL).min(self.turn_end.get()));
        Ok(())
    }

    /// Runs `task` with at most `work` units; `None` if they did not suffice. Turns nest, and the
    /// end of an outer turn is passed on as an error.
    pub fn turn<T>(&self, work: u64, task: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        let outer_end = self.turn_end.get();
        let end = self.spent.get().saturating_add(work).min(outer_end);
        self.turn_end.set(end);
        self.next_poll.set(self.next_poll.get().min(end));
        let result = task();
        self.turn_end.set(outer_end);
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Stop::TurnOver) if self.spent.get() < outer_end => Ok(None),
            Err(stop) => Err(stop),
        }
    }
}
