//! Lowers JavaScript and TypeScript to the intermediate language.
//!
//! Every `match` over syntax names each case. What is not lowered becomes a node that refuses.

mod classes;
mod expressions;
mod functions;
mod hoist;
mod imports;
mod nesting;
mod patterns;
mod statements;
mod types;

use std::cell::Cell;
use std::rc::Rc;

use automata::Char;
use engine::ir::{Code, Constant, Expr, Given, Label, Node, Scopes, Span, Var};
use engine::{Result, SourceFile};
use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::{GetSpan, SourceType};

use crate::details::{Details, FunctionKind};
use crate::runtime::{primitives as op, units};

/// What a CommonJS module is called with.
const WRAPPER: [&str; 5] = ["exports", "require", "module", "__filename", "__dirname"];

#[derive(Clone, PartialEq)]
enum BindingKind {
    Var,
    /// With the place where its declaration ends.
    Let(u32),
    Const,
    /// The name of a function expression, which sloppy code may assign to in vain.
    OwnName,
    /// A parameter that `arguments` mirrors, with its index.
    Mirrored(u32),
    /// A member of the namespace object in this variable.
    Import(Var, Vec<Char>),
}

struct Binding {
    kind: BindingKind,
    /// How many functions are around it.
    level: usize,
    is_captured: Cell<bool>,
}

/// A statement that `break` or `continue` can leave.
struct Breakable {
    names: Vec<String>,
    /// Whether a `break` without a label means it.
    is_default: bool,
    end: Label,
    next: Option<Label>,
}

/// The function that is being lowered.
struct Enclosing {
    is_strict: bool,
    is_async: bool,
    end: Label,
    breakables: Vec<Breakable>,
    open_tries: usize,
    /// The level of the scope of its `var`s.
    vars: usize,
    /// The starts of the functions in blocks that are also `var`s.
    promoted: Vec<u32>,
}

struct Lowerer {
    file: Rc<SourceFile>,
    scopes: Scopes<Binding>,
    functions: Vec<Enclosing>,
    /// The labels of the optional chains around the code.
    chains: Vec<Label>,
    types: types::Types,
}

fn at(node: &impl GetSpan) -> Span {
    Span { start: node.span().start, end: node.span().end }
}

/// The parser writes a lone surrogate as U+FFFD and four hex digits.
fn literal_units(text: &str, has_lone_surrogates: bool) -> Vec<Char> {
    if !has_lone_surrogates {
        return units(text);
    }
    let mut parts = text.split('\u{FFFD}');
    let mut letters = units(parts.next().unwrap_or_default());
    for part in parts {
        letters.extend(part.get(..4).and_then(|digits| Char::from_str_radix(digits, 16).ok()));
        letters.extend(units(part.get(4..).unwrap_or_default()));
    }
    letters
}

fn text(span: Span, text: &str) -> Node {
    span.word(&units(text))
}

/// The top level of a file, as a function. An ES module takes its namespace object and its path.
pub fn lower(file: Rc<SourceFile>) -> Result<Rc<Code>> {
    let allocator = Allocator::default();
    let program = parse(&allocator, &file)?;
    let types = types::Types::of(&program);
    let mut lowerer = Lowerer {
        file: file.clone(),
        scopes: Scopes::default(),
        functions: Vec::new(),
        chains: Vec::new(),
        types,
    };
    Ok(Rc::new(lowerer.program(&program)))
}

/// Where code can be put at the start of the body of the function with this span.
pub fn start_of_body(file: &SourceFile, span: Span) -> Option<usize> {
    let (allocator, source) = (Allocator::default(), file.text.get(span.start as usize..span.end as usize)?);
    let kind = SourceType::from_path(&file.name).unwrap_or_default();
    let function = Parser::new(&allocator, source, kind)
        .parse_expression()
        .ok()
        .filter(|function| at(function).end as usize == source.len())?;
    let body = match &function {
        oxc_ast::ast::Expression::FunctionExpression(function) => function.body.as_deref()?,
        oxc_ast::ast::Expression::ArrowFunctionExpression(arrow)
            if let oxc_ast::ast::ArrowFunctionBody::FunctionBody(body) = &arrow.body =>
        {
            body
        }
        _ => return None,
    };
    Some((span.start + body.directives.last().map_or(body.span.start + 1, |last| last.span.end)) as usize)
        .filter(|_| span.start > 0)
}

pub fn parse<'a>(allocator: &'a Allocator, file: &'a SourceFile) -> Result<Program<'a>> {
    file.require_room()?;
    nesting::require_shallow(file)?;
    let kind = SourceType::from_path(&file.name).unwrap_or(SourceType::unambiguous());
    let kind = if kind.is_javascript() { kind.with_jsx(true) } else { kind };
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    let parsed = Parser::new(allocator, &file.text, kind).with_options(options).parse();
    match parsed.diagnostics.first() {
        Some(fault) => {
            let offset = fault.labels.first().map_or(0, |label| label.offset() as usize);
            Err(file.refuse(offset, format!("syntax error: {}", fault.message)))
        }
        None => Ok(parsed.program),
    }
}

impl Lowerer {
    fn program(&mut self, program: &Program) -> Code {
        let span = at(program);
        let is_module = program.source_type.is_module()
            || program.body.iter().any(|statement| statement.is_module_declaration());
        let is_module = is_module
            && !program
                .body
                .iter()
                .any(|statement| matches!(statement, oxc_ast::ast::Statement::TSExportAssignment(_)));
        let is_strict = is_module
            || self.file.is_model
            || program.source_type.is_typescript()
            || program.has_use_strict_directive();
        self.scopes.enter();
        let end = self.open_function(is_strict, is_module);
        let this = self.declare("this", BindingKind::Const);
        let mut nodes = vec![span.set(&this, span.given(Given::This))];
        let names: &[&str] = if is_module { &["%namespace", "%require"] } else { &WRAPPER };
        for (index, name) in (0..).zip(names.iter().filter(|_| !self.file.is_model).collect::<Vec<_>>()) {
            nodes.push(span.set(&self.declare(name, BindingKind::Var), span.given(Given::Argument(index))));
        }
        // The file's own `const exports` is another variable than the wrapper's.
        self.scopes.enter();
        let mut inner = self.declare_vars(
            &program.body,
            &if is_module { Vec::new() } else { WRAPPER.map(String::from).to_vec() },
            true,
        );
        inner.extend(self.module_body(&program.body));
        nodes.push(span.scope(self.scopes.leave(), span.block(end, span.sequence(inner))));
        self.functions.pop();
        let kind = if is_module { FunctionKind::Module } else { FunctionKind::Script };
        let details = Details { kind, is_strict, ..Details::default() };
        Code::new("".into(), self.file.clone(), self.scopes.leave(), span.sequence(nodes), Rc::new(details))
    }

    /// Gives the label that `return` leaves.
    fn open_function(&mut self, is_strict: bool, is_async: bool) -> Label {
        let (end, vars) = (self.scopes.label(), self.scopes.depth() - 1);
        self.functions.push(Enclosing {
            is_strict,
            is_async,
            end,
            breakables: Vec::new(),
            open_tries: 0,
            vars,
            promoted: Vec::new(),
        });
        end
    }

    fn function(&mut self) -> &mut Enclosing {
        self.functions.last_mut().expect("all code is in a function")
    }

    fn source(&self, span: Span) -> &str {
        &self.file.text[span.start as usize..span.end as usize]
    }

    fn declare(&mut self, name: &str, kind: BindingKind) -> Var {
        self.scopes
            .declare(name, Binding { kind, level: self.functions.len(), is_captured: Cell::new(false) })
    }

    fn find(&self, name: &str) -> Option<(Var, BindingKind, bool)> {
        let (var, binding) = self.scopes.find(name)?;
        let is_outer = binding.level < self.functions.len();
        binding.is_captured.set(binding.is_captured.get() || is_outer);
        Some((var, binding.kind.clone(), is_outer))
    }

    /// A new variable, and the node that sets it.
    fn keep(&mut self, value: Node) -> (Var, Node) {
        let temporary = self.scopes.temporary();
        let set = value.span.set(&temporary, value);
        (temporary, set)
    }

    /// Reads a variable that the lowering has made, such as `this`.
    fn implicit(&mut self, span: Span, name: &str) -> Node {
        match self.find(name) {
            Some((var, ..)) => span.get(&var),
            None => span.refuse(&format!("`{}` is not supported here", name.trim_start_matches('%'))),
        }
    }

    fn read_name(&mut self, span: Span, name: &str) -> Node {
        match (self.find(name), name) {
            (Some((_, BindingKind::Import(namespace, member), _)), _) => {
                span.member(span.get(&namespace), span.word(&member))
            }
            (Some((var, ..)), _) => span.get(&var),
            (None, "undefined") => span.undefined(),
            (None, "arguments") => span.refuse("`arguments` is not supported here"),
            (None, _) => span.node(Expr::Global(name.into())),
        }
    }

    fn assign_name(&mut self, span: Span, name: &str, value: Node) -> Node {
        let is_strict = self.function().is_strict;
        let fail = |value| span.sequence([value, span.apply(op::THROW_TYPE_ERROR, [])]);
        match self.find(name) {
            None => span.node(Expr::SetGlobal(name.into(), Box::new(value))),
            Some((var, BindingKind::Let(declared), is_outer)) if is_outer || span.start < declared => {
                let (kept, set) = self.keep(value);
                span.sequence([
                    set,
                    span.apply(op::IGNORE, [span.get(&var)]),
                    span.set(&var, span.get(&kept)),
                ])
            }
            Some((var, BindingKind::Var | BindingKind::Let(_), _)) => span.set(&var, value),
            Some((var, BindingKind::Mirrored(index), _)) => {
                match self.scopes.find_at(self.level_of(&var), "%arguments") {
                    Some((arguments, _)) => {
                        span.apply(op::MIRROR, [span.set(&var, value), span.get(&arguments), span.int(index)])
                    }
                    None => span.refuse("this assignment to a parameter is not supported"),
                }
            }
            Some((_, BindingKind::OwnName, _)) if !is_strict => value,
            Some((var, BindingKind::Const, _)) => fail(span.sequence([value, span.get(&var)])),
            Some((_, BindingKind::OwnName | BindingKind::Import(..), _)) => fail(value),
        }
    }

    fn level_of(&self, var: &Var) -> usize {
        (0..self.scopes.depth()).rfind(|&level| self.scopes.find_at(level, &var.name).is_some()).unwrap_or(0)
    }

    /// Gives a declared name its first value.
    fn initialise(&mut self, span: Span, name: &str, value: Node) -> Node {
        match self.find(name) {
            Some((var, ..)) => span.set(&var, value),
            None => span.refuse("this declaration is not supported"),
        }
    }

    /// Runs `body` in a scope of its own.
    fn scoped(&mut self, span: Span, body: impl FnOnce(&mut Self) -> Vec<Node>) -> Node {
        self.scopes.enter();
        let nodes = body(self);
        span.scope(self.scopes.leave(), span.sequence(nodes))
    }

    /// Evaluates the `parts`, which code that is not followed then gets.
    fn unsupported(span: Span, what: &str, parts: Vec<Node>) -> Node {
        span.apply(op::UNSUPPORTED, [text(span, &format!("{what} is not supported")), span.items(parts)])
    }

    fn absent(span: Span) -> Node {
        span.constant(Constant::Absent)
    }
}
