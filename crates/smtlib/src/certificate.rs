//! Certificates of `unsat`, within the limits of a query. Both halves work on the text of a script.

use std::io;

pub use verifier::Error;

use crate::{Limits, Options, Session};

/// The certificate for the last query of `script`, which the solver has found unsatisfiable.
pub fn prove(script: &[u8], limits: &Limits) -> Result<String, Error> {
    prover::prove(script, watch(limits))
}

/// Succeeds only if the last query of `script` has no model.
pub fn verify(script: &[u8], certificate: &[u8], limits: &Limits) -> Result<(), Error> {
    verifier::verify(script, certificate, watch(limits))
}

/// Runs the script first, since the prover is slow to give up on a query that has a model.
pub fn solve_and_prove(mut script: &[u8], limits: &Limits) -> Result<String, Error> {
    let mut session =
        Session::new(Options { limits: limits.clone(), answers_only: true, ..Options::default() });
    session.keep_transcript();
    session.run(&mut script, &mut io::sink()).map_err(|failure| Error::Invalid(failure.to_string()))?;
    session.certificate()
}

fn watch(limits: &Limits) -> impl Fn() -> Option<String> + Send + 'static {
    let end = limits.for_check(&limits.budget()).deadline();
    let limits = Limits { query_time: None, check_time: None, end, ..limits.clone() };
    move || limits.budget().spend(1).err().map(|stop| stop.to_string())
}
