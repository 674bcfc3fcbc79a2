//! Other files: node's resolution, CommonJS modules and ES modules.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use engine::ir::Code;
use engine::{Arguments, Error, Id, Key, Kind, Machine, Mode, Run, SourceFile, Value};
use oxc_resolver::{ResolveError, ResolveOptions, Resolver};

use super::intrinsics::constant_text;
use crate::builtins::{builtin, call_model, unsupported};
use crate::details::{Details, FunctionKind};
use crate::realm::{Modules, Realm};
use crate::runtime::calls::AWAITED;
use crate::runtime::of_class;

/// Set on the record of a module in those versions of the heap that have loaded it.
const LOADED: Key = Key::Hidden("loaded");

/// The `require` of one file.
pub struct Require(PathBuf);

fn resolver(is_import: bool) -> Resolver {
    let strings = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
    Resolver::new(ResolveOptions {
        condition_names: strings(&["node", if is_import { "import" } else { "require" }]),
        extensions: strings(&[".js", ".json", ".ts", ".tsx", ".mjs", ".cjs", ".jsx"]),
        extension_alias: vec![
            (".js".into(), strings(&[".js", ".ts", ".tsx"])),
            (".mjs".into(), strings(&[".mjs", ".mts"])),
        ],
        builtin_modules: true,
        ..ResolveOptions::default()
    })
}

fn is_module(code: &Code) -> bool {
    Details::of(code).kind == FunctionKind::Module
}

/// What `require` gives for a record.
pub fn exports_of(m: &mut Machine, record: Id) -> Run<Value> {
    let name = m.name("exports");
    match (m.class(record), m.escaped(record)?) {
        ("Module", _) => Ok(Value::Object(record)),
        (_, Some(unknown)) => Ok(m.unknown_like(unknown)),
        _ => m
            .read_fixed(record, name)
            .map(|exports| if exports.is_absent() { Value::Undefined } else { exports }),
    }
}

/// Runs a file, and gives its record.
pub fn run(m: &mut Machine, path: &Path, code: Rc<Code>) -> Run<Id> {
    let (realm, globals, is_module) = (m.realm::<Realm>(), builtin(m, "globalThis"), is_module(&code));
    let record = m.new_object(if is_module { "Module" } else { "Object" }, Kind::Plain);
    m.write(record, LOADED, Value::TRUE)?;
    realm.mentions_compile.update(|before| before || code.file.text.contains(".compile"));
    realm.modules.records.borrow_mut().push((path.into(), record));
    let require = Value::Object(m.new_object("function", Kind::Host(Rc::new(Require(path.into())))));
    let closure = m.closure(code, globals);
    let mut arguments = Arguments {
        extra: AWAITED,
        ..Arguments::new(Value::Object(closure), Value::Undefined, [Value::Object(record), require.clone()])
    };
    if !is_module {
        let exports = Value::Object(m.new_object("Object", Kind::Plain));
        let place = Value::Str(m.text.unknown_string(strings::Unit::Utf16.letters(), "the path of a file"));
        let folder = Value::Str(m.text.unknown_string(strings::Unit::Utf16.letters(), "the path of a file"));
        for (name, value) in
            [("exports", exports.clone()), ("require", require.clone()), ("filename", place.clone())]
        {
            let key = m.name(name);
            m.write(record, key, value)?;
        }
        for (holder, names) in [
            (record, &["id", "path", "parent", "children", "paths", "loaded"][..]),
            (require.as_object().unwrap_or(record), &["main", "resolve", "cache", "extensions"]),
        ] {
            for name in names {
                let (key, value) =
                    (m.name(name), m.unsupported(&format!("`{name}` of a module is not supported")));
                m.write(holder, key, value)?;
            }
        }
        (arguments.this, arguments.values) =
            (exports.clone(), vec![exports, require, Value::Object(record), place, folder]);
    }
    m.explore(|m| m.run_top_level(closure, arguments.clone()))?;
    Ok(record)
}

fn shown(path: &Path) -> &Path {
    std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path)
}

fn read(m: &mut Machine, path: &Path) -> Run<Rc<Code>> {
    let realm = m.realm::<Realm>();
    if let Some(code) = realm.modules.files.borrow().get(path) {
        return Ok(code.clone());
    }
    let read = SourceFile::read(shown(path)).map(|file| {
        match path.extension().is_some_and(|extension| extension == "json") {
            true => SourceFile::new(
                &format!("{}.cjs", file.name),
                &format!("module.exports = JSON.parse({});", serde_json::Value::from(file.text)),
            ),
            false => file,
        }
    });
    let code = match read.and_then(|file| {
        m.spend(file.text.len() / 4).map_or(Ok(None), |()| crate::lower::lower(Rc::new(file)).map(Some))
    }) {
        Ok(Some(code)) => code,
        Ok(None) => return m.spend(0).and_then(|()| m.refuse("a file as large as this")),
        Err(Error::Refused(cause)) => return Err(m.refuse_for(*cause)),
        Err(error) => return Err(m.refuse_with(&error.to_string())),
    };
    realm.modules.files.borrow_mut().insert(path.into(), code.clone());
    Ok(code)
}

impl Require {
    /// The records of the other files that have been loaded.
    pub fn records(&self, modules: &Modules) -> Vec<Id> {
        modules.records.borrow().iter().filter(|record| record.0 != self.0).map(|record| record.1).collect()
    }

    pub fn call(&self, m: &mut Machine, arguments: &Arguments) -> Run<Value> {
        let name = constant_text(m, &arguments.get(0))?;
        self.load(m, &name, false)
    }

    fn load(&self, m: &mut Machine, name: &str, is_import: bool) -> Run<Value> {
        let (realm, folder) = (m.realm::<Realm>(), self.0.parent().unwrap_or(Path::new("/")));
        let path = match realm.modules.resolvers[usize::from(is_import)]
            .get_or_init(|| resolver(is_import))
            .resolve(folder, name)
        {
            Ok(found) => found.into_path_buf(),
            Err(ResolveError::Builtin { resolved, .. }) => {
                return Ok(match resolved.trim_start_matches("node:") {
                    "path" | "path/posix" => Value::Object(builtin(m, "$path")),
                    "url" => Value::Object(builtin(m, "$url")),
                    "vm" => {
                        m.assume("the code that `vm` runs leaves the built-ins alone".into());
                        m.unsupported("the module `vm` is not supported")
                    }
                    "process" => Value::Object(builtin(m, "process")),
                    _ => m.unsupported(&format!("the module `{name}` is not supported")),
                });
            }
            Err(_) => return self.unread(m, name, &format!("the module `{name}` was not found")),
        };
        if path.extension().is_some_and(|extension| extension == "node") {
            return self.unread(m, name, &format!("the native module `{name}` is not supported"));
        }
        if m.mode != Mode::Loading {
            m.assume(format!(
                "the module `{name}`, which the call loads, loads without an error and is not changed"
            ));
        }
        let records: Vec<Id> = realm
            .modules
            .records
            .borrow()
            .iter()
            .filter(|record| record.0 == path)
            .map(|record| record.1)
            .collect();
        for record in records {
            if !m.read_fixed(record, LOADED)?.is_absent() {
                return exports_of(m, record);
            }
        }
        if let Some(unknown) = m.skip_import(&shown(&path).to_string_lossy())? {
            return Ok(unknown);
        }
        let code = read(m, &path)?;
        let record = if m.mode == Mode::Loading {
            m.deeper(|m| run(m, &path, code))?
        } else {
            m.eternally(|m| run(m, &path, code))?
        };
        exports_of(m, record)
    }

    fn unread(&self, m: &mut Machine, name: &str, message: &str) -> Run<Value> {
        m.assume(format!("the module `{name}`, which was not read, leaves the built-ins alone"));
        unsupported(m, message, &[])
    }
}

/// The namespace that `import` gives.
pub fn import(m: &mut Machine, require: &Value, name: &str) -> Run<Value> {
    let Some(require) = require.as_object().and_then(|id| m.host::<Require>(id)) else {
        return m.refuse("this import");
    };
    let is_compiled = require.0.extension().is_some_and(|extension| extension == "ts" || extension == "tsx");
    let exports = m.or_unknown(&format!("the module `{name}`"), |m| require.load(m, name, true))?;
    if of_class(m, &exports, "Module").is_some() || matches!(exports, Value::Unknown(_)) {
        return Ok(exports);
    }
    call_model(m, "$namespaceOf", [exports, Value::bool(is_compiled)])
}
