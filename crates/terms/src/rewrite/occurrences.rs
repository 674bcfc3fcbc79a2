//! Where in a string a pattern can occur: what `str.contains`, `str.indexof` and the replace functions share.

use super::Rules;
use super::pieces::{End, Pieces};
use crate::{Op, Replace, Term};

/// Longer concatenations are not searched piece by piece.
const MOST_PIECES: usize = 16;

/// Longer words stay where they are. Else a chain could carry an ever longer word out of each stage.
const LONGEST_CUT: usize = 64;

impl Rules<'_> {
    /// Cuts `whole` in three, so that the middle holds all occurrences of `part`, or the first if
    /// `only_first`. `None` if nothing can be cut off.
    pub fn searched_part(&mut self, whole: Term, part: Term, only_first: bool) -> Option<[Term; 3]> {
        if !matches!(self.terms.op(whole), Op::Concat | Op::Word(_)) {
            return None;
        }
        let (mut wholes, parts) = (self.pieces(whole), self.pieces(part));
        let mut after = Pieces::new();
        if only_first && wholes.len() <= MOST_PIECES {
            let needed = self.pieces_to_first(&wholes, part);
            after.extend(wholes.drain(needed..));
        }
        after.insert_many(0, self.unmatched_end(End::Back, &mut wholes, &parts));
        let before = self.unmatched_end(End::Front, &mut wholes, &parts);
        (before.is_some() || !after.is_empty())
            .then(|| [before.as_slice(), &wholes, &after].map(|pieces| self.terms.concat(pieces)))
    }

    /// How many pieces hold the first occurrence, if there is one.
    fn pieces_to_first(&mut self, wholes: &[Term], part: Term) -> usize {
        let parts = self.pieces(part);
        let sure = (1..wholes.len()).find(|&count| {
            self.has_factor(&wholes[..count], &parts) || self.must_occur(wholes[count - 1], part)
        });
        let mut count = sure.unwrap_or(wholes.len());
        // One letter cannot lie across two pieces, nor first occur in a piece that has stood before.
        if self.bounds(part).high.is_some_and(|high| high <= 1) {
            while let [earlier @ .., last] = &wholes[..count]
                && !earlier.is_empty()
                && (earlier.contains(last) || self.cannot_occur(*last, part))
            {
                count -= 1;
            }
        }
        count
    }

    /// Takes from one end of `wholes` the letters that no occurrence of `parts` can cover.
    fn unmatched_end(&mut self, end: End, wholes: &mut Pieces, parts: &[Term]) -> Option<Term> {
        let outermost = |pieces: &[Term]| {
            if pieces.is_empty() {
                None
            } else {
                self.terms.as_word(pieces[end.index(pieces.len(), 0)]).cloned()
            }
        };
        let (word, edge) = (outermost(wholes).filter(|word| word.len() <= LONGEST_CUT)?, outermost(parts)?);
        let fits = |&skipped: &usize| {
            let rest = end.without(&word, skipped);
            end.common(rest, &edge) == rest.len().min(edge.len())
        };
        let skipped = (0..=word.len()).find(fits).filter(|&skipped| skipped > 0)?;
        let (front, back) = word.split_at(if end == End::Front { skipped } else { word.len() - skipped });
        let (cut, kept) = if end == End::Front { (front, back) } else { (back, front) };
        let at = end.index(wholes.len(), 0);
        if kept.is_empty() {
            wholes.remove(at);
        } else {
            wholes[at] = self.terms.word(kept);
        }
        Some(self.terms.word(cut))
    }

    /// For a `part` that is a `str.replace`, and no shorter than `whole` once it has replaced something:
    /// the formula that says so, and what `part` is otherwise.
    pub fn fits_only_unreplaced(&mut self, whole: Term, part: Term) -> Option<(Term, Term)> {
        let args: [Term; 3] = self.applied(Op::Replace(Replace::Word), part)?;
        let ([subject, pattern, by], room) = (args.map(|arg| self.length_of(arg)), self.length_of(whole));
        // It is then longer than `whole` by `excess + kept`, and `kept` is not negative.
        let (kept, excess) = (subject.minus(&pattern), by.minus(&room));
        let fills = self.is_natural(&excess) || self.is_at_least(&excess, &kept);
        fills.then(|| (self.terms.app(Op::Contains, &args[..2]), args[0]))
    }
}
