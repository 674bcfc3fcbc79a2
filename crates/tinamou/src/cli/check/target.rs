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
    At(Below),
}

/// The code below a declaration: the function that starts there, or else the top-level variable that it defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Below {
    pub lines: RangeInclusive<u32>,
    /// The name that it defines.
    pub name: Option<String>,
    pub is_top_level: bool,
}

impl Choice {
    pub fn name(&self) -> Option<&String> {
        match self {
            Self::Named(name) => name.as_ref(),
            Self::At(below) => below.name.as_ref().filter(|_| below.is_top_level),
        }
    }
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
        let Choice::At(Below { lines, name: written, is_top_level }) = &self.choice else {
            return named(machine, self.choice.name().cloned());
        };
        let all = module.functions(machine);
        let refuse = |message: &str| self.file.refuse(self.file.lines(1..*lines.start()).len(), message);
        let namesake = |name: &str| refuse(&format!("another function of this file is named `{name}` too"));
        let here = all.iter().filter(|own| lines.contains(&own.1.line));
        if let Some((name, _)) = here.min_by_key(|own| (own.1.line, own.1.column)) {
            // Another function may answer to the name, and a proof about it would mislead.
            let function = named(machine, Some(name.clone()))?;
            let is_another = all.iter().any(|own| own.1 == function.place && own.0 != *name)
                && !lines.contains(&function.place.line)
                && written.as_ref() != Some(name);
            if is_another || all.iter().any(|own| own.0 == *name && !lines.contains(&own.1.line)) {
                return Err(namesake(name));
            }
            // A function on these lines may be a mere argument of the one that is defined there.
            let is_defined = written.as_ref().is_none_or(|written| {
                name.rsplit('.').next() == written.rsplit('.').next()
                    || name.starts_with(&format!("{written}."))
                    || named(machine, Some(written.clone())).is_ok_and(|own| own.object == function.object)
            });
            if is_defined {
                return Ok(function);
            }
        }
        let name = written.as_ref().filter(|_| *is_top_level).ok_or_else(|| refuse(NO_FUNCTION))?;
        if module.is_ambiguous(machine, name) {
            return Err(namesake(name));
        }
        named(machine, Some(name.clone()))
    }
}

pub const NO_FUNCTION: &str =
    "the declaration stands above no function that can be reached once the file has loaded";
