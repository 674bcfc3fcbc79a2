//! The intermediate language: structured code with resolved variables, in which everything is an expression.
//!
//! What differs between languages is either a [`Primitive`], or asked of the language by the executor:
//! truth, members, globals, calls and iteration.

mod mentions;
mod print;
mod scopes;

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;

use automata::Char;

pub use mentions::{Mention, Mentions, Root, Usage};
pub use scopes::Scopes;

use crate::{Machine, Run, SourceFile, Value};

pub type Name = Rc<str>;

/// Byte offsets in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone)]
pub struct Node {
    pub span: Span,
    pub expr: Expr,
}

/// The variables of a block or a function. Each run of it has its own.
#[derive(Debug)]
pub struct Scope {
    /// Distinct within a file.
    pub id: u32,
    pub names: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub scope: u32,
    pub slot: u32,
    pub name: Name,
}

/// Distinct within a function.
pub type Label = u32;

/// An operation of a front end. Its operands are never choices.
#[derive(Clone, Copy)]
pub struct Primitive {
    pub name: &'static str,
    /// Whether it neither changes nor keeps an operand, nor returns one.
    pub only_reads: bool,
    pub run: fn(&mut Machine, &[Value]) -> Run<Value>,
}

#[derive(Clone)]
pub enum Constant {
    /// The lack of a value, as in a variable that is not bound.
    Absent,
    Undefined,
    Null,
    Bool(bool),
    Int(terms::Int),
    Float(f64),
    Text(Rc<[Char]>),
    Bytes(Rc<[Char]>),
}

/// What a function was called with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given {
    /// `Absent` past the last one.
    Argument(u32),
    /// The arguments from this one on, as items.
    Rest(u32),
    This,
    Callee,
    /// Whatever else the language passes.
    Extra,
}

#[derive(Clone)]
pub enum Expr {
    Constant(Constant),
    Given(Given),
    /// Reading a variable that has no value is the language's error.
    Get(Var),
    /// Gives the value.
    Set(Var, Box<Node>),
    Global(Name),
    SetGlobal(Name, Box<Node>),
    /// An object and a key.
    Member(Box<[Node; 2]>),
    /// An object, a key and a value, which it gives.
    Store(Box<[Node; 3]>),
    Primitive(Primitive, Vec<Node>),
    Closure(Rc<Code>),
    Call(Box<Node>, Vec<Node>),
    /// Calls a member with its object as `this`. The member is read before the arguments.
    Method(Box<[Node; 2]>, Vec<Node>),
    /// The values, as items.
    Items(Vec<Node>),
    /// Among arguments or items: each value that iteration gives.
    Spread(Box<Node>),
    /// Among arguments: a name, or `Absent` for a whole mapping, and a value.
    Keyword(Box<[Node; 2]>),

    /// Gives the last value.
    Sequence(Vec<Node>),
    /// If its code is refused, the executor may go on as if it did anything that its text allows.
    Statement(Box<Node>),
    Scope(Rc<Scope>, Box<Node>),
    If(Box<[Node; 3]>),
    Block(Label, Box<Node>),
    /// Leaves a block of the same function, which then gives the value.
    Exit(Label, Box<Node>),
    /// A test, which may be missing, and a body.
    Loop(Option<Box<Node>>, Box<Node>),
    /// Runs the body with each value of the source in the variable.
    Each(Box<Node>, Var, Rc<Node>),
    Yield(Box<Node>),
    Throw(Box<Node>),
    /// A body, and a handler that finds what was thrown in the variable.
    Try(Box<[Node; 2]>, Var),
    /// A body, and what runs however that ends.
    Finally(Box<[Node; 2]>),
    /// Code that was not lowered, so that nothing is known of what it reaches.
    Refuse(Name),
}

/// A function, or the top level of a file.
pub struct Code {
    pub name: Name,
    pub file: Rc<SourceFile>,
    pub span: Span,
    pub scope: Rc<Scope>,
    /// Its value is the result.
    pub body: Node,
    /// A call gives an object whose body runs when it is iterated.
    pub is_generator: bool,
    /// What the front end keeps about the function, such as its parameters.
    pub details: Rc<dyn Any>,
    mentions: OnceCell<Rc<Mentions>>,
}

impl Code {
    pub fn new(name: Name, file: Rc<SourceFile>, scope: Rc<Scope>, body: Node, details: Rc<dyn Any>) -> Self {
        Self {
            name,
            file,
            span: body.span,
            scope,
            body,
            is_generator: false,
            details,
            mentions: OnceCell::new(),
        }
    }

    pub fn mentions(&self) -> Rc<Mentions> {
        self.mentions.get_or_init(|| Rc::new(Mentions::of(&self.body, Some(self.scope.id)))).clone()
    }
}

impl Node {
    /// The nodes directly below, but for the body of a closure.
    pub fn children(&self) -> Vec<&Node> {
        match &self.expr {
            Expr::Constant(_)
            | Expr::Given(_)
            | Expr::Get(_)
            | Expr::Global(_)
            | Expr::Closure(_)
            | Expr::Refuse(_) => Vec::new(),
            Expr::Set(_, node)
            | Expr::SetGlobal(_, node)
            | Expr::Spread(node)
            | Expr::Statement(node)
            | Expr::Scope(_, node)
            | Expr::Block(_, node)
            | Expr::Exit(_, node)
            | Expr::Yield(node)
            | Expr::Throw(node) => vec![node],
            Expr::Member(nodes) | Expr::Keyword(nodes) | Expr::Try(nodes, _) | Expr::Finally(nodes) => {
                nodes.iter().collect()
            }
            Expr::Store(nodes) | Expr::If(nodes) => nodes.iter().collect(),
            Expr::Primitive(_, nodes) | Expr::Items(nodes) | Expr::Sequence(nodes) => nodes.iter().collect(),
            Expr::Call(callee, args) => [&**callee].into_iter().chain(args).collect(),
            Expr::Method(member, args) => member.iter().chain(args).collect(),
            Expr::Loop(test, body) => test.as_deref().into_iter().chain([&**body]).collect(),
            Expr::Each(source, _, body) => vec![source, body],
        }
    }

    /// A constant that is a name.
    pub fn as_name(&self) -> Option<String> {
        let Expr::Constant(Constant::Text(letters)) = &self.expr else { return None };
        letters.iter().map(|&letter| char::from_u32(letter)).collect()
    }
}

/// Shorthands for front ends: each makes a node at this place.
impl Span {
    pub fn node(self, expr: Expr) -> Node {
        Node { span: self, expr }
    }

    pub fn constant(self, constant: Constant) -> Node {
        self.node(Expr::Constant(constant))
    }

    pub fn undefined(self) -> Node {
        self.constant(Constant::Undefined)
    }

    pub fn bool(self, value: bool) -> Node {
        self.constant(Constant::Bool(value))
    }

    pub fn int(self, value: impl Into<terms::Int>) -> Node {
        self.constant(Constant::Int(value.into()))
    }

    pub fn word(self, letters: &[Char]) -> Node {
        self.constant(Constant::Text(letters.into()))
    }

    pub fn given(self, given: Given) -> Node {
        self.node(Expr::Given(given))
    }

    pub fn get(self, var: &Var) -> Node {
        self.node(Expr::Get(var.clone()))
    }

    pub fn set(self, var: &Var, value: Node) -> Node {
        self.node(Expr::Set(var.clone(), Box::new(value)))
    }

    pub fn member(self, object: Node, key: Node) -> Node {
        self.node(Expr::Member(Box::new([object, key])))
    }

    pub fn store(self, object: Node, key: Node, value: Node) -> Node {
        self.node(Expr::Store(Box::new([object, key, value])))
    }

    pub fn apply(self, primitive: Primitive, operands: impl Into<Vec<Node>>) -> Node {
        self.node(Expr::Primitive(primitive, operands.into()))
    }

    pub fn call(self, callee: Node, args: impl Into<Vec<Node>>) -> Node {
        self.node(Expr::Call(Box::new(callee), args.into()))
    }

    pub fn items(self, items: impl Into<Vec<Node>>) -> Node {
        self.node(Expr::Items(items.into()))
    }

    pub fn sequence(self, nodes: impl Into<Vec<Node>>) -> Node {
        let mut nodes = nodes.into();
        if nodes.len() == 1 { nodes.swap_remove(0) } else { self.node(Expr::Sequence(nodes)) }
    }

    pub fn branch(self, test: Node, then: Node, otherwise: Node) -> Node {
        self.node(Expr::If(Box::new([test, then, otherwise])))
    }

    pub fn block(self, label: Label, body: Node) -> Node {
        self.node(Expr::Block(label, Box::new(body)))
    }

    pub fn exit(self, label: Label, value: Node) -> Node {
        self.node(Expr::Exit(label, Box::new(value)))
    }

    /// A scope without variables is left out.
    pub fn scope(self, scope: Rc<Scope>, body: Node) -> Node {
        if scope.names.is_empty() { body } else { self.node(Expr::Scope(scope, Box::new(body))) }
    }

    pub fn refuse(self, message: &str) -> Node {
        self.node(Expr::Refuse(message.into()))
    }
}
