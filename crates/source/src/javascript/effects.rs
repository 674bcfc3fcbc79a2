//! What code that we do not run may do to the values that we know. Those values become unknown.

use std::rc::Rc;

use oxc_ast::AstKind;
use oxc_ast::ast::{
    Expression, IdentifierReference, MemberExpression, SimpleAssignmentTarget, UnaryOperator,
};
use oxc_ast_visit::Visit;
use oxc_span::{GetSpan, Span};
use oxc_syntax::scope::{ScopeFlags, ScopeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::Machine;
use super::value::{Cell, Code, Scope, Value};
use crate::Error;

const CHANGING_METHODS: [&str; 13] = [
    "push",
    "pop",
    "shift",
    "unshift",
    "splice",
    "sort",
    "reverse",
    "fill",
    "copyWithin",
    "set",
    "add",
    "delete",
    "clear",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Called, or one of its properties is read.
    Read,
    /// Handed to other code.
    Passed,
    /// Something inside the object is changed.
    Changed,
    Assigned,
}

pub type Uses<'a> = Vec<(&'a str, Use, Span)>;

/// Collects the uses of the names that a piece of code does not declare itself.
#[derive(Default)]
pub struct Effects<'a> {
    /// For each open scope: its names, and the number of uses before it.
    scopes: Vec<(Vec<&'a str>, usize)>,
    /// How the identifier that starts at a place is used, as the code around it has told.
    roles: FxHashMap<u32, Use>,
    pub uses: Uses<'a>,
    /// The names declared outside all scopes, and with `var`.
    pub declared: Vec<&'a str>,
    /// Whether the code can return from the function around it, or leave a loop that may be around it.
    pub returns: bool,
    pub breaks: bool,
    functions: usize,
    loops: usize,
}

/// The identifier from which a chain of members starts.
fn root<'r, 'a>(mut expression: &'r Expression<'a>) -> Option<&'r IdentifierReference<'a>> {
    loop {
        match expression.get_inner_expression() {
            Expression::Identifier(name) => return Some(name),
            inner => expression = inner.as_member_expression()?.object(),
        }
    }
}

fn is_loop(kind: AstKind) -> bool {
    kind.is_iteration_statement() || matches!(kind, AstKind::SwitchStatement(_))
}

impl<'a> Effects<'a> {
    pub fn of(walk: impl FnOnce(&mut Self)) -> Self {
        let mut effects = Self::default();
        walk(&mut effects);
        effects
    }

    fn mark(&mut self, expression: &Expression, role: Use) {
        if let Some(name) = root(expression) {
            self.roles.entry(name.span.start).or_insert(role);
        }
    }
}

impl<'a> Visit<'a> for Effects<'a> {
    fn enter_scope(&mut self, _: ScopeFlags, _: &std::cell::Cell<Option<ScopeId>>) {
        self.scopes.push((Vec::new(), self.uses.len()));
    }

    fn leave_scope(&mut self) {
        if let Some((names, first)) = self.scopes.pop() {
            let inner = self.uses.split_off(first);
            self.uses.extend(inner.into_iter().filter(|entry| !names.contains(&entry.0)));
        }
    }

    fn enter_node(&mut self, kind: AstKind<'a>) {
        self.functions += usize::from(kind.is_function_like());
        self.loops += usize::from(is_loop(kind));
        match kind {
            AstKind::BindingIdentifier(name) => match self.scopes.last_mut() {
                Some(scope) => scope.0.push(name.name.as_str()),
                None => self.declared.push(name.name.as_str()),
            },
            AstKind::VariableDeclaration(declaration) if declaration.kind.is_var() && self.functions == 0 => {
                let names = declaration.declarations.iter().flat_map(|one| one.id.get_binding_identifiers());
                self.declared.extend(names.map(|name| name.name.as_str()));
            }
            AstKind::IdentifierReference(name) => {
                let role = self.roles.get(&name.span.start).copied().unwrap_or(Use::Passed);
                self.uses.push((name.name.as_str(), role, name.span));
            }
            AstKind::ThisExpression(this) if self.functions == 0 => {
                self.uses.push(("this", Use::Passed, this.span))
            }
            AstKind::AssignmentTargetPropertyIdentifier(target) => {
                _ = self.roles.insert(target.span.start, Use::Assigned)
            }
            AstKind::UnaryExpression(unary) => {
                self.mark(
                    &unary.argument,
                    if unary.operator == UnaryOperator::Delete { Use::Changed } else { Use::Read },
                );
            }
            AstKind::CallExpression(call) => {
                let method =
                    call.callee.as_member_expression().and_then(MemberExpression::static_property_name);
                let changes = method.is_some_and(|method| CHANGING_METHODS.contains(&method));
                self.mark(&call.callee, if changes { Use::Changed } else { Use::Read });
                let is_on_object =
                    root(&call.callee).is_some_and(|name| matches!(name.name.as_str(), "Object" | "Reflect"));
                if let Some(first) =
                    call.arguments.first().and_then(|first| first.as_expression()).filter(|_| is_on_object)
                {
                    let changes = method.is_some_and(|name| {
                        ["assign", "define", "set", "delete"].iter().any(|verb| name.starts_with(verb))
                    });
                    self.mark(first, if changes { Use::Changed } else { Use::Read });
                }
            }
            AstKind::ReturnStatement(_) => self.returns |= self.functions == 0,
            AstKind::BreakStatement(_) | AstKind::ContinueStatement(_) => {
                self.breaks |= self.functions + self.loops == 0
            }
            _ => {}
        }
    }

    fn leave_node(&mut self, kind: AstKind<'a>) {
        self.functions -= usize::from(kind.is_function_like());
        self.loops -= usize::from(is_loop(kind));
    }

    fn visit_member_expression(&mut self, member: &MemberExpression<'a>) {
        self.mark(member.object(), Use::Read);
        oxc_ast_visit::walk::walk_member_expression(self, member);
    }

    fn visit_simple_assignment_target(&mut self, target: &SimpleAssignmentTarget<'a>) {
        let inner = target.get_expression().map(Expression::get_inner_expression);
        match target.as_member_expression().or(inner.and_then(Expression::as_member_expression)) {
            Some(member) => self.mark(member.object(), Use::Changed),
            None => _ = self.roles.insert(inner.map_or(target.span(), GetSpan::span).start, Use::Assigned),
        }
        oxc_ast_visit::walk::walk_simple_assignment_target(self, target);
    }
}

impl<'a> Code<'a> {
    fn uses(self) -> Uses<'a> {
        Effects::of(|effects| match self {
            Self::Function(function) => effects.visit_function(function, ScopeFlags::Function),
            Self::Arrow(arrow) => effects.visit_arrow_function_expression(arrow),
        })
        .uses
    }
}

/// A cell that code may write, with the name and the place through which it does.
pub type Write<'a> = (Cell, &'a str, Span);

impl<'a> Machine<'a, '_, '_> {
    /// The cells that `uses` and the functions inside `values` may write, through any number of calls.
    /// Code that is handed an object is taken to change it only if `is_wary`.
    pub fn writes(&self, uses: Uses<'a>, values: Vec<Value<'a>>, is_wary: bool) -> Vec<Write<'a>> {
        let mut codes: Vec<(Uses<'a>, Rc<Scope<'a>>)> = vec![(uses, self.scope.clone())];
        // Each value comes with the use through which it may be changed, if there is one.
        let mut values: Vec<(Value<'a>, Option<(&'a str, Span)>)> =
            values.into_iter().map(|value| (value, None)).collect();
        let (mut seen, mut writes) = (FxHashSet::default(), Vec::new());
        while !codes.is_empty() || !values.is_empty() {
            for (uses, scope) in codes.drain(..) {
                for (name, role, span) in uses {
                    let Some(cell) = scope.find(name) else { continue };
                    writes.extend((role == Use::Assigned).then_some((cell, name, span)));
                    let changes = role == Use::Changed || (role == Use::Passed && is_wary);
                    values.push((self.read(cell), changes.then_some((name, span))));
                }
            }
            while let Some((value, change)) = values.pop() {
                match value {
                    Value::Cases(cases) => values.extend(cases.iter().map(|case| (case.1.clone(), change))),
                    Value::Closure(closure) => {
                        if !seen.contains(&(closure.properties, false)) {
                            codes.push((closure.code.uses(), closure.scope.clone()));
                        }
                        values
                            .extend([change, None].map(|change| (Value::Object(closure.properties), change)));
                    }
                    Value::Object(cell) if seen.insert((cell, change.is_some())) => {
                        writes.extend(change.map(|(name, span)| (cell, name, span)));
                        if let Ok(data) = self.data(cell) {
                            let inside =
                                data.items.iter().chain(data.properties.iter().map(|entry| &entry.1));
                            values.extend(inside.map(|value| (value.clone(), change)));
                        }
                    }
                    _ => {}
                }
            }
        }
        writes
    }

    /// Skips code that has failed with `error` while the module loads.
    pub fn skip(&mut self, effects: Effects<'a>, error: Error) -> Value<'a> {
        let unknown = Value::Unknown(Rc::new(error));
        let declared: Vec<Cell> = effects.declared.iter().filter_map(|name| self.scope.find(name)).collect();
        for cell in
            self.writes(effects.uses, Vec::new(), true).into_iter().map(|write| write.0).chain(declared)
        {
            self.write(cell, unknown.clone());
        }
        unknown
    }
}
