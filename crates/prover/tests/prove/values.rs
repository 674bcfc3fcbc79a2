//! The verifier gives each function the value that the evaluator gives it.

use automata::Regexes;
use budget::Budget;
use random_terms::{Generator, cases};
use terms::{Evaluator, Sort, TermMap, Value};

use crate::{certified, script_of};

#[test]
fn the_true_value_of_a_term_is_never_refuted_and_others_mostly_are() {
    let (count, mut refuted) = (cases(500), 0);
    for seed in 0..count {
        let mut generator = Generator::new(seed);
        let term = generator.term([Sort::Bool, Sort::String, Sort::String, Sort::Int][seed as usize % 4], 2);
        let models = generator.small_models(&[term]);
        let model = generator.rng.choice(models).unwrap();
        let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
        let subjects = [generator.strings[0], generator.strings[1], generator.number, term];
        let mut evaluator = Evaluator::new(&generator.terms, &model, &mut regexes, &budget);
        let values = subjects.map(|subject| evaluator.value(subject).unwrap());

        let terms = &mut generator.terms;
        let mut equations = Vec::new();
        for (subject, value) in subjects.into_iter().zip(values) {
            let constant = match value {
                Value::Bool(value) => terms.bool(value),
                Value::Int(value) => terms.int(value),
                Value::Word(value) => terms.word(&value),
                Value::Long(_) => unreachable!("the terms are small"),
            };
            equations.push(terms.eq(subject, constant));
        }
        let script = script_of(terms, &equations, &TermMap::default());
        assert_eq!(certified(&script), None, "{script}");
        equations[3] = terms.not(equations[3]);
        refuted += u64::from(certified(&script_of(terms, &equations, &TermMap::default())).is_some());
    }
    assert!(refuted * 10 > count * 8, "only {refuted} of {count} wrong values were refuted");
}
