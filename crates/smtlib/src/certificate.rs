//! Certificates of `unsat`, within the limits of a query. Both halves work on the text of a script.

pub use verifier::Error;

use crate::Limits;

/// The certificate for the last query of `script`, which the solver has found unsatisfiable.
pub fn prove(script: &[u8], limits: &Limits) -> Result<String, Error> {
    prover::prove(script, watch(limits))
}

/// Succeeds only if the last query of `script` has no model.
pub fn verify(script: &[u8], certificate: &[u8], limits: &Limits) -> Result<(), Error> {
    verifier::verify(script, certificate, watch(limits))
}

fn watch(limits: &Limits) -> impl Fn() -> Option<String> + Send + 'static {
    let end = limits.for_check(&limits.budget()).deadline();
    let limits = Limits { query_time: None, check_time: None, end, ..limits.clone() };
    move || limits.budget().spend(1).err().map(|stop| stop.to_string())
}
