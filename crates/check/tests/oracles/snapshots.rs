//! The intermediate code and the messages for the files in `snapshots/`. `UPDATE_SNAPSHOTS=1` rewrites them.

use std::path::Path;

use budget::Budget;
use engine::{Machine, Module, Request, SourceFile};
use tinamou_check::{FrontEnd, Options, Property, Question};

use crate::support::on_large_stack;

fn source(name: &str) -> SourceFile {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracles/snapshots").join(name);
    SourceFile::new(name, &std::fs::read_to_string(path).unwrap())
}

#[track_caller]
fn assert_snapshot(name: &str, shown: &str) {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/oracles/snapshots/{name}.txt"));
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&stored, shown).unwrap();
    }
    assert_eq!(shown, std::fs::read_to_string(stored).unwrap());
}

/// What `show` makes of the file, or the error.
fn shown(
    file: SourceFile,
    show: impl Fn(&mut Machine, &dyn Module, &FrontEnd) -> engine::Result<String>,
) -> String {
    let front_end = FrontEnd::of(&file);
    let machine = &mut Machine::new(front_end.unit, Budget::unlimited().into());
    let module = front_end.load(machine, file, &Options::default());
    module
        .and_then(|module| show(machine, &*module, front_end))
        .unwrap_or_else(|error| format!("error: {error}"))
}

/// The answer to `--never '<'` for the file's only function.
fn answer(machine: &mut Machine, module: &dyn Module, front_end: &FrontEnd) -> engine::Result<String> {
    let function = &module.function(machine, &Request::default())?;
    let property = Property::Never(front_end.syntax.test("<", front_end.unit)?);
    let report = Question { function, property, assumptions: &[], replays: false }
        .check(machine, Budget::unlimited())?;
    let mut lines = vec![format!("{}: {}", report.verdict.word(), report.sentence)];
    lines.extend(report.assumes.iter().map(|sentence| format!("assumes that {sentence}")));
    lines.extend(report.warnings.iter().map(|sentence| format!("warning: {sentence}")));
    Ok(lines.join("\n  "))
}

#[test]
fn the_intermediate_code() {
    on_large_stack(|| {
        for name in ["code.ts", "code.sed"] {
            assert_snapshot(name, &shown(source(name), |_, module, _| Ok(module.code().to_string())));
        }
    });
}

/// Each line of these files is a program of its own.
#[test]
fn the_messages() {
    on_large_stack(|| {
        for name in ["messages.ts", "messages.sed"] {
            let lines = source(name).text;
            let answers = lines
                .lines()
                .map(|line| format!("{line}\n  {}\n", shown(SourceFile::new(name, line), answer)));
            assert_snapshot(name, &answers.collect::<String>());
        }
    });
}
