//! The axioms that terms call for, in stages from the cheap to the costly.

use rustc_hash::FxHashSet;
use verifier::Result;
use verifier::term::{Op, Sort, Term};

use crate::classes::sides;
use crate::proof::Rule;
use crate::relevance::Relevant;
use crate::state::{Search, Stage};

/// Counting is left out where the letters times the terms are more.
const MOST_COUNTS: usize = 4000;

impl Search {
    /// Adds an instance whose atoms the procedures need not look at. False if it is known.
    pub fn add_consequence(&mut self, name: &'static str, args: &[Term]) -> Result<bool> {
        Ok(self.instance(name, args)?.is_some())
    }

    /// Adds an instance that brings in new facts. False if it is known.
    pub fn add_definition(&mut self, name: &'static str, args: &[Term]) -> Result<bool> {
        let formula = self.instance(name, args)?;
        self.roots.extend(formula);
        Ok(formula.is_some())
    }

    fn instance(&mut self, name: &'static str, args: &[Term]) -> Result<Option<Term>> {
        if !self.instances.insert((name, args.to_vec())) {
            return Ok(None);
        }
        let formula = self.axioms.instance(&mut self.terms, name, args)?;
        if formula == Term::TRUE {
            return Ok(None);
        }
        self.sat.add(self.proof.add(vec![formula], Rule::Axiom(name, args.to_vec())));
        Ok(Some(formula))
    }

    /// Adds the axioms of `stage` and of those before it. False if there was none to add.
    pub fn instantiate(&mut self, relevant: &Relevant, stage: Stage) -> Result<bool> {
        let before = self.proof.steps.len();
        for stage in [Stage::Choices, Stage::Lengths, Stage::Letters].into_iter().filter(|&own| own <= stage)
        {
            for &term in relevant.terms.iter().chain(&relevant.literals) {
                self.instantiate_term(term, stage)?;
            }
        }
        Ok(self.proof.steps.len() > before)
    }

    fn instantiate_term(&mut self, term: Term, stage: Stage) -> Result<()> {
        if !self.instantiated.insert((term, stage)) {
            return Ok(());
        }
        let (node, sort) = (self.terms.node(term), self.terms.sort(term));
        let is_equation = sides(&self.terms, term).is_some();
        if stage == Stage::Lengths && sort == Sort::String {
            self.add_consequence("length", &[term])?;
        }
        match (stage, &node.op) {
            (Stage::Choices, Op::Ite) if sort == Sort::Int => self.add_definition("ite-int", &node.args),
            (Stage::Choices, Op::Ite) => self.add_definition("ite-string", &node.args),
            (Stage::Choices, Op::Div | Op::Mod) => self.add_definition("division", &node.args),

            (Stage::Lengths, Op::Equal) if is_equation && !term.is_negated() => {
                self.add_consequence("equal-length", &node.args)
            }
            (Stage::Lengths, Op::Concat) => self.add_consequence("concat-length", &node.args),
            (Stage::Lengths, Op::Substring) => self.add_consequence("substr-length", &node.args),
            (Stage::Lengths, Op::Reverse) => self.add_consequence("reverse-length", &node.args),
            (Stage::Lengths, Op::ToLower | Op::ToUpper) => self.add_consequence("case-length", &node.args),
            (Stage::Lengths, Op::CodeAt) => self.add_consequence("code", &node.args),
            (Stage::Lengths, Op::FromCode) => self.add_definition("from-code", &node.args),
            (Stage::Lengths, Op::IndexOf) => self.add_definition("index-found", &node.args),
            (Stage::Lengths, Op::Replace) => self.add_definition("replace-length", &node.args),
            (Stage::Lengths, Op::ReplaceAll) => self.add_definition("replace-all-length", &node.args),
            (Stage::Lengths, Op::Count) => self.add_definition("count", &node.args),
            (Stage::Lengths, Op::ToInt) => self.add_definition("to-int", &node.args),
            (Stage::Lengths, Op::FromInt) => self.add_definition("from-int", &node.args),

            (Stage::Letters, Op::Equal) if is_equation && term.is_negated() => self.add_difference(term),
            (Stage::Letters, Op::ReplaceMatches(_)) if *self.terms.op(node.args[1]) == Op::OnlyWord => self
                .add_definition(
                    "replace-word",
                    &[node.args[0], self.terms.args(node.args[1])[0], node.args[2]],
                ),
            (Stage::Letters, Op::Contains) => self.add_definition("contains", &node.args),
            (Stage::Letters, Op::PrefixOf) => self.add_definition("prefix", &node.args),
            (Stage::Letters, Op::SuffixOf) => self.add_definition("suffix", &node.args),
            (Stage::Letters, Op::LexAtMost) => self.add_definition("order", &node.args),
            (Stage::Letters, Op::Replace) => self.add_definition("replace", &node.args),
            _ => Ok(false),
        }?;
        Ok(())
    }

    /// The position at which two strings differ matters only while they do.
    fn add_difference(&mut self, literal: Term) -> Result<bool> {
        let Some(formula) = self.instance("differ", &self.terms.node(literal).args)? else {
            return Ok(false);
        };
        let root = self.terms.and(&[literal, formula])?;
        self.add_root(root)?;
        Ok(true)
    }

    /// Tangents to each product that does not have its value, and one more digit of each numeral.
    pub fn refine_numbers(&mut self, relevant: &Relevant) -> Result<bool> {
        let mut is_new = false;
        for &term in &relevant.terms {
            let value = |term| self.sat.simplex.value(&self.terms, term);
            match (self.terms.op(term), self.terms.args(term)) {
                (Op::Product, &[left, right])
                    if value(left).checked_mul(value(right)) != Some(value(term)) =>
                {
                    for (m, n) in [(0, 0), (value(left), value(right))] {
                        let args = [left, right, self.terms.number(m)?, self.terms.number(n)?];
                        is_new |= self.add_consequence("product-at", &args)?;
                    }
                }
                (Op::ToInt, &[string]) if value(term) >= 0 => {
                    is_new |= self.add_definition("to-int-last", &[string])?
                }
                _ => {}
            }
        }
        Ok(is_new)
    }

    /// Lets the languages of a string and of its substrings meet.
    pub fn split_substrings(&mut self, relevant: &Relevant) -> Result<bool> {
        let mut is_new = false;
        for &term in relevant.terms.iter().filter(|_| relevant.has_languages) {
            if *self.terms.op(term) != Op::Substring || !self.instantiated.insert((term, Stage::Splits)) {
                continue;
            }
            let Some(formula) = self.instance("substr-split", &self.terms.node(term).args)? else { continue };
            self.roots.push(formula);
            is_new = true;
            // The parts around the substring are not split in their turn.
            let mut pending = self.terms.args(formula).to_vec();
            while let Some(part) = pending.pop() {
                if *self.terms.op(part) == Op::Concat && part != self.terms.args(term)[0] {
                    pending.extend(self.terms.args(part));
                } else if part != self.terms.args(term)[0] {
                    self.instantiated.insert((part, Stage::Splits));
                }
            }
        }
        Ok(is_new)
    }

    /// Both sides of an equation have each letter equally often.
    pub fn count_letters(&mut self, relevant: &Relevant) -> Result<bool> {
        let words = relevant.terms.iter().filter_map(|&term| self.terms.as_word(term));
        let letters: FxHashSet<_> = words.flat_map(|word| word.to_vec()).collect();
        if letters.len() * relevant.terms.len() > MOST_COUNTS {
            return Ok(false);
        }
        let mut is_new = false;
        for letter in letters {
            let letter = self.terms.word(&[letter])?;
            for &term in relevant.terms.iter().chain(&relevant.literals) {
                let name = match self.terms.op(term) {
                    Op::Concat => "concat-count",
                    Op::ReplaceAll => "replace-all-count",
                    Op::Equal if !term.is_negated() && sides(&self.terms, term).is_some() => "equal-count",
                    Op::Variable(_) if self.terms.sort(term) == Sort::String => {
                        let add =
                            if relevant.has_languages { Self::add_definition } else { Self::add_consequence };
                        is_new |= add(self, "count", &[term, letter])?;
                        continue;
                    }
                    _ => continue,
                };
                is_new |= self.add_consequence(name, &[self.terms.args(term), &[letter]].concat())?;
            }
        }
        Ok(is_new)
    }
}
