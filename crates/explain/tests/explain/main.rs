//! Explains scripts with answers that the tests supply, so that none depends on the solver's choices.

mod measures;
mod page;
mod shape;
mod witness;

use budget::Budget;
use smtlib::Limits;
use terms::{Model, Value};
use tinamou_explain::{Answer, Explanation, Query};

/// Declares the strings on line 1. The script starts on line 2.
fn script(strings: &str, body: &str) -> String {
    let declarations: String =
        strings.split(' ').map(|name| format!("(declare-const {name} String)")).collect();
    format!("{declarations}\n{body}")
}

fn explain(script: &str, answer: impl FnOnce(&smtlib::Context) -> Answer) -> Explanation {
    let mut context = smtlib::load(script.as_bytes(), &Limits::default()).unwrap();
    let (query, answer) = (Query::of_script("query.smt2", &context), answer(&context));
    Explanation::new(&query, &mut context.terms, &answer, &Budget::unlimited())
}

fn unsolved(script: &str) -> Explanation {
    explain(script, |_| Answer::Unknown("not tried".into()))
}

fn satisfied(script: &str, values: &[(&str, &str)]) -> Explanation {
    explain(script, |context| {
        let mut model = Model::default();
        for (name, value) in values {
            model.set(context.constant(name).unwrap(), Value::Word(automata::chars(value).into()));
        }
        Answer::Sat(model)
    })
}

fn json(explanation: &Explanation) -> serde_json::Value {
    serde_json::from_str(&explanation.json()).unwrap()
}
