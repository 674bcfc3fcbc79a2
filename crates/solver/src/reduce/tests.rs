//! Each function's reduction against the evaluator. The rewriter is left out, so that it cannot help.

use fastrand::Rng;
use terms::{Model, Op, Replace, Sort, Term, Value};

use crate::rounds::{RoundEnd, Rounds};
use crate::testing::{evaluate, random_regex, random_word, with_tools};
use crate::tools::Tools;

fn is_satisfiable(tools: &mut Tools, assertions: &[Term]) -> bool {
    match Rounds::new(tools, assertions).unwrap().run(tools).unwrap() {
        RoundEnd::Sat(model) => {
            assert!(
                assertions.iter().all(|&assertion| evaluate(tools, &model, assertion) == Value::Bool(true))
            );
            true
        }
        RoundEnd::Unsat => false,
        RoundEnd::Spent => panic!("no answer"),
    }
}

fn constant(tools: &mut Tools, value: Value) -> Term {
    match value {
        Value::Bool(value) => tools.terms.bool(value),
        Value::Int(value) => tools.terms.int(value),
        Value::Word(word) => tools.terms.word(&word),
        Value::Long(_) => unreachable!(),
    }
}

/// An argument is a word (`s`), a numeral (`d`), a position (`i`), a code (`c`) or a regex (`r`).
const FUNCTIONS: [(Op, &str); 18] = [
    (Op::Len, "s"),
    (Op::Substr, "sii"),
    (Op::IndexOf, "ssi"),
    (Op::Contains, "ss"),
    (Op::PrefixOf, "ss"),
    (Op::SuffixOf, "ss"),
    (Op::LexLe, "ss"),
    (Op::Eq, "ss"),
    (Op::ToCode, "s"),
    (Op::FromCode, "c"),
    (Op::ToInt, "d"),
    (Op::FromInt, "c"),
    (Op::Reverse, "s"),
    (Op::Replace(Replace::Word), "sss"),
    (Op::Replace(Replace::WordAll), "sss"),
    (Op::Replace(Replace::Shortest), "srs"),
    (Op::Replace(Replace::ShortestAll), "srs"),
    (Op::Replace(Replace::LongestAll), "srs"),
];

#[test]
fn each_function_has_exactly_the_evaluators_value() {
    let mut rng = Rng::with_seed(4);
    for (op, kinds) in FUNCTIONS.into_iter().cycle().take(60 * FUNCTIONS.len()) {
        with_tools(|tools| {
            let (mut args, mut assertions, mut model) = (Vec::new(), Vec::new(), Model::default());
            for (index, kind) in kinds.chars().enumerate() {
                let value = match kind {
                    's' => Value::Word(random_word(&mut rng, if index == 0 { 4 } else { 2 }).into()),
                    'd' => Value::Word((0..rng.usize(..4)).map(|_| rng.u32(47..52)).collect()),
                    'i' => Value::Int(rng.i32(-1..5).into()),
                    'c' => Value::Int([-1, 0, 97, 0x2FFFF, 0x30000][rng.usize(..5)].into()),
                    _ => {
                        args.push(random_regex(tools.terms, &mut rng, 2));
                        continue;
                    }
                };
                let given = constant(tools, value.clone());
                // Constant arguments have reductions of their own.
                if !assertions.is_empty() && rng.bool()
                    || index + 1 < kinds.len() && index == 0 && rng.u8(..4) == 0
                {
                    args.push(given);
                    continue;
                }
                let variable = tools.terms.var(tools.terms.sort(given));
                model.set(variable, value);
                assertions.push(tools.terms.eq(variable, given));
                args.push(variable);
            }
            let (term, result) =
                (tools.terms.app(op, &args), tools.terms.var(op.sort().unwrap_or(Sort::Bool)));
            let expected = evaluate(tools, &model, term);
            let expected = constant(tools, expected);
            assertions.push(tools.terms.eq(result, term));
            assert!(is_satisfiable(tools, &assertions), "{op:?} {model:?}");
            let right = tools.terms.eq(result, expected);
            assertions.push(tools.terms.not(right));
            assert!(!is_satisfiable(tools, &assertions), "{op:?} {model:?}");
        });
    }
}
