//! Runs a file's function in `python3`.

use std::cell::Cell;
use std::path::PathBuf;
use std::process::Command;
use std::rc::Rc;

use automata::Char;
use engine::{Output, Replay, SourceFile};

use crate::details::{Parameter, Passing};
use crate::function::Results;

const SCRIPT: &str = include_str!("replay.py");

pub fn of(
    file: &SourceFile,
    (root, module): &(PathBuf, String),
    name: &str,
    parameters: &[Parameter],
    fixed: &[(String, String)],
    (is_compared, results): (bool, Rc<Cell<Results>>),
) -> Replay {
    let mut words = vec![file.name.clone(), root.display().to_string(), module.clone(), name.into()];
    let mut by_name = false;
    // `NAME=VALUE`, with no name for a positional argument and no value for an input.
    for parameter in parameters.iter().filter(|it| !it.is_variadic()) {
        let value = fixed.iter().find(|it| it.0 == parameter.name).map(|it| it.1.as_str());
        by_name |= parameter.passing == Passing::ByName || (value.is_none() && parameter.has_default);
        if value.is_some() || !parameter.has_default {
            words.push(format!(
                "{}={}",
                if by_name { &parameter.name } else { "" },
                value.unwrap_or_default()
            ));
        }
    }
    let run = move |calls: &[Vec<Vec<Char>>]| {
        let mut command = Command::new("python3");
        let none_means = if is_compared {
            "text"
        } else if results.get().accepts_none() {
            "accepted"
        } else {
            "nothing"
        };
        command.args(["-B", "-c", SCRIPT, none_means]).args(&words);
        let output = engine::output_of(command, format!("{calls:?}").into())?;
        let letters =
            |line: &str| -> Output { line.split_whitespace().map(|code| code.parse().ok()).collect() };
        Ok(String::from_utf8_lossy(&output).lines().map(letters).collect())
    };
    Replay { program: "python3", run: Rc::new(run) }
}
