//! The random programs of `programs.js`. `TINAMOU_PROGRAMS` says how many.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::process::Command;

use automata::Char;
use engine::SourceFile;
use serde_json::Value as Json;

use crate::reading::{Agreement, Reading, Real};
use crate::support::{on_large_stack, output_of, setting};

#[derive(Debug, Default)]
struct Tally {
    /// The programs whose terms allow the result of every call, with no refusal.
    read: u64,
    /// Those of them with no approximation.
    exact: u64,
    differences: u64,
}

impl Tally {
    fn add(&mut self, program: &Json, folder: &Path) {
        let [source, library] = ["source", "library"].map(|key| program[key].as_str().unwrap());
        let [first, later]: [Vec<(Vec<Char>, Real)>; 2] =
            ["first", "later"].map(|key| serde_json::from_value(program[key].clone()).unwrap());
        std::fs::write(folder.join("library.js"), library).unwrap();
        std::fs::write(folder.join("main.js"), source).unwrap();
        let file = SourceFile::read(&folder.join("main.js")).unwrap();
        let Ok(mut reading) = Reading::new(file, Some("f"), false) else { return };
        let mut agreements = Vec::new();
        for (index, (input, real)) in first.iter().chain(&later).enumerate() {
            let words = std::slice::from_ref(input);
            let on_terms = reading.on_terms(words, real);
            let on_constants = (index < first.len()).then(|| reading.on_constants(words, real));
            if on_terms == Agreement::Differs || on_constants == Some(Agreement::Differs) {
                let (input, real) = (explain::visible(input), real.as_deref().map(explain::visible));
                println!(
                    "{source}call {index} on \"{input}\" gives {real:?}: terms {on_terms:?}, constants {on_constants:?}\n"
                );
                self.differences += 1;
                return;
            }
            agreements.push(on_terms);
        }
        self.read += u64::from(!first.is_empty() && !agreements.contains(&Agreement::Open));
        self.exact += u64::from(!first.is_empty() && agreements.iter().all(|&own| own == Agreement::Exact));
    }
}

#[test]
fn random_programs_agree_with_node() {
    on_large_stack(|| {
        let (seed, count) = (setting("TINAMOU_SEED", 1), setting("TINAMOU_PROGRAMS", 300));
        let generator = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracles/programs.js");
        let programs =
            output_of(Command::new("node").args([generator, &seed.to_string(), &count.to_string()]), &[]);
        let (folder, mut tally) = (tempfile::tempdir().unwrap(), Tally::default());
        for line in programs.unwrap().lines() {
            let program: Json = serde_json::from_str(line).unwrap();
            if std::panic::catch_unwind(AssertUnwindSafe(|| tally.add(&program, folder.path()))).is_err() {
                println!("{}panics\n", program["source"].as_str().unwrap());
                tally.differences += 1;
            }
        }
        println!("of {count} programs: {tally:?}");
        assert!(tally.differences == 0 && tally.exact >= count / 2);
    });
}
