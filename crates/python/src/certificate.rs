//! Makes and verifies certificates.

use pyo3::prelude::*;
use smtlib::{Session, certificate};

use crate::worker;

#[pyfunction]
pub fn certify(py: Python, script: Vec<u8>, seconds: Option<f64>) -> PyResult<String> {
    worker::run(py, seconds, None, move |limits| {
        Session::certify(&script, limits).map_err(|error| format!("no certificate: {error}"))
    })
}

#[pyfunction]
pub fn verify(py: Python, script: Vec<u8>, text: Vec<u8>, seconds: Option<f64>) -> PyResult<()> {
    worker::run(py, seconds, None, move |limits| {
        certificate::verify(&script, &text, limits).map_err(|error| format!("not verified: {error}"))
    })
}
