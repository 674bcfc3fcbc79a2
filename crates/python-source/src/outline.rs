//! The comments and the definitions of a file.

use engine::{Definition, Outline, Result, SourceFile};
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::Ranged;

use crate::syntax::Source;

/// The lines of the file end in `\n`.
pub fn outline(file: &SourceFile) -> Result<Outline> {
    let mut finder = Finder::default();
    finder.visit_body(&Source::parse(file.clone())?.body);
    let parsed = ruff_python_parser::parse_unchecked_source(&file.text, Default::default());
    let comments = parsed.tokens().iter().filter(|token| token.kind() == TokenKind::Comment);
    Ok(Outline { comments: comments.map(|token| token.range().into()).collect(), definitions: finder.found })
}

/// Does not enter functions: no name leads to what they define.
#[derive(Default)]
struct Finder {
    /// The classes around, each with a dot.
    prefix: String,
    /// Whether the statement is inside one that may not run it.
    is_conditional: bool,
    found: Vec<Definition>,
}

impl Finder {
    fn define(&mut self, start: usize, name: &str, function: Option<usize>) {
        let name = Some(format!("{}{name}", self.prefix));
        // The name may keep an earlier value, so it does not speak for this code. It still hides an earlier one.
        if self.is_conditional {
            self.found.push(Definition { start, name: name.clone(), is_top_level: false, function });
        }
        self.found.push(Definition { start, name, is_top_level: true, function });
    }

    fn assign(&mut self, start: usize, target: &Expr) {
        if let Expr::Name(name) = target {
            self.define(start, &name.id, None);
        }
    }
}

impl StatementVisitor<'_> for Finder {
    fn visit_stmt(&mut self, statement: &Stmt) {
        let start = statement.start().to_usize();
        match statement {
            // A decorator gives the name another value.
            Stmt::FunctionDef(own) => {
                self.define(start, &own.name, own.decorator_list.is_empty().then_some(start))
            }
            Stmt::Assign(own) => own.targets.iter().for_each(|target| self.assign(start, target)),
            Stmt::AnnAssign(own) if own.value.is_some() => self.assign(start, &own.target),
            Stmt::ImportFrom(own) => own.names.iter().for_each(|it| {
                self.define(it.start().to_usize(), it.asname.as_ref().unwrap_or(&it.name), None)
            }),
            Stmt::ClassDef(class) => {
                let outer = self.prefix.len();
                self.prefix += &format!("{}.", class.name);
                self.visit_body(&class.body);
                self.prefix.truncate(outer);
            }
            _ => {
                let outer = std::mem::replace(&mut self.is_conditional, true);
                walk_stmt(self, statement);
                self.is_conditional = outer;
            }
        }
    }
}
