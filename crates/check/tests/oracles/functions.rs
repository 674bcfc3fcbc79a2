//! Whole functions on random inputs: run on constants, and as terms evaluated at those constants.

use automata::Char;
use engine::SourceFile;
use serde_json::json;

use crate::reading::{Agreement, Reading, Real};
use crate::support::{node, on_large_stack, seeded, text, units};

#[test]
fn functions_agree_with_node() {
    let pieces = "a|a|b|A|<|&| |$|$|'|`|1|{{a}}|{{constructor}}|&lt;|&x;|../|$&|$1|$<x>|é|😀|/";
    on_large_stack(|| compare(include_str!("functions.js"), pieces, true));
}

#[test]
fn libraries_agree_with_node() {
    let pieces = "a|F|/|/|//|.|..|\\|:|http:|https://|jAvascript:|site.example|@|#|?|\t|\n| |%|%41|%2F|%C3%A9|%FF|%u00e9|\
        1|0|-|0x|1e2|\"|\\u003c|é|e\u{301}|\u{FF1C}|\u{338}|<|😀";
    on_large_stack(|| compare(include_str!("libraries.js"), pieces, false));
}

/// `is_exact` says that every run on constants must be followed.
fn compare(module: &str, pieces: &str, is_exact: bool) {
    let (mut random, pieces) = (seeded(), Vec::from_iter(pieces.split('|')));
    let names =
        Vec::from_iter(module.lines().filter_map(|line| line.strip_prefix("function ")?.split('(').next()));
    let inputs: Vec<Vec<Vec<Char>>> = (0..60)
        .map(|index| (0..2).map(|_| units(&text(&mut random, &pieces, 1 + index % 5))).collect())
        .collect();
    let function = format!(
        "([name, inputs]) => {{ {module}
           return inputs.map((args) => {{ try {{ return units(String(eval(name)(...args.map(text)))) }} catch {{ return null }} }}) }}"
    );
    let expected = node(&function, &Vec::from_iter(names.iter().map(|name| json!([name, inputs]))));
    assert!(names.len() > 20);
    for (name, expected) in names.into_iter().zip(expected) {
        let mut reading =
            Reading::new(SourceFile::new("functions.js", module), Some(name), false).expect(name);
        let (expected, mut followed): (Vec<Real>, _) = (serde_json::from_value(expected).unwrap(), 0);
        for (words, expected) in inputs.iter().zip(expected) {
            let context =
                format!("{name} on {:?}", Vec::from_iter(words.iter().map(|word| explain::visible(word))));
            let on_constants = reading.on_constants(words, &expected);
            assert!(
                on_constants == Agreement::Exact || (on_constants == Agreement::Open && !is_exact),
                "{context}"
            );
            let on_terms = reading.on_terms(words, &expected);
            assert_ne!(on_terms, Agreement::Differs, "{context}");
            followed += usize::from(on_terms != Agreement::Open);
        }
        assert!(followed > 20, "{name} is followed on {followed} inputs");
        reading.compare_transducers(&inputs[..20], name);
    }
}
