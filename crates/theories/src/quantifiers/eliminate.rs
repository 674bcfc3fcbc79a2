//! Quantifiers that say no more than a formula without them: over a variable that an equation fixes, over
//! the positions of a string, or over the parts of a concatenation.

use budget::Result;
use terms::{Op, Sort, Term};

use crate::build::{Builder, Quantifier};
use crate::signature::{SeqOp, Symbol};
use crate::walk::letters_where;

/// Bounds the recursion over the formula that constrains a part.
const MAX_DEPTH: usize = 32;

/// A formula equal to the quantifier, with fewer variables.
pub fn equivalent(builder: &mut Builder, quantifier: &Quantifier) -> Result<Option<Term>> {
    let (variables, cases) = (&quantifier.variables[..], builder.flattened(Op::Or, &[quantifier.body]));
    builder.budget.spend(8 * cases.len())?;
    if let Some(plain) = by_equation(builder, variables, &cases)? {
        return Ok(Some(plain));
    }
    let (open, mut others): (Vec<Term>, Vec<Term>) =
        cases.iter().partition(|&&case| builder.mentions(case, variables));
    let plain = match *variables {
        _ if open.is_empty() => Some(Term::FALSE),
        [position] if builder.sort(position) == Sort::Int => over_positions(builder, position, &open)?,
        _ => over_parts(builder, variables, &open),
    };
    others.extend(plain);
    Ok(plain.map(|_| builder.terms.or(&others)))
}

/// The sides of a disequality, in both orders.
fn unequal(builder: &Builder, case: Term) -> Vec<(Term, Term)> {
    match (builder.terms.op(case), builder.terms.args(case)) {
        (Op::Not, &[inner]) if builder.terms.op(inner) == Op::Eq => {
            let (left, right) = (builder.arg(inner, 0), builder.arg(inner, 1));
            vec![(left, right), (right, left)]
        }
        _ => Vec::new(),
    }
}

/// `forall x. x != t or P(x)` is `P(t)`.
fn by_equation(builder: &mut Builder, variables: &[Term], cases: &[Term]) -> Result<Option<Term>> {
    let mut equations = cases.iter().flat_map(|&case| unequal(builder, case));
    let is_solved =
        |&(left, right): &(Term, Term)| variables.contains(&left) && !builder.mentions(right, variables);
    let Some((variable, value)) = equations.find(is_solved) else { return Ok(None) };
    let body = builder.terms.or(cases);
    let body = builder.substitute(body, &[variable], &[value])?;
    let rest: Vec<Term> = variables.iter().copied().filter(|&other| other != variable).collect();
    Ok(Some(builder.forall(&rest, body, &[])))
}

/// `forall i. low <= i < high => P(s[i])` says that a part of `s` has only letters with `P`.
fn over_positions(builder: &mut Builder, position: Term, cases: &[Term]) -> Result<Option<Term>> {
    let (mut low, mut high, mut demands) = (None, None, Vec::new());
    for &case in cases {
        match builder.bound(case, position, &[position]) {
            Some((true, limit)) if low.is_none() => low = Some(limit),
            Some((false, limit)) if high.is_none() => high = Some(limit),
            _ => demands.push(case),
        }
    }
    let (zero, one, demand) = (builder.terms.int(0), builder.terms.int(1), builder.terms.or(&demands));
    let parts = builder.newer_subterms(demand, position);
    let subject = parts.iter().find_map(|&part| match *builder.terms.args(part) {
        [string, index, count]
            if builder.terms.op(part) == Op::Substr && (index, count) == (position, one) =>
        {
            Some(string)
        }
        [string, index] if builder.symbol(part) == Some(Symbol::Seq(SeqOp::Nth)) && index == position => {
            Some(string)
        }
        _ => None,
    });
    let Some(string) =
        subject.filter(|&it| builder.sort(it) == Sort::String && !builder.mentions(it, &[position]))
    else {
        return Ok(None);
    };
    let Some((letters, holds_outside)) = letters_where(builder, demand, string, position)? else {
        return Ok(None);
    };

    let (length, before) = (builder.terms.length(string), builder.terms.int(-1));
    let beyond = builder.terms.add(&[length, one]);
    // A missing bound reaches just outside the string.
    let reach = |builder: &mut Builder, own: Option<Term>, other: Option<Term>, edge: Term, step: i32| {
        let (Some(other), None) = (other, own) else { return own.unwrap_or(edge) };
        let step_term = builder.terms.int(step);
        let next = builder.terms.add(&[other, step_term]);
        let is_further = if step < 0 { builder.terms.le(next, edge) } else { builder.terms.le(edge, next) };
        builder.terms.ite(is_further, next, edge)
    };
    let (low, high) = (reach(builder, low, high, before, -1), reach(builder, high, low, beyond, 1));
    let letter = builder.letters(letters);
    let language = builder.terms.app(Op::ReLoop(0, None), &[letter]);
    if (low, high) == (zero, length) {
        return Ok(Some(builder.terms.app(Op::InRe, &[string, language])));
    }
    let Some(holds_outside) = holds_outside else { return Ok(None) };
    let starts_inside = builder.fold(Op::Le, &[zero, low])?;
    let start = builder.choose(starts_inside, low, zero);
    let count = builder.terms.sub(high, start);
    let part = builder.terms.app(Op::Substr, &[string, start, count]);
    let mut facts = vec![builder.terms.app(Op::InRe, &[part, language])];
    if !holds_outside {
        facts.extend([starts_inside, builder.terms.le(high, length)]);
    }
    let cases = [builder.terms.le(high, low), builder.terms.and(&facts)];
    Ok(Some(builder.terms.or(&cases)))
}

/// `forall x y. s != x·"a"·y or x not in A or y not in B` says that `s` is not in `A·a·B`.
fn over_parts(builder: &mut Builder, variables: &[Term], cases: &[Term]) -> Option<Term> {
    let is_split = |builder: &Builder, &(whole, parts): &(Term, Term)| {
        builder.terms.op(parts) == Op::Concat && !builder.mentions(whole, variables)
    };
    let split = |&case: &Term| {
        Some((case, unequal(builder, case).into_iter().find(|sides| is_split(builder, sides))?))
    };
    let (equation, (whole, parts)) = cases.iter().find_map(split)?;
    let mut demands: Vec<Term> = cases.iter().copied().filter(|&case| case != equation).collect();
    let (mut pending, mut languages, mut used) = (vec![parts], Vec::new(), Vec::new());
    while let Some(part) = pending.pop() {
        if !builder.mentions(part, variables) {
            languages.push(builder.terms.app(Op::ToRe, &[part]));
        } else if builder.terms.op(part) == Op::Concat {
            pending.extend(builder.terms.args(part).iter().rev());
        } else if variables.contains(&part) && !used.contains(&part) {
            used.push(part);
            let own: Vec<Term> =
                demands.extract_if(.., |demand| builder.mentions(*demand, &[part])).collect();
            let excused = builder.terms.or(&own);
            let required = builder.terms.not(excused);
            languages.push(language(builder, part, required, MAX_DEPTH)?);
        } else {
            return None;
        }
    }
    let language = builder.terms.app(Op::ReConcat, &languages);
    let member = builder.terms.app(Op::InRe, &[whole, language]);
    demands.is_empty().then(|| builder.terms.not(member))
}

/// The values of `string` for which `formula` holds, if it has no other unknown.
fn language(builder: &mut Builder, string: Term, formula: Term, depth: usize) -> Option<Term> {
    builder.budget.spend(4).ok()?;
    let (op, args) = (builder.terms.op(formula), builder.args(formula));
    if let Op::Not | Op::And | Op::Or = op {
        let parts = args.iter().map(|&arg| language(builder, string, arg, depth.checked_sub(1)?));
        let parts = parts.collect::<Option<Vec<Term>>>()?;
        let op = [(Op::Not, Op::ReComp), (Op::And, Op::ReInter), (Op::Or, Op::ReUnion)]
            .iter()
            .find(|pair| pair.0 == op)?
            .1;
        return Some(builder.terms.app(op, &parts));
    }
    let terms = &mut *builder.terms;
    let (all, any, length) = (terms.re_all(), terms.app(Op::ReAllChar, &[]), terms.length(string));
    let [left, right] = args[..] else { return (formula == Term::TRUE).then_some(all) };
    let (own, constant) = if terms.is_ground(right) { (left, right) } else { (right, left) };
    if !terms.is_ground(constant) {
        return None;
    }
    if own == length {
        let count = u32::try_from(terms.as_int(constant)?).ok()?;
        let repeat = match op {
            Op::Eq => Op::ReLoop(count, Some(count)),
            Op::Le if own == left => Op::ReLoop(0, Some(count)),
            Op::Le => Op::ReLoop(count, None),
            _ => return None,
        };
        return Some(terms.app(repeat, &[any]));
    }
    if own != string || op == Op::InRe {
        return (own == string && own == left).then_some(constant);
    }
    let word = terms.app(Op::ToRe, &[constant]);
    Some(match (op, own == left) {
        (Op::Eq, _) => word,
        (Op::Contains, true) => terms.app(Op::ReConcat, &[all, word, all]),
        (Op::PrefixOf, false) => terms.app(Op::ReConcat, &[word, all]),
        (Op::SuffixOf, false) => terms.app(Op::ReConcat, &[all, word]),
        _ => return None,
    })
}
