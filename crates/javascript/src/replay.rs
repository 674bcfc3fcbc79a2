//! Runs the checked function in node.

use std::path::Path;
use std::process::Command;
use std::rc::Rc;

use automata::Char;
use engine::ir::Span;
use engine::{Replay, SourceFile};
use serde_json::json;

use crate::inputs::Inputs;

const DRIVER: &str = include_str!("replay.cjs");

/// Among the names of members: a new instance of the class.
pub const INSTANCE: &str = ".new";

pub enum Root {
    Exports,
    Global,
    /// A variable of the function with this span, or of the file.
    Variable(String, Span),
}

/// How other code can reach the function: a root, and the names of members from there.
pub struct Access {
    pub root: Root,
    pub names: Vec<String>,
    pub is_module: bool,
}

/// The text of the file, in which a variable is handed out where its function starts.
fn with_hook(file: &SourceFile, name: &str, span: Span) -> String {
    let (mut text, hook) = (file.text.clone(), format!(";globalThis.tinamouTarget ??= () => {name};"));
    match crate::lower::start_of_body(file, span) {
        Some(at) => text.insert_str(at, &hook),
        None => text += &format!("\n{hook}"),
    }
    text
}

pub fn in_node(path: &Path, file: Rc<SourceFile>, access: Access, inputs: &Inputs, is_test: bool) -> Replay {
    let (path, arguments) = (path.to_owned(), inputs.for_replay());
    let run = move |calls: &[Vec<Vec<Char>>]| {
        let (root, text) = match &access.root {
            Root::Exports => ("exports", file.text.clone()),
            Root::Global => ("global", file.text.clone()),
            Root::Variable(name, span) => ("variable", with_hook(&file, name, *span)),
        };
        let request = json!({
            "file": path, "text": text, "isModule": access.is_module, "root": root, "names": access.names,
            "arguments": arguments, "isTest": is_test, "calls": calls,
        });
        let mut command = Command::new("node");
        command.args(["--no-warnings", "--eval", DRIVER]);
        let output =
            String::from_utf8_lossy(&engine::output_of(command, request.to_string().into())?).into_owned();
        let reply = output.lines().rev().find_map(|line| line.strip_prefix("tinamou:"));
        reply
            .and_then(|reply| serde_json::from_str(reply).ok())
            .ok_or_else(|| "node ended before the call returned".into())
    };
    Replay { program: "node", run: Rc::new(run) }
}
