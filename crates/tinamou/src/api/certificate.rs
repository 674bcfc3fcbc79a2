//! Certificates: an `unsat` that need not be believed.

use std::time::{Duration, Instant};

use smtlib::{Limits, Session, certificate};

use super::{Error, Reason};

/// Solves an SMT-LIB script, and returns the certificate that its last query is unsatisfiable.
///
/// The `timeout` is for all of that. If there is no certificate, [`Error::NoCertificate`] says why.
///
/// ```
/// use tinamou::{Solver, Str, certify, verify};
///
/// let mut solver = Solver::new();
/// solver.assert(Str::var("x").replace_all("<", "&lt;").contains("<"))?;
/// let script = solver.to_smtlib()?;
///
/// let certificate = certify(&script, None)?;
/// verify(&script, &certificate, None)?;
/// assert!(verify(script.replace("&lt;", "<<"), &certificate, None).is_err());
/// # Ok::<(), tinamou::Error>(())
/// ```
pub fn certify(script: impl AsRef<[u8]>, timeout: Option<Duration>) -> Result<String, Error> {
    within(timeout, Error::NoCertificate, |limits| Session::certify(script.as_ref(), limits))
}

/// Checks a certificate without the solver. It succeeds only if the script's last query has no model;
/// otherwise [`Error::Rejected`] names the step that fails.
pub fn verify(
    script: impl AsRef<[u8]>,
    certificate: impl AsRef<[u8]>,
    timeout: Option<Duration>,
) -> Result<(), Error> {
    within(timeout, Error::Rejected, |limits| {
        certificate::verify(script.as_ref(), certificate.as_ref(), limits)
    })
}

fn within<T>(
    timeout: Option<Duration>,
    invalid: fn(String) -> Error,
    task: impl FnOnce(&Limits) -> Result<T, certificate::Error>,
) -> Result<T, Error> {
    let end = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    task(&Limits { end, ..Limits::default() }).map_err(|error| match error {
        _ if end.is_some_and(|end| Instant::now() >= end) => Error::Stopped(Reason::Timeout),
        certificate::Error::Invalid(reason) => invalid(reason),
        certificate::Error::Stopped(reason) => Error::Stopped(Reason::Limit(reason)),
    })
}
