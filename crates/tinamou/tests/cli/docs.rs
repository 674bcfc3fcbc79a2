//! Runs the `console` blocks of the README and of `docs/`.
//!
//! In a block, a line that starts with `$ ` is a command, `> ` continues it, and the other lines are
//! its output and errors, where `...` stands for any text. A block is one shell session, in a
//! directory of its own with a copy of `examples/`, and the packages that `scripts/test` installs.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{PROGRAM, directory, run};

/// Both ways to start the command lead to the one under test. `show` keeps `$?` for the next command.
const PRELUDE: &str = r#"exec 2>&1
cargo() { [ "$1" = run ] || return 127; while [ "$1" != -- ]; do shift || return 127; done; shift; tinamou "$@"; }
show() { last=$?; printf '\036'; return $last; }
"#;

fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == text };
    text.strip_prefix(start)
        .is_some_and(|text| (0..=text.len()).filter_map(|at| text.get(at..)).any(|end| matches(rest, end)))
}

/// Each command with its output.
fn steps(block: &str) -> Vec<(String, String)> {
    let mut steps: Vec<(String, String)> = Vec::new();
    for line in block.split_inclusive('\n') {
        match (line.strip_prefix("$ "), line.strip_prefix("> "), steps.last_mut()) {
            (Some(command), ..) => steps.push((command.into(), String::new())),
            (_, Some(more), Some((command, output))) if output.is_empty() => command.push_str(more),
            (_, _, Some((_, output))) => output.push_str(line),
            _ => panic!("a console block starts with {line:?}"),
        }
    }
    steps
}

fn faults(root: &Path, block: &str) -> Vec<String> {
    let (steps, place) = (steps(block), directory(&[]));
    Command::new("cp").arg("-R").arg(root.join("examples")).arg(place.path()).status().unwrap();
    std::os::unix::fs::symlink(root.join("tests/npm/node_modules"), place.path().join("node_modules"))
        .unwrap();
    let script: String = steps.iter().map(|(command, _)| format!("{command}show\n")).collect();
    let path =
        format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let shell = run(Command::new("sh")
        .arg("-c")
        .arg(format!("{PRELUDE}{script}"))
        .env("PATH", path)
        .current_dir(&place));
    let outputs = shell.stdout.split('\u{1e}').chain(std::iter::repeat("(not run)"));
    let differing = steps.iter().zip(outputs).filter(|((_, expected), output)| !matches(expected, output));
    differing
        .map(|((command, expected), output)| format!("$ {command}{output}instead of\n{expected}"))
        .collect()
}

#[test]
fn examples_give_the_output_that_the_docs_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pages: Vec<PathBuf> =
        fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.push(root.join("README.md"));
    let (mut blocks, mut report) = (0, String::new());
    for page in pages
        .iter()
        .filter(|page| page.is_file() && page.extension().is_some_and(|extension| extension == "md"))
    {
        for rest in fs::read_to_string(page).unwrap().split("```console\n").skip(1) {
            blocks += 1;
            let faults = faults(&root, rest.split("```").next().unwrap());
            report.extend(faults.iter().map(|fault| format!("\n{}:\n{fault}", page.display())));
        }
    }
    assert!(blocks > 0 && report.is_empty(), "{report}");
}
