//! The steps that need no choice. None of them makes a quadratic system larger.

use std::rc::Rc;

use budget::Result;

use super::exclusions::Review;
use super::system::{Finding, Rule, System};
use crate::flat::{Equation, Symbol};
use crate::powers::Forms;
use crate::tools::Tools;

/// Letters are counted in this many classes. Merging letters loses refutations but no solution.
const LETTER_CLASSES: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    Quick,
    /// Also narrows the languages.
    Thorough,
}

pub struct Simplifier {
    pub care: Care,
    forms: Forms,
    /// Scratch space: by unknown, its occurrences on the left less those on the right. All zero between uses.
    surplus: Vec<i64>,
}

impl Simplifier {
    pub fn new(care: Care) -> Self {
        Self { care, forms: Forms::default(), surplus: Vec::new() }
    }

    /// The simplified systems that together have the solutions of `system`, each with `rules` and
    /// the further rules that lead to it.
    pub fn settle(
        &mut self,
        tools: &mut Tools,
        system: System,
        rules: Vec<Rule>,
    ) -> Result<Vec<(System, Vec<Rule>)>> {
        let (mut pending, mut settled) = (vec![(system, rules)], Vec::new());
        while let Some((mut system, mut rules)) = pending.pop() {
            let change = loop {
                let Some(equation) = system.unsettled.pop() else { break system.review_exclusions(tools)? };
                if let Some(change) = self.settle_equation(tools, &mut system, equation)? {
                    break change;
                }
            };
            let mut cases = match change {
                Review::Broken => continue,
                Review::Stable => {
                    system.normalise();
                    settled.push((system, rules));
                    continue;
                }
                Review::Forced(rule) => {
                    let cases = system.substitute(tools, &rule)?;
                    rules.push(rule);
                    cases
                }
                Review::Member(word, language) => system.share_out(tools, language, &word)?,
            };
            let Some(last) = cases.pop() else { continue };
            tools.budget.spend(cases.len() * rules.len())?;
            pending.extend(cases.into_iter().map(|case| (case, rules.clone())));
            pending.push((last, rules));
        }
        Ok(settled)
    }

    /// Puts the equation back into the system in a simpler form. Returns what it says of the whole system.
    fn settle_equation(
        &mut self,
        tools: &mut Tools,
        system: &mut System,
        mut equation: Equation,
    ) -> Result<Option<Review>> {
        tools.budget.spend(4 + (equation[0].len() + equation[1].len()) / 4)?;
        let finding = match self.examine(system, &mut equation) {
            Finding::Stable if self.care == Care::Thorough => {
                system.narrow(tools, &mut self.forms, &equation)?
            }
            finding => finding,
        };
        match finding {
            Finding::Contradiction => return Ok(Some(Review::Broken)),
            Finding::Solved => {}
            Finding::Same(shorter) => system.unsettled.push(shorter),
            Finding::Split(cuts) => {
                let rest = [0, 1].map(|side| equation[side].split_off(cuts[side]));
                system.unsettled.extend([rest, equation]);
            }
            Finding::Stable => {
                equation.sort_unstable();
                system.equations.push(Rc::new(equation));
            }
            Finding::Forced(rule) => {
                system.unsettled.push(equation);
                return Ok(Some(Review::Forced(rule)));
            }
            Finding::Narrowed(unknown, language) => {
                let touched =
                    system.equations.extract_if(.., |other| other.iter().any(|side| side.contains(&unknown)));
                system.unsettled.extend(touched.map(Rc::unwrap_or_clone));
                system.unsettled.push(equation);
                return Ok(Some(Review::Member(vec![unknown], language)));
            }
        }
        Ok(None)
    }

    fn examine(&mut self, system: &System, equation: &mut Equation) -> Finding {
        if !cancel(equation) {
            return Finding::Contradiction;
        }
        if equation.iter().all(Vec::is_empty) {
            return Finding::Solved;
        }
        if let Some(finding) = self.count(system, equation) {
            return finding;
        }
        let [left, right] = &*equation;
        for (side, other) in [(left, right), (right, left)] {
            if let [unknown] = side[..]
                && unknown.as_unknown().is_some()
                && !other.contains(&unknown)
            {
                return Finding::Forced(Rule { unknown, word: other.clone() });
            }
        }
        let whole = left.len().max(right.len());
        if let Some(cut) = self.balanced(left.iter().zip(right)).filter(|&cut| cut < whole) {
            return Finding::Split([cut, cut]);
        }
        match self.balanced(left.iter().rev().zip(right.iter().rev())).filter(|&cut| cut < whole) {
            Some(cut) => Finding::Split([left.len() - cut, right.len() - cut]),
            None => Finding::Stable,
        }
    }

    fn slot(&mut self, unknown: usize) -> &mut i64 {
        if self.surplus.len() <= unknown {
            self.surplus.resize(unknown + 1, 0);
        }
        &mut self.surplus[unknown]
    }

    /// The least number of pairs after which both sides have had the same unknowns, and so the same length.
    fn balanced<'a>(
        &mut self,
        pairs: impl Iterator<Item = (&'a Symbol, &'a Symbol)> + Clone,
    ) -> Option<usize> {
        let mut imbalance = 0;
        let found = pairs.clone().position(|(left, right)| {
            for (symbol, sign) in [(left, 1), (right, -1)] {
                if let Some(unknown) = symbol.as_unknown() {
                    let slot = self.slot(unknown);
                    imbalance += (*slot + sign).abs() - slot.abs();
                    *slot += sign;
                }
            }
            imbalance == 0
        });
        if found.is_none() {
            let symbols = pairs.flat_map(|(left, right)| [left, right]);
            symbols.filter_map(|symbol| symbol.as_unknown()).for_each(|unknown| self.surplus[unknown] = 0);
        }
        found.map(|last| last + 1)
    }

    /// Each letter occurs equally often on both sides, so the unknowns must make up each shortfall.
    fn count(&mut self, system: &System, equation: &Equation) -> Option<Finding> {
        let (mut shortfalls, mut surpluses) = ([0i64; LETTER_CLASSES], Vec::new());
        for (side, sign) in equation.iter().zip([1, -1]) {
            for &symbol in side {
                if let Some(unknown) = symbol.as_unknown() {
                    surpluses.push((symbol, 0));
                    *self.slot(unknown) += sign;
                } else if let Some(letter) = symbol.as_letter() {
                    shortfalls[letter as usize % LETTER_CLASSES] -= sign;
                }
            }
        }
        surpluses.retain_mut(|(symbol, surplus)| {
            *surplus = symbol.as_unknown().map_or(0, |unknown| std::mem::take(&mut self.surplus[unknown]));
            *surplus != 0
        });
        let Some(&(_, first)) = surpluses.first() else {
            return shortfalls.iter().any(|&shortfall| shortfall != 0).then_some(Finding::Contradiction);
        };
        let divisor = surpluses.iter().fold(0, |divisor, pair| gcd(divisor, pair.1.abs()));
        if divisor > 1 && shortfalls.iter().any(|&shortfall| shortfall != 0 && shortfall % divisor != 0) {
            return Some(Finding::Contradiction);
        }
        let sign = first.signum();
        if surpluses.iter().any(|pair| pair.1.signum() != sign) {
            return None;
        }
        let taken: i64 = surpluses.iter().filter(|pair| system.is_nonempty(pair.0)).map(|pair| pair.1).sum();
        let room = sign * (shortfalls.iter().sum::<i64>() - taken);
        if room < 0 || shortfalls.iter().any(|&shortfall| shortfall.signum() == -sign) {
            return Some(Finding::Contradiction);
        }
        let squeezed = surpluses.iter().find(|pair| pair.1.abs() > room && !system.is_nonempty(pair.0))?;
        Some(Finding::Forced(Rule { unknown: squeezed.0, word: Vec::new() }))
    }
}

fn gcd(left: i64, right: i64) -> i64 {
    if right == 0 { left } else { gcd(right, left % right) }
}

/// Removes what both sides start or end with; false if two different letters then face each other.
fn cancel([left, right]: &mut Equation) -> bool {
    while !left.is_empty() && left.last() == right.last() {
        left.pop();
        right.pop();
    }
    let shared = left.iter().zip(&*right).take_while(|(left, right)| left == right).count();
    left.drain(..shared);
    right.drain(..shared);
    let is_letter = |end: Option<&Symbol>| end.is_some_and(|symbol| symbol.as_letter().is_some());
    !(is_letter(left.first()) && is_letter(right.first())
        || is_letter(left.last()) && is_letter(right.last()))
}

impl System {
    /// Gives equal systems one form, so that the graph sees its loops.
    fn normalise(&mut self) {
        let size = |equation: &Equation| equation[0].len() + equation[1].len();
        self.equations
            .sort_unstable_by(|left, right| size(left).cmp(&size(right)).then_with(|| left.cmp(right)));
        self.equations.dedup();
        self.exclusions.sort_unstable();
        self.exclusions.dedup();
        let mut nonempty = std::mem::take(&mut self.nonempty);
        let is_measured = |unknown: Symbol| {
            self.measures.iter().flat_map(|measure| &measure.unknowns).any(|pair| pair.0 == unknown)
        };
        nonempty.retain(|&unknown| {
            is_measured(unknown)
                || self.symbols().any(|symbol| symbol == unknown)
                || self.is_in_exclusion(unknown)
        });
        self.nonempty = nonempty;
    }
}
