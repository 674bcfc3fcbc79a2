//! `replace` and `replaceAll` with a string, whose `$` signs are live even if it is a variable.

use automata::pattern::{Pattern, Piece, Replacement, Rule, Template};
use automata::{Char, CharSet, chars};
use dialects::Parsed;
use dialects::javascript::{dollar_signs, template};
use terms::{Term, find_matches};

use super::machine::{Machine, Run};
use super::value::Value;

const DOLLAR: Char = '$' as Char;

/// What can follow a `$` in a replacement for `regex`, with its meaning.
fn signs(regex: &Parsed) -> Vec<(Vec<Char>, Piece)> {
    let named = regex.names.iter().map(|(name, group)| (format!("<{name}>"), Piece::Group(*group)));
    dollar_signs(regex.groups).chain(named).map(|(sign, piece)| (chars(&sign), piece)).collect()
}

impl<'a> Machine<'a, '_, '_> {
    pub fn replace(&mut self, subject: Term, pattern: &Value<'a>, by: &Value<'a>, all: bool) -> Run<Term> {
        let rule = |all: bool| if all { Rule::JAVASCRIPT } else { Rule::JAVASCRIPT.once() };
        let (regex, rule) = match pattern {
            Value::Regex(regex) if all && !regex.flags.global => return self.throw(),
            Value::Regex(regex) => {
                if regex.flags.global {
                    self.write(regex.is_reset, Value::bool(true));
                }
                (regex.parsed.clone(), rule(regex.flags.global))
            }
            _ => {
                let pattern = self.text(pattern)?;
                let Some(word) = self.builder.as_word(pattern) else {
                    return self.replace_variable(subject, pattern, by, rule(all));
                };
                (Parsed::plain(Pattern::word(&word)), rule(all))
            }
        };
        if let Value::Closure(_) | Value::Native(_) = by {
            return self.replace_by_callback(subject, &regex, rule, by);
        }
        let by = self.text(by)?;
        let Some(word) = self.builder.as_word(by) else {
            return self.replace_live(subject, &regex, rule, by);
        };
        let template = template(&word, &regex).map_err(|error| self.error(error.message))?;
        Ok(self.builder.replace(subject, &regex.pattern, rule, Replacement::new(template), &[])?)
    }

    /// The pattern is a word that depends on the input.
    fn replace_variable(&mut self, subject: Term, word: Term, by: &Value<'a>, rule: Rule) -> Run<Term> {
        if let Value::Closure(_) | Value::Native(_) = by {
            let offset = self.unknown("the use of the offset of a match");
            let by = self.pure_call(by, &[Value::Str(word), offset, Value::Str(subject)])?;
            return Ok(self.builder.replace_word(subject, word, by, rule.limit)?);
        }
        let by = self.text(by)?;
        let regex = Parsed::plain(Pattern::EMPTY);
        let local = |piece| (piece == Piece::Group(0)).then_some(word);
        let (expanded, is_far) = self.expand_locally(by, &regex, local)?;
        let exact = self.builder.replace_word(subject, word, expanded, rule.limit)?;
        let reason = "a pattern that depends on the input, with $` or $' in its replacement";
        Ok(self.builder.approximate(is_far, exact, &[subject, by], CharSet::EMPTY, reason))
    }

    /// `by` with each sign for which `meaning` has a string replaced by that.
    fn expand(&mut self, by: Term, regex: &Parsed, meaning: impl Fn(Piece) -> Option<Term>) -> Run<Term> {
        if !self.builder.letters(by).contains(DOLLAR) {
            return Ok(by);
        }
        let (mut cases, mut spellings, mut inserts) = (Vec::new(), Vec::new(), Vec::new());
        for (sign, piece) in signs(regex) {
            let written = match (piece, meaning(piece)) {
                (Piece::Char(_), _) => vec![piece],
                (_, Some(string)) => self.builder.template_for(string, &mut inserts),
                (_, None) => continue,
            };
            spellings.push(Pattern::word(&sign));
            cases.push(([&[DOLLAR], &sign[..]].concat(), written));
        }
        if !regex.names.is_empty() {
            spellings.push(any_name());
        }
        let pattern = Pattern::sequence([Pattern::letter(DOLLAR), Pattern::choice(spellings)]);
        let replacement = match &cases[..] {
            [only] if regex.names.is_empty() => Replacement::new(only.1.clone()),
            _ => Replacement::table(cases, Template::new()),
        };
        Ok(self.builder.replace(by, &pattern, Rule::JAVASCRIPT, replacement, &inserts)?)
    }

    /// As [`Self::expand`], and whether `by` has a sign for which `meaning` has no string.
    fn expand_locally(
        &mut self,
        by: Term,
        regex: &Parsed,
        meaning: impl Fn(Piece) -> Option<Term>,
    ) -> Run<(Term, Term)> {
        if !self.builder.letters(by).contains(DOLLAR) {
            return Ok((by, Term::FALSE));
        }
        let far = signs(regex)
            .into_iter()
            .filter(|sign| !matches!(sign.1, Piece::Char(_)) && meaning(sign.1).is_none());
        let far = Pattern::choice(far.map(|sign| Pattern::word(&sign.0)));
        let dollar = Pattern::letter(DOLLAR);
        let odd_run = [dollar.clone().behind(false), Pattern::word(&[DOLLAR; 2]).repeat(0, None), dollar];
        let is_far = self.builder.is_found(by, &Pattern::sequence(odd_run.into_iter().chain([far])))?;
        Ok((self.expand(by, regex, meaning)?, is_far))
    }

    fn replace_live(&mut self, subject: Term, regex: &Parsed, rule: Rule, by: Term) -> Run<Term> {
        for group in 1..=regex.groups {
            regex.require_group(group, 0).map_err(|error| self.error(error.message))?;
        }
        let pieces: Vec<Piece> =
            [Piece::Before, Piece::After].into_iter().chain((0..=regex.groups).map(Piece::Group)).collect();
        let known = |strings: Vec<Term>| {
            let pieces = pieces.clone();
            move |piece| pieces.iter().position(|&known| known == piece).map(|index| strings[index])
        };
        if let Some(text) = self.builder.as_word(subject) {
            let (mut parts, mut copied) = (Vec::new(), 0);
            for found in find_matches(&regex.pattern, rule, &text, self.builder.budget)? {
                let strings = pieces
                    .iter()
                    .map(|&piece| self.builder.word(found.text(piece, &text).unwrap_or_default()));
                let meaning = known(strings.collect());
                parts.extend([
                    self.builder.word(&text[copied..found.span.start]),
                    self.expand(by, regex, meaning)?,
                ]);
                copied = found.span.end;
            }
            parts.push(self.builder.word(&text[copied..]));
            return Ok(self.builder.concat(&parts)?);
        }
        // Usually no sign refers to the subject, and then each match gets the same string.
        let word = regex.pattern.as_word().map(|word| self.builder.word(&word));
        let (expanded, is_far) =
            self.expand_locally(by, regex, |piece| word.filter(|_| piece == Piece::Group(0)))?;
        let usual = self.builder.replace(
            subject,
            &regex.pattern,
            rule,
            Replacement::new(vec![Piece::Insert(0)]),
            &[expanded],
        )?;
        if is_far == Term::FALSE {
            return Ok(usual);
        }
        let strings =
            pieces.iter().map(|&piece| self.builder.piece_of_first(subject, &regex.pattern, rule, piece));
        let strings: Vec<Term> = strings.collect::<budget::Result<_>>()?;
        let (before, after) = (strings[0], strings[1]);
        let expanded = self.expand(by, regex, known(strings))?;
        let (found, once) = (
            self.builder.is_found(subject, &regex.pattern)?,
            self.builder.concat(&[before, expanded, after])?,
        );
        let (is_used, twice) = (
            self.builder.terms.and(&[is_far, found]),
            self.builder.matches_twice(subject, &regex.pattern, rule)?,
        );
        let (exact, is_inexact) =
            (self.builder.ite(is_used, once, usual), self.builder.terms.and(&[is_far, twice]));
        let reason = "a variable replacement whose `$` signs refer to the subject, on more than one match";
        Ok(self.builder.approximate(is_inexact, exact, &[subject, by], CharSet::EMPTY, reason))
    }
}

/// A name that no group has stands for nothing.
fn any_name() -> Pattern {
    let [open, close] = ['<', '>'].map(|bracket| CharSet::single(bracket.into()));
    Pattern::sequence([Pattern::Set(open), Pattern::Set(!close).repeat(0, None), Pattern::Set(close)])
}
