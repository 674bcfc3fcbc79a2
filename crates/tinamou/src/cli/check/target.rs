//! `FILE:FUNCTION`, and loading the functions that a question names.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use check::{FrontEnd, Options};
use engine::{Function, Machine, Module, Request, Result, SourceFile};

/// How a function is singled out in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// `None` for the file's main function.
    Named(Option<String>),
    /// The one that starts on these lines, or else the top-level variable that they define.
    At(RangeInclusive<u32>, Option<String>),
}

pub struct Target {
    pub path: PathBuf,
    pub front_end: &'static FrontEnd,
    file: SourceFile,
    choice: Choice,
}

/// The files that have been loaded.
pub type Modules = Vec<(PathBuf, Rc<dyn Module>)>;

/// The file and the function.
pub fn split(text: &str) -> (PathBuf, Option<String>) {
    match text.rsplit_once(':') {
        Some((file, name)) if !Path::new(text).exists() => {
            (file.into(), Some(name.to_owned()).filter(|name| !name.is_empty()))
        }
        _ => (text.into(), None),
    }
}

impl Target {
    pub fn read(text: &str) -> Result<Self> {
        let (path, name) = split(text);
        Self::new(path, Choice::Named(name))
    }

    pub fn new(path: PathBuf, choice: Choice) -> Result<Self> {
        let file = SourceFile::read(&path)?;
        Ok(Self { path, front_end: FrontEnd::of(&file), file, choice })
    }

    pub fn module(
        &self,
        machine: &mut Machine,
        modules: &mut Modules,
        options: &Options,
    ) -> Result<Rc<dyn Module>> {
        if let Some((_, module)) = modules.iter().find(|known| known.0 == self.path) {
            return Ok(module.clone());
        }
        let module = self.front_end.load(machine, self.file.clone(), options)?;
        modules.push((self.path.clone(), module.clone()));
        Ok(module)
    }

    pub fn function(
        &self,
        machine: &mut Machine,
        modules: &mut Modules,
        options: &Options,
        request: &Request,
    ) -> Result<Function> {
        let module = self.module(machine, modules, options)?;
        let named =
            |machine: &mut Machine, name| module.function(machine, &Request { name, ..request.clone() });
        let (lines, variable) = match &self.choice {
            Choice::Named(name) => return named(machine, name.clone()),
            Choice::At(lines, variable) => (lines, variable),
        };
        let all = module.functions(machine);
        let here = all.iter().filter(|own| lines.contains(&own.1.line));
        let refuse = |message: &str| {
            let before = self.file.text.split_inclusive('\n').take(*lines.start() as usize - 1);
            self.file.refuse(before.map(str::len).sum(), message)
        };
        match (here.min_by_key(|own| (own.1.line, own.1.column)), variable) {
            (Some((name, _)), _) => {
                // Another function may answer to the name, and a proof about it would mislead.
                let namesake = all.iter().any(|own| own.0 == *name && !lines.contains(&own.1.line));
                let function = named(machine, Some(name.clone()))?;
                let is_another = all.iter().any(|own| own.1 == function.place && own.0 != *name)
                    && !lines.contains(&function.place.line)
                    && variable.as_ref() != Some(name);
                if namesake || is_another {
                    return Err(refuse(&format!("another function of this file is named `{name}` too")));
                }
                Ok(function)
            }
            (None, Some(name)) => named(machine, Some(name.clone())),
            (None, None) => Err(refuse(NO_FUNCTION)),
        }
    }
}

pub const NO_FUNCTION: &str =
    "the declaration stands above no function that can be reached once the file has loaded";
