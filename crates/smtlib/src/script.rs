//! Writes a query as a script that the reader takes back.

use std::io::Write;

use automata::pattern::{Piece, Rule, Template, Transform};
use budget::{Budget, Result};
use dialects::pattern_term;
use rustc_hash::FxHashSet;
use terms::{Note, Op, Replace, Sort, Term, TermMap, Terms, Value};

use crate::print::{self, sort_name};
use crate::read::{extras, is_constant};

/// A term as it is written: a name, and its arguments if it has any.
type Form = (String, Vec<Term>);

/// Declares the variables, defines the steps, asserts, and asks for a model. A term keeps its entry
/// in `names` as far as that is free.
pub fn script(
    terms: &mut Terms,
    assertions: &[Term],
    names: &TermMap<String>,
    out: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    // The forms, each after those of its arguments, and how often each is used.
    let (mut forms, mut uses, mut order) =
        (TermMap::<Form>::default(), TermMap::<usize>::default(), Vec::new());
    let mut pending: Vec<(Term, bool)> = assertions.iter().rev().map(|&term| (term, false)).collect();
    while let Some((term, is_done)) = pending.pop() {
        budget.spend(4)?;
        if is_done {
            order.push(term);
            continue;
        }
        *uses.entry(term).or_default() += 1;
        if uses[&term] == 1 {
            let form = form(terms, term, budget)?;
            pending.push((term, true));
            pending.extend(form.1.iter().rev().map(|&arg| (arg, false)));
            forms.insert(term, form);
        }
    }
    order.sort_by_key(|&term| terms.is_var(term).then_some(term).ok_or(()));

    _ = writeln!(out, "(set-logic QF_SLIA)");
    let (mut taken, mut numbers) = (FxHashSet::default(), 1..);
    for term in order {
        let (sort, args) = (terms.sort(term), &forms[&term].1);
        let is_shared = uses[&term] > 1 && args.iter().any(|arg| !forms[arg].1.is_empty());
        if !(terms.is_var(term) || is_shared || (sort == Sort::String && !args.is_empty())) {
            continue;
        }
        let mut name = names.get(&term).map(|name| name.replace(['|', '\\'], "_")).unwrap_or_default();
        let is_reserved = |name: &[u8]| is_constant(name) || crate::Function::named(name).is_some();
        while name.is_empty() || is_reserved(name.as_bytes()) || !taken.insert(name.clone()) {
            name = format!("t{}", numbers.next().unwrap_or(0));
        }
        let mut symbol = Vec::new();
        print::symbol(&name, &mut symbol);
        let (symbol, sort) = (String::from_utf8_lossy(&symbol).into_owned(), sort_name(sort));
        if terms.is_var(term) {
            _ = writeln!(out, "(declare-const {symbol} {sort})");
        } else {
            _ = write!(out, "(define-fun {symbol} () {sort}");
            finish_command(&forms, term, out);
        }
        forms.insert(term, (symbol, Vec::new()));
    }
    for &assertion in assertions {
        _ = write!(out, "(assert");
        finish_command(&forms, assertion, out);
    }
    _ = writeln!(out, "(check-sat)");
    Ok(())
}

fn finish_command(forms: &TermMap<Form>, last: Term, out: &mut Vec<u8>) {
    // `None` closes a list.
    let mut pending = vec![None, Some(last)];
    while let Some(next) = pending.pop() {
        match next.map(|term| &forms[&term]) {
            None => out.push(b')'),
            Some((name, args)) if args.is_empty() => _ = write!(out, " {name}"),
            Some((name, args)) => {
                _ = write!(out, " ({name}");
                pending.push(None);
                pending.extend(args.iter().rev().copied().map(Some));
            }
        }
    }
    out.push(b'\n');
}

fn form(terms: &mut Terms, term: Term, budget: &Budget) -> Result<Form> {
    let args = terms.args(term).to_vec();
    let literal = |value| {
        let mut text = Vec::new();
        print::value(&value, &mut text, budget).map(|()| (String::from_utf8_lossy(&text).into(), Vec::new()))
    };
    let repeat = |min, max: Option<u32>, lazy| match (min, max) {
        (0, None) => format!("re.*{lazy}"),
        (1, None) => format!("re.+{lazy}"),
        (0, Some(1)) => format!("re.opt{lazy}"),
        (_, None) => format!("(_ re.loop{lazy} {min})"),
        (_, Some(max)) => format!("(_ re.loop{lazy} {min} {max})"),
    };
    let leaf = |name: &str| Ok((name.into(), Vec::new()));
    let is_on_any = args.first().is_some_and(|&arg| terms.op(arg) == Op::ReAllChar);
    let name = match terms.op(term) {
        Op::Bool(value) => return literal(Value::Bool(value)),
        Op::Int(_) => return literal(Value::Int(terms.as_int(term).cloned().unwrap_or_default())),
        Op::Word(_) => return literal(Value::Word(terms.as_word(term).cloned().unwrap_or_default())),
        Op::Transform(_) => return transform(terms, term),
        Op::ReLoop(0, None) if is_on_any => return leaf("re.all"),
        Op::ReLoop(min, max) => &repeat(min, max, ""),
        Op::ReNote(Note::Lazy) => match terms.op(args[0]) {
            Op::ReLoop(min, max) => return Ok((repeat(min, max, "?"), terms.args(args[0]).to_vec())),
            _ => "re.++",
        },
        Op::ReNote(Note::Capture(group)) => &format!("(_ re.capture {group})"),
        Op::ReNote(Note::Look { behind, negated: true }) if is_on_any => {
            return leaf(if behind { "re.begin-anchor" } else { "re.end-anchor" });
        }
        Op::ReNote(Note::Look { behind, negated }) => {
            &format!("re.{}{}", if negated { "not_" } else { "" }, if behind { "behind" } else { "ahead" })
        }
        Op::ReNote(Note::Piece(Piece::Group(group))) => return leaf(&format!("(_ re.reference {group})")),
        Op::ReNote(Note::Piece(piece)) => {
            return leaf(if piece == Piece::Before { "re.before" } else { "re.after" });
        }
        op => name(op),
    };
    Ok((name.into(), args))
}

fn name(op: Op) -> &'static str {
    match op {
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Ite => "ite",
        Op::Eq => "=",
        Op::Le => "<=",
        Op::Add => "+",
        Op::Mul => "*",
        Op::Div => "div",
        Op::Mod => "mod",
        Op::Abs => "abs",
        Op::Concat => "str.++",
        Op::Len => "str.len",
        Op::LexLe => "str.<=",
        Op::Substr => "str.substr",
        Op::PrefixOf => "str.prefixof",
        Op::SuffixOf => "str.suffixof",
        Op::Contains => "str.contains",
        Op::IndexOf => "str.indexof",
        Op::Replace(Replace::Word) => "str.replace",
        Op::Replace(Replace::WordAll) => "str.replace_all",
        Op::Replace(Replace::Shortest) => "str.replace_re",
        Op::Replace(Replace::ShortestAll) => "str.replace_re_all",
        Op::Replace(Replace::Longest) => "str.replace_re_longest",
        Op::Replace(Replace::LongestAll) => "str.replace_re_longest_all",
        Op::ToCode => "str.to_code",
        Op::FromCode => "str.from_code",
        Op::ToInt => "str.to_int",
        Op::FromInt => "str.from_int",
        Op::Reverse => "str.rev",
        Op::InRe => "str.in_re",
        Op::ReNone => "re.none",
        Op::ReAllChar => "re.allchar",
        Op::ToRe => "str.to_re",
        Op::ReRange => "re.range",
        Op::ReConcat => "re.++",
        Op::ReUnion => "re.union",
        Op::ReInter => "re.inter",
        Op::ReComp => "re.comp",
        // These have no one name. A variable gets its own when it is declared.
        Op::Bool(_)
        | Op::Int(_)
        | Op::Word(_)
        | Op::Var(..)
        | Op::Other(..)
        | Op::Transform(_)
        | Op::ReLoop(..)
        | Op::ReNote(_) => "",
    }
}

fn transform(terms: &mut Terms, term: Term) -> Result<Form> {
    let strings = terms.args(term).to_vec();
    let function = terms.as_transform(term).cloned().expect("the term is a transform");
    let (pattern, rule, replacement) = match &*function {
        Transform::Replace { pattern, rule, replacement } => (pattern, *rule, replacement),
        Transform::Translate(translation) => {
            let words = translation.entries().iter().flat_map(|entry| [&entry.0, &entry.1]);
            return Ok((
                "str.translate".into(),
                strings.into_iter().chain(words.map(|word| terms.word(word))).collect(),
            ));
        }
        Transform::Machine(_) => return Err(budget::Stop::TooLarge("a transducer cannot be printed")),
    };
    let mut args =
        vec![strings[0], pattern_term(terms, pattern), template(terms, replacement.otherwise(), &strings)];
    for (word, case) in replacement.cases() {
        let word: Template = automata::pattern::constant(word);
        args.extend([template(terms, &word, &strings), template(terms, case, &strings)]);
    }
    if args.len() == 3 && replacement.keeps_before && replacement.keeps_after {
        match rule {
            Rule::JAVASCRIPT => return Ok(("str.replace_cg_all".into(), args)),
            _ if rule == Rule::JAVASCRIPT.once() => return Ok(("str.replace_cg".into(), args)),
            _ => {}
        }
    }
    let named = extras::RULES.iter().find(|named| named.1 == Rule { skip: 0, limit: None, ..rule });
    let mut options = vec![named.expect("transforms are made with the named rules").0.to_owned()];
    options.extend((rule.skip > 0).then(|| format!("skip={}", rule.skip)));
    options.extend(rule.limit.map(|limit| format!("limit={limit}")));
    options.extend((!replacement.keeps_before).then(|| "drop-before".into()));
    options.extend((!replacement.keeps_after).then(|| "drop-after".into()));
    args.insert(1, terms.text(&options.join(" ")));
    Ok(("str.replace_by".into(), args))
}

fn template(terms: &mut Terms, pieces: &[Piece], strings: &[Term]) -> Term {
    let parts = dialects::runs(terms, pieces, |terms, piece| match piece {
        Piece::Insert(index) => strings[1 + index as usize],
        _ => extras::piece(terms, piece),
    });
    let mut parts: Vec<Term> = if parts.is_empty() { vec![terms.word(&[])] } else { parts };
    for part in &mut parts {
        if terms.sort(*part) == Sort::String {
            *part = terms.app(Op::ToRe, &[*part]);
        }
    }
    if let [only] = parts[..] { only } else { terms.app(Op::ReConcat, &parts) }
}
