//! Expressions, and the targets of assignments.

use std::rc::Rc;

use engine::ir::{Constant, Expr, Node, Span};
use ruff_python_ast::{self as ast, CmpOp, Operator};

use super::{Binding, Lowering, apply, none, span, text, unsupported};
use crate::primitives;
use crate::syntax::Definition;
use crate::types::STRUCTURAL;

/// These lead to variables that the code does not name.
const REFLECTIVE: [&str; 5] = ["__globals__", "__closure__", "f_globals", "f_locals", "f_builtins"];

/// As in the name of its method.
pub(super) fn operator_name(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "add",
        Operator::Sub => "sub",
        Operator::Mult => "mul",
        Operator::MatMult => "matmul",
        Operator::Div => "truediv",
        Operator::Mod => "mod",
        Operator::Pow => "pow",
        Operator::LShift => "lshift",
        Operator::RShift => "rshift",
        Operator::BitOr => "or",
        Operator::BitXor => "xor",
        Operator::BitAnd => "and",
        Operator::FloorDiv => "floordiv",
    }
}

pub(super) fn negated(test: Node) -> Node {
    apply(test.span, "not", [test])
}

fn comparison(at: Span, operator: CmpOp, left: Node, right: Node) -> Node {
    let name = match operator {
        CmpOp::Is => return apply(at, "is", [left, right]),
        CmpOp::IsNot => return negated(apply(at, "is", [left, right])),
        CmpOp::In => return apply(at, "in", [left, right]),
        CmpOp::NotIn => return negated(apply(at, "in", [left, right])),
        CmpOp::Eq => "eq",
        CmpOp::NotEq => "ne",
        CmpOp::Lt => "lt",
        CmpOp::LtE => "le",
        CmpOp::Gt => "gt",
        CmpOp::GtE => "ge",
    };
    apply(at, "compare", [text(at, name), left, right])
}

/// `sys.modules`
fn is_all_modules(expr: &ast::Expr) -> bool {
    let is_sys =
        |owner: &ast::Expr| owner.as_name_expr().is_some_and(|it| it.id.trim_start_matches('_') == "sys");
    expr.as_attribute_expr().is_some_and(|it| it.attr.as_str() == "modules" && is_sys(&it.value))
}

impl Lowering<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Node {
        use ast::Expr as E;
        let at = span(expr);
        match expr {
            E::BoolOp(chain) => self.either(chain.op, &chain.values),
            E::Named(named) => {
                let value = self.expr(&named.value);
                self.with_value(value, |this, var| {
                    at.sequence([this.assign(&named.target, at.get(var)), at.get(var)])
                })
            }
            E::BinOp(it) => apply(
                at,
                "binary",
                [text(at, operator_name(it.op)), self.expr(&it.left), self.expr(&it.right)],
            ),
            E::UnaryOp(unary) => {
                let name = match unary.op {
                    ast::UnaryOp::Not => return negated(self.test(&unary.operand)),
                    ast::UnaryOp::Invert => "invert",
                    ast::UnaryOp::UAdd => "pos",
                    ast::UnaryOp::USub => "neg",
                };
                apply(at, "unary", [text(at, name), self.expr(&unary.operand)])
            }
            E::Lambda(lambda) => self.function(at, Definition::Lambda(lambda)),
            E::If(it) => at.branch(self.test(&it.test), self.expr(&it.body), self.expr(&it.orelse)),
            E::Dict(dict) => self.dict(at, &dict.items),
            E::Set(set) => apply(at, "new_set", [self.elements(at, &set.elts)]),
            E::List(list) => apply(at, "new_list", [self.elements(at, &list.elts)]),
            E::Tuple(tuple) => self.elements(at, &tuple.elts),
            E::ListComp(it) => {
                self.comprehension(apply(at, "new_list", [at.items([])]), &it.generators, &|this, list| {
                    apply(at, "push", [list, this.expr(&it.elt)])
                })
            }
            E::SetComp(it) => {
                self.comprehension(apply(at, "new_set", [at.items([])]), &it.generators, &|this, set| {
                    apply(at, "put", [set, this.expr(&it.elt), at.bool(true)])
                })
            }
            E::DictComp(it) => {
                self.comprehension(apply(at, "new_dict", []), &it.generators, &|this, dict| match &it.key {
                    Some(key) => apply(at, "put", [dict, this.expr(key), this.expr(&it.value)]),
                    None => unsupported(at, "unpacking in a comprehension"),
                })
            }
            E::Generator(generator) => self.generator(generator),
            E::Await(it) => apply(at, "await", [self.expr(&it.value)]),
            E::Yield(it) => at
                .sequence([at.node(Expr::Yield(Box::new(self.optional(at, it.value.as_deref())))), none(at)]),
            E::YieldFrom(it) => {
                let source = Box::new(apply(at, "iterable", [self.expr(&it.value)]));
                self.with_variable(at, |_, var| {
                    let each =
                        Expr::Each(source, var.clone(), Rc::new(at.node(Expr::Yield(Box::new(at.get(var))))));
                    at.sequence([
                        at.node(each),
                        apply(at, "unsupported", [text(at, "the value of `yield from`")]),
                    ])
                })
            }
            E::Compare(chain) => {
                let left = self.expr(&chain.left);
                self.comparisons(at, left, &chain.ops, &chain.comparators)
            }
            E::Call(call) => self.call(at, call),
            E::FString(string) => self.f_string(string),
            E::StringLiteral(string) => self.string(string),
            E::BytesLiteral(bytes) => {
                at.constant(Constant::Bytes(bytes.value.bytes().map(u32::from).collect()))
            }
            E::NumberLiteral(number) => self.number(number),
            E::BooleanLiteral(it) => at.bool(it.value),
            E::NoneLiteral(_) => none(at),
            E::EllipsisLiteral(_) => apply(at, "helper", [text(at, "Ellipsis")]),
            E::Attribute(it) if REFLECTIVE.contains(&it.attr.as_str()) => {
                unsupported(at, &format!("`{}`", it.attr))
            }
            E::Attribute(_) if is_all_modules(expr) => unsupported(at, "`sys.modules`"),
            E::Attribute(it) => {
                apply(at, "attribute", [self.expr(&it.value), text(at, &self.mangled(&it.attr))])
            }
            E::Subscript(it) => match &*it.slice {
                E::Slice(slice) => {
                    let object = self.expr(&it.value);
                    apply(at, "slice", [vec![object], self.bounds(slice)].concat())
                }
                key => apply(at, "item", [self.expr(&it.value), self.expr(key)]),
            },
            E::Slice(slice) => at.call(apply(at, "helper", [text(at, "slice")]), self.bounds(slice)),
            E::Name(name) => self.load(at, &name.id),
            E::Starred(_) => unsupported(at, "a star in this place"),
            E::TString(_) => unsupported(at, "a template string"),
            E::IpyEscapeCommand(_) => unsupported(at, "a command of IPython"),
        }
    }

    /// An expression of which only the truth counts.
    pub(super) fn test(&mut self, expr: &ast::Expr) -> Node {
        let ast::Expr::BoolOp(chain) = expr else { return self.expr(expr) };
        let at = span(expr);
        let tests: Vec<Node> = chain.values.iter().map(|value| self.test(value)).collect();
        tests.into_iter().rfold(at.bool(chain.op.is_and()), |rest, test| match chain.op {
            ast::BoolOp::And => at.branch(test, rest, at.bool(false)),
            ast::BoolOp::Or => at.branch(test, at.bool(true), rest),
        })
    }

    pub(super) fn optional(&mut self, at: Span, expr: Option<&ast::Expr>) -> Node {
        expr.map_or(none(at), |expr| self.expr(expr))
    }

    fn bounds(&mut self, slice: &ast::ExprSlice) -> Vec<Node> {
        [&slice.lower, &slice.upper, &slice.step].map(|it| self.optional(span(slice), it.as_deref())).into()
    }

    fn either(&mut self, operator: ast::BoolOp, values: &[ast::Expr]) -> Node {
        let (at, first) = (span(&values[0]), self.expr(&values[0]));
        if values.len() == 1 {
            return first;
        }
        self.with_value(first, |this, var| match (operator, this.either(operator, &values[1..])) {
            (ast::BoolOp::And, rest) => at.branch(at.get(var), rest, at.get(var)),
            (ast::BoolOp::Or, rest) => at.branch(at.get(var), at.get(var), rest),
        })
    }

    fn comparisons(&mut self, at: Span, left: Node, operators: &[CmpOp], others: &[ast::Expr]) -> Node {
        let at_other = span(&others[0]);
        // To ask whether a module is loaded gives nobody the module.
        let right = if matches!(operators, [CmpOp::In | CmpOp::NotIn]) && is_all_modules(&others[0]) {
            apply(at_other, "unsupported", [text(at_other, "`sys.modules`")])
        } else {
            self.expr(&others[0])
        };
        if operators.len() == 1 {
            return comparison(at, operators[0], left, right);
        }
        self.with_variable(at, |this, middle| {
            this.with_value(comparison(at, operators[0], left, at.set(middle, right)), |this, first| {
                let rest = this.comparisons(at, at.get(middle), &operators[1..], &others[1..]);
                at.branch(at.get(first), rest, at.get(first))
            })
        })
    }

    fn element(&mut self, element: &ast::Expr) -> Node {
        let at = span(element);
        match element {
            ast::Expr::Starred(it) => {
                at.node(Expr::Spread(Box::new(apply(at, "iterable", [self.expr(&it.value)]))))
            }
            _ => self.expr(element),
        }
    }

    fn elements(&mut self, at: Span, elements: &[ast::Expr]) -> Node {
        at.items(elements.iter().map(|element| self.element(element)).collect::<Vec<_>>())
    }

    fn dict(&mut self, at: Span, items: &[ast::DictItem]) -> Node {
        self.with_value(apply(at, "new_dict", []), |this, dict| {
            let steps = items.iter().map(|item| match &item.key {
                Some(key) => apply(at, "put", [at.get(dict), this.expr(key), this.expr(&item.value)]),
                None => apply(at, "merge", [at.get(dict), this.expr(&item.value)]),
            });
            at.sequence(steps.chain([at.get(dict)]).collect::<Vec<_>>())
        })
    }

    pub(super) fn arguments(&mut self, arguments: &ast::Arguments) -> Vec<Node> {
        let mut all: Vec<Node> = arguments.args.iter().map(|arg| self.element(arg)).collect();
        for keyword in &arguments.keywords {
            let at = span(keyword);
            let name = keyword.arg.as_ref().map_or(at.constant(Constant::Absent), |name| text(at, name));
            all.push(at.node(Expr::Keyword(Box::new([name, self.expr(&keyword.value)]))));
        }
        all
    }

    fn call(&mut self, at: Span, call: &ast::ExprCall) -> Node {
        let mut arguments = self.arguments(&call.arguments);
        if let ast::Expr::Name(name) = &*call.func {
            if let Some(primitive) =
                name.id.strip_prefix('_').filter(|_| self.is_model()).and_then(primitives::named)
            {
                return at.apply(primitive, arguments);
            }
            if name.id == "super" && arguments.is_empty() {
                let has_class = !matches!(self.binding("__class__", false), Binding::Global);
                let Some(first) = self.flow.first_parameter.clone().filter(|_| has_class) else {
                    return unsupported(at, "`super()` outside a method");
                };
                arguments = vec![self.load(at, "__class__"), self.load(at, &first)];
            }
        }
        at.call(self.expr(&call.func), arguments)
    }

    /// `value` runs before anything in the target.
    pub(super) fn assign(&mut self, target: &ast::Expr, value: Node) -> Node {
        use ast::Expr as E;
        let at = span(target);
        match target {
            E::Name(name) => self.bind(at, &name.id, value),
            E::Attribute(it) if STRUCTURAL.contains(&it.attr.as_str()) => {
                unsupported(at, &format!("an assignment to `{}`", it.attr))
            }
            E::Attribute(it) => self.with_value(value, |this, var| {
                at.store(this.expr(&it.value), text(at, &this.mangled(&it.attr)), at.get(var))
            }),
            E::Subscript(it) => self.with_value(value, |this, var| {
                apply(at, "set_item", [this.expr(&it.value), this.expr(&it.slice), at.get(var)])
            }),
            E::Tuple(ast::ExprTuple { elts, .. }) | E::List(ast::ExprList { elts, .. }) => {
                let star =
                    elts.iter().position(ast::Expr::is_starred_expr).map_or(none(at), |index| at.int(index));
                self.with_value(apply(at, "unpack", [value, at.int(elts.len()), star]), |this, values| {
                    let steps = elts.iter().enumerate().map(|(index, target)| {
                        let target = target.as_starred_expr().map_or(target, |star| &star.value);
                        this.assign(target, apply(at, "nth", [at.get(values), at.int(index)]))
                    });
                    at.sequence(steps.collect::<Vec<_>>())
                })
            }
            _ => unsupported(at, "this target"),
        }
    }
}
