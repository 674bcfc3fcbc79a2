//! The front ends, and which one reads a file.

use std::rc::Rc;

use engine::{Machine, Module, Outline, Result, SourceFile};
use strings::Unit;

use crate::Syntax;

/// What the command line says about how files are read.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// sed's `-E`.
    pub is_extended: bool,
}

pub struct FrontEnd {
    pub unit: Unit,
    /// That of the properties' patterns.
    pub syntax: Syntax,
    /// `None` for a language whose files are one function each.
    pub outline: Option<fn(&SourceFile) -> Result<Outline>>,
    reads: fn(&SourceFile) -> bool,
    load: fn(&mut Machine, SourceFile, &Options) -> Result<Rc<dyn Module>>,
}

/// The last one reads any file.
const FRONT_ENDS: &[FrontEnd] = &[
    FrontEnd {
        unit: Unit::CodePoint,
        syntax: Syntax::JavaScript,
        outline: None,
        reads: sed::reads,
        load: |_, file, options| sed::load(file, options.is_extended),
    },
    FrontEnd {
        unit: Unit::CodePoint,
        syntax: Syntax::Python,
        outline: Some(python_source::outline),
        reads: python_source::reads,
        load: |machine, file, _| python_source::load(machine, file),
    },
    FrontEnd {
        unit: Unit::Utf16,
        syntax: Syntax::JavaScript,
        outline: Some(javascript::outline),
        reads: |_| true,
        load: |machine, file, _| javascript::load(machine, file),
    },
];

impl FrontEnd {
    pub fn of(file: &SourceFile) -> &'static Self {
        FRONT_ENDS
            .iter()
            .find(|front_end| (front_end.reads)(file))
            .unwrap_or(&FRONT_ENDS[FRONT_ENDS.len() - 1])
    }

    pub fn load(&self, machine: &mut Machine, file: SourceFile, options: &Options) -> Result<Rc<dyn Module>> {
        machine.own_file.clone_from(&file.name);
        (self.load)(machine, file, options)
    }
}
