//! The functions with captures, priorities and looks: OSTRICH's, cvc5's case mappings, and our own
//! general forms, in which `tinamou check` writes its queries.

use std::sync::Arc;

use automata::pattern::{Pattern, Piece, Replacement, Rule, Transform, Translation};
use budget::Budget;
use dialects::case::Case;
use dialects::javascript::{self, Encoding, Flags};
use dialects::{is_found, pattern_of, pattern_term, template_of, transformed};
use terms::{Note, Op, Sort, Term, TermMap, Terms, Word};

use super::function::{Misuse, check};
use super::{Function, literal};
use crate::context::Context;

/// The rules of `str.replace_by`, by name.
pub(crate) const RULES: [(&str, Rule); 4] = [
    ("javascript", Rule::JAVASCRIPT),
    ("python", Rule::PYTHON),
    ("sed", Rule::SED),
    ("shortest", Rule { limit: None, ..Rule::SHORTEST }),
];

#[derive(Clone, Copy, Debug)]
pub enum Extra {
    Note(Note),
    LazyLoop(u64, Option<u64>),
    FromEcma,
    ReplaceCaptures(Rule),
    Extract(u32),
    ReplaceBy,
    Translate,
    Case(Case),
}

/// What the reader remembers of a script's extra functions.
#[derive(Default)]
pub struct Extras {
    /// The script is not standard, so it is read as OSTRICH would.
    pub in_use: bool,
    /// The functions of `str.extract`, which have no value where their pattern does not match.
    partial: Vec<Arc<Transform>>,
}

impl Extra {
    pub fn named(name: &[u8]) -> Option<Self> {
        let look = |behind, negated| Self::Note(Note::Look { behind, negated });
        Some(match name {
            b"re.*?" => Self::LazyLoop(0, None),
            b"re.+?" => Self::LazyLoop(1, None),
            b"re.opt?" => Self::LazyLoop(0, Some(1)),
            b"re.from_ecma2020" | b"re.from.ecma2020" | b"re.from_ecma2020_flags" => Self::FromEcma,
            b"re.ahead" => look(false, false),
            b"re.not_ahead" => look(false, true),
            b"re.behind" => look(true, false),
            b"re.not_behind" => look(true, true),
            b"str.replace_cg" => Self::ReplaceCaptures(Rule::JAVASCRIPT.once()),
            b"str.replace_cg_all" => Self::ReplaceCaptures(Rule::JAVASCRIPT),
            b"str.replace_by" => Self::ReplaceBy,
            b"str.translate" => Self::Translate,
            b"str.to_lower" | b"str.tolower" => Self::Case(Case::Lower),
            b"str.to_upper" | b"str.toupper" => Self::Case(Case::Upper),
            _ => return None,
        })
    }

    pub fn indexed(name: &[u8], indices: &[u64]) -> Option<Self> {
        Some(match (name, indices) {
            (b"re.capture", &[group @ 1..=u64::MAX]) => Self::Note(Note::Capture(group.try_into().ok()?)),
            (b"re.loop?", &[min]) => Self::LazyLoop(min, None),
            (b"re.loop?", &[min, max]) => Self::LazyLoop(min, Some(max)),
            (b"str.extract", &[group]) => Self::Extract(group.try_into().ok()?),
            _ => return None,
        })
    }

    pub fn apply(self, context: &mut Context, args: &[Term], budget: &Budget) -> Result<Term, Misuse> {
        use Sort::{Regex, String};
        let (sorts, min, max): (&[Sort], _, _) = match self {
            Self::Note(_) | Self::LazyLoop(..) => (&[Regex], 1, 1),
            Self::FromEcma => (&[String], 1, 2),
            Self::ReplaceCaptures(_) => (&[String, Regex, Regex], 3, 3),
            Self::Extract(_) => (&[String, Regex], 2, 2),
            Self::ReplaceBy => (&[String, String, Regex], 4, usize::MAX),
            Self::Translate => (&[String], 1, usize::MAX),
            Self::Case(_) => (&[String], 1, 1),
        };
        check(&context.terms, args, sorts, min, max)?;
        let mut strings = args[..1].to_vec();
        let transform = match self {
            Self::Note(note) => return Ok(context.terms.app(Op::ReNote(note), args)),
            Self::LazyLoop(min, max) => {
                let greedy = Function::Loop(min, max).apply(&mut context.terms, args)?;
                return Ok(context.terms.app(Op::ReNote(Note::Lazy), &[greedy]));
            }
            Self::FromEcma => return from_ecma(&mut context.terms, args),
            Self::Case(case) => case.in_ascii(),
            Self::Translate => {
                let entry = |index: usize| {
                    let key = word(&context.terms, args, index)?;
                    if !matches!(key.len(), 1 | 2) || index + 1 == args.len() {
                        return Err(unfit(index, "one or two letters, followed by their image"));
                    }
                    Ok((key.to_vec(), word(&context.terms, args, index + 1)?.to_vec()))
                };
                Transform::Translate(Translation::new(
                    (1..args.len()).step_by(2).map(entry).collect::<Result<_, _>>()?,
                ))
            }
            Self::Extract(group) => {
                let pattern = pattern(context, args, 1)?.at_start().at_end();
                let replacement = Replacement::only(vec![Piece::Group(group)]);
                let transform = Transform::Replace { pattern, rule: Rule::JAVASCRIPT.once(), replacement };
                let term = context.terms.transform(transform, &args[..1]);
                let function =
                    context.terms.as_transform(term).filter(|new| !context.extras.partial.contains(new));
                context.extras.partial.extend(function.cloned());
                return Ok(term);
            }
            Self::ReplaceCaptures(rule) => replace(context, args, 1, rule, &mut strings)?,
            Self::ReplaceBy => replace_by(context, args, &mut strings)?,
        };
        transformed(&mut context.terms, transform, &strings, budget).map_err(Misuse::Stopped)
    }
}

fn unfit(index: usize, wanted: &str) -> Misuse {
    Misuse::Unfit { index, wanted: wanted.into() }
}

fn word(terms: &Terms, args: &[Term], index: usize) -> Result<Word, Misuse> {
    terms.as_word(args[index]).cloned().ok_or_else(|| unfit(index, "a literal"))
}

fn text(terms: &Terms, args: &[Term], index: usize) -> Result<String, Misuse> {
    Ok(word(terms, args, index)?.iter().filter_map(|&code| char::from_u32(code)).collect())
}

/// A variable of sort `RegLan` stands for the expression that an earlier assertion equates it with.
fn read_pattern(context: &Context, term: Term) -> Result<Pattern, &'static str> {
    let definition = |variable| {
        let sides =
            context.assertions().iter().filter_map(|assertion| equated(&context.terms, assertion.term));
        sides.filter(|sides| sides.0 == variable).map(|sides| sides.1).next()
    };
    pattern_of(&context.terms, term, &definition)
}

/// The variable and the expression, if `assertion` equates the two.
fn equated(terms: &Terms, assertion: Term) -> Option<(Term, Term)> {
    let (Op::Eq, &[left, right]) = (terms.op(assertion), terms.args(assertion)) else { return None };
    [(left, right), (right, left)]
        .into_iter()
        .find(|sides| matches!(terms.op(sides.0), Op::Var(_, Sort::Regex)))
}

fn pattern(context: &Context, args: &[Term], index: usize) -> Result<Pattern, Misuse> {
    read_pattern(context, args[index]).map_err(|wanted| unfit(index, wanted))
}

fn from_ecma(terms: &mut Terms, args: &[Term]) -> Result<Term, Misuse> {
    let flags = if args.len() == 2 { text(terms, args, 1)? } else { String::new() };
    let flags = Flags::parse(&flags).map_err(|error| unfit(1, &format!("flags, but {error}")))?;
    let parsed = javascript::parse(&word(terms, args, 0)?, flags, Encoding::CodePoints).map_err(|error| {
        unfit(0, &format!("a pattern, but at its character {} {error}", error.offset + 1))
    })?;
    Ok(pattern_term(terms, &parsed.pattern))
}

/// From `at` on, the arguments are the pattern, the template, and then pairs of a word and its template.
fn replace(
    context: &Context,
    args: &[Term],
    at: usize,
    rule: Rule,
    strings: &mut Vec<Term>,
) -> Result<Transform, Misuse> {
    let (terms, mut inserts, mut cases) = (&context.terms, Vec::new(), Vec::new());
    let mut template =
        |index: usize| template_of(terms, args[index], &mut inserts).map_err(|wanted| unfit(index, wanted));
    let otherwise = template(at + 1)?;
    for index in (at + 2..args.len()).step_by(2) {
        let key = terms
            .args(args[index])
            .first()
            .filter(|_| terms.op(args[index]) == Op::ToRe && index + 1 < args.len());
        let key = key
            .and_then(|&key| terms.as_word(key))
            .ok_or_else(|| unfit(index, "a word, followed by its template"))?;
        cases.push((key.to_vec(), template(index + 1)?));
    }
    strings.extend(inserts);
    Ok(Transform::Replace {
        pattern: pattern(context, args, at)?,
        rule,
        replacement: Replacement::table(cases, otherwise),
    })
}

fn replace_by(context: &Context, args: &[Term], strings: &mut Vec<Term>) -> Result<Transform, Misuse> {
    let wrong = || unfit(1, "a rule's name, then any of skip=N, limit=N, drop-before and drop-after");
    let options = text(&context.terms, args, 1)?;
    let mut options = options.split_whitespace();
    let name = options.next();
    let mut rule = RULES.iter().find(|rule| Some(rule.0) == name).ok_or_else(wrong)?.1;
    let mut keeps = (true, true);
    for option in options {
        match option.split_once('=').map(|(name, number)| (name, number.parse::<u16>())) {
            Some(("skip", Ok(number))) => rule.skip = number.into(),
            Some(("limit", Ok(number))) => rule.limit = Some(number.into()),
            _ if option == "drop-before" => keeps.0 = false,
            _ if option == "drop-after" => keeps.1 = false,
            _ => return Err(wrong()),
        }
    }
    let mut transform = replace(context, args, 2, rule, strings)?;
    if let Transform::Replace { replacement, .. } = &mut transform {
        (replacement.keeps_before, replacement.keeps_after) = keeps;
    }
    Ok(transform)
}

/// What builds the anchor or the piece with this name.
pub(super) fn constant(name: &[u8]) -> Option<fn(&mut Terms) -> Term> {
    Some(match name {
        b"re.begin-anchor" => |terms| pattern_term(terms, &Pattern::start()),
        b"re.end-anchor" => |terms| pattern_term(terms, &Pattern::end()),
        b"re.before" => |terms| piece(terms, Piece::Before),
        b"re.after" => |terms| piece(terms, Piece::After),
        _ => return None,
    })
}

pub(crate) fn piece(terms: &mut Terms, piece: Piece) -> Term {
    let empty = pattern_term(terms, &Pattern::EMPTY);
    terms.app(Op::ReNote(Note::Piece(piece)), &[empty])
}

/// OSTRICH reads `"\xff"` as one letter. The standard would make such a range empty.
pub(super) fn legacy_range(terms: &mut Terms, ends: &[Term]) -> Vec<Term> {
    let letter = |word: &Word| {
        let text: String = word.iter().filter_map(|&code| char::from_u32(code)).collect();
        literal::hexadecimal(text.strip_prefix("\\x").filter(|digits| digits.len() == 2)?)
    };
    ends.iter()
        .map(|&end| terms.as_word(end).and_then(letter).map_or(end, |code| terms.word(&[code])))
        .collect()
}

fn has_looks(terms: &Terms, regex: Term) -> bool {
    terms.subterms(&[regex]).iter().any(|&part| matches!(terms.op(part), Op::ReNote(Note::Look { .. })))
}

/// An anchor speaks of the whole string, so only a membership gives it a meaning.
pub(super) fn without_looks(context: &mut Context, root: Term) -> Term {
    let mut images = TermMap::default();
    for term in context.terms.subterms(&[root]) {
        let args: Vec<Term> =
            context.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
        let image = match context.terms.op(term) {
            Op::InRe if has_looks(&context.terms, args[1]) => membership(context, args[0], args[1], 0),
            op if args != context.terms.args(term) => context.terms.app(op, &args),
            _ => continue,
        };
        images.insert(term, image);
    }
    *images.get(&root).unwrap_or(&root)
}

fn membership(context: &mut Context, string: Term, regex: Term, depth: usize) -> Term {
    const MAX_DEPTH: usize = 8;
    let connective = match context.terms.op(regex) {
        Op::ReComp => Some(Op::Not),
        Op::ReInter => Some(Op::And),
        Op::ReUnion => Some(Op::Or),
        _ => None,
    };
    match (read_pattern(context, regex), connective) {
        (Ok(pattern), _) => is_found(&mut context.terms, string, &pattern.at_start().at_end()),
        (_, Some(op)) if depth < MAX_DEPTH => {
            let parts = context.terms.args(regex).to_vec();
            let parts: Vec<Term> =
                parts.into_iter().map(|part| membership(context, string, part, depth + 1)).collect();
            context.terms.app(op, &parts)
        }
        _ => context.terms.app(Op::InRe, &[string, regex]),
    }
}

/// What an assertion means in a script with extra functions. Each `str.extract` in it must match,
/// and an unused variable that is equated with a pattern with looks becomes a name for it.
pub(crate) fn asserted(context: &mut Context, assertion: Term) -> Term {
    if let Some((variable, regex)) =
        equated(&context.terms, assertion).filter(|sides| has_looks(&context.terms, sides.1))
    {
        let earlier: Vec<Term> =
            context.assertions().iter().map(|earlier| earlier.term).chain([regex]).collect();
        if !context.terms.subterms(&earlier).contains(&variable) && context.redefine(variable, regex) {
            return Term::TRUE;
        }
    }
    let mut parts = vec![assertion];
    for term in context.terms.subterms(&[assertion]) {
        let function =
            context.terms.as_transform(term).filter(|function| context.extras.partial.contains(function));
        if let Some(Transform::Replace { pattern, .. }) = function.cloned().as_deref() {
            let subject = context.terms.args(term)[0];
            parts.push(is_found(&mut context.terms, subject, pattern));
        }
    }
    context.terms.and(&parts)
}
