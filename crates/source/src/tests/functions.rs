//! Whole functions on random inputs: run on constants, and as terms evaluated at those constants.

use automata::Char;
use budget::Budget;
use serde_json::json;
use terms::{Term, Value};

use super::{compare_transducers, node, seeded, text, units, value_at};
use crate::javascript::Script;
use crate::{Builder, Function, SourceFile};

const MODULE: &str = include_str!("functions.js");

#[test]
fn functions_agree_with_node() {
    let mut random = seeded();
    let pieces = [
        "a",
        "a",
        "b",
        "A",
        "<",
        "&",
        " ",
        "$",
        "$",
        "'",
        "`",
        "1",
        "{{a}}",
        "{{constructor}}",
        "&lt;",
        "&x;",
        "../",
        "$&",
        "$1",
        "$<x>",
        "é",
        "😀",
        "/",
    ];
    let names: Vec<&str> =
        MODULE.lines().filter_map(|line| line.strip_prefix("function ")?.split('(').next()).collect();
    let inputs: Vec<Vec<Vec<Char>>> = (0..120)
        .map(|index| (0..2).map(|_| units(&text(&mut random, &pieces, 1 + index % 5))).collect())
        .collect();
    let function = format!(
        "([name, inputs]) => {{ {MODULE}
           return inputs.map((args) => {{ try {{ return units(String(eval(name)(...args.map(text)))) }} catch {{ return null }} }}) }}"
    );
    let expected = node(&function, &Vec::from_iter(names.iter().map(|name| json!([name, inputs]))));
    assert!(names.len() > 30);
    for (name, expected) in names.into_iter().zip(expected) {
        let budget = Budget::unlimited();
        let script = Script::new(SourceFile::new("functions.js", MODULE), Some(name), &budget).expect(name);
        let mut builder = Builder::new(&budget);
        let variables: Vec<Term> = (0..2).map(|_| builder.variable(script.alphabet())).collect();
        let general = script.apply(&mut builder, &variables).expect(name);
        let conditions: Vec<Term> = builder.approximations.iter().map(|entry| entry.condition).collect();
        let (is_inexact, mut exact) = (builder.terms.or(&conditions), 0);
        let expected: Vec<Option<Vec<Char>>> = serde_json::from_value(expected).unwrap();
        for (index, (words, expected)) in inputs.iter().zip(expected).enumerate() {
            let mut results = Vec::new();
            if value_at(&builder.terms, is_inexact, &variables, words) == Value::Bool(false) {
                results.push(general);
                exact += 1;
            }
            if results.is_empty() || index % 4 == 0 {
                let constants: Vec<Term> = words.iter().map(|word| builder.word(word)).collect();
                results.push(script.apply(&mut builder, &constants).expect(name));
            }
            for applied in results {
                let value = |term| value_at(&builder.terms, term, &variables, words);
                let output = (value(applied.returns) == Value::Bool(true)).then(|| value(applied.output));
                assert_eq!(
                    output,
                    expected.as_deref().map(|word| Value::Word(word.into())),
                    "{name} on {words:?}"
                );
            }
        }
        assert!(exact > 40, "{name} is exact on {exact} inputs");
        compare_transducers(&builder.terms, general.output, &variables, &inputs[..40], name);
    }
}
