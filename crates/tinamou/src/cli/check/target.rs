//! `FILE:FUNCTION`, and loading the functions that a question names.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use check::{FrontEnd, Options, Syntax};
use engine::{Cause, Error, Function, Machine, Module, Place, Request, Result, SourceFile};

/// How a function is singled out in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// `None` for the file's main function.
    Named(Option<String>),
    At(Below),
}

/// What the code below a declaration defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Below {
    pub place: Place,
    pub name: Option<String>,
    pub is_top_level: bool,
    /// Where the function starts, if the value is written as one.
    pub function: Option<Place>,
    /// Whether later code gives the name another value.
    pub is_defined_again: bool,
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
        let refuse = |message: &str| {
            let (place, message) = (below.place.clone(), message.to_owned());
            Error::Refused(Box::new(Cause { place, called_from: None, message, is_refusal: true }))
        };
        let namesake = |name: &str| refuse(&format!("another function is named `{name}` too"));
        let Some(place) = &below.function else {
            let name = self.choice.name().ok_or_else(|| refuse(NO_FUNCTION))?;
            let is_ambiguous = below.is_defined_again || module.is_ambiguous(machine, name);
            return if is_ambiguous { Err(namesake(name)) } else { named(machine, Some(name.clone())) };
        };
        // In Python a wrapper has the place of the function that it wraps.
        if let (Syntax::Python, Some(name), true) =
            (self.front_end.syntax, &below.name, below.is_defined_again)
        {
            return Err(namesake(name));
        }
        if module.is_made_twice(machine, place) {
            return Err(refuse(MADE_TWICE));
        }
        // A name counts only if it leads to this very code.
        let listed = module.functions(machine).into_iter().filter(|own| own.1 == *place).map(|own| own.0);
        let mut failure = None;
        for name in listed.chain(below.name.clone()) {
            match named(machine, Some(name.clone())) {
                Ok(function) if function.place == *place => return Ok(function),
                Err(Error::Invalid(message)) if message.contains("no function `") => {}
                Ok(_) => _ = failure.get_or_insert(namesake(&name)),
                Err(error) => _ = failure.get_or_insert(error),
            }
        }
        Err(failure.unwrap_or_else(|| refuse(NO_FUNCTION)))
    }
}

const NO_FUNCTION: &str = "the declaration stands above no function that can be reached by a name";
const MADE_TWICE: &str = "the declaration stands above code that makes several functions";
