//! Lists of any number of strings. Such a list is one string, in which a terminator follows each piece.
//!
//! The terminator, and the separator of the fields of a piece, are letters that no program's string has.

use std::ops::Range;

use automata::pattern::{Pattern, Piece, Replacement, Rule, Transform};
use automata::{Char, CharSet, Transducer};
use budget::Result;
use terms::Term;

use crate::streams::COPY;
use crate::{Builder, Lang};

impl Builder {
    pub fn terminator(&self) -> Char {
        self.unit.last() + 1
    }

    pub(crate) fn separator(&self) -> Char {
        self.unit.last() + 2
    }

    fn terminators(&self) -> CharSet {
        CharSet::single(self.terminator())
    }

    /// One piece with its terminator.
    fn one_piece(&self) -> Pattern {
        Pattern::sequence([
            Pattern::Set(!self.terminators()).repeat(0, None),
            Pattern::Set(self.terminators()),
        ])
    }

    pub fn list_of(&mut self, pieces: &[Term]) -> Result<Term> {
        let end = self.word(&[self.terminator()]);
        self.concat(&Vec::from_iter(pieces.iter().flat_map(|&piece| [piece, end])))
    }

    /// The pieces, if their number is plain to see.
    pub fn as_pieces(&mut self, list: Term) -> Result<Option<Vec<Term>>> {
        let (mut pieces, mut current, end) = (Vec::new(), Vec::new(), self.terminator());
        for part in self.parts(list) {
            let Some(word) = self.as_word(part) else {
                if self.letters(part).contains(end) {
                    return Ok(None);
                }
                current.push(part);
                continue;
            };
            for (index, run) in word.split(|&letter| letter == end).enumerate() {
                if index > 0 {
                    pieces.push(self.concat(&std::mem::take(&mut current))?);
                }
                current.push(self.word(run));
            }
        }
        Ok(Some(pieces))
    }

    /// The texts between the matches, each followed by what the `groups` of its match captured.
    pub fn split_at(&mut self, subject: Term, pattern: &Pattern, rule: Rule, groups: u32) -> Result<Term> {
        let end = Piece::Char(self.terminator());
        let template =
            [end].into_iter().chain((1..=groups).flat_map(|group| [Piece::Group(group), end])).collect();
        let inner = self.replace(subject, pattern, rule, Replacement::new(template), &[])?;
        self.list_of(&[inner])
    }

    /// The matches, or what one group of each captured.
    pub fn find_all(&mut self, subject: Term, pattern: &Pattern, rule: Rule, group: u32) -> Result<Term> {
        let template = vec![Piece::Group(group), Piece::Char(self.terminator())];
        self.replace(subject, pattern, rule, Replacement::only(template), &[])
    }

    pub fn join(&mut self, list: Term, separator: Term) -> Result<Term> {
        if let Some([test, then, otherwise]) =
            self.as_choice(list).filter(|_| self.is_small_choice(list, |_| true))
        {
            let (then, otherwise) = (self.join(then, separator)?, self.join(otherwise, separator)?);
            return Ok(self.ite(test, then, otherwise));
        }
        let mut parts = self.parts(list);
        match parts.pop().map(|last| (last, self.as_word(last))) {
            None => return Ok(list),
            Some((_, Some(word))) => parts.push(self.word(&word[..word.len() - 1])),
            Some((last, None)) if self.is_empty(separator)? == Term::TRUE => parts.push(last),
            Some(_) => parts = vec![self.remove(list, Pattern::Set(self.terminators()).at_end())?],
        }
        for part in &mut parts {
            *part = self.with_separator(*part, separator)?;
        }
        self.concat(&parts)
    }

    /// A string that was just split needs only one replacement.
    fn with_separator(&mut self, string: Term, separator: Term) -> Result<Term> {
        let (end, mut inserts) = (self.terminator(), Vec::new());
        if !self.letters(string).contains(end) {
            return Ok(string);
        }
        let template = Replacement::new(self.template_for(separator, &mut inserts));
        if let Some((transform, args)) = self.recipe(string)
            && let Transform::Replace { pattern, rule, replacement } = &*transform
            && *replacement == Replacement::new(vec![Piece::Char(end)])
            && !self.letters(args[0]).contains(end)
        {
            return self.replace(args[0], pattern, *rule, template, &inserts);
        }
        self.replace(string, &Pattern::letter(end), Rule::JAVASCRIPT, template, &inserts)
    }

    fn remove(&mut self, string: Term, pattern: Pattern) -> Result<Term> {
        self.replace(string, &pattern, Rule::JAVASCRIPT.once(), Replacement::new(Vec::new()), &[])
    }

    pub fn count(&mut self, list: Term) -> Result<Term> {
        let mut total = self.int(0);
        for part in self.parts(list) {
            let (others, nothing) = (Pattern::Set(!self.terminators()), Replacement::new(Vec::new()));
            if self.letters(part).contains(self.terminator()) {
                let ends = self.replace(part, &others, Rule::JAVASCRIPT, nothing, &[])?;
                let own = self.length(ends)?;
                total = self.add(total, own)?;
            }
        }
        Ok(total)
    }

    /// The pieces before the one at `index`, and the others. A negative index counts from the end.
    pub fn split_list(&mut self, list: Term, index: i32) -> Result<(Term, Term)> {
        let counted = self.one_piece().repeat(0, Some(index.unsigned_abs()));
        let pattern = if index < 0 { counted.at_end() } else { counted.at_start() };
        let matched = self.replace(
            list,
            &pattern,
            Rule::JAVASCRIPT.once(),
            Replacement::only(vec![Piece::Group(0)]),
            &[],
        )?;
        let others = self.remove(list, pattern)?;
        Ok(if index < 0 { (others, matched) } else { (matched, others) })
    }

    /// The piece at `index`, which the list has. A negative index counts from the end.
    pub fn piece(&mut self, list: Term, index: i32) -> Result<Term> {
        let rest = if index == 0 { list } else { self.split_list(list, index)?.1 };
        self.remove(rest, Pattern::sequence([Pattern::Set(self.terminators()), Pattern::ANY.repeat(0, None)]))
    }

    /// The list in reverse, if each of its pieces is one letter.
    pub fn reversed_letters(&mut self, list: Term) -> Result<Option<Term>> {
        let (pieces, one) =
            (self.piece_language(list)?, self.langs.counted(CharSet::ALL, 1, Some(1), &self.budget)?);
        if !self.langs.is_subset(pieces, one, &self.budget)? {
            return Ok(None);
        }
        let empty = self.word(&[]);
        let letters = self.join(list, empty)?;
        let (reversed, each) = (
            self.app(terms::Op::Reverse, &[letters])?,
            vec![Piece::Group(0), Piece::Char(self.terminator())],
        );
        self.replace(reversed, &Pattern::ANY, Rule::JAVASCRIPT, Replacement::new(each), &[]).map(Some)
    }

    pub fn has_piece(&mut self, list: Term, piece: Term) -> Result<Term> {
        let end = self.word(&[self.terminator()]);
        let (whole, wanted) = (self.concat(&[end, list])?, self.concat(&[end, piece, end])?);
        self.contains(whole, wanted)
    }

    /// Holds each piece of `list` on this path.
    pub fn piece_language(&mut self, list: Term) -> Result<Lang> {
        let lang = self.language(list)?;
        self.pieces_in(lang)
    }

    pub fn pieces_in(&mut self, lists: Lang) -> Result<Lang> {
        self.langs.factors(lists, self.terminators(), &self.budget)
    }

    /// All lists of the `pieces`.
    pub fn lists_of(&mut self, pieces: Lang) -> Result<Lang> {
        let end = self.langs.word(&[self.terminator()]);
        let one = self.langs.concat(pieces, end, &self.budget)?;
        self.langs.star(one, &self.budget)
    }

    /// The text of some fields of a piece, without their separators.
    pub(crate) fn fields(&mut self, piece: Term, range: Range<u32>) -> Result<Term> {
        let separators = CharSet::single(self.separator());
        let last = if range.end == u32::MAX { range.start } else { range.end };
        let mask = Transducer::explore(0, &self.budget, |field: u32, moves| {
            moves.add(!separators, if range.contains(&field) { &COPY } else { &[] }, field);
            moves.add(separators, &[], last.min(field + 1));
            moves.accept(&[]);
            Ok(())
        })?;
        self.transform(piece, Transform::Machine(mask), &[])
    }
}
