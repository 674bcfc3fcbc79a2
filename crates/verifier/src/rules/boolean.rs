//! The rules `gate` and `resolve`.

use rustc_hash::FxHashSet;

use crate::error::{invalid, require};
use crate::term::{Op, Term, Terms};
use crate::{Meter, Result};

/// The literals that are true if the clause is false.
fn assumed(clause: &[Term]) -> FxHashSet<Term> {
    clause.iter().map(|&literal| !literal).chain([Term::TRUE]).collect()
}

/// The first literal is an `and` or an `ite`, or the negation of one. It is true if the others are false.
pub fn gate(terms: &Terms, clause: &[Term]) -> Result<()> {
    let [gate, ref others @ ..] = *clause else { return invalid("the clause is empty") };
    let known = assumed(others);
    terms.meter.spend(terms.args(gate).len())?;
    let agrees = |arg: Term| known.contains(&arg.negated_if(gate.is_negated()));
    let follows = match (terms.op(gate), terms.args(gate)) {
        (Op::And, args) if gate.is_negated() => args.iter().any(|&arg| agrees(arg)),
        (Op::And, args) => args.iter().all(|&arg| agrees(arg)),
        (Op::Ite, &[test, then, otherwise]) => {
            (known.contains(&test) && agrees(then)) || (known.contains(&!test) && agrees(otherwise))
        }
        _ => false,
    };
    require(follows, "the first literal does not follow from its arguments")
}

/// Each premise in turn has at most one literal that is not false, which is then true. One has none.
pub fn resolve(meter: &Meter, clause: &[Term], premises: &[&[Term]]) -> Result<()> {
    if clause.contains(&Term::TRUE) {
        return Ok(());
    }
    let mut known = assumed(clause);
    for premise in premises {
        meter.spend(premise.len())?;
        let mut open = premise.iter().filter(|&&literal| !known.contains(&!literal));
        let Some(&unit) = open.next() else { return Ok(()) };
        require(open.all(|&other| other == unit), "a premise has two literals that are not false")?;
        known.insert(unit);
    }
    invalid("no premise becomes false")
}
