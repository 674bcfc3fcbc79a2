//! Random choices, the oracles, and the values of terms.

use std::io::Write;
use std::process::{Command, Stdio};

use automata::{Char, Output, Regexes, Transducer};
use budget::Budget;
use fastrand::Rng;
use serde_json::Value as Json;
use terms::{Evaluator, Model, Term, Terms, Value};

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |number| number.parse().unwrap())
}

pub fn seeded() -> Rng {
    Rng::with_seed(setting("TINAMOU_SEED", 1))
}

pub fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(engine::STACK_SIZE).spawn(test).unwrap();
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

pub fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

pub fn text(random: &mut Rng, pieces: &[&str], longest: usize) -> String {
    (0..random.usize(..=longest)).map(|_| pick(random, pieces)).collect()
}

/// The standard output, if the program succeeds.
pub fn output_of(command: &mut Command, input: &[u8]) -> Option<String> {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the program is installed");
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

/// Applies the JavaScript `function` to each case. It can turn code units into `text` and back into `units`.
pub fn node(function: &str, cases: &[Json]) -> Vec<Json> {
    let program = format!(
        "const text = (units) => String.fromCharCode(...units);
         const units = (text) => text.split('').map((unit) => unit.charCodeAt(0));
         console.log(JSON.stringify(JSON.parse(require('fs').readFileSync(0, 'utf8')).map({function})));"
    );
    let output =
        output_of(Command::new("node").args(["--eval", &program]), &serde_json::to_vec(cases).unwrap());
    serde_json::from_str(&output.unwrap()).unwrap()
}

pub fn units(text: &str) -> Vec<Char> {
    text.encode_utf16().map(Char::from).collect()
}

pub fn value_at(terms: &Terms, term: Term, variables: &[Term], words: &[Vec<Char>]) -> Value {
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
pub fn compare_transducers(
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
