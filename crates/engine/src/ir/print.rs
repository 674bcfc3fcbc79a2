//! The intermediate code as text, for people and for snapshot tests.

use std::fmt;

use automata::Char;

use super::{Code, Constant, Expr, Node, Var};

const WIDTH: usize = 100;

fn quoted(letters: &[Char]) -> String {
    let shown = |&code: &Char| {
        char::from_u32(code).map_or(format!("\\u{{{code:x}}}"), |letter| letter.escape_debug().collect())
    };
    format!("\"{}\"", letters.iter().map(shown).collect::<String>())
}

fn name(var: &Var) -> String {
    if var.name.is_empty() {
        format!("%{}.{}", var.scope, var.slot)
    } else {
        format!("{}.{}", var.name, var.scope)
    }
}

fn head(expr: &Expr) -> String {
    match expr {
        Expr::Constant(Constant::Absent) => "absent".into(),
        Expr::Constant(Constant::Undefined) => "undefined".into(),
        Expr::Constant(Constant::Null) => "null".into(),
        Expr::Constant(Constant::Bool(value)) => value.to_string(),
        Expr::Constant(Constant::Int(value)) => value.to_string(),
        Expr::Constant(Constant::Float(value)) => format!("{value:?}"),
        Expr::Constant(Constant::Text(letters)) => quoted(letters),
        Expr::Constant(Constant::Bytes(letters)) => format!("b{}", quoted(letters)),
        Expr::Given(given) => format!("{given:?}").to_lowercase(),
        Expr::Get(var) => name(var),
        Expr::Set(var, _) => format!("set {}", name(var)),
        Expr::Global(global) => format!("global:{global}"),
        Expr::SetGlobal(global, _) => format!("set global:{global}"),
        Expr::Member(_) => "member".into(),
        Expr::Store(_) => "store".into(),
        Expr::Primitive(primitive, _) => format!("@{}", primitive.name),
        Expr::Closure(code) => {
            format!(
                "{} {:?} {}",
                if code.is_generator { "generator" } else { "function" },
                code.name,
                code.scope.id
            )
        }
        Expr::Call(..) => "call".into(),
        Expr::Method(..) => "method".into(),
        Expr::Items(_) => "items".into(),
        Expr::Spread(_) => "spread".into(),
        Expr::Keyword(_) => "keyword".into(),
        Expr::Sequence(_) => "do".into(),
        Expr::Statement(_) => "statement".into(),
        Expr::Scope(scope, _) => format!("scope {}", scope.id),
        Expr::If(_) => "if".into(),
        Expr::Block(label, _) => format!("block #{label}"),
        Expr::Exit(label, _) => format!("exit #{label}"),
        Expr::Loop(..) => "loop".into(),
        Expr::Each(_, var, _) => format!("each {}", name(var)),
        Expr::Yield(_) => "yield".into(),
        Expr::Throw(_) => "throw".into(),
        Expr::Try(_, var) => format!("try {}", name(var)),
        Expr::Finally(_) => "finally".into(),
        Expr::Refuse(message) => format!("refuse:{message:?}"),
    }
}

fn written(node: &Node, indent: usize) -> String {
    let children = match &node.expr {
        Expr::Statement(inner) => return written(inner, indent),
        Expr::Closure(code) => vec![&code.body],
        _ => node.children(),
    };
    if children.is_empty() {
        return head(&node.expr);
    }
    let parts: Vec<String> = children.into_iter().map(|child| written(child, indent + 2)).collect();
    let line = format!("({} {})", head(&node.expr), parts.join(" "));
    if indent + line.len() <= WIDTH && !line.contains('\n') {
        return line;
    }
    let gap = format!("\n{:1$}", "", indent + 2);
    format!("({}{gap}{})", head(&node.expr), parts.join(&gap))
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", written(&self.body, 0))
    }
}
