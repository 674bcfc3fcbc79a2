use automata::Regexes;
use budget::Budget;
use random_terms::{Generator, show};
use terms::{Evaluator, Model, Op, Replace, Sort, Term, Terms};

use super::Witnesses;

/// Searches in turns of `turn` units, and checks the model.
fn witness(terms: &Terms, assertions: &[Term], turn: u64, turns: usize) -> Option<Model> {
    let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
    let mut witnesses = Witnesses::new(terms, assertions);
    let model = (0..turns)
        .find_map(|_| budget.turn(turn, || witnesses.search(terms, &mut regexes, &budget)).unwrap())??;
    for &assertion in assertions {
        let holds = Evaluator::new(terms, &model, &mut regexes, &budget).holds(assertion);
        assert_eq!(holds, Ok(true), "{}", show(terms, assertion));
    }
    Some(model)
}

#[test]
fn most_small_models_are_found_and_none_is_wrong() {
    let (mut satisfiable, mut found) = (0, 0);
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let assertions = [generator.term(Sort::Bool, 2), generator.term(Sort::Bool, 2)];
        let both = generator.terms.and(&assertions);
        let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
        let holds = |model: &Model| {
            Evaluator::new(&generator.terms, model, &mut regexes, &budget).holds(both).unwrap()
        };
        let exists = generator.small_models(&[both]).iter().any(holds);
        let model = witness(&generator.terms, &assertions, 1000, 50);
        satisfiable += usize::from(exists);
        found += usize::from(exists && model.is_some());
    }
    assert!(satisfiable > 100 && found * 100 >= satisfiable * 95, "{found} of {satisfiable}");
}

#[test]
fn a_variable_defined_under_a_disjunction_is_computed() {
    let mut terms = Terms::default();
    let [twice, once, input] = [(); 3].map(|()| terms.var(Sort::String));
    let [empty, pattern, by] = ["", "%25", "%"].map(|text| terms.text(text));
    let mut decodes = |from: Term, to: Term| {
        let decoded = terms.app(Op::Replace(Replace::WordAll), &[from, pattern, by]);
        let blank = [terms.eq(from, empty), terms.eq(to, empty)];
        let cases = [terms.and(&blank), terms.eq(to, decoded)];
        terms.or(&cases)
    };
    let (first, second) = (decodes(input, once), decodes(once, twice));
    let same = terms.eq(once, twice);
    let assertions = [first, second, terms.not(same)];
    let whole = witness(&terms, &assertions, 1_000_000, 1).unwrap();
    let interrupted = witness(&terms, &assertions, 150, 100_000).unwrap();
    assert_eq!(whole.get(input), interrupted.get(input));
}
