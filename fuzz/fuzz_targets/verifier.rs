//! Any bytes as a script and a certificate: no panic, and nothing verified for a query that has a model.
//!
//! The certificate starts at its header. Without one, the prover writes it, and it must be accepted.

#![no_main]

use std::time::Duration;

use smtlib::certificate::{self, Error};
use smtlib::{Limits, Options, Session};

const HEADER: &[u8] = b"(tinamou-certificate";

fn limits() -> Limits {
    Limits { query_time: Some(Duration::from_millis(20)), ..Limits::default() }
}

/// The solver checks each model, so its `sat` can be believed.
fn has_model(mut script: &[u8]) -> bool {
    let mut session = Session::new(Options { limits: limits(), answers_only: true, ..Options::default() });
    let mut output = Vec::new();
    session.run(&mut script, &mut output).is_ok() && [&b"\n"[..], &output].concat().ends_with(b"\nsat\n")
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let start = bytes.windows(HEADER.len()).position(|window| window == HEADER);
    let (script, given) = bytes.split_at(start.unwrap_or(bytes.len()));
    let outcome = match start {
        Some(_) => certificate::verify(script, given, &limits()),
        None => certificate::prove(script, &limits()).and_then(|made| {
            let outcome = certificate::verify(script, made.as_bytes(), &limits());
            assert!(!matches!(outcome, Err(Error::Invalid(_))), "{outcome:?}");
            outcome
        }),
    };
    // A script that echoes could pass for an answer.
    let echoes = script.windows(4).any(|window| window == b"echo");
    assert!(outcome.is_err() || echoes || !has_model(script), "a query with a model is verified");
});
