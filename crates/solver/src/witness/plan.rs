//! The order in which the variables get their values, and what can be computed and tested after each.
//!
//! Invariant: the sources of a level have only variables of earlier levels, and its tests none of later ones.

use budget::{Budget, Result};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use terms::{Op, Sort, Term, TermMap, Terms};

#[derive(Default)]
pub struct Level {
    /// `None` for the first level, which tests the ground assertions.
    pub variable: Option<Term>,
    /// Terms over earlier variables that some equation sets equal to this one.
    pub sources: Vec<Term>,
    /// Whether the one source is the only possible value.
    pub defined: bool,
    /// The terms whose last variable is this one.
    pub dependents: Vec<Term>,
    /// Those of them that are asserted to have a truth value.
    pub tests: Vec<(Term, bool)>,
}

pub struct Plan {
    pub levels: Vec<Level>,
    pub subterms: Vec<Term>,
    level_of: TermMap<usize>,
    levels_in: TermMap<Vec<usize>>,
}

/// A subterm while the order is being chosen.
#[derive(Default)]
struct Node {
    parents: SmallVec<[usize; 2]>,
    /// How many arguments still have a variable without a level.
    waiting: usize,
    asserted: SmallVec<[bool; 2]>,
    /// The variables that it is set equal to, and whether that equation is asserted.
    targets: SmallVec<[(usize, bool); 1]>,
    /// For a variable: how many terms that it is set equal to are not computable yet.
    missing: usize,
    level: Level,
}

impl Plan {
    pub fn new(terms: &Terms, assertions: &[Term]) -> Self {
        let subterms = terms.subterms(assertions);
        let mut nodes = link(terms, assertions, &subterms);
        let mut plan = Self {
            levels: Vec::new(),
            subterms,
            level_of: TermMap::default(),
            levels_in: TermMap::default(),
        };
        let subterms = &plan.subterms;
        let is_choice =
            |index: usize| terms.is_var(subterms[index]) && terms.sort(subterms[index]) != Sort::Regex;
        let mut ready: Vec<usize> =
            (0..nodes.len()).filter(|&index| nodes[index].waiting == 0 && !is_choice(index)).collect();
        // Inputs come before what is computed from them, and strings before the places in them.
        let mut free: Vec<usize> = (0..nodes.len()).filter(|&index| is_choice(index)).collect();
        free.sort_by_key(|&index| {
            let computed = nodes[index].level.sources.iter().any(|&source| !terms.is_ground(source));
            std::cmp::Reverse((computed, terms.sort(subterms[index]) != Sort::String, index))
        });
        free.iter().for_each(|&index| nodes[index].level.sources.clear());
        let (mut level, mut defined, mut suggested) = (Level::default(), Vec::new(), Vec::new());
        loop {
            while let Some(index) = ready.pop() {
                let (node, term) = (std::mem::take(&mut nodes[index]), subterms[index]);
                level.dependents.push(term);
                level.tests.extend(node.asserted.iter().map(|&wanted| (term, wanted)));
                for parent in node.parents {
                    nodes[parent].waiting -= 1;
                    if nodes[parent].waiting == 0 {
                        ready.push(parent);
                    }
                }
                for (target, asserted) in node.targets {
                    let variable = &mut nodes[target];
                    if variable.level.defined || plan.level_of.contains_key(&subterms[target]) {
                        continue;
                    }
                    variable.missing -= 1;
                    if asserted {
                        (variable.level.sources, variable.level.defined) = (vec![term], true);
                        defined.push(target);
                    } else {
                        variable.level.sources.push(term);
                        if variable.missing == 0 && !terms.is_ground(term) {
                            suggested.push(target);
                        }
                    }
                }
            }
            plan.levels.push(level);
            let mut candidates =
                std::iter::from_fn(|| defined.pop().or_else(|| suggested.pop()).or_else(|| free.pop()));
            let Some(next) = candidates.find(|&index| !plan.level_of.contains_key(&subterms[index])) else {
                return plan;
            };
            plan.level_of.insert(subterms[next], plan.levels.len());
            level = Level { variable: Some(subterms[next]), ..std::mem::take(&mut nodes[next].level) };
            ready.push(next);
        }
    }

    /// The levels of the variables in `term`.
    pub fn levels_in(&mut self, term: Term, terms: &Terms, budget: &Budget) -> Result<&[usize]> {
        if !self.levels_in.contains_key(&term) {
            let inner = terms.subterms(&[term]);
            budget.spend(inner.len())?;
            self.levels_in
                .insert(term, inner.iter().filter_map(|inner| self.level_of.get(inner).copied()).collect());
        }
        Ok(&self.levels_in[&term])
    }
}

/// A node for each subterm, with its parents, its assertions and the equations that may hold.
fn link(terms: &Terms, assertions: &[Term], subterms: &[Term]) -> Vec<Node> {
    let index = |term: Term| subterms.partition_point(|&other| other < term);
    let mut nodes: Vec<Node> = subterms.iter().map(|_| Node::default()).collect();
    for (parent, &term) in subterms.iter().enumerate() {
        nodes[parent].waiting = terms.args(term).len();
        terms.args(term).iter().for_each(|&arg| nodes[index(arg)].parents.push(parent));
    }
    let mut pending: Vec<_> = assertions.iter().map(|&assertion| (assertion, true, true)).collect();
    let mut seen = FxHashSet::default();
    while let Some((term, wanted, asserted)) = pending.pop() {
        if !seen.insert((term, wanted, asserted)) {
            continue;
        }
        let (op, args) = (terms.op(term), terms.args(term));
        if op == Op::Not || op == if wanted { Op::And } else { Op::Or } {
            pending.extend(args.iter().map(|&arg| (arg, wanted != (op == Op::Not), asserted)));
            continue;
        }
        if asserted {
            nodes[index(term)].asserted.push(wanted);
        }
        for &arg in args.iter().filter(|&&arg| terms.sort(arg) == Sort::Bool) {
            pending.push((arg, wanted, false));
            if !matches!(op, Op::And | Op::Or) {
                pending.push((arg, !wanted, false));
            }
        }
        if op == Op::Eq && wanted && terms.sort(args[0]) != Sort::Regex {
            for (variable, source) in [(args[0], args[1]), (args[1], args[0])] {
                if terms.is_var(variable) {
                    nodes[index(source)].targets.push((index(variable), asserted));
                    nodes[index(variable)].missing += 1;
                    nodes[index(variable)].level.sources.push(source);
                }
            }
        }
    }
    nodes
}
