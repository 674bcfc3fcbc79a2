//! Limits on the work of one task. They count work and not time, so a script always gets the same proof.

use std::cell::Cell;
use std::rc::Rc;

use verifier::{Error, Meter, Result};

const TURN_OVER: &str = "work limit";

#[derive(Clone)]
pub struct Turns {
    pub meter: Rc<Meter>,
    end: Rc<Cell<u64>>,
}

impl Turns {
    pub fn new(watch: impl Fn() -> Option<String> + 'static) -> Self {
        let end = Rc::new(Cell::new(u64::MAX));
        let seen = end.clone();
        let meter =
            Meter::new(move |spent| watch().or_else(|| (spent > seen.get()).then(|| TURN_OVER.into())));
        Self { meter, end }
    }

    /// None if `work` did not suffice. Turns nest, and the end of an outer one is passed on.
    pub fn within<T>(&self, work: u64, task: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        let outer = self.end.get();
        self.end.set(outer.min(self.meter.spent().saturating_add(work)));
        let result = task();
        self.end.set(outer);
        match result {
            Err(Error::Stopped(reason)) if reason == TURN_OVER && self.meter.spent() <= outer => Ok(None),
            other => other.map(Some),
        }
    }
}
