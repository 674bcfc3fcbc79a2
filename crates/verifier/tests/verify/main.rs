//! The verifier by itself, on certificates that are written out or stored.

mod hostile;
mod rules;
mod scripts;
mod stored;

use std::sync::atomic::{AtomicU32, Ordering};

use tinamou_verifier::Result;

/// Verifies lines after the header, within a fixed amount of work.
fn check(script: &str, lines: &str) -> Result<()> {
    let (certificate, looks) = (format!("(tinamou-certificate 1)\n{lines}"), AtomicU32::new(0));
    let watch = move || (looks.fetch_add(1, Ordering::Relaxed) > 600).then(|| "too much work".to_owned());
    tinamou_verifier::verify(script.as_bytes(), certificate.as_bytes(), watch)
}

#[track_caller]
fn rejection(script: &str, lines: &str) -> String {
    check(script, lines).expect_err("it is accepted").to_string()
}
