//! Terms in SMT-LIB's syntax.

use std::io::Write;

use automata::pattern::{Piece, Rule, Template, Transform};
use budget::{Budget, Result, Stop};
use dialects::pattern_term;
use terms::{Note, Op, Replace, Sort, Term, TermMap, Terms, Value};
use theories::Builder;

use super::other::{other_form, tester};
use super::values;
use crate::read::extras;

/// A term shares its parts, and may be exponentially longer when it is written out.
const MAX_TEXT: usize = 1 << 26;

/// A term as it is written: a name, and its arguments if it has any.
pub type Form = (String, Vec<Term>);

/// Writes `root` out. A variable without an entry in `names` gets a number.
pub fn term(builder: &mut Builder, root: Term, names: &TermMap<String>, out: &mut Vec<u8>) -> Result<()> {
    let start = out.len();
    let name_of =
        |variable: Term| names.get(&variable).cloned().unwrap_or_else(|| format!("v!{}", variable.index()));
    // `None` closes a list.
    let mut pending = vec![Some(root)];
    while let Some(next) = pending.pop() {
        builder.budget.spend(8)?;
        if out.len() - start > MAX_TEXT {
            return Err(Stop::TooLarge("a term takes more than 2^26 bytes to print"));
        }
        let Some(term) = next else {
            out.push(b')');
            continue;
        };
        let (name, args) = match builder.symbol(term) {
            Some(symbol) => other_form(builder, symbol, term, &name_of),
            None if builder.terms.is_var(term) => (name_of(term), Vec::new()),
            None if let Some(test) = tester(builder, term) => test,
            None => form(builder.terms, term, builder.budget)?,
        };
        _ = write!(
            out,
            "{}{}{name}",
            if out.len() > start { " " } else { "" },
            if args.is_empty() { "" } else { "(" }
        );
        if !args.is_empty() {
            pending.push(None);
            pending.extend(args.into_iter().rev().map(Some));
        }
    }
    Ok(())
}

/// Of a term of the string solver that is no variable.
pub fn form(terms: &mut Terms, term: Term, budget: &Budget) -> Result<Form> {
    let args = terms.args(term).to_vec();
    let literal = |value| {
        let mut text = Vec::new();
        values::value(&value, &mut text, budget).map(|()| (String::from_utf8_lossy(&text).into(), Vec::new()))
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
        Transform::Machine(_) => return Err(Stop::TooLarge("a transducer has no term")),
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
