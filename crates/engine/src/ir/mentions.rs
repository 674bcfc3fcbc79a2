//! What code can reach from outside, read off its text. This bounds what code that is not run can do.

use rustc_hash::FxHashSet;

use super::{Expr, Given, Label, Name, Node, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    Var(Var),
    Global(Name),
    /// Something that the running function was given.
    Given,
}

/// What is done with the value at the end of a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    /// It is looked at, and its members may go anywhere.
    Read,
    /// The root itself gets another value.
    Assign,
    /// One of its members is written.
    Store,
    /// This method of it is called.
    Method(String),
    /// It is an argument of the function with this path from a global.
    Argument(Vec<String>),
    /// It may go anywhere.
    Leak,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mention {
    pub root: Root,
    /// The keys that lead from the root to the value; `None` is a computed one.
    pub path: Vec<Option<String>>,
    pub usage: Usage,
}

#[derive(Default)]
pub struct Mentions {
    pub all: Vec<Mention>,
    /// Part of the code was not lowered.
    pub is_opaque: bool,
    /// It can jump to code around it, or yield to it.
    pub leaves: bool,
}

#[derive(Default)]
struct Collector {
    mentions: Mentions,
    seen: FxHashSet<Mention>,
    own_scopes: FxHashSet<u32>,
    own_labels: FxHashSet<Label>,
    /// How many functions are open.
    functions: u32,
}

impl Mentions {
    /// Of a function's body if `scope` is its own, and else of a statement.
    pub fn of(node: &Node, scope: Option<u32>) -> Self {
        let mut collector = Collector { functions: scope.is_some().into(), ..Collector::default() };
        collector.own_scopes.extend(scope);
        collector.visit(node, Usage::Leak);
        collector.mentions
    }
}

fn global_path(node: &Node) -> Option<Vec<String>> {
    match &node.expr {
        Expr::Global(name) => Some(vec![name.to_string()]),
        Expr::Member(parts) => Some([global_path(&parts[0])?, vec![parts[1].as_name()?]].concat()),
        _ => None,
    }
}

impl Collector {
    fn note(&mut self, root: Root, path: Vec<Option<String>>, usage: Usage) {
        let is_own = match &root {
            Root::Var(var) => self.own_scopes.contains(&var.scope),
            Root::Given => self.functions > 0,
            Root::Global(_) => false,
        };
        let mention = Mention { root, path, usage };
        if !is_own && self.seen.insert(mention.clone()) {
            self.mentions.all.push(mention);
        }
    }

    fn visit_all<'a>(&mut self, nodes: impl IntoIterator<Item = &'a Node>, usage: &Usage) {
        nodes.into_iter().for_each(|node| self.visit(node, usage.clone()));
    }

    fn visit_arguments(&mut self, callee: Option<Vec<String>>, args: &[Node]) {
        self.visit_all(args, &callee.map_or(Usage::Leak, Usage::Argument));
    }

    fn visit_path(&mut self, mut node: &Node, usage: Usage) {
        let mut path = Vec::new();
        while let Expr::Member(parts) = &node.expr {
            self.visit(&parts[1], Usage::Read);
            path.push(parts[1].as_name());
            node = &parts[0];
        }
        path.reverse();
        match &node.expr {
            Expr::Get(var) => self.note(Root::Var(var.clone()), path, usage),
            Expr::Global(name) => self.note(Root::Global(name.clone()), path, usage),
            _ => self.visit(node, Usage::Leak),
        }
    }

    fn visit(&mut self, node: &Node, usage: Usage) {
        match &node.expr {
            Expr::Get(_) | Expr::Global(_) | Expr::Member(_) => return self.visit_path(node, usage),
            Expr::Given(Given::Argument(_) | Given::Rest(_) | Given::This | Given::Callee | Given::Extra) => {
                self.note(Root::Given, Vec::new(), Usage::Leak);
            }
            Expr::Set(var, _) | Expr::Try(_, var) => {
                self.note(Root::Var(var.clone()), Vec::new(), Usage::Assign)
            }
            Expr::SetGlobal(name, _) => self.note(Root::Global(name.clone()), Vec::new(), Usage::Assign),
            Expr::Store(parts) => {
                self.visit(&parts[0], Usage::Store);
                return self.visit_all(&parts[1..], &Usage::Leak);
            }
            Expr::Primitive(primitive, operands) if primitive.only_reads => {
                return self.visit_all(operands, &Usage::Read);
            }
            Expr::Spread(source) => return self.visit(source, Usage::Read),
            Expr::Closure(code) => {
                self.own_scopes.insert(code.scope.id);
                self.functions += 1;
                self.visit(&code.body, Usage::Leak);
                self.functions -= 1;
            }
            Expr::Call(callee, args) => {
                self.visit(callee, Usage::Leak);
                return self.visit_arguments(global_path(callee), args);
            }
            Expr::Method(member, args) => {
                let name = member[1].as_name();
                self.visit(&member[0], name.clone().map_or(Usage::Leak, Usage::Method));
                self.visit(&member[1], Usage::Read);
                let callee =
                    global_path(&member[0]).zip(name).map(|(path, name)| [path, vec![name]].concat());
                return self.visit_arguments(callee, args);
            }
            Expr::Scope(scope, _) => _ = self.own_scopes.insert(scope.id),
            Expr::If(parts) => {
                self.visit(&parts[0], Usage::Read);
                return self.visit_all(&parts[1..], &Usage::Leak);
            }
            Expr::Block(label, _) => _ = self.own_labels.insert(*label),
            Expr::Exit(label, _) => self.mentions.leaves |= !self.own_labels.contains(label),
            Expr::Each(source, var, body) => {
                self.visit(source, Usage::Read);
                self.note(Root::Var(var.clone()), Vec::new(), Usage::Assign);
                return self.visit(body, Usage::Leak);
            }
            Expr::Yield(_) => self.mentions.leaves |= self.functions == 0,
            Expr::Refuse(_) => self.mentions.is_opaque = true,
            Expr::Constant(_)
            | Expr::Primitive(..)
            | Expr::Items(_)
            | Expr::Keyword(_)
            | Expr::Sequence(_)
            | Expr::Statement(_)
            | Expr::Loop(..)
            | Expr::Throw(_)
            | Expr::Finally(_) => {}
        }
        self.visit_all(node.children(), &Usage::Leak);
    }
}
