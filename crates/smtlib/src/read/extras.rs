//! The functions with captures, priorities and looks: OSTRICH's, cvc5's case mappings, and our own
//! general forms, in which `tinamou check` writes its queries.

use automata::CharSet;
use automata::pattern::{Pattern, Piece, Replacement, Rule, Transform, Translation};
use dialects::case::Case;
use dialects::javascript::{self, Encoding, Flags};
use dialects::{pattern_of, pattern_term, template_of, transformed};
use terms::{Note, Op, Sort, Term, Terms, Word};
use theories::{Builder, Symbol};

use super::function::Function;
use super::misuse::{Misuse, check, unfit};

/// The expression that a variable of sort `RegLan` stands for.
pub type Definitions<'a> = &'a dyn Fn(Term) -> Option<Term>;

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
    /// OSTRICH's `re.from.str`: a JavaScript pattern in which `.` is any letter.
    FromText,
    AnyCase,
    Search(Search),
    Translate,
    Case(Case),
}

/// A function that takes a pattern. What the pattern is may depend on the other assertions, so the
/// application stays a reserved symbol until a query is asked.
#[derive(Clone, Copy, Debug)]
pub enum Search {
    ReplaceFirst,
    ReplaceAll,
    ReplaceBy,
    Extract(u32),
}

impl Search {
    fn symbol(self) -> Symbol {
        Symbol::Reserved(match self {
            Self::ReplaceFirst => 0,
            Self::ReplaceAll => 1,
            Self::ReplaceBy => 2,
            Self::Extract(group) => 3 + u64::from(group),
        })
    }

    pub fn of(symbol: Symbol) -> Option<Self> {
        let Symbol::Reserved(number) = symbol else { return None };
        Some(match number {
            0 => Self::ReplaceFirst,
            1 => Self::ReplaceAll,
            2 => Self::ReplaceBy,
            _ => Self::Extract((number - 3).try_into().ok()?),
        })
    }

    /// The function, and its subject and inserted words.
    pub fn transform(
        self,
        terms: &Terms,
        args: &[Term],
        known: Definitions,
    ) -> Result<(Transform, Vec<Term>), Misuse> {
        let mut strings = args[..1].to_vec();
        let transform = match self {
            Self::ReplaceFirst => replace(terms, known, args, 1, Rule::JAVASCRIPT.once(), &mut strings)?,
            Self::ReplaceAll => replace(terms, known, args, 1, Rule::JAVASCRIPT, &mut strings)?,
            Self::ReplaceBy => replace_by(terms, known, args, &mut strings)?,
            Self::Extract(group) => Transform::Replace {
                pattern: pattern(terms, known, args, 1)?.at_start().at_end(),
                rule: Rule::JAVASCRIPT.once(),
                replacement: Replacement::only(vec![Piece::Group(group)]),
            },
        };
        Ok((transform, strings))
    }
}

impl Extra {
    pub fn named(name: &[u8]) -> Option<Self> {
        let look = |behind, negated| Self::Note(Note::Look { behind, negated });
        Some(match name {
            b"re.*?" => Self::LazyLoop(0, None),
            b"re.+?" => Self::LazyLoop(1, None),
            b"re.opt?" => Self::LazyLoop(0, Some(1)),
            b"re.from_ecma2020" | b"re.from.ecma2020" | b"re.from_ecma2020_flags" => Self::FromEcma,
            b"re.from.str" | b"re.from_str" => Self::FromText,
            b"re.case_insensitive" | b"re.case-insensitive" => Self::AnyCase,
            b"re.ahead" => look(false, false),
            b"re.not_ahead" => look(false, true),
            b"re.behind" => look(true, false),
            b"re.not_behind" => look(true, true),
            b"str.replace_cg" => Self::Search(Search::ReplaceFirst),
            b"str.replace_cg_all" => Self::Search(Search::ReplaceAll),
            b"str.replace_by" => Self::Search(Search::ReplaceBy),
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
            (b"str.extract", &[group]) => Self::Search(Search::Extract(group.try_into().ok()?)),
            _ => return None,
        })
    }

    pub fn apply(self, builder: &mut Builder, args: &[Term]) -> Result<Term, Misuse> {
        use Sort::{Regex, String};
        let (sorts, min, max): (&[Sort], _, _) = match self {
            Self::Note(_) | Self::LazyLoop(..) | Self::AnyCase => (&[Regex], 1, 1),
            Self::FromEcma => (&[String], 1, 2),
            Self::Search(Search::ReplaceFirst | Search::ReplaceAll) => (&[String, Regex, Regex], 3, 3),
            Self::Search(Search::Extract(_)) => (&[String, Regex], 2, 2),
            Self::Search(Search::ReplaceBy) => (&[String, String, Regex], 4, usize::MAX),
            Self::Translate => (&[String], 1, usize::MAX),
            Self::FromText | Self::Case(_) => (&[String], 1, 1),
        };
        let terms = &mut *builder.terms;
        check(terms, args, sorts, min, max)?;
        let transform = match self {
            Self::Note(note) => return Ok(terms.app(Op::ReNote(note), args)),
            Self::LazyLoop(min, max) => {
                let greedy = Function::Loop(min, max).apply(terms, args)?;
                return Ok(terms.app(Op::ReNote(Note::Lazy), &[greedy]));
            }
            Self::FromEcma => {
                let flags = if args.len() == 2 { text(terms, args, 1)? } else { "".into() };
                return from_ecma(terms, args, &flags);
            }
            Self::FromText => return from_ecma(terms, args, "s"),
            Self::AnyCase => {
                let mut pattern = pattern(terms, &|_| None, args, 0)?;
                ignore_case(&mut pattern);
                return Ok(pattern_term(terms, &pattern));
            }
            Self::Search(search) => {
                // What is wrong whatever the variables stand for is an error now.
                let any = terms.app(Op::ReAllChar, &[]);
                search.transform(terms, args, &|_| Some(any))?;
                return Ok(builder.app(search.symbol(), String, args));
            }
            Self::Case(case) => case.in_ascii(),
            Self::Translate => {
                let entry = |index: usize| {
                    let key = word(terms, args, index)?;
                    if !matches!(key.len(), 1 | 2) || index + 1 == args.len() {
                        return Err(unfit(index, "one or two letters, followed by their image"));
                    }
                    Ok((key.to_vec(), word(terms, args, index + 1)?.to_vec()))
                };
                Transform::Translate(Translation::new(
                    (1..args.len()).step_by(2).map(entry).collect::<Result<_, _>>()?,
                ))
            }
        };
        Ok(transformed(terms, transform, &args[..1], builder.budget)?)
    }
}

/// Lets each ASCII letter stand for its other case too.
fn ignore_case(pattern: &mut Pattern) {
    match pattern {
        Pattern::Set(set) => {
            let [upper, lower] =
                [b'A', b'a'].map(|first| *set & CharSet::range(first.into(), (first + 25).into()));
            *set = *set | upper.shifted(32) | lower.shifted(-32);
        }
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter_mut().for_each(ignore_case),
        Pattern::Repeat { body, .. } | Pattern::Group(_, body) | Pattern::Look { body, .. } => {
            ignore_case(body)
        }
    }
}

fn word(terms: &Terms, args: &[Term], index: usize) -> Result<Word, Misuse> {
    terms.as_word(args[index]).cloned().ok_or_else(|| unfit(index, "a literal"))
}

fn text(terms: &Terms, args: &[Term], index: usize) -> Result<String, Misuse> {
    Ok(word(terms, args, index)?.iter().filter_map(|&code| char::from_u32(code)).collect())
}

fn pattern(terms: &Terms, known: Definitions, args: &[Term], index: usize) -> Result<Pattern, Misuse> {
    pattern_of(terms, args[index], known).map_err(|wanted| unfit(index, wanted))
}

fn from_ecma(terms: &mut Terms, args: &[Term], flags: &str) -> Result<Term, Misuse> {
    let flags = Flags::parse(flags).map_err(|error| unfit(1, &format!("flags, but {error}")))?;
    let parsed = javascript::parse(&word(terms, args, 0)?, flags, Encoding::CodePoints).map_err(|error| {
        unfit(0, &format!("a pattern, but at its character {} {error}", error.offset + 1))
    })?;
    Ok(pattern_term(terms, &parsed.pattern))
}

/// From `at` on, the arguments are the pattern, the template, and then pairs of a word and its template.
fn replace(
    terms: &Terms,
    known: Definitions,
    args: &[Term],
    at: usize,
    rule: Rule,
    strings: &mut Vec<Term>,
) -> Result<Transform, Misuse> {
    let (mut inserts, mut cases) = (Vec::new(), Vec::new());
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
        pattern: pattern(terms, known, args, at)?,
        rule,
        replacement: Replacement::table(cases, otherwise),
    })
}

fn replace_by(
    terms: &Terms,
    known: Definitions,
    args: &[Term],
    strings: &mut Vec<Term>,
) -> Result<Transform, Misuse> {
    let wrong = || unfit(1, "a rule's name, then any of skip=N, limit=N, drop-before and drop-after");
    let options = text(terms, args, 1)?;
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
    let mut transform = replace(terms, known, args, 2, rule, strings)?;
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
