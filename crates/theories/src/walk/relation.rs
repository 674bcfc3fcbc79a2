//! Reads the body of a relation between an input and an output, as OSTRICH writes transducers.
//!
//! The body is split into conjunctions. In each, some equations say how the output begins. With that
//! beginning put in, every literal must have a truth value, or be the call that takes the rest.

use terms::{Op, Term};

use super::window::{Call, Halt, Meaning, Piece, Reader, Result, UNWRITTEN, Window};
use crate::build::Builder;

const MAX_CASES: usize = 1 << 14;

/// One conjunction.
#[derive(Clone)]
pub struct Case {
    output: Term,
    /// The variable of an `exists` that stands for the rest of the output.
    rest: Option<Term>,
    literals: Vec<Term>,
}

/// What a conjunction says on one window.
pub struct Found {
    pub output: Vec<Piece>,
    pub call: Option<Call>,
    /// Calls, each with whether it must have some output.
    pub looks: Vec<(Call, bool)>,
}

/// For `forall z. not f(.., z, ..)` or its negation: the call, `z`, and whether an output must exist.
fn look(builder: &mut Builder, literal: Term) -> Option<(Term, Term, bool)> {
    let exists = builder.terms.op(literal) == Op::Not;
    let quantifier = builder.quantifier(if exists { builder.arg(literal, 0) } else { literal })?;
    let call = builder.terms.not(quantifier.body);
    let [variable] = quantifier.variables[..] else { return None };
    builder.definition(call).map(|_| (call, variable, exists))
}

pub fn alternatives(builder: &mut Builder, body: Term, output: Term) -> budget::Result<Option<Vec<Case>>> {
    let (mut pending, mut found) =
        (vec![(Case { output, rest: None, literals: Vec::new() }, vec![body])], Vec::new());
    while let Some((mut case, mut open)) = pending.pop() {
        builder.budget.spend(8 + open.len() + case.literals.len())?;
        let Some(formula) = open.pop() else {
            found.push(case);
            continue;
        };
        let outputs = Vec::from_iter([output].into_iter().chain(case.rest));
        let has_call =
            builder.terms.open_subterms(&[formula]).iter().any(|&part| builder.definition(part).is_some());
        let denied = builder.terms.not(formula);
        let (parts, choices) =
            (builder.flattened(Op::And, &[formula]), builder.flattened(Op::Or, &[formula]));
        let branches: Vec<Vec<Term>> = match (builder.terms.op(formula), builder.args(formula)) {
            _ if parts != [formula] => vec![parts],
            _ if !has_call && !builder.mentions(formula, &outputs) || look(builder, formula).is_some() => {
                Vec::new()
            }
            _ if choices != [formula] => choices.into_iter().map(|choice| vec![choice]).collect(),
            (Op::Ite, args) => vec![vec![args[0], args[1]], vec![builder.terms.not(args[0]), args[2]]],
            _ if let Some(quantifier) = builder.quantifier(denied) => {
                let ([rest], None) = (&quantifier.variables[..], case.rest) else { return Ok(None) };
                case.rest = Some(*rest);
                vec![vec![builder.terms.not(quantifier.body)]]
            }
            _ => Vec::new(),
        };
        if branches.is_empty() {
            case.literals.push(formula);
            pending.push((case, open));
            continue;
        }
        for branch in branches.into_iter().rev() {
            pending.push((case.clone(), open.iter().copied().chain(branch.into_iter().rev()).collect()));
        }
        if pending.len() + found.len() > MAX_CASES {
            return Ok(None);
        }
    }
    Ok(Some(found))
}

impl Case {
    /// `None` if the conjunction is false.
    pub fn evaluate(
        &self,
        builder: &mut Builder,
        window: &Window,
        mut known: Vec<(Term, Meaning)>,
    ) -> Result<Option<Found>> {
        let (mut looks, mut later) = (Vec::new(), Vec::new());
        let unwritten = Meaning::Text(vec![Piece::Unknown(UNWRITTEN)]);
        let mut reader = Reader::new(builder, window, known.clone());
        for &literal in &self.literals {
            match reader.truth(literal) {
                Ok(true) => {}
                Ok(false) => return Ok(None),
                Err(Halt::Unfit) => later.push(literal),
                Err(halt) => return Err(halt),
            }
        }
        let mut literals = Vec::new();
        for literal in later {
            let Some((call, variable, exists)) = look(builder, literal) else {
                literals.push(literal);
                continue;
            };
            let known = [&known[..], &[(variable, unwritten.clone())]].concat();
            let Meaning::Called(call, _) = Reader::new(builder, window, known).meaning(call)? else {
                return Err(Halt::Unfit);
            };
            looks.push((call, exists));
        }

        known.extend(self.rest.map(|rest| (rest, unwritten.clone())));
        let Some(mut output) = self.beginning(&mut Reader::new(builder, window, known.clone()), &literals)?
        else {
            return Ok(None);
        };
        known.push((self.output, Meaning::Text(output.clone())));
        let (mut reader, mut calls, mut is_unfit) = (Reader::new(builder, window, known), Vec::new(), false);
        for literal in literals {
            match reader.meaning(literal) {
                Ok(Meaning::Truth(true)) => {}
                Ok(Meaning::Truth(false)) => return Ok(None),
                Ok(Meaning::Called(call, _)) => calls.push(call),
                Ok(_) | Err(Halt::Unfit) => is_unfit = true,
                Err(halt) => return Err(halt),
            }
        }
        let goes_on = output.pop_if(|last| *last == Piece::Unknown(UNWRITTEN)).is_some();
        if is_unfit || calls.len() != usize::from(goes_on) {
            return Err(Halt::Unfit);
        }
        Ok(Some(Found { output, call: calls.pop(), looks }))
    }

    /// A text that every output that satisfies `literals` has the form of; `None` if there is no such output.
    fn beginning(&self, reader: &mut Reader, literals: &[Term]) -> Result<Option<Vec<Piece>>> {
        let terms = &mut *reader.builder.terms;
        let (zero, one, empty) = (terms.int(0), terms.int(1), terms.word(&[]));
        let is_empty = [terms.eq(self.output, empty), terms.eq(empty, self.output)];
        let has_letter = is_empty.iter().any(|&equation| literals.contains(&terms.not(equation)));
        let at = terms.app(Op::Substr, &[self.output, zero, one]);
        let code = terms.app(Op::ToCode, &[at]);
        let head = reader.builder.nth(self.output, zero)?;
        let heads = [head, reader.builder.code(head)?, code];

        let mut sides = Vec::new();
        for &literal in literals {
            if let (Op::Eq, &[left, right]) =
                (reader.builder.terms.op(literal), reader.builder.terms.args(literal))
            {
                sides.extend([(left, right), (right, left)]);
            }
        }
        sides.retain(|side| !reader.builder.mentions(side.1, &[self.output]));
        if let Some(&(_, whole)) = sides.iter().find(|side| side.0 == self.output) {
            return reader.text(whole).map(Some);
        }
        // With a variable for the rest, the output and that variable would be taken for one.
        if self.rest.is_some() {
            return Err(Halt::Unfit);
        }
        let first = match sides.iter().find(|side| has_letter && (side.0 == at || heads.contains(&side.0))) {
            Some(&(own, letter)) if own == at => match &reader.text(letter)?[..] {
                [only] if only.code().is_some() => Some(only.clone()),
                _ => return Err(Halt::Unfit),
            },
            Some(&(_, code)) => {
                let code = reader.number(code)?;
                let Some(piece) = reader.piece_of(code)? else { return Ok(None) };
                Some(piece)
            }
            None => None,
        };
        Ok(Some(first.into_iter().chain([Piece::Unknown(UNWRITTEN)]).collect()))
    }
}
