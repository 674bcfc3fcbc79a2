//! Loads a module, finds a function in it, and calls that with strings.

use std::rc::Rc;

use oxc_ast::ast::{
    BindingPattern, ExportDefaultDeclarationKind, Expression, ModuleDeclaration, Program, TSType,
};
use terms::Term;

use super::machine::{Exit, Jump, Machine, Run};
use super::value::{Cell, Closure, Code, Kind, Scope, Value};
use crate::{Applied, Error, Result};

/// The most names that an error suggests.
const MAX_LISTED: usize = 12;

pub struct Exports<'a> {
    /// Those of an ES module, then `module.exports` and its properties, then the global object's.
    named: Vec<(String, Value<'a>, Route)>,
    is_module: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    Export,
    Global,
}

pub struct Target<'a> {
    pub function: Rc<Closure<'a>>,
    this: Value<'a>,
}

/// How a program that runs the file can call the function.
#[derive(Clone, Debug)]
pub struct Access {
    pub is_module: bool,
    /// The names that lead to the function. The first is an export's, unless there is a `place`.
    pub path: Vec<String>,
    /// A byte of the file, between two statements, at which the first name is in scope.
    pub place: Option<usize>,
    /// For each parameter, whether it takes one of the strings.
    pub takes_string: Vec<bool>,
}

impl<'a> Machine<'a, '_, '_> {
    pub fn load(&mut self, program: &'a Program<'a>) -> Result<Exports<'a>> {
        let is_module = program.body.iter().any(|statement| statement.is_module_declaration());
        let [module, exports] = [(); 2].map(|()| self.new_data(Kind::Plain, Vec::new()));
        let global = self.new_data(Kind::Open, Vec::new());
        let objects = [("module", module), ("exports", exports), ("this", exports)];
        for (name, cell) in
            objects.into_iter().chain(["globalThis", "global", "window", "self"].map(|name| (name, global)))
        {
            let cell = self.new_cell(Value::Object(cell));
            self.scope.names.borrow_mut().insert(name, cell);
        }
        self.scope = Scope::inside(&self.scope);
        let key = self.term_of("exports");
        let loaded = self.change(module, |data| data.set(key, Value::Object(exports))).and_then(|()| {
            self.declare("*default*", Value::Undefined);
            self.target(Jump::Return, |this| this.body(&program.body))
        });
        match loaded {
            Ok(_) => {}
            Err(Exit::Left) => {
                return Err(Error::Invalid(format!("{} throws while it loads", self.file.name)));
            }
            Err(Exit::Failed(error)) => return Err(error),
        }
        let mut named = Vec::new();
        for (exported, local) in
            program.body.iter().filter_map(|item| item.as_module_declaration()).flat_map(exported_names)
        {
            named.extend(
                self.scope.find(local).map(|cell| (exported.to_owned(), self.read(cell), Route::Export)),
            );
        }
        let whole = match self.read(module) {
            Value::Data(data) => data.get(key).cloned().unwrap_or(Value::Undefined),
            unknown => unknown,
        };
        named
            .extend(self.properties_of(&whole).into_iter().map(|(name, value)| (name, value, Route::Export)));
        named.push(("default".into(), whole, Route::Export));
        named.extend(
            self.properties_of(&Value::Object(global))
                .into_iter()
                .map(|(name, value)| (name, value, Route::Global)),
        );
        Ok(Exports { named, is_module })
    }

    fn properties_of(&self, value: &Value<'a>) -> Vec<(String, Value<'a>)> {
        let cell = match value {
            Value::Object(cell) => *cell,
            Value::Closure(closure) => closure.properties,
            _ => return Vec::new(),
        };
        let Ok(data) = self.data(cell) else { return Vec::new() };
        data.properties.iter().filter_map(|(key, value)| Some((self.text_of(*key)?, value.clone()))).collect()
    }

    /// Runs an `import` or an `export`.
    pub fn module_declaration(&mut self, declaration: &'a ModuleDeclaration<'a>) -> Run<()> {
        let value = match declaration {
            ModuleDeclaration::ExportDeclaration(export) => return self.declaration(&export.declaration),
            ModuleDeclaration::TSExportAssignment(export) => self.expression(&export.expression)?,
            ModuleDeclaration::ExportDefaultDeclaration(export) => match &export.declaration {
                ExportDefaultDeclarationKind::FunctionDeclaration(function) => {
                    self.closure(Code::Function(function))
                }
                ExportDefaultDeclarationKind::ClassDeclaration(class) => self.class_declaration(class)?,
                other => {
                    other.as_expression().map_or(Ok(Value::Undefined), |value| self.expression(value))?
                }
            },
            _ => return Ok(()),
        };
        self.assign_name("*default*", value)
    }

    fn function_names(&self, exports: &Exports<'a>) -> [Vec<String>; 2] {
        let exported = exports.named.iter().filter(|entry| matches!(entry.1, Value::Closure(_)));
        let declared = self.declared.iter().filter(|entry| matches!(self.read(entry.1), Value::Closure(_)));
        let declared = declared.filter(|entry| !entry.0.starts_with('*'));
        [exported.map(|entry| entry.0.clone()).collect(), declared.map(|entry| entry.0.to_owned()).collect()]
    }

    fn no_function(&self, exports: &Exports<'a>, fault: &str) -> Error {
        let mut names = Vec::new();
        for name in self.function_names(exports).concat() {
            if !names.contains(&name) && names.len() < MAX_LISTED {
                names.push(name);
            }
        }
        let listed =
            if names.is_empty() { "it has none".into() } else { format!("it has: {}", names.join(", ")) };
        Error::Invalid(format!("{}: {fault}; {listed}", self.file.name))
    }

    pub fn only_function(&self, exports: &Exports<'a>) -> Result<String> {
        let [exported, declared] = self.function_names(exports);
        match (&exported[..], &declared[..]) {
            _ if exported.iter().any(|name| name == "default") => Ok("default".into()),
            ([only], _) | ([], [only]) => Ok(only.clone()),
            _ => Err(self.no_function(exports, "name a function, as in FILE:NAME")),
        }
    }

    /// An export comes first, then the name that is nested least deeply, then a method of either.
    pub fn find(&mut self, exports: &Exports<'a>, name: &str) -> Result<(Target<'a>, Access)> {
        let mut path: Vec<String> = name.split('.').map(str::to_owned).collect();
        let is_named = |first: &str| {
            exports.named.iter().any(|entry| entry.0 == first)
                || self.declared.iter().any(|entry| entry.0 == first)
        };
        if !is_named(&path[0]) {
            let owns = |value: &Value<'a>| self.properties_of(value).iter().any(|entry| entry.0 == path[0]);
            let exported = exports.named.iter().filter(|entry| owns(&entry.1)).map(|entry| &*entry.0);
            let declared = self
                .declared
                .iter()
                .filter(|entry| entry.2 == 0 && entry.0 != "this" && owns(&self.read(entry.1)));
            let owner = exported.chain(declared.map(|entry| entry.0)).next().map(str::to_owned);
            path.splice(..0, owner);
        }
        let first = path[0].clone();
        let exported = exports.named.iter().find(|entry| entry.0 == first);
        let declared = self.declared.iter().filter(|entry| entry.0 == first).min_by_key(|entry| entry.2);
        let missing = || self.no_function(exports, &format!("there is no function `{name}`"));
        let mut value = exported
            .map(|entry| entry.1.clone())
            .or(declared.map(|entry| self.read(entry.1)))
            .ok_or_else(missing)?;
        let mut this = Value::Undefined;
        if exported.is_some() && !exports.is_module {
            this = exports
                .named
                .iter()
                .rfind(|entry| entry.0 == "default")
                .map_or(this, |entry| entry.1.clone());
        }
        for key in &path[1..] {
            let inner =
                self.properties_of(&value).into_iter().find(|entry| entry.0 == *key).ok_or_else(missing)?;
            this = std::mem::replace(&mut value, inner.1);
        }
        let function = match value {
            Value::Closure(function) => function,
            Value::Unknown(error) => return Err((*error).clone()),
            _ => return Err(missing()),
        };
        let place = match (exported, declared) {
            (Some((.., Route::Global)), _) => {
                path.insert(0, "globalThis".into());
                Some(self.file.text.len())
            }
            (None, Some(&(_, cell, _))) => Some(self.place_of(cell)),
            _ => None,
        };
        let takes_string = self.parameters(&function)?.iter().map(Option::is_some).collect();
        Ok((Target { function, this }, Access { is_module: exports.is_module, path, place, takes_string }))
    }

    fn place_of(&self, cell: Cell) -> usize {
        let block =
            self.blocks.iter().find(|block| block.0.names.borrow().values().any(|&known| known == cell));
        block.map_or(self.file.text.len(), |block| block.1 as usize)
    }

    /// The name of each parameter that is a string. One with another kind of default keeps it.
    pub fn parameters(&self, function: &Closure<'a>) -> Result<Vec<Option<String>>> {
        let mut names = Vec::new();
        for parameter in &function.code.parameters().items {
            let is_text = |default: &Expression| {
                default.is_string_literal() || matches!(default, Expression::TemplateLiteral(_))
            };
            let is_other = parameter.type_annotation.as_ref().is_some_and(|annotation| {
                matches!(
                    annotation.type_annotation,
                    TSType::TSNumberKeyword(_)
                        | TSType::TSBooleanKeyword(_)
                        | TSType::TSArrayType(_)
                        | TSType::TSTypeLiteral(_)
                        | TSType::TSFunctionType(_)
                )
            });
            names.push(match (&parameter.pattern, &parameter.initializer) {
                (_, Some(default)) if !is_text(default) => None,
                _ if is_other && parameter.optional => None,
                (BindingPattern::BindingIdentifier(name), _) if !is_other => Some(name.name.to_string()),
                _ => {
                    return Err(self.file.refuse(
                        parameter.span.start as usize,
                        "a parameter must be a string, or have a default",
                    ));
                }
            });
        }
        Ok(names)
    }

    pub fn run(&mut self, exports: &Exports<'a>, target: &Target<'a>, strings: &[Term]) -> Result<Applied> {
        self.is_loading = false;
        let function = Value::Closure(target.function.clone());
        // Any exported function may have been called before.
        let callable = exports.named.iter().map(|entry| entry.1.clone()).chain([function.clone()]).collect();
        for (cell, name, span) in self.writes(Vec::new(), callable, false) {
            let message = format!("`{name}` can be changed here between calls, so its value is not known");
            self.write(cell, Value::Unknown(Rc::new(self.file.refuse(span.start as usize, message))));
        }
        let mut strings = strings.iter().copied();
        let argument = |name: &Option<String>| {
            name.as_ref().and_then(|_| strings.next()).map_or(Value::Undefined, Value::Str)
        };
        let args: Vec<Value> = self.parameters(&target.function)?.iter().map(argument).collect();
        let loaded = self.state.clone();
        let called = self.at(target.function.code.span(), |this| {
            let result = this.call(&function, &target.this, &args)?;
            if this.has_changed(&loaded) {
                return this.refuse("a function that leaves state for its next call, such as the `lastIndex` of a regex with the flag `g`,");
            }
            let is_string = this.each(&result, |this, value| match value.is_primitive() {
                true => Ok(Value::bool(matches!(value, Value::Str(_)))),
                false => this.refuse("a function that returns an object"),
            })?;
            let (is_string, output) = (this.truthy(&is_string)?, this.text(&result)?);
            Ok(Applied { output, returns: this.builder.terms.and(&this.state.path), is_string })
        });
        match called {
            Ok(applied) => Ok(applied),
            Err(Exit::Left) => {
                Ok(Applied { returns: Term::FALSE, ..Applied::string(self.builder.word(&[])) })
            }
            Err(Exit::Failed(error)) => Err(error),
        }
    }
}

/// Each exported name with the local one that it stands for.
fn exported_names<'a>(declaration: &'a ModuleDeclaration<'a>) -> Vec<(&'a str, &'a str)> {
    match declaration {
        ModuleDeclaration::ExportDeclaration(export) => super::statement::declared_names(&export.declaration)
            .into_iter()
            .map(|name| (name, name))
            .collect(),
        ModuleDeclaration::ExportNamedDeclaration(export) => export
            .specifiers
            .iter()
            .map(|one| (one.exported.name().as_str(), one.local.name().as_str()))
            .collect(),
        ModuleDeclaration::ExportDefaultDeclaration(_) | ModuleDeclaration::TSExportAssignment(_) => {
            vec![("default", "*default*")]
        }
        _ => Vec::new(),
    }
}
