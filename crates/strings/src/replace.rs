//! Replacing, with constants, variables, groups and tables.

use std::sync::Arc;

use automata::pattern::{Pattern, Piece, Replacement, Rule, Template, Transform, constant};
use automata::{Char, CharSet, MAX_CHAR, Output, Transducer};
use budget::Result;
use dialects::{spelled, transformed};
use terms::{Op, Term, transform_edits};

use crate::Builder;
use crate::letters::letters_of_templates;

/// No word has this letter or a later one, so they can stand for the inserted words.
const FIRST_STAND_IN: Char = MAX_CHAR + 1;

impl Builder {
    /// `Piece::Insert(k)` writes `inserts[k]`.
    pub fn replace(
        &mut self,
        subject: Term,
        pattern: &Pattern,
        rule: Rule,
        replacement: Replacement,
        inserts: &[Term],
    ) -> Result<Term> {
        let letters = letters_of_templates(replacement.templates());
        let transform =
            |rule| Transform::Replace { pattern: pattern.clone(), rule, replacement: replacement.clone() };
        let result = self.transform(subject, transform(rule), inserts)?;
        if self.is_exact(result) {
            return Ok(result);
        }
        let first = self.transform(subject, transform(rule.once()), inserts)?;
        let condition =
            if self.is_exact(first) { self.matches_twice(subject, pattern, rule)? } else { Term::TRUE };
        let reason = "a replacement that reorders or repeats parts of its subject, on more than one match";
        let first = if self.is_exact(first) { first } else { subject };
        self.approximate_by_letters(condition, first, (&[&[subject], inserts].concat(), letters), reason)
    }

    fn is_exact(&self, result: Term) -> bool {
        self.terms.as_transform(result).is_none_or(|transform| transform.is_one_way())
    }

    /// Whether `rule` replaces two matches or more.
    pub fn matches_twice(&mut self, subject: Term, pattern: &Pattern, rule: Rule) -> Result<Term> {
        if rule.limit == Some(1) {
            return Ok(Term::FALSE);
        }
        let marks = self.replace(subject, pattern, rule, Replacement::only(constant(&['|'.into()])), &[])?;
        self.is_found(marks, &Pattern::ANY.repeat(2, Some(2)))
    }

    /// A constant subject gives a concatenation.
    pub fn transform(&mut self, subject: Term, transform: Transform, inserts: &[Term]) -> Result<Term> {
        if self.is_choice_of_constants(subject) {
            return self.spread(subject, &mut |this, leaf| this.transform(leaf, transform.clone(), inserts));
        }
        let Some(word) = self.as_word(subject) else {
            let args = [&[subject], inserts].concat();
            let result = transformed(&mut self.terms, transform.clone(), &args, &self.budget)?;
            if matches!(self.terms.op(result), Op::Replace(_)) && transform.is_one_way() {
                self.compiled.recipes.insert(result, (Arc::new(transform), args));
            }
            return Ok(result);
        };
        let stand_ins: Vec<Char> = (FIRST_STAND_IN..).take(inserts.len()).collect();
        let (mut template, mut copied) = (Template::new(), 0);
        for (span, written) in
            transform_edits(&transform, &word, &Vec::from_iter(stand_ins.chunks(1)), &self.budget)?
        {
            template.extend(constant(&word[copied..span.start]));
            let piece =
                |letter: Char| letter.checked_sub(FIRST_STAND_IN).map_or(Piece::Char(letter), Piece::Insert);
            template.extend(written.into_iter().map(piece));
            copied = span.end;
        }
        template.extend(constant(&word[copied..]));
        let result = spelled(&mut self.terms, &template, |_, piece| match piece {
            Piece::Insert(index) => inserts[index as usize],
            _ => unreachable!("the edits hold only letters and stand-ins"),
        });
        self.concat(&[result])
    }

    /// `subject` with some word of `values` for each match.
    pub fn replace_roughly(
        &mut self,
        subject: Term,
        pattern: &Pattern,
        values: crate::Lang,
        reason: &str,
    ) -> Result<Term> {
        let found = self.is_found(subject, pattern)?;
        if self.implied(found)? == Some(false) {
            return Ok(subject);
        }
        let replacement = Replacement::new(vec![Piece::Insert(0)]);
        let transducer = Transform::Replace { pattern: pattern.clone(), rule: Rule::JAVASCRIPT, replacement }
            .transducer(&self.budget)?;
        let subjects = self.language(subject)?;
        let results = crate::graph::Graph::of(&transducer).image(
            subjects,
            |_| values,
            &mut self.langs,
            &self.budget,
        )?;
        Ok(self.approximate(found, subject, crate::Domain::String(results), reason))
    }

    /// The word that `entries` lists for `key`, or else the empty one.
    pub fn look_up(&mut self, key: Term, entries: &[(Vec<Char>, Vec<Char>)]) -> Result<Term> {
        let mut sorted: Vec<_> = entries.iter().collect();
        sorted.sort_by_key(|entry| &entry.0);
        // A state is the range of the entries that start with the letters so far, and their number.
        let trie = Transducer::explore((0, sorted.len(), 0), &self.budget, |(start, end, depth), moves| {
            let (mut at, mut others, mut written) = (start, CharSet::ALL, Vec::new());
            for run in sorted[start..end].chunk_by(|left, right| left.0.get(depth) == right.0.get(depth)) {
                match run[0].0.get(depth) {
                    Some(&letter) => {
                        moves.add(CharSet::single(letter), &[], (at, at + run.len(), depth + 1));
                        others = others - CharSet::single(letter);
                    }
                    None => written = run[0].1.iter().copied().map(Output::Char).collect(),
                }
                at += run.len();
            }
            moves.add(others, &[], (0, 0, 0));
            moves.accept(&written);
            Ok(())
        })?;
        self.transform(key, Transform::Machine(trie.reduced(&self.budget)?), &[])
    }

    /// The template that writes `string`, which is added to `inserts` if it is no constant.
    pub fn template_for(&self, string: Term, inserts: &mut Vec<Term>) -> Template {
        if let Some(word) = self.terms.as_word(string) {
            return constant(word);
        }
        let index = inserts.iter().position(|&known| known == string).unwrap_or_else(|| {
            inserts.push(string);
            inserts.len() - 1
        });
        vec![Piece::Insert(index as u32)]
    }

    /// Replaces a word, which need not be a constant, by a string taken as it is. The empty word
    /// occurs before and after each letter. `limit` is `None` or 1 unless the word is a constant.
    pub fn replace_word(&mut self, subject: Term, word: Term, by: Term, limit: Option<u32>) -> Result<Term> {
        let mut inserts = Vec::new();
        let replacement = Replacement::new(self.template_for(by, &mut inserts));
        let rule = Rule { limit, ..Rule::JAVASCRIPT };
        if let Some(word) = self.as_word(word) {
            return self.replace(subject, &Pattern::word(&word), rule, replacement, &inserts);
        }
        if limit.is_some() {
            return self.app(Op::Replace(terms::Replace::Word), &[subject, word, by]);
        }
        let empty = self.word(&[]);
        let is_empty = self.eq(word, empty)?;
        let everywhere = self.replace(subject, &Pattern::EMPTY, rule, replacement, &inserts)?;
        let usual = self.app(Op::Replace(terms::Replace::WordAll), &[subject, word, by])?;
        Ok(self.ite(is_empty, everywhere, usual))
    }

    /// A group of the first match, or the text before or after it. Without a match, all is before.
    pub fn piece_of_first(
        &mut self,
        subject: Term,
        pattern: &Pattern,
        rule: Rule,
        piece: Piece,
    ) -> Result<Term> {
        let term = dialects::piece_of_first(&mut self.terms, subject, pattern, rule, piece);
        self.folded(term)
    }
}
