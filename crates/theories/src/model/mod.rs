//! Values for all symbols, and the evaluator that judges them.
//!
//! The evaluator defines the other theories' symbols. It knows nothing of images and lemmas, so a fault
//! in those cannot make a wrong model pass.

mod construct;
mod eval;
mod macros;
mod operators;
mod quantified;

use std::collections::BTreeMap;

use budget::{Result, Stop};
use rustc_hash::FxHashMap;
use terms::{Memo, Op, Sort, Term, TermMap};

pub use construct::construct;
pub use eval::{Evaluator, Judgement, Prover, Search};

use crate::build::Builder;
use crate::signature::{Signature, Symbol};
use crate::values;

#[derive(Default)]
pub struct Model {
    /// It has the values of the string solver's variables.
    pub core: terms::Model,
    /// The values of the other variables.
    constants: TermMap<Term>,
    /// For declared functions, and for what the theories leave open.
    tables: FxHashMap<Op, BTreeMap<Vec<Term>, Term>>,
    /// The declared functions that are given by a term, and not by their tables.
    macros: FxHashMap<u32, Interpretation>,
    /// The number of values of each declared sort; 1 if it has no entry.
    sizes: FxHashMap<Sort, u32>,
    /// One expression for each language that is a value.
    languages: Vec<Term>,
    /// For a quantifier, values that may make its body false.
    hints: TermMap<Vec<Term>>,
}

#[derive(Clone)]
pub struct Interpretation {
    pub parameters: Vec<Term>,
    pub body: Term,
}

/// Why a term has no value.
#[derive(Clone, Copy, Debug)]
pub enum NoValue {
    Stopped(Stop),
    /// The text names the construct.
    Undecided(&'static str),
}

impl From<Stop> for NoValue {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Model {
    /// The model of a query that has no other theory.
    pub fn of_core(core: terms::Model) -> Self {
        Self { core, ..Self::default() }
    }

    /// The declared sorts, with the number of its values.
    pub fn universes(&self, signature: &Signature) -> Vec<(Sort, u32)> {
        let mut universes: Vec<(Sort, u32)> =
            signature.declared_sorts().map(|sort| (sort, self.size(sort).unwrap_or(1))).collect();
        universes.retain(|universe| {
            self.sizes.contains_key(&universe.0)
                || signature.kind(universe.0).is_some_and(|kind| kind.parts().is_empty())
        });
        universes
    }

    fn size(&self, sort: Sort) -> Option<u32> {
        Some(self.sizes.get(&sort).copied().unwrap_or(1))
    }

    fn constant(&self, builder: &mut Builder, variable: Term) -> Result<Term> {
        match self.constants.get(&variable) {
            Some(&value) => Ok(value),
            None if builder.kind(variable).is_some() => values::default(builder, builder.sort(variable)),
            None => builder.core_value(variable, &self.core, &mut Memo::default()),
        }
    }

    /// The entry of a table. A function has its first entry's value wherever it has none.
    fn look_up(&self, builder: &mut Builder, op: Op, args: &[Term]) -> Result<Term> {
        let table = self.tables.get(&op);
        let is_function = matches!(builder.signature.symbol(op), Some(Symbol::Function(_)));
        match table.and_then(|table| table.get(args).or(table.values().next().filter(|_| is_function))) {
            Some(&value) => Ok(value),
            None => values::default(builder, op.sort().unwrap_or(Sort::Bool)),
        }
    }

    /// A declared function, as a term without declared symbols.
    pub fn interpretation(&self, builder: &mut Builder, function: u32) -> Result<Interpretation> {
        let domain = builder.signature.functions[function as usize].domain.clone();
        let parameters: Vec<Term> = domain.into_iter().map(|sort| builder.terms.var(sort)).collect();
        let call = builder.call(function, &parameters);
        Ok(Interpretation { body: self.specialized(builder, call, &parameters)?, parameters })
    }

    /// `root` with the model's values in the place of its declared symbols, but for the variables `kept`.
    fn specialized(&self, builder: &mut Builder, root: Term, kept: &[Term]) -> Result<Term> {
        let mut root = root;
        // Macros form no cycle, and each pass expands one level of them.
        for _ in 0..=self.macros.len() {
            let (subterms, mut images) = (builder.terms.open_subterms(&[root]), TermMap::default());
            let bound = subterms.iter().filter_map(|&term| builder.quantifier(term));
            let bound: terms::TermSet =
                bound.flat_map(|inner| inner.variables).chain(kept.iter().copied()).collect();
            let mut has_expanded = false;
            for term in subterms {
                let args: Vec<Term> =
                    builder.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
                let image = match builder.symbol(term) {
                    None if bound.contains(&term) => continue,
                    None if builder.terms.is_var(term) => self.constant(builder, term)?,
                    Some(Symbol::Function(function)) if let Some(known) = self.macros.get(&function) => {
                        has_expanded = true;
                        builder.substitute(known.body, &known.parameters, &args)?
                    }
                    Some(Symbol::Function(_)) if builder.definition(term).is_none() => {
                        let otherwise = self.look_up(builder, builder.terms.op(term), &[])?;
                        self.cases(builder, builder.terms.op(term), &args, otherwise)?
                    }
                    _ => builder.fold(builder.terms.op(term), &args)?,
                };
                images.insert(term, image);
            }
            root = *images.get(&root).unwrap_or(&root);
            if !has_expanded {
                break;
            }
        }
        Ok(root)
    }

    /// A function's table, as a chain of `ite`.
    fn cases(&self, builder: &mut Builder, op: Op, args: &[Term], otherwise: Term) -> Result<Term> {
        let mut chain = otherwise;
        for (key, &value) in
            self.tables.get(&op).into_iter().flatten().rev().filter(|entry| *entry.1 != otherwise)
        {
            let tests = args.iter().zip(key).map(|(&arg, &wanted)| builder.fold(Op::Eq, &[arg, wanted]));
            let tests = tests.collect::<Result<Vec<Term>>>()?;
            let test = builder.terms.and(&tests);
            chain = builder.choose(test, value, chain);
        }
        Ok(chain)
    }
}
