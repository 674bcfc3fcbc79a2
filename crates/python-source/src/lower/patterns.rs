//! The `match` statement.

use engine::ir::{Node, Span, Var};
use ruff_python_ast::{self as ast, Pattern};

use super::{Lowering, apply, none, span, text, unsupported};

/// A name that a pattern binds once all of it has matched, and the variable that has its value till then.
type Captures = Vec<(String, Var)>;

fn all(at: Span, tests: Vec<Node>) -> Node {
    tests.into_iter().rfold(at.bool(true), |rest, test| at.branch(test, rest, at.bool(false)))
}

impl Lowering<'_> {
    pub(super) fn cases(&mut self, at: Span, statement: &ast::StmtMatch) -> Node {
        let subject = self.expr(&statement.subject);
        self.with_value(subject, |this, subject| {
            let mut cases = Vec::new();
            for case in &statement.cases {
                let mut captures = Captures::new();
                let matches = this.pattern(&case.pattern, at.get(subject), &mut captures);
                let mut guard: Vec<Node> =
                    captures.iter().map(|(name, var)| this.bind(at, name, at.get(var))).collect();
                guard.push(case.guard.as_ref().map_or(at.bool(true), |test| this.test(test)));
                cases.push((
                    at.branch(matches, at.sequence(guard), at.bool(false)),
                    this.block(at, &case.body),
                ));
            }
            cases.into_iter().rfold(at.undefined(), |rest, (test, body)| at.branch(test, body, rest))
        })
    }

    /// Whether `value`, which can be evaluated again, matches.
    fn pattern(&mut self, pattern: &Pattern, value: Node, captures: &mut Captures) -> Node {
        let at = span(pattern);
        match pattern {
            Pattern::MatchValue(it) => apply(at, "compare", [text(at, "eq"), value, self.expr(&it.value)]),
            Pattern::MatchSingleton(it) => {
                let constant = match it.value {
                    ast::Singleton::None => none(at),
                    ast::Singleton::True => at.bool(true),
                    ast::Singleton::False => at.bool(false),
                };
                apply(at, "is", [value, constant])
            }
            Pattern::MatchSequence(it) => {
                let star = it
                    .patterns
                    .iter()
                    .position(Pattern::is_match_star)
                    .map_or(none(at), |index| at.int(index));
                let (operands, values) = ([value, at.int(it.patterns.len()), star], self.scopes.temporary());
                let unpacked = at.set(&values, apply(at, "unpack", operands.clone()));
                let mut tests =
                    vec![apply(at, "is_sequence_of", operands), at.sequence([unpacked, at.bool(true)])];
                for (index, part) in it.patterns.iter().enumerate() {
                    tests.push(self.pattern(
                        part,
                        apply(at, "nth", [at.get(&values), at.int(index)]),
                        captures,
                    ));
                }
                all(at, tests)
            }
            Pattern::MatchClass(it)
                if it.arguments.patterns.is_empty() && it.arguments.keywords.is_empty() =>
            {
                at.call(apply(at, "helper", [text(at, "isinstance")]), [value, self.expr(&it.cls)])
            }
            Pattern::MatchClass(_) | Pattern::MatchMapping(_) => unsupported(at, "this kind of pattern"),
            Pattern::MatchStar(it) => self.capture(it.name.as_ref(), value, captures),
            Pattern::MatchAs(it) => {
                let mut tests =
                    Vec::from_iter(it.pattern.as_ref().map(|it| self.pattern(it, value.clone(), captures)));
                tests.push(self.capture(it.name.as_ref(), value, captures));
                all(at, tests)
            }
            Pattern::MatchOr(it) => {
                let tests: Vec<Node> =
                    it.patterns.iter().map(|it| self.pattern(it, value.clone(), captures)).collect();
                tests.into_iter().rfold(at.bool(false), |rest, test| at.branch(test, at.bool(true), rest))
            }
        }
    }

    fn capture(&mut self, name: Option<&ast::Identifier>, value: Node, captures: &mut Captures) -> Node {
        let at = value.span;
        let Some(name) = name else { return at.bool(true) };
        let known =
            captures.iter().find(|capture| capture.0 == name.as_str()).map(|capture| capture.1.clone());
        let var = known.unwrap_or_else(|| {
            let var = self.scopes.temporary();
            captures.push((name.to_string(), var.clone()));
            var
        });
        at.sequence([at.set(&var, value), at.bool(true)])
    }
}
