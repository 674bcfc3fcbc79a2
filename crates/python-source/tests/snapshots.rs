//! The intermediate code and the messages for the files in `snapshots/`. `UPDATE_SNAPSHOTS=1` rewrites them.

use std::fmt::Write;
use std::path::Path;
use std::rc::Rc;

use budget::Budget;
use engine::{Machine, Mode, Module, Request, SourceFile};
use strings::Unit;
use terms::Term;

/// Compares what `show` makes of the module `NAME.py` with `NAME.txt`.
fn snapshot(name: &'static str, show: fn(&mut Machine, &dyn Module) -> String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots");
    let text = std::fs::read_to_string(folder.join(name).with_extension("py")).unwrap();
    let run = move || {
        let mut machine = Machine::new(Unit::CodePoint, Rc::new(Budget::unlimited()));
        machine.own_file = format!("{name}.py");
        let file = SourceFile::new(&machine.own_file, &text);
        let module = tinamou_python_source::load(&mut machine, file).unwrap();
        show(&mut machine, &*module)
    };
    let shown =
        std::thread::Builder::new().stack_size(engine::STACK_SIZE).spawn(run).unwrap().join().unwrap();
    let stored = folder.join(name).with_extension("txt");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&stored, &shown).unwrap();
    }
    assert_eq!(shown, std::fs::read_to_string(stored).unwrap());
}

#[test]
fn the_intermediate_code() {
    snapshot("code", |_, module| module.code().to_string());
}

#[test]
fn the_assumptions_and_the_refusals() {
    snapshot("messages", |machine, module| {
        let mut shown = String::new();
        for (name, _) in module.functions(machine) {
            let request = Request { name: Some(name.clone()), ..Request::default() };
            let lines = module.function(machine, &request).and_then(|function| {
                machine.assumed.clone_from(&function.assumes);
                let inputs = machine.inputs_of(&function);
                let applied = machine.apply(&function, &inputs, Term::TRUE, Mode::Above)?;
                let refusals =
                    applied.refused.iter().map(|refusal| format!("refuses {}", machine.cause(refusal.1)));
                Ok(machine
                    .assumed
                    .iter()
                    .map(|sentence| format!("assumes {sentence}"))
                    .chain(refusals)
                    .collect())
            });
            writeln!(shown, "{name}").unwrap();
            for line in lines.unwrap_or_else(|error| vec![format!("fails {error}")]) {
                writeln!(shown, "  {line}").unwrap();
            }
        }
        shown
    });
}
