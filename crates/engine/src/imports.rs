//! Which imported files are read.
//!
//! In a large program one file imports hundreds of others, and a function needs few of them. So the caller
//! can start with none, and add each one that a refusal names.

use std::collections::BTreeSet;

use crate::{Error, Machine, Run, Unknown, Value};

/// What stands before and after the name in the refusal.
const SKIPPED: (&str, &str) = ("the module `", "` was left out to save time");

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Imports {
    #[default]
    All,
    Only(BTreeSet<String>),
}

impl Imports {
    pub const NONE: Self = Self::Only(BTreeSet::new());

    /// Adds the module that `error` blames. Gives whether there is one, and it is new.
    pub fn learn(&mut self, error: &Error) -> bool {
        match (self, error.skipped_import()) {
            (Self::Only(names), Some(name)) => names.insert(name.into()),
            _ => false,
        }
    }
}

impl Error {
    pub fn skipped_import(&self) -> Option<&str> {
        let Self::Refused(cause) = self else { return None };
        cause.message.strip_prefix(SKIPPED.0)?.strip_suffix(SKIPPED.1)
    }
}

impl Machine {
    /// The refusal for a use of the module, unless it is to be read.
    pub fn refusal_of_import(&self, name: &str) -> Option<String> {
        let is_skipped = matches!(&self.imports, Imports::Only(names) if !names.contains(name));
        is_skipped.then(|| [SKIPPED.0, name, SKIPPED.1].concat())
    }

    pub fn is_skipped_import(&self, unknown: Unknown) -> bool {
        self.cause(unknown.cause).message.ends_with(SKIPPED.1)
    }

    /// An unknown value for the module, unless it is to be read. `name` tells it from all other modules.
    pub fn skip_import(&mut self, name: &str) -> Run<Option<Value>> {
        let Some(refusal) = self.refusal_of_import(name) else { return Ok(None) };
        self.has_skipped_imports = true;
        self.assume("the imports that were left out, to save time, leave everything else alone".into());
        let cause = self.cause_here(&refusal, true);
        self.run_unknown_for(cause, &[]).map(Some)
    }
}
