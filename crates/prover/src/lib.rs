//! Finds a proof, in the verifier's rules, that the last query of a script has no model. Internal to tinamou.
//!
//! It is a small solver of its own, which runs after the real one has said `unsat`, and in which every
//! clause is a step of the proof. Nothing here is trusted: a fault gives a certificate that is rejected.
//!
//! | module | its job |
//! |---|---|
//! | `search` | the main loop: which procedure is asked for lemmas, and when |
//! | `state` | what the procedures share |
//! | `sat`, `arithmetic` | assign the atoms and the integers |
//! | `instances` | the axioms that terms call for |
//! | `regular` | memberships and straight-line programs |
//! | `positions` | equations and occurrences, letter by letter |
//! | `proof`, `print` | the steps, and their text |

mod arithmetic;
mod classes;
mod instances;
mod positions;
mod print;
mod proof;
mod regular;
mod relevance;
mod sat;
mod search;
mod state;
mod turns;

pub use verifier::{Error, Result};

/// The text of a certificate. [`Error::Invalid`] says what has no rule.
///
/// `watch` is as for [`verifier::verify`]. Without it, the search is given up after a fixed amount of work.
pub fn prove(script: &[u8], watch: impl Fn() -> Option<String> + Send + 'static) -> Result<String> {
    verifier::with_deep_stack(|| {
        let turns = turns::Turns::new(watch);
        let query = verifier::read::Query::read(script, turns.meter.clone());
        search::certify(query.map_err(|error| error.within("the verifier cannot read the script"))?, turns)
    })
}
