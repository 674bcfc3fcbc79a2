//! `FILE:FUNCTION`, and loading the functions that a question names.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use check::{FrontEnd, Options};
use engine::{Function, Machine, Module, Request, Result, SourceFile};

pub struct Target {
    pub path: PathBuf,
    pub front_end: &'static FrontEnd,
    file: SourceFile,
    name: Option<String>,
}

/// The files that have been loaded.
pub type Modules = Vec<(PathBuf, Rc<dyn Module>)>;

impl Target {
    pub fn read(text: &str) -> Result<Self> {
        let (file, name) = match text.rsplit_once(':') {
            Some((file, name)) if !Path::new(text).exists() => {
                (file, Some(name).filter(|name| !name.is_empty()))
            }
            _ => (text, None),
        };
        let (path, file) = (PathBuf::from(file), SourceFile::read(Path::new(file))?);
        Ok(Self { path, front_end: FrontEnd::of(&file), file, name: name.map(str::to_owned) })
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
        self.module(machine, modules, options)?
            .function(machine, &Request { name: self.name.clone(), ..request.clone() })
    }
}
