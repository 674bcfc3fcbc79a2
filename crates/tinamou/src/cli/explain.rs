//! `tinamou explain`: the program, its fragment, and how the witness flows.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;
use explain::Explanation;

use super::{FAILURE, LimitArgs, SUCCESS, after_failed_write, complain, input};

#[derive(Args, Debug)]
pub struct ExplainArgs {
    /// An SMT-LIB file, or `-` for standard input. Its first query is explained
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print the dependency graph for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Also write a self-contained web page to this file
    #[arg(long, value_name = "PAGE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
}

impl ExplainArgs {
    pub fn run(self) -> u8 {
        let explanation = match self.explain() {
            Ok(explanation) => explanation,
            Err(message) => {
                complain(message);
                return FAILURE;
            }
        };
        let text = match self {
            Self { json: true, .. } => explanation.json(),
            Self { dot: true, .. } => explanation.dot(),
            _ => explanation.text(wants_colour()),
        };
        let saved = self.html.iter().try_for_each(|page| {
            std::fs::write(page, explanation.html())
                .map_err(|error| complain(format_args!("cannot write {}: {error}", page.display())))
        });
        let mut output = io::stdout().lock();
        let printed = output.write_all(text.as_bytes()).and_then(|()| output.flush());
        let status = printed.map_or_else(|error| after_failed_write(&error), |()| SUCCESS);
        if saved.is_ok() { status } else { FAILURE }
    }

    fn explain(&self) -> Result<Explanation, String> {
        let (title, limits) = (self.file.display().to_string(), self.limits.limits());
        let page = self.html.as_ref().and_then(|page| page.canonicalize().ok());
        if page.is_some() && page == self.file.canonicalize().ok() {
            return Err(format!("{title}: the page would overwrite the query"));
        }
        let loaded = input::open(&self.file).and_then(|input| smtlib::load(input, &limits));
        let mut context = loaded.map_err(|failure| format!("{title}: {failure}"))?;
        Ok(Explanation::of_script(&title, &mut context, &limits))
    }
}

pub fn wants_colour() -> bool {
    io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
