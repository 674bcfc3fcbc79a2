//! Runs a model through the program: the value of each vertex, and where its parts come from.

use std::ops::Range;

use budget::Result;
use terms::{Edit, Evaluator, Op, Replace, Term, Terms, Value, Word};

use crate::formula::Formula;
use crate::program::{Kind, Program, Role, Vertex};

pub type Span = Range<usize>;

#[derive(Clone, Debug, Default)]
pub struct Flow {
    pub value: Word,
    /// For each character, whether it was copied from an input.
    pub from_input: Vec<bool>,
    /// What this step replaces in its subject; `None` if it is no replacement.
    pub matches: Option<Vec<Span>>,
    /// What it writes in their place.
    pub inserted: Vec<Span>,
    /// The parts that an assertion looks for.
    pub found: Vec<Span>,
}

/// For each assertion that a string contains something: its vertex, and a replacement of that thing.
pub fn searches(terms: &mut Terms, formula: &Formula, program: &Program) -> Vec<(usize, Term)> {
    let (all, mut found) = (terms.re_all(), Vec::new());
    for literal in formula.literals.iter().filter(|literal| literal.positive) {
        let (string, kind, sought) = match (terms.op(literal.atom), terms.args(literal.atom)) {
            (Op::Contains, &[string, part]) => (string, Replace::Word, part),
            (Op::InRe, &[string, regex]) => match factors(terms, regex)[..] {
                [first, ref middle @ .., last] if first == all && last == all && !middle.is_empty() => {
                    let sought = if let [only] = *middle { only } else { terms.app(Op::ReConcat, middle) };
                    (string, Replace::Shortest, sought)
                }
                _ => continue,
            },
            _ => continue,
        };
        let nothing = terms.word(&[]);
        let search = terms.app(Op::Replace(kind), &[string, sought, nothing]);
        found.extend(program.vertex_of(string).map(|vertex| (vertex, search)));
    }
    found
}

/// The expression as a sequence whose first and last members are not sequences.
fn factors(terms: &Terms, regex: Term) -> Vec<Term> {
    let mut parts = vec![regex];
    for _both_ends in 0..2 {
        let forwards = parts.len() == 1;
        while let Some(last) = parts.pop_if(|last| terms.op(*last) == Op::ReConcat) {
            let start = parts.len();
            parts.extend_from_slice(terms.args(last));
            if !forwards {
                parts[start..].reverse();
            }
        }
        parts.reverse();
    }
    parts
}

/// One entry for each vertex: `None` where the value is too large to write out.
pub fn flows(
    terms: &Terms,
    program: &Program,
    searches: &[(usize, Term)],
    evaluator: &mut Evaluator,
) -> Vec<Option<Flow>> {
    let mut flows = Vec::<Option<Flow>>::new();
    for vertex in &program.vertices {
        let lacks_operand = vertex.operands.iter().any(|edge| matches!(flows.get(edge.1), Some(None)));
        let flow = if lacks_operand { None } else { flow(terms, program, vertex, &flows, evaluator).ok() };
        flows.push(flow);
    }
    for &(vertex, search) in searches {
        if let Some(flow) = &mut flows[vertex] {
            let edits = evaluator.edits(search).ok().flatten().unwrap_or_default();
            flow.found.extend(edits.into_iter().map(|edit| edit.matched).filter(|span| !span.is_empty()));
        }
    }
    flows
}

fn flow(
    terms: &Terms,
    program: &Program,
    vertex: &Vertex,
    earlier: &[Option<Flow>],
    evaluator: &mut Evaluator,
) -> Result<Flow> {
    let Value::Word(value) = evaluator.value(vertex.term)? else { return Err(terms::WORD_TOO_LONG) };
    let is_free = vertex.kind == Kind::Input && !program.definitions.is_constant(vertex.term);
    let mut flow = Flow { from_input: vec![is_free; value.len()], value, ..Flow::default() };
    let operands: Option<Vec<_>> = vertex
        .operands
        .iter()
        .map(|&(role, operand)| Some((role, earlier.get(operand)?.as_ref()?)))
        .collect();
    let Some(operands) = operands.filter(|operands| !operands.is_empty()) else { return Ok(flow) };
    let subject = operands[0].1;
    let step = if let Kind::Step(step) = vertex.kind { step } else { vertex.term };
    // A definition in a branch that the model does not take says nothing of the value.
    if evaluator.value(step)? != Value::Word(flow.value.clone()) {
        return Ok(flow);
    }
    match (terms.op(step), evaluator.edits(step)?) {
        (_, Some(edits)) => replace(&mut flow, &operands, edits),
        (Op::Concat, _) => {
            flow.from_input = operands.iter().flat_map(|part| part.1.from_input.clone()).collect()
        }
        (Op::Reverse, _) => flow.from_input = subject.from_input.iter().rev().copied().collect(),
        (Op::Substr, _) => {
            if let Value::Int(start) = evaluator.value(terms.args(step)[1])?
                && let Some(rest) =
                    usize::try_from(start).ok().and_then(|start| subject.from_input.get(start..))
            {
                flow.from_input = rest[..flow.value.len()].to_vec();
            }
        }
        _ => {
            let same = operands.iter().find(|operand| operand.1.value == flow.value);
            let mapped = operands
                .iter()
                .find(|(role, operand)| *role == Role::Subject && operand.value.len() == flow.value.len());
            if let Some((_, source)) = same.or(mapped) {
                flow.from_input.clone_from(&source.from_input);
            }
        }
    }
    Ok(flow)
}

/// Follows the subject's characters past the edits, and those of a replacement that is written whole.
fn replace(flow: &mut Flow, operands: &[(Role, &Flow)], edits: Vec<Edit>) {
    let (subject, mut copied, mut origins) = (operands[0].1, 0, Vec::new());
    for Edit { matched, written } in &edits {
        origins.extend_from_slice(&subject.from_input[copied..matched.start]);
        let span = origins.len()..origins.len() + written;
        let text = &flow.value[span.clone()];
        match operands.iter().find(|(role, by)| *role == Role::Replacement && *by.value == *text) {
            Some((_, by)) => origins.extend_from_slice(&by.from_input),
            None => origins.resize(span.end, false),
        }
        flow.inserted.push(span);
        copied = matched.end;
    }
    origins.extend_from_slice(&subject.from_input[copied..]);
    flow.from_input = origins;
    flow.matches = Some(edits.into_iter().map(|edit| edit.matched).collect());
}
