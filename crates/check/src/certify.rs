//! Proves the query behind a `holds` again, and has the verifier check the proof.

use automata::pattern::Transform;
use budget::{Budget, Stop};
use engine::{Machine, Mode};
use smtlib::{Limits, certificate};
use terms::{Term, TermMap, Terms};

use crate::Question;

impl Question<'_> {
    /// Succeeds only if the verifier accepts a certificate. The error says why there is none.
    pub fn certify(&self, machine: &mut Machine, limits: &Limits) -> Result<(), String> {
        // Both readings cover every run, and the verdict may have come from either.
        self.certify_reading(machine, limits, false)
            .or_else(|reason| self.certify_reading(machine, limits, true).map_err(|_| reason))
    }

    fn certify_reading(&self, machine: &mut Machine, limits: &Limits, is_rough: bool) -> Result<(), String> {
        let script =
            self.plain_script(machine, limits.budget(), is_rough).map_err(|error| error.to_string())?;
        let proof = certificate::prove(&script, limits).map_err(|error| error.to_string())?;
        certificate::verify(&script, proof.as_bytes(), limits)
            .map_err(|error| format!("the verifier rejects the certificate: {error}"))
    }

    fn plain_script(&self, machine: &mut Machine, budget: Budget, is_rough: bool) -> engine::Result<Vec<u8>> {
        (machine.text.budget, machine.text.is_rough) = (budget.into(), is_rough);
        let encoded = self.encode(machine, Mode::Above);
        machine.text.is_rough = false;
        let encoded = encoded?;
        let (mut script, text) = (Vec::new(), &mut machine.text);
        let query = with_transducers(&mut text.terms, &encoded.query, &text.budget)?;
        smtlib::script(&mut text.terms, &query, &TermMap::default(), &mut script, &text.budget)?;
        Ok(script)
    }
}

/// The verifier reads explicit transducers, but no captures, anchors or lookarounds.
fn with_transducers(terms: &mut Terms, query: &[Term], budget: &Budget) -> budget::Result<Vec<Term>> {
    let mut plain = TermMap::<Term>::default();
    for term in terms.subterms(query) {
        let args: Vec<Term> = terms.args(term).iter().map(|arg| plain[arg]).collect();
        let transducer = match terms.as_transform(term).map(|transform| &**transform) {
            None | Some(Transform::Machine(_)) => None,
            Some(transform) => match transform.transducer(budget) {
                // The proof may not need this step.
                Err(Stop::TooLarge(_)) => None,
                transducer => Some(transducer?),
            },
        };
        let rewritten = match transducer {
            Some(transducer) => terms.transform(Transform::Machine(transducer), &args),
            None if args == terms.args(term) => term,
            None => terms.app(terms.op(term), &args),
        };
        plain.insert(term, rewritten);
    }
    Ok(query.iter().map(|term| plain[term]).collect())
}
