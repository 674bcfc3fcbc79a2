//! Loads the checked file, and finds a function in it.

use std::cell::{OnceCell, RefCell};
use std::path::PathBuf;
use std::rc::Rc;

use engine::ir::{self, Code, Expr, Mention, Node, Usage};
use engine::{Error, Function, Id, Kind, Machine, Module, Place, Request, Result, Run, SourceFile, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use strings::Unit;
use terms::Term;

use crate::builtins;
use crate::caller::{Caller, argument_maker};
use crate::details::{Details, FunctionKind};
use crate::inputs::Inputs;
use crate::library::{self, modules};
use crate::realm::Realm;
use crate::replay::{self, Access, INSTANCE, Root};
use crate::runtime::{WHY, as_object, calls, is_callable, members, text};

struct Loaded {
    realm: Rc<Realm>,
    code: Rc<Code>,
    path: PathBuf,
    record: Id,
    state: engine::Loaded,
    /// With their scopes, oldest first.
    variables: Vec<(String, Value, Id)>,
    /// Those of them that another run of the same code has given another value.
    several: FxHashSet<(String, Id)>,
    assumes: Vec<String>,
    /// The code of each function that loading made.
    closures: Vec<Rc<Code>>,
    /// The outer variables that those assign to.
    assigned: OnceCell<FxHashSet<ir::Name>>,
}

fn describe(m: &mut Machine, error: Value) -> String {
    let name = m.name("message");
    let told =
        error.as_object().and_then(|id| [WHY, name].into_iter().find_map(|key| m.glance(id, key).as_str()));
    told.or(error.as_str())
        .and_then(|word| m.text.as_text(word))
        .map_or("an exception".into(), |told| format!("an exception: {told}"))
}

fn variables(m: &Machine, state: &engine::Loaded) -> Vec<(String, Value, Id)> {
    const GIVEN: [&str; 6] = ["this", "arguments", "new.target", "exports", "module", "require"];
    let all = m.variables_in_file(state).into_iter();
    all.filter(|own| !own.1.starts_with('%') && !GIVEN.contains(&&*own.1))
        .map(|(scope, name, value)| (name.to_string(), value, scope))
        .collect()
}

fn with_several_values(m: &Machine, variables: &[(String, Value, Id)]) -> FxHashSet<(String, Id)> {
    let mut runs = FxHashMap::<_, Vec<_>>::default();
    for own in variables {
        if let Kind::Scope { scope, .. } = m.kind(own.2) {
            runs.entry((&own.0, scope.id)).or_default().push(own);
        }
    }
    let differing = runs.into_values().filter(|all| all.iter().any(|own| own.1 != all[0].1));
    differing.flatten().map(|own| (own.0.clone(), own.2)).collect()
}

pub fn load(m: &mut Machine, file: SourceFile) -> Result<Rc<dyn Module>> {
    let path = std::fs::canonicalize(&file.name).unwrap_or_else(|_| file.name.clone().into());
    let (realm, code) = (Rc::new(Realm::new(library::HOOKS)), crate::lower::lower(Rc::new(file))?);
    m.assumed.clear();
    let record =
        m.load_with(realm.clone(), describe, |m| modules::run(m, &path, code.clone()).map(Value::Object))?;
    let record = record
        .as_object()
        .ok_or_else(|| Error::Invalid(format!("{}: it cannot be loaded", code.file.name)))?;
    let (state, assumes) = (m.loaded(), std::mem::take(&mut m.assumed));
    let (variables, closures, assigned) = (variables(m, &state), m.closures_in_file(&state), OnceCell::new());
    let several = with_several_values(m, &variables);
    Ok(Rc::new(Loaded { realm, code, path, record, variables, several, state, assumes, closures, assigned }))
}

/// The values of an object's own data members, and of a namespace's exports. This runs no code of the user's.
fn visible_members(m: &mut Machine, value: &Value) -> Vec<(String, Value)> {
    let Some(id) = as_object(m, value).filter(|&id| !m.is_builtin(id)) else { return Vec::new() };
    let mut found = Vec::new();
    for (key, mut value) in m.glance_at_all(id) {
        if let Value::Items(accessor) = &value {
            value = accessor
                .get(0)
                .and_then(|getter| m.returned_variable(getter.as_object()?))
                .unwrap_or(Value::Absent);
        }
        found.extend(key.value().and_then(|key| m.text.as_text(key.as_str()?)).map(|name| (name, value)));
    }
    found
}

impl Loaded {
    fn is_module(&self) -> bool {
        Details::of(&self.code).kind == FunctionKind::Module
    }

    fn exports(&self, m: &mut Machine) -> Value {
        let name = m.name("exports");
        if self.is_module() { Value::Object(self.record) } else { m.glance(self.record, name) }
    }

    fn own_code(&self, m: &Machine, value: &Value) -> Option<Rc<Code>> {
        m.code_of(value.as_object()?).filter(|code| Rc::ptr_eq(&code.file, &self.code.file))
    }

    fn named_values(&self) -> impl Iterator<Item = (String, Value)> {
        self.variables.iter().map(|own| (own.0.clone(), own.1.clone()))
    }

    fn exported_functions(&self, m: &mut Machine) -> Vec<(String, Value)> {
        let exports = self.exports(m);
        let mut all = [vec![("default".into(), exports.clone())], visible_members(m, &exports)].concat();
        all.retain(|own| is_callable(m, &own.1));
        all
    }

    fn missing(&self, m: &mut Machine, problem: &str) -> Error {
        let mut names: Vec<String> = self.exported_functions(m).into_iter().map(|own| own.0).collect();
        names.extend(
            self.functions(m)
                .into_iter()
                .map(|own| own.0)
                .filter(|name| !names.contains(name))
                .collect::<Vec<_>>(),
        );
        let more = if names.len() > 20 { ", and more" } else { "" };
        let listed = if names.is_empty() { "none".into() } else { names[..names.len().min(20)].join(", ") };
        Error::Invalid(format!("{}: {problem}; it has: {listed}{more}", self.code.file.name))
    }

    fn only_function(&self, m: &mut Machine) -> Result<String> {
        match (&self.exported_functions(m)[..], &self.functions(m)[..]) {
            (exported, _) if exported.iter().any(|own| own.0 == "default") => Ok("default".into()),
            ([(only, _)], _) | ([], [(only, _)]) => Ok(only.clone()),
            _ => Err(self.missing(m, "name a function, as in FILE:NAME")),
        }
    }

    /// An export comes first, then the oldest variable, then a global, then a member of an export or a variable.
    fn access(&self, m: &mut Machine, name: &str, is_whole: bool) -> Option<(Access, Value)> {
        let (exports, mut names) = (self.exports(m), Vec::from_iter(name.split('.').map(str::to_owned)));
        let exported = visible_members(m, &exports);
        let access = |root, names| Access { root, names, is_module: self.is_module() };
        let is_unknown = m.glance_is_unknown(&exports);
        let is_exported = exported.iter().any(|own| own.0 == names[0]);
        if is_exported && (!is_unknown || self.is_ambiguous(m, name)) {
            return Some((access(Root::Exports, names), exports));
        }
        if names[0] == "default" && !self.is_module() {
            return Some((access(Root::Exports, names.split_off(1)), exports));
        }
        if let Some((_, value, scope)) = self.variable(&names[0]) {
            return Some((
                access(Root::Variable(names.remove(0), m.scope_code(*scope)?.span), names),
                value.clone(),
            ));
        }
        let (globals, key) = (builtins::builtin(m, "globalThis"), m.name(&names[0]));
        if self.realm.patched.borrow().contains_key(&(globals, key)) {
            return Some((access(Root::Global, names), Value::Object(globals)));
        }
        let owners = exported.into_iter().chain(self.named_values());
        let owner = owners
            .into_iter()
            .find(|own| !is_whole && visible_members(m, &own.1).iter().any(|member| member.0 == names[0]));
        match owner {
            Some((owner, _)) => self.access(m, &format!("{owner}.{name}"), true),
            None => (is_unknown || matches!(exports, Value::Either(_)))
                .then(|| (access(Root::Exports, names), exports)),
        }
    }

    /// Whether it is a variable of a function with a name. One without is mostly a wrapper of the whole file.
    fn is_local(&self, m: &Machine, access: &Access) -> bool {
        let Root::Variable(name, span) = &access.root else { return false };
        let mut scopes =
            self.variables.iter().filter(|own| own.0 == *name).filter_map(|own| m.scope_code(own.2));
        scopes.any(|code| code.span == *span && !Rc::ptr_eq(&code, &self.code) && !code.name.is_empty())
    }

    /// The oldest variable of this name that may lead to a function.
    fn variable(&self, name: &str) -> Option<&(String, Value, Id)> {
        self.variables.iter().find(|own| own.0 == name && !own.1.is_nullish() && own.1.as_str().is_none())
    }

    /// Whether calls of its outer function have given the variable different values.
    fn has_several_values(&self, name: &str) -> bool {
        self.variable(name).is_some_and(|own| self.several.contains(&(own.0.clone(), own.2)))
    }

    /// Puts `INSTANCE` before a method of the instances, since the class may inherit a static namesake. One that
    /// is named with `prototype` gets an instance only if it may use it.
    fn spell_out(m: &mut Machine, root: &Value, names: &mut Vec<String>) {
        let Some((method, owners)) = names.split_last() else { return };
        let mut find = |last: &[&str]| {
            let mut path = owners.iter().map(String::as_str).chain(last.iter().copied());
            let member = |owner: Value, name| {
                visible_members(m, &owner).into_iter().find(|own| own.0 == name).map(|own| own.1)
            };
            path.try_fold(root.clone(), member)
        };
        let (own, of_instances, last) = (find(&[method]), find(&["prototype", method]), owners.len());
        if own.is_none() && of_instances.is_some() {
            names.insert(last, INSTANCE.into());
        } else if owners.last().is_some_and(|owner| owner == "prototype") {
            let code = own.and_then(|own| m.code_of(own.as_object()?));
            let text =
                code.as_ref().map(|code| &code.file.text[code.span.start as usize..code.span.end as usize]);
            if text.is_none_or(|text| text.contains("this") || text.contains("super")) {
                names[last - 1] = INSTANCE.into();
            }
        }
    }

    /// The function and its `this`. A method that a class lacks is one of a new instance.
    fn follow(m: &mut Machine, root: &Value, names: &[String]) -> Run<Value> {
        let (mut owner, mut value) = (Value::Undefined, m.pick(root)?);
        if let Value::Shared(_) | Value::Unread(_) | Value::Lost = value {
            return m.refuse("a function that code which is not followed can replace");
        }
        for name in names {
            let key = text(m, name);
            owner = value;
            if calls::is_constructor(m, &owner)? && (name == INSTANCE || !members::has(m, &owner, &key)?) {
                m.assume("the instance is made with no arguments".into());
                owner = calls::construct(m, &owner, Vec::new(), &owner)?;
                if name == INSTANCE {
                    value = owner.clone();
                    continue;
                }
            }
            value = members::get(m, &owner, &key)?;
        }
        Ok(Value::items([value, owner]))
    }

    /// The functions that other code can call. A script that exports none offers all its outermost ones.
    fn callable(&self, m: &mut Machine) -> Vec<(String, Value)> {
        let exported = self.exported_functions(m);
        if !exported.is_empty() {
            return exported;
        }
        let all = Vec::from_iter(self.variables.iter().filter(|own| self.own_code(m, &own.1).is_some()));
        let outermost = all.iter().filter(|own| own.2 == all[0].2);
        outermost.map(|own| (own.0.clone(), own.1.clone())).collect()
    }

    /// Whether one of them writes to the exports, or any function to the variable that `name` starts with.
    fn may_be_replaced(&self, m: &mut Machine, name: &str) -> bool {
        let variable = |mention: &Mention, usage: Usage| match &mention.root {
            ir::Root::Var(var) if mention.usage == usage => Some(var.name.clone()),
            _ => None,
        };
        let assigned = self.assigned.get_or_init(|| {
            let mut names = FxHashSet::default();
            for code in &self.closures {
                names.extend(code.mentions().all.iter().filter_map(|own| variable(own, Usage::Assign)));
            }
            names
        });
        let changes_exports = |own: &Mention| {
            variable(own, Usage::Store).is_some_and(|name| ["exports", "module"].contains(&&*name))
        };
        let mut codes = self.callable(m).into_iter().filter_map(|own| self.own_code(m, &own.1));
        assigned.contains(name.split('.').next().unwrap_or(name))
            || codes.any(|code| code.mentions().all.iter().any(changes_exports))
    }

    fn roots(&self, m: &mut Machine, this: &Value) -> Vec<(String, Value)> {
        let mut roots = vec![
            ("the exports".to_owned(), self.exports(m)),
            ("the object that it is a method of".into(), this.clone()),
        ];
        roots.extend(self.callable(m).into_iter().map(|(name, value)| (format!("`{name}`"), value)));
        let name = m.name("exports");
        for (path, record) in
            self.realm.modules.records.borrow().iter().filter(|record| record.1 != self.record)
        {
            let exports =
                if m.class(*record) == "Module" { Value::Object(*record) } else { m.glance(*record, name) };
            roots.push((
                format!("the exports of {}", path.file_name().unwrap_or_default().display()),
                exports,
            ));
        }
        let mut patched: Vec<_> = self.realm.patched.borrow().keys().copied().collect();
        patched.sort_unstable();
        roots.extend(
            patched
                .into_iter()
                .map(|(id, key)| ("what the file adds to the built-ins".into(), m.glance(id, key))),
        );
        roots
    }
}

fn reads_this(node: &Node) -> bool {
    matches!(&node.expr, Expr::Get(var) if &*var.name == "this")
        || node.children().into_iter().any(reads_this)
}

impl Module for Loaded {
    fn function(&self, m: &mut Machine, request: &Request) -> Result<Function> {
        m.resume(&self.state);
        let file = &self.code.file;
        let name = request.name.clone().map_or_else(|| self.only_function(m), Ok)?;
        let missing = |m: &mut Machine| self.missing(m, &format!("there is no function `{name}`"));
        let (mut access, root) = self.access(m, &name, request.is_name_whole).ok_or_else(|| missing(m))?;
        if matches!(&access.root, Root::Variable(first, _) if self.has_several_values(first)) {
            return Err(
                file.refuse(0, format!("each call of the function around `{name}` makes another one"))
            );
        }
        Self::spell_out(m, &root, &mut access.names);
        let is_method = access.names.iter().any(|name| name == INSTANCE);
        m.assumed.clone_from(&self.assumes);
        let exports = self.exports(m);
        if !matches!(access.root, Root::Exports)
            && (m.glance_is_unknown(&exports) || matches!(exports, Value::Either(_)))
        {
            m.assume(format!("the exports, which are not known, have no other `{name}`"));
        }
        let found = m
            .load_with(self.realm.clone(), describe, |m| Self::follow(m, &root, &access.names))
            .map_err(|error| match error {
                Error::Invalid(_) if is_method => Error::Invalid(format!(
                    "{}: `{name}` needs an instance, and none can be made without arguments",
                    file.name
                )),
                Error::Invalid(_) => missing(m),
                other => other,
            })?;
        let [callee, this] = [0, 1].map(|index| {
            if let Value::Items(both) = &found {
                both.get(index).unwrap_or(Value::Undefined)
            } else {
                Value::Undefined
            }
        });
        let mut objects = Vec::new();
        callee.each_object(&mut |id| objects.push(id));
        if !matches!(callee, Value::Unknown(_))
            && !objects.iter().any(|&id| is_callable(m, &Value::Object(id)))
        {
            return Err(missing(m));
        }
        let code = objects
            .iter()
            .filter_map(|&id| m.code_of(id))
            .max_by_key(|code| Details::of(code).parameters.len());
        let inputs = Inputs::of(code.as_deref(), request)?;
        if objects.len() > 1 {
            m.assume(format!("each function that `{name}` can be takes its arguments in the same way"));
        }
        if access.names.len() == 1 && code.as_ref().is_some_and(|code| reads_this(&code.body)) {
            m.assume(format!("`{name}` is called as a method of the exports"));
        }
        if self.may_be_replaced(m, &name) {
            m.assume(format!("no call replaces `{name}`"));
        }
        let (maker, roots) = (argument_maker(m, &inputs)?, self.roots(m, &this));
        let shown = if name == "default" { file.name.clone() } else { name };
        let place = code
            .filter(|code| Rc::ptr_eq(&code.file, file))
            .map_or(file.place(0), |code| file.place(code.span.start as usize));
        if request.accepted && inputs.names.is_empty() {
            return Err(Error::Invalid(format!("{shown} has no parameter")));
        }
        let (warnings, is_test) = (Rc::<RefCell<Vec<String>>>::default(), request.accepted);
        let caller = Caller {
            name: shown.clone(),
            callee: callee.clone(),
            this,
            maker,
            is_test,
            warnings: warnings.clone(),
        };
        let call = move |m: &mut Machine, args: &[Term]| caller.call(m, args);
        let mut function = Function::new(m, (shown, place), inputs.names.clone(), Unit::Utf16, call);
        function.is_local = self.is_local(m, &access);
        function.replay = Some(replay::in_node(&self.path, file.clone(), access, &inputs, is_test));
        function.assumes = [inputs.assumes, std::mem::take(&mut m.assumed)].concat();
        (function.untyped, function.warnings, function.exports, function.object) =
            (inputs.untyped, warnings, roots, callee.as_object());
        Ok(function)
    }

    fn functions(&self, m: &mut Machine) -> Vec<(String, Place)> {
        m.resume(&self.state);
        let variables = self.named_values();
        let mut all = Vec::from_iter(self.exported_functions(m).into_iter().chain(variables));
        // A name of its own says more than `default`.
        all.sort_by_key(|own| own.0 == "default");
        let prototype = m.name("prototype");
        for (name, value) in all.clone() {
            let instances = value.as_object().map_or(Value::Absent, |id| m.glance(id, prototype));
            let members = [visible_members(m, &value), visible_members(m, &instances)].concat();
            all.extend(
                members
                    .into_iter()
                    .filter(|own| own.0 != "constructor")
                    .map(|(member, value)| (format!("{name}.{member}"), value)),
            );
        }
        // The name of a helper's parameter, say, is the last resort.
        let several: FxHashSet<&str> = self.several.iter().map(|own| &*own.0).collect();
        let exported: FxHashSet<String> = self.exported_functions(m).into_iter().map(|own| own.0).collect();
        all.sort_by_cached_key(|own| {
            several.contains(own.0.split('.').next().unwrap_or_default()) && !exported.contains(&own.0)
        });
        let (mut found, mut objects, mut named) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for (name, value) in all {
            let Some(code) = self.own_code(m, &value).filter(|code| {
                !matches!(Details::of(code).kind, FunctionKind::Constructor | FunctionKind::Derived)
            }) else {
                continue;
            };
            if !named.contains(&name) && objects.insert(value.as_object()) {
                named.insert(name.clone());
                found.push((name, code.file.place(code.span.start as usize)));
            }
        }
        found
    }

    fn is_ambiguous(&self, m: &mut Machine, name: &str) -> bool {
        m.resume(&self.state);
        let (exports, name) = (self.exports(m), name.split('.').next().unwrap_or(name));
        let exported = visible_members(m, &exports).into_iter().find(|own| own.0 == name);
        let variable = self.variables.iter().find(|own| own.0 == name && own.1.as_object().is_some());
        exported.zip(variable).is_some_and(|(exported, variable)| exported.1 != variable.1)
    }

    fn is_made_twice(&self, _: &Machine, place: &Place) -> bool {
        let file = &self.code.file;
        let on_line = self.closures.iter().filter(|code| file.line(code.span.start as usize) == place.line);
        on_line.filter(|code| file.place(code.span.start as usize) == *place).count() > 1
    }

    fn code(&self) -> Rc<Code> {
        self.code.clone()
    }
}
