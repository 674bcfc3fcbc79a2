//! Unfolds calls of recursive functions.

use budget::Result;
use terms::{Op, Sort, Term, TermMap};

use super::Lemmas;
use crate::build::Builder;
use crate::snapshot::Snapshot;
use crate::walk;

/// A call that is made on every path is unfolded with its caller, this often in a query.
const MAX_UNFOLDED_EARLY: usize = 10_000;

/// The calls of recursive functions in `body`, each with the condition under which an evaluation from
/// left to right makes it.
pub fn guarded_calls(
    builder: &mut Builder,
    body: Term,
    skips: impl Fn(&Builder, Term) -> bool,
) -> Result<Vec<(Term, Term)>> {
    let (mut paths, mut calls) = (TermMap::<Vec<Term>>::default(), Vec::new());
    let mut pending = std::collections::BTreeSet::from([body]);
    paths.insert(body, vec![Term::TRUE]);
    while let Some(term) = pending.pop_last() {
        builder.budget.spend(8)?;
        let (op, args) = (builder.terms.op(term), builder.args(term));
        if builder.terms.is_ground(term) || skips(builder, term) {
            continue;
        }
        let own = builder.terms.or(&paths.remove(&term).unwrap_or_default());
        if builder.definition(term).is_some() {
            calls.push((term, own));
        }
        let mut guard = own;
        for (index, &arg) in args.iter().enumerate() {
            paths.entry(arg).or_default().push(guard);
            pending.insert(arg);
            let (before, test) = match (op, index) {
                (Op::And, _) | (Op::Ite, 0) => (guard, arg),
                (Op::Or, _) => (guard, builder.terms.not(arg)),
                (Op::Ite, _) => (own, builder.terms.not(args[0])),
                _ => continue,
            };
            guard = builder.terms.and(&[before, test]);
        }
    }
    Ok(calls)
}

impl Lemmas {
    /// A transducer that holds has a run, which says all that unfolding could.
    pub(super) fn call(&mut self, builder: &mut Builder, snapshot: &mut Snapshot, call: Term) -> Result<()> {
        if builder.sort(call) == Sort::Bool && self.depth(call) == 0 && snapshot.holds(builder, call)? {
            let has_run = match self.has_run.get(&call) {
                Some(&has_run) => has_run,
                None => {
                    let run = walk::some_run(builder, call)?;
                    let lemma = builder.terms.implies(call, run.unwrap_or(Term::TRUE));
                    self.add(builder, call, lemma, 0);
                    self.has_run.insert(call, run.is_some());
                    run.is_some()
                }
            };
            if has_run {
                return Ok(());
            }
        }
        self.unfold(builder, call)
    }

    fn unfold(&mut self, builder: &mut Builder, first: Term) -> Result<()> {
        self.unbounded = Some("a recursive function");
        if self.done.contains(&first) || !self.allows(self.depth(first)) {
            return Ok(());
        }
        let mut pending = vec![first];
        while let Some(call) = pending.pop() {
            let Some(definition) = builder.definition(call).cloned() else { continue };
            let body = builder.substitute(definition.body, &definition.parameters, &builder.args(call))?;
            let (outer, depth) = (self.guards.get(&call).copied().unwrap_or(Term::TRUE), self.depth(call));
            // A call under a quantifier has no meaning on its own.
            let skips =
                |builder: &Builder, term| self.depths.contains_key(&term) || builder.is_quantifier(term);
            for (next, guard) in guarded_calls(builder, body, skips)? {
                let path = builder.terms.and(&[outer, guard]);
                self.guards.insert(next, path);
                if guard == Term::TRUE
                    && self.unfolded_early < MAX_UNFOLDED_EARLY
                    && !self.done.contains(&next)
                {
                    self.unfolded_early += 1;
                    self.note_depth(builder, next, depth);
                    pending.push(next);
                } else {
                    self.fences.push((depth + 1, builder.terms.not(path)));
                }
            }
            let lemma = builder.terms.eq(call, body);
            self.done.insert(call);
            self.add(builder, call, lemma, depth + 1);
        }
        Ok(())
    }
}
