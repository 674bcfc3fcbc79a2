//! Nielsen's case split, at either end of an equation, and the loops that it can go round.

use std::iter::once;

use automata::Lang;

use super::system::{Rule, System};
use crate::flat::{Equation, Symbol};

/// An unknown is matched against at most this many letters in one step.
const MAX_RUN: usize = 64;

/// One case: a rule, and what is known to be nonempty before and after it.
pub struct Case {
    pub rule: Rule,
    pub nonempty_before: Option<Symbol>,
    pub nonempty_after: Option<Symbol>,
}

/// A side of an equation, read from one end.
#[derive(Clone, Copy)]
struct View<'a> {
    symbols: &'a [Symbol],
    backwards: bool,
}

impl View<'_> {
    fn both(equation: &Equation, backwards: bool) -> [View<'_>; 2] {
        equation.each_ref().map(|side| View { symbols: side, backwards })
    }

    fn iter(self) -> impl Iterator<Item = Symbol> {
        let count = self.symbols.len();
        (0..count).map(move |index| self.symbols[if self.backwards { count - 1 - index } else { index }])
    }

    /// The rule that gives `unknown` these symbols, in the order of reading.
    fn rule(self, unknown: Symbol, symbols: impl IntoIterator<Item = Symbol>) -> Rule {
        let mut word: Vec<Symbol> = symbols.into_iter().collect();
        if self.backwards {
            word.reverse();
        }
        Rule { unknown, word }
    }

    /// Whether this side agrees with `run`, as far as can be seen, when its first unknown takes the
    /// first `taken` letters.
    fn fits(self, unknown: Symbol, run: &[Symbol], taken: usize) -> bool {
        let mut rest = run;
        for symbol in self.iter() {
            let piece = match symbol.as_letter() {
                Some(_) => std::slice::from_ref(&symbol),
                None if symbol == unknown => &run[..taken],
                None => return true,
            };
            match rest.strip_prefix(piece) {
                Some(after) => rest = after,
                None => return piece.starts_with(rest),
            }
        }
        rest.is_empty()
    }
}

impl System {
    /// The cases at the two ends of one equation, the shorter list first. Each list covers every solution,
    /// but the second is empty if the first leaves no choice. Staying with the smallest equation keeps
    /// independent equations from multiplying their graphs.
    pub fn splits(&self) -> [Vec<Case>; 2] {
        let has_fixed_side = |equation: &Equation| {
            equation.iter().any(|side| side.iter().all(|symbol| symbol.as_letter().is_some()))
        };
        let chosen = self.equations.iter().position(|equation| has_fixed_side(equation)).unwrap_or(0);
        let mut splits = [Vec::new(), Vec::new()];
        for (index, equation) in self.equations.iter().enumerate() {
            for backwards in [false, true] {
                let cases = self.cases_at(View::both(equation, backwards));
                if cases.len() <= 1 {
                    return [cases, Vec::new()];
                }
                if index == chosen {
                    splits[usize::from(backwards)] = cases;
                }
            }
        }
        splits.sort_by_key(Vec::len);
        splits
    }

    fn cases_at(&self, mut sides: [View; 2]) -> Vec<Case> {
        sides.sort_by_key(|side| side.iter().next().is_none_or(|head| head.as_letter().is_some()));
        let [side, other] = sides;
        // Simplification leaves no side empty, and an unknown at the head of one.
        let Some((x, y)) = side.iter().next().zip(other.iter().next()) else { return Vec::new() };
        let case = |rule, nonempty_before, nonempty_after| Case { rule, nonempty_before, nonempty_after };
        let mut cases = Vec::new();
        if y.as_unknown().is_some() {
            cases.extend([
                case(side.rule(x, [y, x]), Some(y), None),
                case(side.rule(y, [x, y]), Some(x), Some(y)),
                case(side.rule(y, []), Some(x), None),
                case(side.rule(x, []), None, None),
            ]);
        } else {
            let run: Vec<Symbol> =
                other.iter().take(MAX_RUN).take_while(|symbol| symbol.as_letter().is_some()).collect();
            cases.push(case(side.rule(x, run.iter().copied().chain(once(x))), None, None));
            let ends = (0..run.len()).rev().filter(|&taken| side.fits(x, &run, taken));
            cases.extend(ends.map(|taken| case(side.rule(x, run[..taken].iter().copied()), None, None)));
        }
        cases.retain(|case| !(case.rule.word.is_empty() && self.is_nonempty(case.rule.unknown)));
        cases
    }

    /// The rules that take the system to itself: `x ↦ w·x` where an equation is `x·… = w·x·…`, or the
    /// mirror image, and nothing else constrains `x`.
    pub fn loops(&self) -> Vec<Rule> {
        let mut loops = Vec::new();
        for (equation, backwards) in
            self.equations.iter().flat_map(|equation| [(equation, false), (equation, true)])
        {
            let [left, right] = View::both(equation, backwards);
            for (side, other) in [(left, right), (right, left)] {
                if let Some(x) = side.iter().next().filter(|head| head.as_unknown().is_some())
                    && let Some(position) = other.iter().position(|symbol| symbol == x)
                    && self.language(x) == Lang::ALL
                    && !self.is_in_exclusion(x)
                    && self.symbols().filter(|&symbol| symbol == x).count() == 2
                {
                    loops.push(side.rule(x, other.iter().take(position + 1)));
                }
            }
        }
        loops
    }
}
