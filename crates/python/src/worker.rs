//! Runs work on a thread of its own, so that Python keeps its lock, its signals and its stack.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::prelude::*;
use smtlib::Limits;

use crate::Error;

const PANIC: &str = "internal error in the solver";
const STACK_SIZE: usize = 16 << 20;
/// How long Ctrl-C may go unnoticed.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// Stops, from another thread, all work that was started with it.
#[pyclass(frozen, module = "tinamou._native")]
#[derive(Default)]
pub struct Cancellation(Arc<AtomicBool>);

#[pymethods]
impl Cancellation {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// What a task says when it fails. It becomes a `tinamou.Error`.
pub type Outcome<T> = Result<T, String>;

/// Waits for `task`, which has `seconds` for each query; 0 is no limit. A panic becomes an error.
pub fn run<T: Send + 'static>(
    py: Python,
    seconds: Option<f64>,
    cancellation: Option<&Cancellation>,
    task: impl FnOnce(&Limits) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    run_with_stack(py, STACK_SIZE, seconds, cancellation, task)
}

pub fn run_with_stack<T: Send + 'static>(
    py: Python,
    stack_size: usize,
    seconds: Option<f64>,
    cancellation: Option<&Cancellation>,
    task: impl FnOnce(&Limits) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    if seconds.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
        return Err(Error::new_err("a timeout is a number of seconds that is not negative"));
    }
    let query_time = seconds.filter(|&it| it > 0.0).and_then(|it| Duration::try_from_secs_f64(it).ok());
    let cancelled = cancellation.map_or_else(Arc::default, |cancellation| cancellation.0.clone());
    let limits = Limits { query_time, cancelled: Some(cancelled.clone()), ..Limits::default() };
    let (sender, mut receiver) = mpsc::channel();
    std::thread::Builder::new().stack_size(stack_size).spawn(move || _ = sender.send(task(&limits)))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(outcome) => return outcome.map_err(Error::new_err),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::new_err(PANIC));
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| cancelled.store(true, Ordering::Relaxed))?;
            }
        }
    }
}
