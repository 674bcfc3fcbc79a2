//! Any bytes as a well-sorted query: no panic, no model that fails its check, and no `unsat` that a
//! small model refutes.

#![no_main]

use automata::Regexes;
use budget::Budget;
use random_terms::{Generator, SIGNATURES, show};
use solver::{Outcome, Reason, Solver};
use terms::{Evaluator, Op, Sort, Term};

/// Some tens of milliseconds.
const WORK: u64 = 500_000;

/// Each step is an operator and, for each argument, one of the earlier terms of the right sort.
/// The assertions are the Boolean terms that no later step uses.
fn query(generator: &mut Generator, mut bytes: impl Iterator<Item = usize>) -> Vec<Term> {
    let terms = &mut generator.terms;
    let mut made =
        vec![Term::TRUE, terms.app(Op::ReNone, &[]), terms.app(Op::ReAllChar, &[]), terms.re_all()];
    made.extend([-1, 0, 1, 2, 3, 10, 97, 1_000_000_000_000i64].map(|number| terms.int(number)));
    made.extend(["", "a", "b", "1", "0", "ab", "aa", "aba"].map(|word| terms.text(word)));
    made.extend(generator.strings.into_iter().chain([generator.number]));
    let mut assertions = Vec::new();
    while let Some(byte) = bytes.next() {
        let (op, sorts) = SIGNATURES[byte % SIGNATURES.len()];
        let pick = |&sort: &Sort| {
            let fitting: Vec<Term> =
                made.iter().rev().copied().filter(|&term| terms.sort(term) == sort).collect();
            fitting[bytes.next().unwrap_or(0) % fitting.len()]
        };
        let args: Vec<Term> = sorts.iter().map(pick).collect();
        let term = terms.app(op, &args);
        made.push(term);
        assertions.retain(|assertion| !args.contains(assertion));
        if terms.sort(term) == Sort::Bool {
            assertions.push(term);
        }
    }
    assertions
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut generator, budget) = (Generator::new(0), Budget::unlimited());
    let assertions = query(&mut generator, bytes.iter().take(64).map(|&byte| byte.into()));
    let all = generator.terms.and(&assertions);
    let outcome =
        budget.turn(WORK, || Ok(Solver::default().check(&mut generator.terms, &assertions, &budget)));
    match outcome {
        Ok(Some(Outcome::Unknown(Reason::Internal(fault)))) => {
            panic!("{fault}: {}", show(&generator.terms, all))
        }
        Ok(Some(Outcome::Unsat)) => {
            let mut regexes = Regexes::default();
            for model in generator.small_models(&assertions) {
                let holds = Evaluator::new(&generator.terms, &model, &mut regexes, &budget).holds(all);
                assert!(holds != Ok(true), "{model:?} satisfies {}", show(&generator.terms, all));
            }
        }
        _ => {}
    }
});
