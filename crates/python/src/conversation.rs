//! A session of SMT-LIB that outlives one call, for the z3-style expressions of other theories.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use smtlib::{Options, Session};

use crate::worker::{self, Cancellation};

#[pyclass(frozen, module = "tinamou._native")]
pub struct Conversation(Arc<Mutex<Session>>);

#[pymethods]
impl Conversation {
    #[new]
    fn new() -> Self {
        Self(Arc::new(Mutex::new(Session::new(Options::default()))))
    }

    /// The replies to `commands`. The first error among them is raised.
    #[pyo3(signature = (commands, seconds=None, cancellation=None))]
    fn send(
        &self,
        py: Python,
        commands: String,
        seconds: Option<f64>,
        cancellation: Option<&Cancellation>,
    ) -> PyResult<String> {
        let session = self.0.clone();
        worker::run(py, seconds, cancellation, move |limits| {
            let (mut session, mut replies) =
                (session.lock().map_err(|_| "an earlier call has failed")?, Vec::new());
            session.set_limits(limits.clone());
            session.run(&mut commands.as_bytes(), &mut replies).map_err(|failure| failure.to_string())?;
            Ok(String::from_utf8_lossy(&replies).into())
        })
    }

    /// Raises the first error in `script`, and solves none of its queries.
    fn read(&self, py: Python, script: String) -> PyResult<()> {
        let session = self.0.clone();
        worker::run(py, None, None, move |limits| {
            let mut session = session.lock().map_err(|_| "an earlier call has failed")?;
            session.set_limits(limits.clone());
            session.read(&mut script.as_bytes()).map_err(|failure| failure.to_string())
        })
    }
}
