//! `get-proof`. The prover reads the script as the verifier will, so the session keeps its text.

use solver::Outcome;

use super::Session;
use crate::certificate::{self, Error};
use crate::error::Result;
use crate::read::Command;
use crate::{Limits, Options, print};

/// A session that has not said that it wants proofs keeps no more than this, which fits the least memory limit.
const MOST_UNASKED_BYTES: usize = 1 << 17;

/// The commands that were carried out, each on the line on which it stood.
#[derive(Default)]
pub(super) struct Transcript {
    text: Vec<u8>,
    lines: u32,
    pub is_wanted: bool,
    is_cut: bool,
    last_answer: Option<&'static str>,
}

impl Transcript {
    pub fn record(&mut self, command: &Command) {
        if self.is_cut || command.head().starts_with(b"get-") {
            return;
        }
        let (text, blank) = (command.whole_text(), command.first().line.saturating_sub(self.lines + 1));
        if !self.is_wanted && self.text.len() + text.len() + blank as usize > MOST_UNASKED_BYTES {
            (self.text, self.is_cut) = (Vec::new(), true);
            return;
        }
        self.text.resize(self.text.len() + blank as usize, b'\n');
        self.text.extend_from_slice(text);
        self.lines += blank + (command.last().line - command.first().line);
    }

    pub fn answered(&mut self, outcome: Option<&Outcome>) {
        self.last_answer = Some(outcome.map_or("unknown", print::answer));
    }
}

impl Session {
    /// The certificate for the last query of a script. The solver runs first,
    /// since the prover is slow to give up on a query that has a model.
    pub fn certify(mut script: &[u8], limits: &Limits) -> std::result::Result<String, Error> {
        let mut session =
            Self::new(Options { limits: limits.clone(), answers_only: true, ..Options::default() });
        session.keep_transcript();
        session
            .run(&mut script, &mut std::io::sink())
            .map_err(|failure| Error::Invalid(failure.to_string()))?;
        session.certificate()
    }

    /// Keeps the text for [`Session::certificate`], however long it gets.
    pub fn keep_transcript(&mut self) {
        self.transcript.is_wanted = true;
    }

    /// The certificate for the last query.
    pub fn certificate(&self) -> std::result::Result<String, Error> {
        let reason = match self.transcript.last_answer {
            None => "there was no query".into(),
            Some("unsat") if self.transcript.is_cut => {
                "a long script must start by setting :produce-proofs".into()
            }
            Some("unsat") => return certificate::prove(&self.transcript.text, &self.options.limits),
            Some(answer) => format!("the last answer is {answer}"),
        };
        Err(Error::Invalid(reason))
    }

    pub(super) fn get_proof(&mut self, command: &mut Command) -> Result<()> {
        command.end()?;
        if !matches!(self.context.outcome(), Some(Outcome::Unsat)) {
            return Err(self.unavailable("proof", command));
        }
        let no_proof = |error| command.invalid(command.first(), format!("there is no proof: {error}"));
        let certificate = self.certificate().map_err(no_proof)?;
        self.reply.extend_from_slice(certificate.as_bytes());
        Ok(())
    }
}
