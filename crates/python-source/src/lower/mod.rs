//! From Python's syntax to the intermediate language: scopes and names.

mod expressions;
mod functions;
mod literals;
mod patterns;
mod scans;
mod statements;

use std::rc::Rc;

use engine::ir::{Code, Constant, Expr, Label, Node, Scope, Scopes, Span, Var};
use ruff_python_ast::{self as ast};
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;

use crate::details::Details;
use crate::primitives;
use crate::syntax::{Definition, Source};

/// These reach variables that the code does not name.
const REFLECTIVE: [&str; 6] = ["eval", "exec", "globals", "locals", "vars", "breakpoint"];

#[derive(Clone)]
enum Binding {
    Local(Var),
    /// The variable holds a cell of a live closure.
    Cell(Var),
    /// The variable holds the class that is being made.
    InClass(Var),
    Global,
}

#[derive(Default)]
struct Namespace {
    names: FxHashMap<String, Binding>,
    /// A class's names are not seen from the functions in it.
    is_class: bool,
}

/// Where the jumps of the function at hand go.
#[derive(Default)]
struct Flow {
    end: Option<Label>,
    /// For `break` and for `continue`.
    loops: Vec<(Label, Label)>,
    /// The exceptions that are being handled.
    handled: Vec<Var>,
    /// For `super()`.
    first_parameter: Option<String>,
}

pub struct Lowering<'a> {
    source: &'a Rc<Source>,
    scopes: Scopes<()>,
    namespaces: Vec<Namespace>,
    flow: Flow,
    /// The innermost class, after which private names are mangled.
    class: Option<String>,
}

fn span(node: &impl Ranged) -> Span {
    Span { start: node.start().to_u32(), end: node.end().to_u32() }
}

fn text(at: Span, text: &str) -> Node {
    at.word(&automata::chars(text))
}

fn none(at: Span) -> Node {
    at.constant(Constant::Null)
}

fn unsupported(at: Span, what: &str) -> Node {
    at.refuse(&format!("{what} is not supported"))
}

/// Calls a primitive, or else the helper with this name among the models.
fn apply(at: Span, name: &str, operands: impl Into<Vec<Node>>) -> Node {
    match primitives::named(name) {
        Some(primitive) => at.apply(primitive, operands),
        None => at.call(apply(at, "helper", [text(at, &format!("_{name}"))]), operands),
    }
}

impl<'a> Lowering<'a> {
    pub fn new(source: &'a Rc<Source>) -> Self {
        Self { source, scopes: Scopes::default(), namespaces: Vec::new(), flow: Flow::default(), class: None }
    }

    pub fn module(mut self) -> Rc<Code> {
        self.scopes.enter();
        let whole = Span { start: 0, end: self.source.file.text.len() as u32 };
        let body = self.block(whole, &self.source.body);
        self.top_level(body)
    }

    /// A function without parameters that gives the value of `expr`.
    pub fn thunk(mut self, expr: &ast::Expr) -> Rc<Code> {
        self.scopes.enter();
        let body = self.expr(expr);
        self.top_level(body)
    }

    fn top_level(mut self, body: Node) -> Rc<Code> {
        let details = Rc::new(Details::new(self.source, Vec::new()));
        Rc::new(Code::new("<module>".into(), self.source.file.clone(), self.scopes.leave(), body, details))
    }

    /// A function on its own, and a scope with a cell for each of its `free` variables.
    pub fn detached(
        mut self,
        definition: Definition,
        class: Option<&str>,
        free: &[String],
    ) -> (Rc<Code>, Rc<Scope>) {
        self.class = class.map(String::from);
        self.scopes.enter();
        let names = free.iter().map(|name| (name.clone(), Binding::Cell(self.scopes.declare(name, ()))));
        self.namespaces.push(Namespace { names: names.collect(), is_class: false });
        let code = self.code(definition);
        (code, self.scopes.leave())
    }

    fn is_model(&self) -> bool {
        self.source.file.is_model
    }

    fn quoted(&self, node: &impl Ranged) -> &'a str {
        &self.source.file.text[node.range()]
    }

    fn mangled(&self, name: &str) -> String {
        let class = self.class.as_deref().unwrap_or_default().trim_start_matches('_');
        let is_private = name.starts_with("__") && !name.ends_with("__") && !class.is_empty();
        if is_private { format!("_{class}{name}") } else { name.into() }
    }

    /// The first class that binds `name` counts only if it is the innermost namespace.
    fn binding(&self, name: &str, sees_class: bool) -> Binding {
        let visible = self.namespaces.iter().rev().enumerate();
        let mut visible = visible.filter(|(depth, it)| !it.is_class || (sees_class && *depth == 0));
        visible.find_map(|(_, it)| it.names.get(name).cloned()).unwrap_or(Binding::Global)
    }

    fn load(&mut self, at: Span, name: &str) -> Node {
        let name = &self.mangled(name);
        let global = at.node(Expr::Global(name.as_str().into()));
        match self.binding(name, true) {
            Binding::Local(var) => at.get(&var),
            Binding::Cell(var) => apply(at, "read_cell", [at.get(&var), text(at, name)]),
            Binding::InClass(class) => {
                let operands = || [at.get(&class), text(at, name)];
                at.branch(apply(at, "has_own", operands()), apply(at, "own", operands()), global)
            }
            Binding::Global if self.is_model() && name == "_missing" => at.undefined(),
            Binding::Global if REFLECTIVE.contains(&name.as_str()) => unsupported(at, &format!("`{name}`")),
            Binding::Global => global,
        }
    }

    fn bind(&mut self, at: Span, name: &str, value: Node) -> Node {
        let name = &self.mangled(name);
        match self.binding(name, true) {
            Binding::Local(var) => at.set(&var, value),
            Binding::Cell(var) => apply(at, "write_cell", [at.get(&var), value]),
            Binding::InClass(class) => apply(at, "set_own", [at.get(&class), text(at, name), value]),
            Binding::Global => at.node(Expr::SetGlobal(name.as_str().into(), Box::new(value))),
        }
    }

    /// Runs what `body` makes in a new scope with one variable.
    fn with_variable(&mut self, at: Span, body: impl FnOnce(&mut Self, &Var) -> Node) -> Node {
        self.scopes.enter();
        let var = self.scopes.temporary();
        let body = body(self, &var);
        at.scope(self.scopes.leave(), body)
    }

    /// As [`Lowering::with_variable`], for one that holds `value`.
    fn with_value(&mut self, value: Node, body: impl FnOnce(&mut Self, &Var) -> Node) -> Node {
        let at = value.span;
        self.with_variable(at, |this, var| at.sequence([at.set(var, value), body(this, var)]))
    }

    /// Runs what `body` makes for each value of `source`, after assigning it to `target`.
    fn each(&mut self, source: Node, target: &ast::Expr, body: impl FnOnce(&mut Self) -> Node) -> Node {
        let at = source.span;
        let source = Box::new(apply(at, "iterable", [source]));
        if let ast::Expr::Name(name) = target
            && let Binding::Local(var) = self.binding(&self.mangled(&name.id), true)
        {
            return at.node(Expr::Each(source, var, Rc::new(body(self))));
        }
        self.with_variable(at, |this, var| {
            let round = at.sequence([this.assign(target, at.get(var)), body(this)]);
            at.node(Expr::Each(source, var.clone(), Rc::new(round)))
        })
    }
}
