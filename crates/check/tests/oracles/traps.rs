//! The modules of `traps.js`.

use std::path::Path;
use std::process::Command;

use engine::SourceFile;
use serde_json::Value as Json;

use crate::reading::{Agreement, Reading};
use crate::support::{on_large_stack, output_of, units};

#[test]
fn no_trap_is_misread() {
    on_large_stack(|| {
        let (folder, script) =
            (tempfile::tempdir().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracles/traps.js"));
        let traps = output_of(Command::new("node").arg(script).arg(folder.path()), &[]).unwrap();
        let mut misread = Vec::new();
        for trap in serde_json::from_str::<Vec<Json>>(&traps).unwrap() {
            let module = trap["module"].as_str().unwrap();
            assert_eq!(trap["output"], "<", "{module}");
            let file = SourceFile::read(Path::new(trap["file"].as_str().unwrap())).unwrap();
            let mut reading = Reading::new(file, Some("f"), false).expect(module);
            let is_excused = trap["assumes"].as_str().is_some_and(|part| reading.assumes(part));
            if !is_excused && reading.on_terms(&[units("<")], &Some(units("<"))) == Agreement::Differs {
                misread.push(module.to_owned());
            }
        }
        assert!(misread.is_empty(), "{misread:#?}");
    });
}
