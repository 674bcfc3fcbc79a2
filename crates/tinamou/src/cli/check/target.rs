//! `FILE:FUNCTION`, and loading the functions that a question names.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use check::{FrontEnd, Options};
use engine::{Function, Machine, Module, Place, Request, Result, SourceFile};

use super::below::Below;

/// How a function is singled out in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// `None` for the file's main function.
    Named(Option<String>),
    At(Below),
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
    let mut cuts = text.rmatch_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
    match cuts.find(|cut| Path::new(cut.0).is_file()).or(text.rsplit_once(':')) {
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
        let Choice::At(below) = &self.choice else { return named(machine, self.choice.name().cloned()) };
        let refuse = |message: &str| self.file.refuse(self.file.lines(1..below.line).len(), message);
        let namesake = |name: &str| refuse(&format!("another function of this file is named `{name}` too"));
        let is_defined = |place: &Place| place.line == below.line && below.defines(place.column);
        let all = module.functions(machine);
        if let Some((name, place)) =
            all.iter().filter(|own| is_defined(&own.1)).min_by_key(|own| own.1.column)
        {
            // Another function may answer to the name, and a proof about it would mislead.
            let function = named(machine, Some(name.clone()))?;
            let is_meant = function.place == *place
                || below.is_decorated()
                || (below.is_top_level && below.name.as_ref() == Some(name));
            let is_another = !is_meant && all.iter().any(|own| own.1 == function.place);
            if is_another || all.iter().any(|own| own.0 == *name && own.1 != *place) {
                return Err(namesake(name));
            }
            return if module.is_made_twice(machine, place) { Err(refuse(MADE_TWICE)) } else { Ok(function) };
        }
        match (&below.name, &below.class) {
            (Some(name), _) if below.is_top_level && module.is_ambiguous(machine, name) => {
                Err(namesake(name))
            }
            (Some(name), _) if below.is_top_level => named(machine, Some(name.clone())),
            // A field of a class exists only once there is an instance.
            (Some(name), Some(class)) => Some(named(machine, Some(format!("{class}.{name}")))?)
                .filter(|function| is_defined(&function.place))
                .ok_or_else(|| refuse(NO_FUNCTION)),
            _ => Err(refuse(NO_FUNCTION)),
        }
    }
}

const NO_FUNCTION: &str = "the declaration stands above no function that can be reached by a name";
const MADE_TWICE: &str = "the declaration stands above code that makes several functions";
