//! The one construction that turns a replace function, of any dialect, into a [`Transducer`].
//!
//! A [`Rule`] says which matches count, a machine says what matches, and a [`Replacement`] says
//! what is written. The result never buffers: it guesses where the matches are, and verifies the
//! guess on the rest of the input. It has no dead states.

mod construct;
mod machine;
mod program;
mod replacement;
mod rule;
mod syntax;
#[cfg(test)]
mod tests;
mod transform;
mod word;
mod writer;

use budget::{Budget, Result};

pub use replacement::{Piece, Replacement, Template, constant};
pub use rule::{Allowed, Choice, Loops, Rule};
pub use syntax::Pattern;
pub use transform::{Transform, Translation};

use crate::{Node, Output, Regex, Regexes, Transducer};

/// SMT-LIB's replace functions. The replacement is `Output::Insert(0)`, written on the move that
/// reads the first letter of a match, or where an empty match stands.
pub fn replace_transducer(
    regexes: &mut Regexes,
    pattern: Regex,
    mut rule: Rule,
    budget: &Budget,
) -> Result<Transducer> {
    if rule.skip == 0 && matches!(rule.limit, None | Some(1)) {
        let all = rule.limit.is_none();
        if let Node::Set(set) = *regexes.node(pattern) {
            return Transducer::explore(true, budget, |searching, moves| {
                let replaced = if searching { set } else { crate::CharSet::EMPTY };
                moves.add(!replaced, &[Output::Input(0)], searching);
                moves.add(replaced, &[Output::Insert(0)], all);
                moves.accept(&[]);
                Ok(())
            });
        }
        if let Some(word) = regexes.as_word(pattern).filter(|word| !word.is_empty()) {
            return word::transducer(&word, all, budget);
        }
    }
    // The paper copies a letter after each match only if the pattern matches the empty word.
    if rule == Rule::LONGEST_ALL && !regexes.nullable(pattern) {
        rule.after_match = Allowed::Any;
    }
    let replacement = Replacement::new(vec![Piece::Insert(0)]);
    construct::transducer(&mut machine::Derivatives { regexes, pattern }, rule, &replacement, budget)
}
