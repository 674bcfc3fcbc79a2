//! The limits: every loop that can grow reports its work, and every recursion has a bounded depth.

use std::cell::Cell;
use std::rc::Rc;
use std::thread;

use crate::{Error, Result};

/// How deep lists, terms and derivatives may be nested.
pub const MAX_DEPTH: usize = 20_000;
/// Enough for [`MAX_DEPTH`] in a build without optimisation. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;
const WORK_BETWEEN_LOOKS: u64 = 2048;

pub struct Meter {
    spent: Cell<u64>,
    next_look: Cell<u64>,
    watch: Box<dyn Fn(u64) -> Option<String>>,
}

impl Meter {
    /// `watch` is told the work so far, and returns a reason to stop.
    pub fn new(watch: impl Fn(u64) -> Option<String> + 'static) -> Rc<Self> {
        Rc::new(Self { spent: Cell::new(0), next_look: Cell::new(0), watch: Box::new(watch) })
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<()> {
        let spent = self.spent.get().saturating_add(work as u64);
        self.spent.set(spent);
        if spent < self.next_look.get() { Ok(()) } else { self.look() }
    }

    #[cold]
    fn look(&self) -> Result<()> {
        self.next_look.set(self.spent().saturating_add(WORK_BETWEEN_LOOKS));
        (self.watch)(self.spent()).map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
    }
}

/// Runs `task` on a thread whose stack has room for [`MAX_DEPTH`].
pub fn with_deep_stack<T: Send>(task: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, task);
        let thread = spawned.map_err(|error| Error::Stopped(format!("no thread could start: {error}")))?;
        thread.join().unwrap_or_else(|_| Err(Error::Stopped("internal error".into())))
    })
}
