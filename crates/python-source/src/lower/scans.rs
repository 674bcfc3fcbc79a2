//! `while i and text[i - 1] in letters: i -= 1`. The executor's walks only go to the right, so a scan
//! to the left becomes a search.

use engine::ir::{Node, Var};
use ruff_python_ast::{self as ast, CmpOp, Expr, Operator};

use super::{Binding, Lowering, apply, none, span};

fn is_number(expr: &Expr, wanted: u8) -> bool {
    expr.as_number_literal_expr().and_then(|it| it.value.as_int()?.as_u8()) == Some(wanted)
}

fn comparison(expr: &Expr) -> Option<(&Expr, CmpOp, &Expr)> {
    let chain = expr.as_compare_expr().filter(|it| it.ops.len() == 1)?;
    Some((&chain.left, chain.ops[0], &chain.comparators[0]))
}

impl Lowering<'_> {
    fn local(&self, expr: &Expr) -> Option<Var> {
        match self.binding(&self.mangled(&expr.as_name_expr()?.id), true) {
            Binding::Local(var) => Some(var),
            _ => None,
        }
    }

    /// The index, the text, the test and its letters, if the loop is such a scan.
    fn scan<'b>(&self, it: &'b ast::StmtWhile) -> Option<(Var, &'b Expr, CmpOp, &'b Expr)> {
        let ([ast::Stmt::AugAssign(step)], [guard, test]) =
            (&it.body[..], &it.test.as_bool_op_expr().filter(|it| it.op.is_and())?.values[..])
        else {
            return None;
        };
        let index =
            self.local(&step.target).filter(|_| step.op == Operator::Sub && is_number(&step.value, 1))?;
        let is_index = |expr: &Expr| self.local(expr).as_ref() == Some(&index);
        let is_guard = is_index(guard)
            || comparison(guard)
                .is_some_and(|(left, op, right)| is_index(left) && op == CmpOp::Gt && is_number(right, 0));
        let (letter, op, letters) = comparison(test)?;
        let (text, before) =
            letter.as_subscript_expr().and_then(|it| Some((&*it.value, it.slice.as_bin_op_expr()?)))?;
        let is_scan = is_guard
            && matches!(op, CmpOp::In | CmpOp::NotIn | CmpOp::Eq | CmpOp::NotEq)
            && (is_index(&before.left) && before.op == Operator::Sub && is_number(&before.right, 1))
            && (text.is_name_expr() && (letters.is_name_expr() || letters.is_string_literal_expr()));
        is_scan.then_some((index, text, op, letters))
    }

    /// `rounds` is the loop as it stands.
    pub(super) fn scanned(&mut self, it: &ast::StmtWhile, rounds: Node) -> Node {
        let Some((index, text, op, letters)) = self.scan(it) else { return rounds };
        let at = span(it);
        let ast::Expr::BoolOp(chain) = &*it.test else { return rounds };
        let (is_one, is_wanted) =
            (matches!(op, CmpOp::Eq | CmpOp::NotEq), matches!(op, CmpOp::In | CmpOp::Eq));
        let operands =
            [self.expr(text), at.get(&index), self.expr(letters), at.bool(is_one), at.bool(is_wanted)];
        let stop = at.branch(self.expr(&chain.values[0]), apply(at, "scan_back", operands), at.get(&index));
        self.with_value(stop, |_, stop| {
            at.branch(apply(at, "is", [at.get(stop), none(at)]), rounds, at.set(&index, at.get(stop)))
        })
    }
}
