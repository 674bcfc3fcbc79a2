//! Equal arguments give equal results, for every string function.
//!
//! The strings that an assignment makes equal are put in classes, and integers and truth values are
//! compared by their values. Two calls with the same function and arguments merge their results, or
//! give a lemma if the assignment keeps those apart. No definition is looked at, so the lemma is the
//! same for all lengths and cuts.

use std::collections::VecDeque;

use automata::Numbering;
use budget::Result;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use terms::{Int, Op, Sort, Term, TermMap, TermSet, Terms};

use super::Reduction;
use crate::boolean::Search;
use crate::classes::Classes;
use crate::fact::clause;
use crate::tools::Tools;

/// An argument, as far as congruence tells arguments apart.
#[derive(PartialEq, Eq, Hash)]
enum Argument {
    Class(usize),
    Number(Int),
    Other(Term),
}

/// Classes of strings, and a spanning tree of each whose edges say why their ends are equal.
struct Closure {
    strings: Numbering<Term>,
    classes: Classes,
    edges: TermMap<Vec<(Term, Term)>>,
}

impl Closure {
    fn class(&mut self, string: Term) -> usize {
        let number = self.strings.number(string) as usize;
        self.classes.grow_to(number + 1);
        self.classes.find(number)
    }

    fn merge(&mut self, [left, right]: [Term; 2], because: Term) {
        let classes = [self.class(left), self.class(right)];
        if classes[0] != classes[1] {
            self.classes.join_all(classes);
            self.edges.entry(left).or_default().push((right, because));
            self.edges.entry(right).or_default().push((left, because));
        }
    }

    /// The reasons on the way between two strings of one class.
    fn reasons(&self, tools: &Tools, [from, mut to]: [Term; 2]) -> Result<Vec<Term>> {
        let (mut reached_by, mut pending) =
            (TermMap::from_iter([(from, (from, Term::TRUE))]), VecDeque::from([from]));
        while !reached_by.contains_key(&to) {
            let string = pending.pop_front().expect("a class is connected");
            tools.budget.spend(self.edges[&string].len())?;
            for &(next, because) in &self.edges[&string] {
                reached_by.entry(next).or_insert_with(|| {
                    pending.push_back(next);
                    (string, because)
                });
            }
        }
        let mut reasons = Vec::new();
        while to != from {
            reasons.push(reached_by[&to].1);
            to = reached_by[&to].0;
        }
        Ok(reasons)
    }

    /// Why two calls have equal arguments.
    fn same_arguments(&self, tools: &mut Tools, calls: [Term; 2]) -> Result<Vec<Term>> {
        let mut reasons = Vec::new();
        for index in 0..tools.terms.args(calls[0]).len() {
            let [left, right] = calls.map(|call| tools.terms.args(call)[index]);
            match tools.terms.sort(left) {
                _ if left == right => {}
                Sort::String => reasons.extend(self.reasons(tools, [left, right])?),
                _ => reasons.push(tools.terms.eq(left, right)),
            }
        }
        Ok(reasons)
    }
}

impl Reduction {
    pub(super) fn note_call(&mut self, terms: &Terms, call: Term, result: Term) {
        let has_strings = terms.sort(call) == Sort::String || terms.sort(terms.args(call)[0]) == Sort::String;
        if has_strings && terms.sort(call) != Sort::Regex && !matches!(terms.op(call), Op::Ite | Op::Eq) {
            self.calls.push((call, result));
        }
    }

    /// The lemmas that the assignment breaks, among the `relevant` terms.
    pub fn congruence_lemmas(
        &self,
        tools: &mut Tools,
        search: &mut Search,
        relevant: &TermSet,
    ) -> Result<Vec<Term>> {
        let is_relevant = |result: Term| {
            let positive =
                if tools.terms.op(result) == Op::Not { tools.terms.args(result)[0] } else { result };
            relevant.contains(&positive)
        };
        tools.budget.spend((self.calls.len() + self.equations.len()) / 4)?;
        let calls: Vec<(Term, Term)> =
            self.calls.iter().copied().filter(|call| is_relevant(call.1)).collect();
        let equations = self.equations.iter().filter(|equation| is_relevant(equation.1));
        let (equal, unequal): (Vec<_>, Vec<_>) =
            equations.partition(|equation| search.holds(tools.terms, equation.1));

        let (strings, edges) = Default::default();
        let mut closure = Closure { strings, classes: Classes::new(0), edges };
        equal.into_iter().for_each(|&(sides, literal)| closure.merge(sides, literal));
        let mut lemmas = Vec::new();
        while lemmas.is_empty() && compare_calls(tools, search, &calls, &mut closure, &mut lemmas)? {}
        for &(sides, literal) in unequal {
            if closure.class(sides[0]) == closure.class(sides[1]) {
                let reasons = closure.reasons(tools, sides)?;
                lemmas.push(clause(tools.terms, reasons, &[literal]));
            }
        }
        Ok(lemmas)
    }
}

/// Goes through the calls once, and tells whether it has merged two classes.
fn compare_calls(
    tools: &mut Tools,
    search: &mut Search,
    calls: &[(Term, Term)],
    closure: &mut Closure,
    lemmas: &mut Vec<Term>,
) -> Result<bool> {
    let (mut first_calls, mut has_merged) = (FxHashMap::default(), false);
    for &(call, result) in calls {
        let terms = &*tools.terms;
        tools.budget.spend(2 + terms.args(call).len())?;
        let mut argument = |term: Term| match terms.sort(term) {
            Sort::String => Argument::Class(closure.class(term)),
            Sort::Int | Sort::Bool => Argument::Number(search.value(terms, term)),
            _ => Argument::Other(term),
        };
        let arguments: SmallVec<[Argument; 3]> = terms.args(call).iter().map(|&arg| argument(arg)).collect();
        let (first, its_result) = *first_calls.entry((terms.op(call), arguments)).or_insert((call, result));
        if its_result == result || argument(its_result) == argument(result) {
            continue;
        }
        let reasons = closure.same_arguments(tools, [first, call])?;
        if tools.terms.sort(result) == Sort::String {
            closure.merge([its_result, result], tools.terms.and(&reasons));
            has_merged = true;
        } else {
            let same = tools.terms.eq(its_result, result);
            lemmas.push(clause(tools.terms, reasons, &[same]));
        }
    }
    Ok(has_merged)
}
