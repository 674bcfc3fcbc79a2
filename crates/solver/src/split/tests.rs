use random_terms::{Generator, cases, show};
use terms::{Evaluator, Op, Replace, Sort, Term, Value};

use crate::procedure::Conclusion;
use crate::testing::with_tools;

const KINDS: [Replace; 4] = [Replace::Word, Replace::WordAll, Replace::Shortest, Replace::ShortestAll];

/// A replace function with a variable in its pattern, or in its replacement.
fn replacement(generator: &mut Generator) -> Term {
    let [subject, word, by] = [1, 0, 0].map(|depth| generator.term(Sort::String, depth));
    let (kind, other) = (KINDS[generator.rng.usize(..4)], generator.term(Sort::Regex, 1));
    let (joint, terms) = ([Op::ReConcat, Op::ReUnion][generator.rng.usize(..2)], &mut generator.terms);
    let regex = [terms.app(Op::ToRe, &[word]), other];
    let pattern =
        if matches!(kind, Replace::Word | Replace::WordAll) { word } else { terms.app(joint, &regex) };
    terms.app(Op::Replace(kind), &[subject, pattern, by])
}

/// The query says what a term is in one small model, so no set of cases may refute it.
#[test]
fn no_model_is_lost() {
    let mut found = 0;
    for seed in 0..cases(300) {
        let mut generator = Generator::new(seed);
        let (replaced, test) = (replacement(&mut generator), generator.term(Sort::Bool, 1));
        let models = generator.small_models(&[replaced, test, generator.strings[0]]);
        let model = &models[generator.rng.usize(..models.len())];
        with_tools(|tools| {
            *tools.terms = generator.terms.clone();
            let (length, mut assertions) = (tools.terms.length(generator.strings[0]), Vec::new());
            for term in [replaced, test, length] {
                let mut evaluator =
                    Evaluator::new(tools.terms, model, &mut tools.languages.regexes, tools.budget);
                let value = match evaluator.value(term).unwrap() {
                    Value::Word(word) => tools.terms.word(&word),
                    Value::Int(number) => tools.terms.int(number),
                    value => tools.terms.bool(value == Value::Bool(true)),
                };
                assertions.push(tools.terms.eq(term, value));
            }
            let (mut splitter, budget) = (super::Splitter::default(), tools.budget);
            tools.effort = 3_000;
            let Some(cases) = super::first_cases(tools.terms, &assertions, &mut splitter.settled) else {
                return;
            };
            match budget.turn(200_000, || splitter.solve_each(tools, &assertions, cases, 1)) {
                Ok(Some(Conclusion::Unsat)) => panic!("seed {seed}: {}", show(tools.terms, assertions[0])),
                Ok(Some(Conclusion::Sat(_))) => found += 1,
                _ => {}
            }
        });
    }
    assert!(found > 200, "{found}");
}
