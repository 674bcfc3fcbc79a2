//! Compares our reading of JavaScript and sed with node and GNU sed. `TINAMOU_SEED` gives other cases.

mod functions;
mod patterns;

use std::io::Write;
use std::process::{Command, Stdio};

use automata::{Char, Output, Regexes, Transducer};
use budget::Budget;
use fastrand::Rng;
use serde_json::Value as Json;
use terms::{Evaluator, Model, Term, Terms, Value};

fn seeded() -> Rng {
    Rng::with_seed(std::env::var("TINAMOU_SEED").map_or(1, |seed| seed.parse().unwrap()))
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn text(random: &mut Rng, pieces: &[&str], longest: usize) -> String {
    (0..random.usize(..=longest)).map(|_| pick(random, pieces)).collect()
}

/// The standard output, if the program succeeds.
fn output_of(command: &mut Command, input: &[u8]) -> Option<String> {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the program is installed");
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

/// Applies the JavaScript `function` to each case. It can turn code units into `text` and back into `units`.
fn node(function: &str, cases: &[Json]) -> Vec<Json> {
    let program = format!(
        "const text = (units) => String.fromCharCode(...units);
         const units = (text) => text.split('').map((unit) => unit.charCodeAt(0));
         console.log(JSON.stringify(JSON.parse(require('fs').readFileSync(0, 'utf8')).map({function})));"
    );
    let output =
        output_of(Command::new("node").args(["--eval", &program]), &serde_json::to_vec(cases).unwrap());
    serde_json::from_str(&output.unwrap()).unwrap()
}

fn units(text: &str) -> Vec<Char> {
    text.encode_utf16().map(Char::from).collect()
}

fn value_at(terms: &Terms, term: Term, variables: &[Term], words: &[Vec<Char>]) -> Value {
    let mut model = Model::default();
    variables
        .iter()
        .zip(words)
        .for_each(|(&variable, word)| model.set(variable, Value::Word(word[..].into())));
    Evaluator::new(terms, &model, &mut Regexes::default(), &Budget::unlimited()).value(term).unwrap()
}

/// The outputs of all accepting runs.
fn runs(transducer: &Transducer, input: &[Char], inserts: &[Vec<Char>]) -> Vec<Vec<Char>> {
    let extended = |before: &[Char], output: &[Output], letter: Char| -> Vec<Char> {
        let written = output.iter().flat_map(|piece| match *piece {
            Output::Input(offset) => vec![letter.wrapping_add_signed(offset)],
            Output::Char(letter) => vec![letter],
            Output::Insert(index) => inserts[index as usize].clone(),
        });
        before.iter().copied().chain(written).collect()
    };
    let mut runs = vec![(0, Vec::new())];
    for &letter in input {
        for (state, written) in std::mem::take(&mut runs) {
            let steps = transducer.moves(state).iter().filter(|step| step.input.contains(letter));
            runs.extend(steps.map(|step| (step.to, extended(&written, transducer.output(step), letter))));
        }
    }
    runs.iter()
        .filter_map(|(state, written)| Some(extended(written, transducer.ending(*state)?, 0)))
        .collect()
}

/// Checks that the transducer of each transform below `root` writes what the evaluator says, on one
/// run. Returns how many there are.
fn compare_transducers(
    terms: &Terms,
    root: Term,
    variables: &[Term],
    inputs: &[Vec<Vec<Char>>],
    context: &str,
) -> usize {
    let mut count = 0;
    for term in terms.subterms(&[root]) {
        let Some(transform) = terms.as_transform(term).filter(|transform| transform.is_one_way()) else {
            continue;
        };
        let transducer = transform.transducer(&Budget::unlimited()).unwrap();
        for words in inputs {
            let word = |term| match value_at(terms, term, variables, words) {
                Value::Word(word) => word.to_vec(),
                other => panic!("{other:?} is no word"),
            };
            let args: Vec<_> = terms.args(term).iter().copied().map(word).collect();
            assert_eq!(runs(&transducer, &args[0], &args[1..]), [word(term)], "{context} on {words:?}");
        }
        count += 1;
    }
    count
}
