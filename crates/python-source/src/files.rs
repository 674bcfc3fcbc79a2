//! Names that lead to files. Their top levels are followed, never run; the standard library is its models.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use engine::ir::Code;
use engine::{
    Arguments, Error, Function, Id, Key, Kind, Machine, Members, Mode, Module, Place, Request, Result, Run,
    SourceFile, Value,
};
use rustc_hash::FxHashMap;

use crate::classes;
use crate::details::{Details, Parameter, Passing};
use crate::function::Target;
use crate::lower::Lowering;
use crate::names::Names;
use crate::realm::Realm;
use crate::syntax::Source;
use crate::{attributes, models, replay, types};

/// Set once a module's top level has ended without an exception.
const IMPORTED: Key = Key::Hidden("imported");
/// How many wrappers are seen through in search of a signature.
const MAX_WRAPPERS: usize = 64;

struct Files {
    roots: Vec<PathBuf>,
    modules: RefCell<FxHashMap<String, Id>>,
    sources: RefCell<FxHashMap<Id, Rc<Source>>>,
    /// The modules whose top levels are running.
    running: RefCell<Vec<Id>>,
    /// An import is running that a call has asked for.
    is_late: Cell<bool>,
}

struct Script {
    source: Rc<Source>,
    code: Rc<Code>,
    realm: Rc<Realm>,
    module: Id,
    /// The folder from which it is imported, and its name there.
    import: (PathBuf, String),
    assumed: Vec<String>,
    loaded: engine::Loaded,
}

/// Whether the file is named `*.py`, or has Python on its `#!` line.
pub fn reads(file: &SourceFile) -> bool {
    let first_line = file.text.lines().next().filter(|line| line.starts_with("#!")).unwrap_or_default();
    file.name.to_lowercase().ends_with(".py")
        || first_line.split(['/', ' ']).any(|word| word.starts_with("python"))
}

fn parse(file: SourceFile) -> Result<Rc<Source>> {
    let declared = file
        .text
        .lines()
        .take(2)
        .filter(|line| line.trim_start().starts_with('#'))
        .find_map(|line| line.split_once("coding"));
    let is_other = declared.is_some_and(|it| {
        it.1.starts_with([':', '=']) && !it.1.to_lowercase().replace(['-', '_'], "").contains("utf8")
    });
    if is_other && !file.text.is_ascii() {
        return Err(file.refuse(0, "an encoding other than UTF-8 is not supported"));
    }
    Source::parse(file)
}

/// The folder that holds the file's outermost package, and the file's name as a module.
fn located(path: &Path) -> (PathBuf, String) {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut parts = Vec::from_iter((stem != "__init__").then(|| stem.to_string()));
    let mut folder = path.parent().unwrap_or(&path);
    while let Some((parent, name)) =
        folder.parent().zip(folder.file_name()).filter(|_| folder.join("__init__.py").is_file())
    {
        parts.insert(0, name.to_string_lossy().into());
        folder = parent;
    }
    (folder.into(), parts.join("."))
}

/// `PYTHONPATH`, and the packages of the active virtual environment.
fn search_path() -> Vec<PathBuf> {
    let mut roots: Vec<PathBuf> =
        std::env::var_os("PYTHONPATH").iter().flat_map(std::env::split_paths).collect();
    if let Some(environment) = std::env::var_os("VIRTUAL_ENV").map(PathBuf::from) {
        let versions =
            environment.join("lib").read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        roots.extend(versions.chain([environment.join("Lib")]).map(|folder| folder.join("site-packages")));
    }
    roots
}

fn imports_from_package(source: &Source, module: &str) -> bool {
    let top = module.split('.').next().unwrap_or(module);
    ["from .".into(), format!("from {top}"), format!("import {top}")]
        .iter()
        .any(|start| source.file.text.contains(start))
}

pub fn load(machine: &mut Machine, file: SourceFile) -> Result<Rc<dyn Module>> {
    let (source, import) = (parse(file)?, located(Path::new(&machine.own_file)));
    let roots = [vec![import.0.clone()], search_path()].concat();
    let files = Rc::new(Files {
        roots,
        modules: RefCell::default(),
        sources: RefCell::default(),
        running: RefCell::default(),
        is_late: Cell::default(),
    });
    let (realm, code) = (Realm::new(files.clone()), Lowering::new(&source).module());
    let module = files.module(machine, &import.1);
    files.sources.borrow_mut().insert(module, source.clone());
    let outer = std::mem::take(&mut machine.assumed);
    // Python runs the package first, which matters only to a module that imports from it.
    let package =
        import.1.rsplit_once('.').map(|parts| parts.0).filter(|_| imports_from_package(&source, &import.1));
    machine.load_with(realm.clone(), describe, |machine| {
        package.map(|package| files.import(machine, package)).transpose()?;
        files
            .started(machine, &import.1)?
            .map_or_else(|| files.run(machine, module, &import.1, code.clone()), Ok)
    })?;
    let assumed = std::mem::replace(&mut machine.assumed, outer);
    Ok(Rc::new(Script { source, code, realm, module, import, assumed, loaded: machine.loaded() }))
}

fn describe(machine: &mut Machine, error: Value) -> String {
    let name = machine.explore(|machine| {
        classes::type_of(machine, &error).and_then(|class| machine.read_fixed(class, types::NAME))
    });
    name.ok().and_then(|name| machine.text.as_text(name.as_str()?)).unwrap_or_else(|| "an exception".into())
}

impl Files {
    fn module(&self, machine: &mut Machine, name: &str) -> Id {
        // A late import is made in a heap of its own, so that the call has no state.
        let make = || {
            if self.is_late.get() {
                machine.new_object(types::MODULE, Kind::Plain)
            } else {
                machine.eternal_object(types::MODULE, Kind::Plain, false)
            }
        };
        *self.modules.borrow_mut().entry(name.into()).or_insert_with(make)
    }

    fn started(&self, machine: &mut Machine, name: &str) -> Run<Option<Value>> {
        let Some(module) = self.modules.borrow().get(name).copied() else { return Ok(None) };
        let is_running = self.running.borrow().contains(&module);
        Ok((is_running || !machine.read_fixed(module, IMPORTED)?.is_absent())
            .then_some(Value::Object(module)))
    }

    fn start(machine: &mut Machine, module: Id, name: &str, file: &Path) -> Run<()> {
        let is_package = file.ends_with("__init__.py") || file.is_dir();
        let package = if is_package { name } else { name.rsplit_once('.').unwrap_or_default().0 };
        for (key, value) in
            [("__name__", name), ("__package__", package), ("__file__", &file.to_string_lossy())]
        {
            let (key, value) = (machine.name(key), machine.str(value));
            machine.write(module, key, value)?;
        }
        Ok(())
    }

    /// A module becomes a variable of its package. A late import cannot write that.
    fn finish(&self, machine: &mut Machine, module: Id, name: &str) -> Run<()> {
        let (package, own) = name.rsplit_once('.').unwrap_or_default();
        let package = self.modules.borrow().get(package).copied().filter(|_| !self.is_late.get());
        if let Some(package) = package.filter(|_| !own.is_empty()) {
            let key = machine.name(own);
            machine.write(package, key, Value::Object(module))?;
        }
        machine.write(module, IMPORTED, Value::TRUE)
    }

    fn run(&self, machine: &mut Machine, module: Id, name: &str, code: Rc<Code>) -> Run<Value> {
        Self::start(machine, module, name, Path::new(&code.file.name))?;
        let (is_own, top) = (code.file.name == machine.own_file, machine.closure(code, module));
        let run = |machine: &mut Machine| {
            machine.run_top_level(top, Arguments::new(Value::Object(top), Value::Undefined, []))
        };
        self.running.borrow_mut().push(module);
        let result =
            if is_own { run(machine) } else { machine.or_unknown(&format!("the module `{name}`"), run) };
        self.running.borrow_mut().pop();
        let result = result?;
        self.finish(machine, module, name)?;
        if let Value::Unknown(_) = result {
            machine.give_away(&[Value::Object(module)], "a module that is not followed")?;
            return Ok(result);
        }
        Ok(Value::Object(module))
    }

    /// A folder without `__init__.py` counts last, as in Python.
    fn find(&self, name: &str) -> Option<PathBuf> {
        let places =
            || self.roots.iter().map(|root| name.split('.').fold(root.clone(), |path, part| path.join(part)));
        let mut files = places().flat_map(|path| [path.join("__init__.py"), path.with_extension("py")]);
        files
            .find(|file| file.is_file())
            .or_else(|| places().find(|path| path.is_dir()).filter(|_| !models::exists(name)))
    }

    fn import_file(&self, machine: &mut Machine, name: &str, path: &Path) -> Run<Value> {
        let module = self.module(machine, name);
        if path.is_dir() {
            Self::start(machine, module, name, path)?;
            return self.finish(machine, module, name).map(|()| Value::Object(module));
        }
        let known = self.sources.borrow().get(&module).cloned();
        let source = match known.map_or_else(|| SourceFile::read(path).and_then(parse), Ok) {
            Ok(source) => source,
            Err(error) => {
                let unknown =
                    types::unsupported(machine, &format!("the module `{name}` is not read: {error}"));
                return machine.run_unknown(unknown, &[]);
            }
        };
        machine.spend(source.file.text.len() / 3)?;
        self.sources.borrow_mut().insert(module, source.clone());
        self.run(machine, module, name, Lowering::new(&source).module())
    }
}

impl Names for Files {
    fn import(&self, machine: &mut Machine, name: &str) -> Run<Value> {
        if let Some((package, _)) = name.rsplit_once('.') {
            self.import(machine, package)?;
        }
        if let Some(module) = self.started(machine, name)? {
            return Ok(module);
        }
        let Some(path) = self.find(name) else {
            if let Some(model) = models::module(machine, if name == "os.path" { "posixpath" } else { name }) {
                return Ok(Value::Object(model));
            }
            let unknown =
                types::unsupported(machine, &format!("the module `{name}` was not found, and has no model"));
            return machine.run_unknown(unknown, &[]);
        };
        let is_parsed =
            self.modules.borrow().get(name).is_some_and(|id| self.sources.borrow().contains_key(id));
        if !is_parsed
            && !path.is_dir()
            && let Some(unknown) = machine.skip_import(name)?
        {
            return Ok(unknown);
        }
        if machine.mode == Mode::Loading {
            return self.import_file(machine, name, &path);
        }
        let before = self.modules.borrow().clone();
        self.modules.borrow_mut().remove(name);
        self.is_late.set(true);
        let module = machine.eternally(|machine| self.import_file(machine, name, &path));
        self.is_late.set(false);
        module.inspect_err(|_| *self.modules.borrow_mut() = before)
    }

    fn submodule(&self, machine: &mut Machine, name: &str) -> Value {
        let known = self.modules.borrow().get(name).copied();
        // A mere folder may hide a module that we cannot see.
        let package = name.rsplit_once('.').and_then(|parts| self.find(parts.0));
        if package.is_some_and(|path| path.is_dir()) && self.find(name).is_none() {
            return types::opaque(machine, format!("`{name}` was not found, and has no model"));
        }
        if known.is_none()
            && let Some(refusal) = machine.refusal_of_import(name)
            && self.find(name).is_some_and(|path| path.is_file())
        {
            return types::opaque(machine, refusal);
        }
        known.or_else(|| models::module(machine, name)).map_or(Value::Absent, Value::Object)
    }

    fn builtin(&self, machine: &mut Machine, name: &str) -> Run<Value> {
        if name.starts_with('_') && !name.starts_with("__") {
            Ok(Value::Absent)
        } else {
            models::builtin(machine, name)
        }
    }

    fn original(&self, machine: &mut Machine, module: &str, name: &str) -> Run<Value> {
        Ok(types::opaque(machine, format!("this use of `{module}.{name}` is not supported")))
    }

    fn members(&self, _: &mut Machine, _: Id, _: Option<Key>) -> Run<Members> {
        Ok(Members { cells: Vec::new(), is_complete: true })
    }

    fn source_of(&self, module: Id) -> Option<Rc<Source>> {
        self.sources.borrow().get(&module).cloned()
    }
}

impl Script {
    fn invalid(&self, message: impl std::fmt::Display) -> Error {
        Error::Invalid(format!("{}: {message}", self.source.file.name))
    }

    fn evaluate(&self, machine: &mut Machine, task: impl FnMut(&mut Machine) -> Run<Value>) -> Result<Value> {
        machine.load_with(self.realm.clone(), describe, task)
    }

    fn only_function(&self, machine: &mut Machine) -> Result<String> {
        let names: Vec<String> = self.functions(machine).into_iter().map(|it| it.0).collect();
        match &names[..] {
            [only] => Ok(only.clone()),
            [] => Err(self.invalid("it has no function")),
            _ => Err(self.invalid(format!("name one of its functions after a colon: {}", names.join(", ")))),
        }
    }

    fn constant(&self, machine: &mut Machine, (name, text): &(String, String)) -> Result<(String, Value)> {
        let source = Source::parse(SourceFile::new(&format!("the value of {name}"), text.trim()))?;
        let [ruff_python_ast::Stmt::Expr(expr)] = &source.body[..] else {
            return Err(self.invalid(format!("`{text}` is no expression")));
        };
        let code = Lowering::new(&source).thunk(&expr.value);
        let value = self.evaluate(machine, |machine| {
            let thunk = machine.closure(code.clone(), self.module);
            machine.run_top_level(thunk, Arguments::new(Value::Object(thunk), Value::Undefined, []))
        });
        Ok((name.clone(), value?))
    }
}

/// The function whose signature a callable has, the number of parameters that it has given values, and their names.
fn unwrapped(machine: &mut Machine, callable: &Value) -> Run<Value> {
    let limit = machine.int(MAX_WRAPPERS as i64);
    models::call(machine, "_unwrapped", [callable.clone(), limit])
}

fn signature(machine: &Machine, unwrapped: &Value) -> Option<(Rc<Code>, Vec<Parameter>)> {
    let Value::Items(parts) = unwrapped else { return None };
    let [Value::Object(function), Value::Int(bound), Value::Items(named)] = &parts.to_vec()[..] else {
        return None;
    };
    let (code, mut bound) = (machine.code_of(*function)?, machine.text.as_small(*bound)?);
    let named: Vec<String> =
        named.to_vec().iter().filter_map(|name| machine.text.as_text(name.as_str()?)).collect();
    let (mut parameters, mut by_name) = (Vec::new(), false);
    for parameter in &Details::of(&code).parameters {
        if bound > 0 && matches!(parameter.passing, Passing::ByPosition | Passing::Either) {
            bound -= 1;
        } else if named.contains(&parameter.name) {
            by_name = true;
        } else {
            let passing = if by_name && parameter.passing == Passing::Either {
                Passing::ByName
            } else {
                parameter.passing
            };
            parameters.push(Parameter { passing, ..parameter.clone() });
        }
    }
    Some((code, parameters))
}

impl Module for Script {
    fn function(&self, machine: &mut Machine, request: &Request) -> Result<Function> {
        let file = &self.source.file;
        machine.resume(&self.loaded);
        machine.assumed.clone_from(&self.assumed);
        let name = request.name.clone().map_or_else(|| self.only_function(machine), Ok)?;
        let (first, path) = name.split_once('.').unwrap_or((&name, ""));
        let callee = self.evaluate(machine, |machine| {
            let key = machine.name(first);
            let mut value = machine.read(self.module, key)?;
            for part in path.split('.').filter(|part| !part.is_empty()) {
                if value.is_absent() {
                    break;
                }
                let name = machine.str(part);
                let owner = models::call(machine, "_receiver", [value.clone(), name])?;
                if owner != value {
                    machine.assume(format!("the object is a new `{first}()`"));
                }
                value = attributes::get(machine, &owner, part)?;
            }
            match types::unknown_of(machine, &value)? {
                Some(unknown) => Err(machine.refuse_like(unknown)),
                None => Ok(value),
            }
        });
        let callee = callee.map_err(|error| match error {
            Error::Invalid(_) if !path.is_empty() => self.invalid(format!(
                "it has no `{name}`, or that needs an instance and none can be made without arguments"
            )),
            other => other,
        })?;
        if callee.is_absent() {
            return Err(self.invalid(format!("it has no function `{name}`")));
        }
        let unwrapped = self.evaluate(machine, |machine| unwrapped(machine, &callee))?;
        let Some((code, parameters)) = signature(machine, &unwrapped) else {
            return Err(file.refuse(0, format!("`{name}` is no function that can be followed")));
        };
        if let Some((unknown, _)) = request
            .fixed
            .iter()
            .find(|it| !parameters.iter().any(|own| own.name == it.0 && !own.is_variadic()))
        {
            return Err(self.invalid(format!("{name} has no parameter `{unknown}`")));
        }
        let fixed = request.fixed.iter().map(|pair| self.constant(machine, pair)).collect::<Result<_>>()?;
        let place =
            if code.file.name == file.name { file.place(code.span.start as usize) } else { file.place(0) };
        if self.source.rebound.contains_key(first) {
            machine.assume(format!("no call replaces `{first}`"));
        }
        let is_compared = request.is_compared;
        let target =
            Target { name: name.clone(), place, callee, parameters: parameters.clone(), fixed, is_compared };
        let crate::Reading { mut function, results } = target.read(machine)?;
        function.replay =
            Some(replay::of(file, &self.import, &name, &parameters, &request.fixed, (is_compared, results)));
        // The executor finds out which variables of closures these can change.
        let exports = self.evaluate(machine, |machine| {
            let keys = machine.keys(self.module).unwrap_or_default();
            let values =
                keys.into_iter().map(|key| machine.peek(self.module, key)).collect::<Run<Vec<_>>>()?;
            Ok(Value::items(values))
        });
        if let Ok(Value::Items(values)) = exports {
            let is_closure = |value: &Value| {
                value.as_object().is_some_and(|id| !machine.is_builtin(id) && machine.code_of(id).is_some())
            };
            let has_state = |value: &Value| {
                value
                    .as_object()
                    .and_then(|id| machine.code_of(id))
                    .is_some_and(|code| !Details::of(&code).source.rebound.is_empty())
            };
            function.exports = values
                .to_vec()
                .into_iter()
                .filter(|it| is_closure(it) && has_state(it))
                .map(|it| ("the module's functions".into(), it))
                .collect();
        }
        Ok(function)
    }

    fn functions(&self, _: &mut Machine) -> Vec<(String, Place)> {
        use ruff_python_ast::Stmt;
        let mut all = Vec::new();
        for statement in &self.source.body {
            let (prefix, body) = match statement {
                Stmt::ClassDef(class) => (format!("{}.", class.name), &class.body[..]),
                _ => (String::new(), std::slice::from_ref(statement)),
            };
            for function in
                body.iter().filter_map(Stmt::as_function_def_stmt).filter(|it| !it.name.starts_with("__"))
            {
                all.push((
                    format!("{prefix}{}", function.name),
                    self.source.file.place(function.range.start().to_usize()),
                ));
            }
        }
        all
    }

    fn code(&self) -> Rc<Code> {
        self.code.clone()
    }
}
