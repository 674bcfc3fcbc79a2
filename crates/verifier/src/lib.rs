//! Checks a certificate that the last query of an SMT-LIB script has no model. Internal to tinamou.
//!
//! This crate depends on no other of tinamou, so that a fault of the solver cannot be a fault of its check.
//! `docs/certificates.md` describes the format and the rules. In the order of reading:
//!
//! | module | its job |
//! |---|---|
//! | [`automata`] | regular expressions and transducers |
//! | [`term`] | shared terms, in a normal form |
//! | [`languages`] | the languages and the transducers that terms stand for |
//! | [`read`] | text to terms, and a script to the facts of its last query |
//! | [`rules`] | one function for each rule |
//! | `certificate` | goes through the steps |
//!
//! The modules are public for the prover, which must build the same terms.

pub mod automata;
mod certificate;
mod error;
pub mod languages;
mod meter;
pub mod read;
pub mod rules;
pub mod term;

pub use certificate::{HEADER, VERSION};
pub use error::{Error, Result};
pub use meter::{MAX_DEPTH, Meter, with_deep_stack};

/// Succeeds only if the last query of `script` has no model.
///
/// `watch` is called every few microseconds, on the thread that does the work. It ends the check by
/// returning a reason.
pub fn verify(
    script: &[u8],
    certificate: &[u8],
    watch: impl Fn() -> Option<String> + Send + 'static,
) -> Result<()> {
    with_deep_stack(|| {
        let meter = Meter::new(move |_| watch());
        let query = read::Query::read(script, meter).map_err(|error| error.within("the script"))?;
        certificate::check(query, certificate)
    })
}
