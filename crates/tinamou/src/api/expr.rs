//! Terms that belong to no solver, and their way into one.
//!
//! Since a term holds its own parts, it cannot be stale after a `pop` or be given to the wrong solver.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use automata::Char;
use smtlib::{Context, Function};
use terms::{Sort, Term, Terms};

use super::Error;

#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    head: Head,
    args: Vec<Expr>,
}

#[derive(Debug)]
pub enum Head {
    Variable(Sort, String),
    Word(Vec<Char>),
    Number(i128),
    Constant(fn(&mut Terms) -> Term),
    Function(Function),
}

/// What becomes of a variable that the solver has not met.
#[derive(Clone, Copy)]
pub enum Unknowns {
    Declare,
    /// It stands for its default value.
    Ignore,
}

impl Expr {
    pub fn new(head: Head, args: Vec<Expr>) -> Self {
        Self(Arc::new(Node { head, args }))
    }

    /// The function with this name in SMT-LIB.
    pub fn call(name: &str, args: impl Into<Vec<Expr>>) -> Self {
        Self::new(
            Head::Function(Function::named(name.as_bytes()).expect("the theory has this name")),
            args.into(),
        )
    }

    pub fn build(&self, context: &mut Context, unknowns: Unknowns) -> Result<Term, Error> {
        let mut built: HashMap<*const Node, Term> = HashMap::new();
        let mut pending = vec![(self, false)];
        while let Some((expr, has_args)) = pending.pop() {
            if has_args {
                let args: Vec<Term> = expr.0.args.iter().map(|arg| built[&Arc::as_ptr(&arg.0)]).collect();
                built.insert(Arc::as_ptr(&expr.0), expr.0.head.build(&args, context, unknowns)?);
            } else if !built.contains_key(&Arc::as_ptr(&expr.0)) {
                pending.push((expr, true));
                pending.extend(expr.0.args.iter().rev().map(|arg| (arg, false)));
            }
        }
        Ok(built[&Arc::as_ptr(&self.0)])
    }
}

impl Head {
    fn build(&self, args: &[Term], context: &mut Context, unknowns: Unknowns) -> Result<Term, Error> {
        Ok(match self {
            Self::Variable(sort, name) => {
                let key = format!("{sort:?} {name}");
                match unknowns {
                    Unknowns::Declare => context.declare(key.as_bytes(), *sort, 0),
                    Unknowns::Ignore => context.constant(&key).unwrap_or_else(|| context.terms.var(*sort)),
                }
            }
            Self::Word(word) => match word.iter().find(|&&code| code > terms::Alphabet::SMTLIB.last()) {
                Some(&code) => return Err(Error::InvalidCharacter(code)),
                None => context.terms.word(word),
            },
            Self::Number(number) => context.terms.int(*number),
            Self::Constant(build) => build(&mut context.terms),
            Self::Function(function) => {
                function.apply(&mut context.terms, args).expect("the types are the sorts")
            }
        })
    }
}

/// The head alone, as a term with shared parts can be exponentially long.
impl fmt::Debug for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.head.fmt(formatter)
    }
}

/// Without recursion, for a term of any depth.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(arg) = self.args.pop() {
            if let Some(mut node) = Arc::into_inner(arg.0) {
                self.args.append(&mut node.args);
            }
        }
    }
}
