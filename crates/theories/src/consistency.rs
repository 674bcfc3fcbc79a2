//! Whether any functions satisfy the equations of a recursive definition. If none do, as with
//! `f(x) = f(x) + 1`, a script has no model even if it never calls them.

use std::ops::Range;

use budget::Result;
use rustc_hash::FxHashSet;
use terms::{Op, Sort, Term, TermMap};

use crate::build::Builder;
use crate::lemmas::recursion::guarded_calls;
use crate::model::{Prover, Search};
use crate::signature::{Definition, Kind, SeqOp, Symbol};

/// A measure counts as bounded if calls are made only above this.
const FLOOR: i64 = -(1 << 40);
/// Measures are made of this many parameters.
const MAX_PARAMETERS: usize = 6;

/// A call in the group, with each call inside it replaced by an unknown.
struct Edge {
    caller: u32,
    callee: u32,
    parameters: Vec<Term>,
    args: Vec<Term>,
    guard: Term,
}

/// The sum of these parameters' sizes, each with a sign.
type Measure = Vec<(usize, i32)>;

struct Group<'a, 'b> {
    builder: &'a mut Builder<'b>,
    functions: Range<u32>,
    definitions: Vec<Definition>,
    /// The subterms of the bodies that call the group.
    calling: FxHashSet<Term>,
}

pub fn is_consistent(builder: &mut Builder, prover: &mut dyn Prover, functions: Range<u32>) -> Result<bool> {
    let members = functions
        .clone()
        .filter_map(|function| builder.signature.functions[function as usize].definition.clone());
    let mut group =
        Group { definitions: members.collect(), builder, functions, calling: FxHashSet::default() };
    let bodies: Vec<Term> = group.definitions.iter().map(|definition| definition.body).collect();
    for term in group.builder.terms.open_subterms(&bodies) {
        if group.callee(term).is_some()
            || group.builder.terms.args(term).iter().any(|arg| group.calling.contains(arg))
        {
            group.calling.insert(term);
        }
    }
    // A least fixed point; or 0, or any one value, wherever the calls do not end.
    if group.is_monotone(&bodies) || group.calls_only_under(&bodies, Op::Mul) {
        return Ok(true);
    }
    let edges = group.edges(&bodies)?;
    // Sums with one call can be solved for the call, if no chain of calls comes back.
    let is_solvable = group.calls_only_under(&bodies, Op::Add);
    group.descends(prover, edges, !is_solvable)
}

impl Group<'_, '_> {
    fn callee(&self, term: Term) -> Option<u32> {
        match self.builder.symbol(term) {
            Some(Symbol::Function(function)) if self.functions.contains(&function) => Some(function),
            _ => None,
        }
    }

    fn calling_args(&self, term: Term) -> Vec<Term> {
        self.builder.terms.args(term).iter().copied().filter(|arg| self.calling.contains(arg)).collect()
    }

    /// Whether the functions are predicates, and each call stands under an even number of negations.
    fn is_monotone(&self, bodies: &[Term]) -> bool {
        let mut pending: Vec<(Term, bool)> = bodies.iter().map(|&body| (body, true)).collect();
        let mut seen = FxHashSet::default();
        while let Some((term, positive)) = pending.pop() {
            let (op, args) = (self.builder.terms.op(term), self.calling_args(term));
            match op {
                _ if self.builder.sort(term) != Sort::Bool => return false,
                _ if !self.calling.contains(&term) || !seen.insert((term, positive)) => {}
                _ if self.callee(term).is_some() && positive && args.is_empty() => {}
                _ if let Some(quantifier) = self.builder.quantifier(term) => {
                    pending.push((quantifier.body, positive))
                }
                Op::Ite if self.calling.contains(&self.builder.arg(term, 0)) => return false,
                Op::Not | Op::And | Op::Or | Op::Ite => {
                    pending.extend(args.into_iter().map(|arg| (arg, positive != (op == Op::Not))));
                }
                _ => return false,
            }
        }
        true
    }

    /// Whether each call stands under `ite` and `allowed` alone, and no sum has two.
    fn calls_only_under(&self, bodies: &[Term], allowed: Op) -> bool {
        let (mut pending, mut seen) = (bodies.to_vec(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            let (op, args) = (self.builder.terms.op(term), self.calling_args(term));
            match op {
                _ if args.is_empty() || !seen.insert(term) => {}
                Op::Ite if !self.calling.contains(&self.builder.arg(term, 0)) => pending.extend(args),
                _ if op == allowed && (op != Op::Add || args.len() == 1) => pending.extend(args),
                _ => return false,
            }
        }
        true
    }

    fn edges(&mut self, bodies: &[Term]) -> Result<Vec<Edge>> {
        // Operands without a call come first, so that they guard the others.
        let (mut ordered, mut unknowns) = (TermMap::default(), TermMap::default());
        for term in self.builder.terms.open_subterms(bodies) {
            let (op, mut args) = (self.builder.terms.op(term), self.builder.args(term));
            if self.calling.contains(&term) {
                if matches!(op, Op::And | Op::Or) {
                    args.sort_by_key(|arg| self.calling.contains(arg));
                }
                args.iter_mut().for_each(|arg| *arg = *ordered.get(arg).unwrap_or(arg));
                ordered.insert(term, self.builder.terms.app(op, &args));
            }
        }
        let mut edges = Vec::new();
        for (caller, definition) in self.functions.clone().zip(self.definitions.clone()) {
            let body = *ordered.get(&definition.body).unwrap_or(&definition.body);
            for (call, guard) in guarded_calls(self.builder, body, |_, _| false)? {
                let Some(callee) = self.callee(call) else { continue };
                let mut args = self.builder.args(call);
                args.push(guard);
                self.forget_calls(&mut args, &mut unknowns);
                let guard = args.pop().unwrap_or(Term::TRUE);
                edges.push(Edge { caller, callee, parameters: definition.parameters.clone(), args, guard });
            }
        }
        Ok(edges)
    }

    /// Puts unknowns in the place of calls and quantifiers.
    fn forget_calls(&mut self, terms: &mut [Term], images: &mut TermMap<Term>) {
        for term in self.builder.terms.open_subterms(terms) {
            let args: Vec<Term> =
                self.builder.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
            let is_unknown = self.builder.definition(term).is_some() || self.builder.is_quantifier(term);
            let terms = &mut *self.builder.terms;
            images.entry(term).or_insert_with(|| {
                if is_unknown { terms.var(terms.sort(term)) } else { terms.app(terms.op(term), &args) }
            });
        }
        terms.iter_mut().for_each(|term| *term = *images.get(term).unwrap_or(term));
    }

    /// Whether measures, taken one after the other, fall along every cycle of calls.
    fn descends(&mut self, prover: &mut dyn Prover, mut edges: Vec<Edge>, needs_floor: bool) -> Result<bool> {
        let count = self.definitions.iter().map(|definition| definition.parameters.len()).max().unwrap_or(0);
        let places = 0..count.min(MAX_PARAMETERS);
        let mut measures: Vec<Measure> = places.clone().map(|place| vec![(place, 1)]).collect();
        measures.push(places.clone().map(|place| (place, 1)).collect());
        for minus in places.clone() {
            measures.extend(
                places.clone().filter(|&plus| plus != minus).map(|plus| vec![(plus, 1), (minus, -1)]),
            );
            measures.push(vec![(minus, -1)]);
        }
        keep_cycles(&mut edges);
        'measures: while !edges.is_empty() {
            for measure in &measures {
                if let Some(falling) = self.falling(prover, &edges, measure, needs_floor)? {
                    let mut falls = falling.into_iter();
                    edges.retain(|_| falls.next() == Some(false));
                    keep_cycles(&mut edges);
                    continue 'measures;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// The edges along which `measure` falls, if there is one and it rises along none.
    fn falling(
        &mut self,
        prover: &mut dyn Prover,
        edges: &[Edge],
        measure: &Measure,
        needs_floor: bool,
    ) -> Result<Option<Vec<bool>>> {
        let mut falling = Vec::new();
        for edge in edges {
            let (before, after) =
                (self.measured(measure, &edge.parameters), self.measured(measure, &edge.args));
            let terms = &mut *self.builder.terms;
            let floor = terms.int(FLOOR);
            let falls =
                [terms.lt(after, before), if needs_floor { terms.le(floor, before) } else { Term::TRUE }];
            let claims = [terms.and(&falls), terms.le(after, before)];
            let mut proves = |claim| {
                let denied = self.builder.terms.not(claim);
                let opposite = self.builder.terms.and(&[edge.guard, denied]);
                prover.search(self.builder, opposite, &[]).map(|search| matches!(search, Search::None))
            };
            let falls = before != after && proves(claims[0])?;
            if !falls && before != after && !proves(claims[1])? {
                return Ok(None);
            }
            falling.push(falls);
        }
        Ok(falling.contains(&true).then_some(falling))
    }

    fn measured(&mut self, measure: &Measure, args: &[Term]) -> Term {
        let builder = &mut *self.builder;
        let part = |&(place, sign): &(usize, i32)| {
            let arg = *args.get(place)?;
            let size = match (builder.sort(arg), builder.kind(arg)) {
                (Sort::Int, _) => arg,
                (Sort::String, _) => builder.terms.length(arg),
                (_, Some(Kind::Seq(_))) => builder.app(Symbol::Seq(SeqOp::Len), Sort::Int, &[arg]),
                (_, Some(Kind::Datatype(..))) => builder.size(arg),
                (_, Some(Kind::BitVec(_))) => builder.bit_value(arg, false),
                _ => return None,
            };
            Some(builder.terms.scale(sign, size))
        };
        let parts: Vec<Term> = measure.iter().filter_map(part).collect();
        builder.terms.add(&parts)
    }
}

/// Drops the edges that no cycle can follow or lead to.
fn keep_cycles(edges: &mut Vec<Edge>) {
    loop {
        let count = edges.len();
        let (callers, callees): (FxHashSet<u32>, FxHashSet<u32>) =
            edges.iter().map(|edge| (edge.caller, edge.callee)).unzip();
        edges.retain(|edge| callers.contains(&edge.callee) && callees.contains(&edge.caller));
        if edges.len() == count {
            return;
        }
    }
}
