//! Writes a transducer as recursive predicates, one for each state, on the rest of the input and of the output.

use std::io::Write;

use automata::{Char, Output, State, Transducer};
use budget::{Budget, Result};
use terms::Alphabet;

use super::values::{letters, word};

/// The predicate of state `n` is `name.n`. It also takes the `inserts` words.
pub fn transducer(
    machine: &Transducer,
    name: &str,
    inserts: usize,
    alphabet: Alphabet,
    out: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    let states = (0 as State..).take(machine.state_count());
    let parameters: String = (0..inserts).map(|index| format!(" (z{index} String)")).collect();
    let words: String = (0..inserts).map(|index| format!(" z{index}")).collect();
    _ = write!(out, "(define-funs-rec (");
    states
        .clone()
        .for_each(|state| _ = write!(out, "\n  ({name}.{state} ((x String) (y String){parameters}) Bool)"));
    _ = write!(out, ") (");
    for state in states {
        let moves: Vec<_> =
            machine.moves(state).iter().filter(|step| step.input.meets(alphabet.letters())).collect();
        let (open, close) = match moves.len() + usize::from(machine.ending(state).is_some()) {
            0 => ("\n  false", ""),
            1 => ("", ""),
            _ => ("\n  (or", ")"),
        };
        _ = write!(out, "{open}");
        if let Some(output) = machine.ending(state) {
            _ = write!(out, "\n    (and (= x \"\") (= y {}))", text(output, None, budget)?);
        }
        for step in moves {
            _ = write!(out, "\n    (and (str.in_re (str.at x 0) ");
            letters(step.input, alphabet, out, budget)?;
            let (output, to) = (text(machine.output(step), Some("r"), budget)?, step.to);
            _ = write!(
                out,
                ") (exists ((r String)) (and (= y {output}) ({name}.{to} (str.substr x 1 (str.len x)) r{words}))))"
            );
        }
        _ = write!(out, "{close}");
    }
    _ = writeln!(out, "))");
    Ok(())
}

fn text(output: &[Output], rest: Option<&str>, budget: &Budget) -> Result<String> {
    let letter = |piece: &Output| if let Output::Char(letter) = *piece { Some(letter) } else { None };
    let mut parts = Vec::new();
    for run in output.chunk_by(|left, right| letter(left).and(letter(right)).is_some()) {
        parts.push(match run[0] {
            Output::Input(0) => "(str.at x 0)".into(),
            Output::Input(offset) => {
                let offset =
                    if offset < 0 { format!("(- {})", offset.unsigned_abs()) } else { offset.to_string() };
                format!("(str.from_code (+ (str.to_code (str.at x 0)) {offset}))")
            }
            Output::Insert(index) => format!("z{index}"),
            Output::Char(_) => {
                let mut literal = Vec::new();
                word(&run.iter().filter_map(letter).collect::<Vec<Char>>(), &mut literal, budget)?;
                String::from_utf8_lossy(&literal).into()
            }
        });
    }
    parts.extend(rest.map(String::from));
    Ok(match &parts[..] {
        [] => "\"\"".into(),
        [only] => only.clone(),
        _ => format!("(str.++ {})", parts.join(" ")),
    })
}
