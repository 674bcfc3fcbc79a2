//! The prover and the verifier against the solver's evaluator, which shares no code with them.

mod axioms;
mod opponent;
mod values;

use std::sync::atomic::{AtomicU32, Ordering};

use budget::Budget;
use smtlib::{Options, Session};
use terms::{Term, TermMap, Terms};
use verifier::Error;

/// Stops after a fixed amount of work, so that each run is the same.
fn watch(most_looks: u32) -> impl Fn() -> Option<String> + Send + 'static {
    let looks = AtomicU32::new(0);
    move || (looks.fetch_add(1, Ordering::Relaxed) > most_looks).then(|| "too much work".to_owned())
}

/// A certificate, which must then be accepted.
#[track_caller]
fn certified(script: &str) -> Option<String> {
    let outcome = tinamou_prover::prove(script.as_bytes(), watch(100));
    assert!(!is_panic(&outcome), "{script}");
    let certificate = outcome.ok()?;
    assert_eq!(verifier::verify(script.as_bytes(), certificate.as_bytes(), || None), Ok(()), "{script}");
    Some(certificate)
}

fn is_panic<T>(outcome: &Result<T, Error>) -> bool {
    matches!(outcome, Err(error) if error.to_string().contains("internal error"))
}

fn script_of(terms: &mut Terms, assertions: &[Term], names: &TermMap<String>) -> String {
    let mut text = Vec::new();
    smtlib::script(terms, assertions, names, &mut text, &Budget::unlimited()).unwrap();
    String::from_utf8(text).unwrap()
}

/// The solver's replies, errors included.
fn replies(script: &str, options: Options) -> String {
    let mut output = Vec::new();
    _ = Session::new(options).run(&mut script.as_bytes(), &mut output);
    String::from_utf8(output).unwrap()
}
