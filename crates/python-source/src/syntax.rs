//! Parsed files, and what is read off their text alone.

use std::rc::Rc;

use engine::{Result, SourceFile};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, Stmt};
use ruff_text_size::Ranged;
use rustc_hash::{FxHashMap, FxHashSet};

/// CPython gives up far earlier.
const MAX_DEPTH: usize = 5000;
/// Stands for the attribute of a `setattr` whose name is computed.
const ANY_NAME: &str = "*";

pub struct Source {
    pub file: Rc<SourceFile>,
    pub body: Vec<Stmt>,
    /// The names in `global` and `nonlocal` statements, each with the starts of the functions that have one.
    pub rebound: FxHashMap<String, Vec<u32>>,
    /// The attributes that a function assigns to, of anything but `self`.
    assigned: FxHashSet<String>,
}

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    Function(&'a ast::StmtFunctionDef),
    Lambda(&'a ast::ExprLambda),
}

impl Source {
    pub fn parse(mut file: SourceFile) -> Result<Rc<Self>> {
        file.require_room()?;
        if file.text.contains('\r') {
            file = SourceFile::new(&file.name, &file.text.replace("\r\n", "\n").replace('\r', "\n"));
        }
        let parsed = ruff_python_parser::parse_module(&file.text)
            .map_err(|error| file.refuse(error.location.start().to_usize(), error.error.to_string()))?;
        let body: Vec<Stmt> = parsed.into_suite().into_iter().collect();
        let mut survey = Survey::default();
        survey.visit_body(&body);
        if let Some(offset) = survey.too_deep {
            // Dropping the tree would recurse as deep as it is.
            std::mem::forget(body);
            return Err(file.refuse(offset, "nesting as deep as this is not supported"));
        }
        Ok(Rc::new(Self { file: Rc::new(file), body, rebound: survey.rebound, assigned: survey.assigned }))
    }

    pub fn may_assign(&self, attribute: &str) -> bool {
        self.assigned.contains(attribute) || self.assigned.contains(ANY_NAME)
    }

    /// The function whose `def` or `lambda` stands at `offset`, and the name of the class around it.
    pub fn definition_at(&self, offset: u32) -> Option<(Definition<'_>, Option<&str>)> {
        let mut finder = Finder { offset, class: None, found: None };
        finder.visit_body(&self.body);
        finder.found
    }
}

#[derive(Default)]
struct Survey {
    depth: usize,
    too_deep: Option<usize>,
    function: Option<u32>,
    assigned: FxHashSet<String>,
    rebound: FxHashMap<String, Vec<u32>>,
}

impl Survey {
    fn below(&mut self, node: &impl Ranged, walk: impl FnOnce(&mut Self)) {
        if self.depth == MAX_DEPTH {
            self.too_deep = Some(node.start().to_usize());
            return;
        }
        self.depth += 1;
        walk(self);
        self.depth -= 1;
    }
}

impl<'a> Visitor<'a> for Survey {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        let outer = self.function;
        match statement {
            Stmt::FunctionDef(function) => self.function = Some(function.start().to_u32()),
            Stmt::Global(ast::StmtGlobal { names, .. }) | Stmt::Nonlocal(ast::StmtNonlocal { names, .. }) => {
                for name in names {
                    self.rebound.entry(name.to_string()).or_default().extend(outer);
                }
            }
            _ => {}
        }
        self.below(statement, |this| visitor::walk_stmt(this, statement));
        self.function = outer;
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        if let Expr::Attribute(it) = expr
            && self.function.is_some()
            && !it.ctx.is_load()
            && it.value.as_name_expr().is_none_or(|owner| owner.id != "self")
        {
            self.assigned.insert(it.attr.to_string());
        }
        if let Expr::Call(call) = expr
            && self.function.is_some()
            && call.func.as_name_expr().is_some_and(|it| it.id == "setattr" || it.id == "delattr")
            && call.arguments.args.first().and_then(Expr::as_name_expr).is_none_or(|owner| owner.id != "self")
        {
            let name = call.arguments.args.get(1).and_then(Expr::as_string_literal_expr);
            self.assigned.insert(name.map_or(ANY_NAME, |name| name.value.to_str()).into());
        }
        self.below(expr, |this| visitor::walk_expr(this, expr));
    }

    fn visit_pattern(&mut self, pattern: &'a ast::Pattern) {
        self.below(pattern, |this| visitor::walk_pattern(this, pattern));
    }
}

struct Finder<'a> {
    offset: u32,
    class: Option<&'a str>,
    found: Option<(Definition<'a>, Option<&'a str>)>,
}

impl<'a> Visitor<'a> for Finder<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        if !statement.range().contains(self.offset.into()) {
            return;
        }
        match statement {
            Stmt::FunctionDef(function) if self.offset < function.name.start().to_u32() => {
                self.found = Some((Definition::Function(function), self.class));
            }
            Stmt::ClassDef(class)
                if class.body.first().is_some_and(|it| it.start().to_u32() <= self.offset) =>
            {
                self.class = Some(class.name.as_str());
            }
            _ => {}
        }
        visitor::walk_stmt(self, statement);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Lambda(lambda) if lambda.start().to_u32() == self.offset => {
                self.found = Some((Definition::Lambda(lambda), self.class));
            }
            _ => visitor::walk_expr(self, expr),
        }
    }
}

/// The names that a function's or a class's own code binds.
#[derive(Default)]
pub struct Bindings<'a> {
    pub bound: Vec<&'a str>,
    pub globals: Vec<&'a str>,
    pub nonlocals: Vec<&'a str>,
    pub yields: bool,
}

impl<'a> Bindings<'a> {
    fn visit_defaults(&mut self, parameters: &'a ast::Parameters) {
        for default in parameters.iter_non_variadic_params().filter_map(|it| it.default.as_deref()) {
            self.visit_expr(default);
        }
    }
}

impl<'a> Visitor<'a> for Bindings<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::FunctionDef(function) => {
                self.bound.push(function.name.as_str());
                function.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
                self.visit_defaults(&function.parameters);
            }
            Stmt::ClassDef(class) => {
                self.bound.push(class.name.as_str());
                class.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
                class.arguments.iter().for_each(|arguments| self.visit_arguments(arguments));
            }
            Stmt::Global(global) => self.globals.extend(global.names.iter().map(ast::Identifier::as_str)),
            Stmt::Nonlocal(outer) => self.nonlocals.extend(outer.names.iter().map(ast::Identifier::as_str)),
            _ => visitor::walk_stmt(self, statement),
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(name) if !name.ctx.is_load() => self.bound.push(name.id.as_str()),
            Expr::Lambda(lambda) => lambda.parameters.iter().for_each(|it| self.visit_defaults(it)),
            _ => {
                self.yields |= matches!(expr, Expr::Yield(_) | Expr::YieldFrom(_));
                visitor::walk_expr(self, expr);
            }
        }
    }

    fn visit_comprehension(&mut self, clause: &'a ast::Comprehension) {
        self.visit_expr(&clause.iter);
        clause.ifs.iter().for_each(|test| self.visit_expr(test));
    }

    fn visit_alias(&mut self, alias: &'a ast::Alias) {
        self.bound.extend(alias.asname.as_ref().unwrap_or(&alias.name).as_str().split('.').next());
    }

    fn visit_except_handler(&mut self, handler: &'a ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        self.bound.extend(clause.name.as_ref().map(ast::Identifier::as_str));
        visitor::walk_except_handler(self, handler);
    }

    fn visit_pattern(&mut self, pattern: &'a ast::Pattern) {
        if let ast::Pattern::MatchAs(ast::PatternMatchAs { name: Some(name), .. })
        | ast::Pattern::MatchStar(ast::PatternMatchStar { name: Some(name), .. })
        | ast::Pattern::MatchMapping(ast::PatternMatchMapping { rest: Some(name), .. }) = pattern
        {
            self.bound.push(name.as_str());
        }
        visitor::walk_pattern(self, pattern);
    }
}
