//! A function that `define-fun` gives parameters. Each use is its body with the arguments put in.

use budget::Stop;
use terms::{Op, Sort, Term, TermMap, TermSet, Terms};
use theories::Builder;

use super::misuse::Misuse;
use super::theory::fitted;

/// Definitions that each use the last one twice grow exponentially.
const MAX_BODY: usize = 1 << 20;

pub struct Template {
    /// Variables that occur nowhere else.
    parameters: Vec<Term>,
    sorts: Vec<Sort>,
    body: Term,
    /// The applications in the body that have a parameter below them, arguments first.
    open: Vec<Term>,
}

impl Template {
    /// The parameters are not empty, and were made just before the body.
    pub fn new(terms: &Terms, parameters: Vec<Term>, body: Term) -> Result<Self, Stop> {
        let (mut seen, mut pending) = (TermSet::default(), vec![body]);
        while let Some(term) = pending.pop() {
            if term > parameters[0] && !terms.is_ground(term) && seen.insert(term) {
                pending.extend_from_slice(terms.args(term));
            }
        }
        let mut open: Vec<Term> = seen.into_iter().filter(|&term| !terms.is_var(term)).collect();
        if open.len() > MAX_BODY {
            return Err(Stop::TooLarge("a function with parameters expands to more than 2^20 terms"));
        }
        open.sort_unstable();
        let sorts = parameters.iter().map(|&parameter| terms.sort(parameter)).collect();
        Ok(Self { parameters, sorts, body, open })
    }

    pub fn apply(&self, builder: &mut Builder, args: &[Term]) -> Result<Term, Misuse> {
        let args = fitted(builder, args, &self.sorts)?;
        let mut images: TermMap<Term> = self.parameters.iter().copied().zip(args).collect();
        let mut operands = Vec::new();
        for &term in &self.open {
            operands.clear();
            operands.extend(builder.terms.args(term).iter().map(|arg| images.get(arg).unwrap_or(arg)));
            builder.budget.spend(2 + operands.len())?;
            let image = match builder.terms.op(term) {
                op @ Op::Other(..) => builder.fold(op, &operands)?,
                op => builder.terms.app(op, &operands),
            };
            images.insert(term, image);
        }
        Ok(*images.get(&self.body).unwrap_or(&self.body))
    }
}
