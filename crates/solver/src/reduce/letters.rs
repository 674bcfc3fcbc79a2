//! Codes of letters, and disequalities as a position where two codes differ.

use budget::Result;
use terms::{Op, Sort, Term, Terms};

use super::{Atom, Reduction};
use crate::boolean::Search;
use crate::ranges::within;
use crate::tools::Tools;

/// The code of the letter at `position`, or -1.
pub fn code_at(terms: &mut Terms, string: Term, position: Term) -> Term {
    let one = terms.int(1);
    let letter = terms.app(Op::Substr, &[string, position, one]);
    terms.app(Op::ToCode, &[letter])
}

impl Reduction {
    pub(super) fn code_of(&mut self, tools: &mut Tools, string: Term) -> Result<Term> {
        let code = tools.terms.var(Sort::Int);
        self.codes.insert(string, code);
        let has_code = self.atom(tools, Atom::Code(string, code));
        let terms = &mut *tools.terms;
        let (length, none) = (terms.length(string), terms.int(-1));
        let (is_letter, has_none) = (within(terms, length, 1, Some(1)), terms.eq(code, none));
        let definition = terms.ite(is_letter, has_code, has_none);
        self.define(tools, code, definition)
    }

    pub(super) fn letter_of(&mut self, tools: &mut Tools, code: Term) -> Result<Term> {
        self.start_measuring();
        let letter = tools.terms.var(Sort::String);
        let has_code = self.atom(tools, Atom::Code(letter, code));
        let terms = &mut *tools.terms;
        let (empty, last) = (terms.word(&[]), terms.alphabet().last());
        let (is_code, is_empty) = (within(terms, code, 0, Some(last.into())), terms.eq(letter, empty));
        let definition = terms.ite(is_code, has_code, is_empty);
        self.define(tools, letter, definition)
    }

    /// Tells the arithmetic what an equation says of the codes of its sides, if it knows both.
    pub(super) fn relate_codes(&mut self, terms: &mut Terms, equation: Term, sides: [Term; 2]) {
        let [Some(&left), Some(&right)] = sides.map(|side| self.codes.get(&side)) else { return };
        let (same, is_letter) = (terms.eq(left, right), within(terms, left, 0, None));
        let same_letter = terms.and(&[same, is_letter]);
        self.axioms.extend([terms.implies(equation, same), terms.implies(same_letter, equation)]);
    }

    /// From now on, the equations among `literals` reach the procedures as codes wherever their sides
    /// are single letters, and so tie no strings together. `false` if none is so in the model.
    pub fn compare_letters_by_code(
        &mut self,
        tools: &mut Tools,
        search: &mut Search,
        literals: &[Term],
    ) -> Result<bool> {
        let mut changed = false;
        for &atom in literals {
            let Some(&Atom::Equal(left, right)) =
                self.atoms.get(&atom).filter(|_| !self.by_code.contains_key(&atom))
            else {
                continue;
            };
            let length = self.length(tools.terms, left);
            let terms = &mut *tools.terms;
            let is_letter = within(terms, length, 1, Some(1));
            if terms.is_var(left) && terms.is_var(right) && search.holds(terms, is_letter) {
                let codes = [left, right].map(|side| terms.app(Op::ToCode, &[side]));
                let (applies, same_code) = (terms.and(&[atom, is_letter]), terms.eq(codes[0], codes[1]));

                let definition = terms.implies(applies, same_code);
                self.define(tools, atom, definition)?;
                self.by_code.insert(atom, is_letter);
                changed = true;
            }
        }
        Ok(changed)
    }

    /// From now on, the disequalities among `literals` reach the procedures as lengths and codes.
    /// `false` if there is none that does not already.
    pub fn spell_out_disequalities(&mut self, tools: &mut Tools, literals: &[Term]) -> Result<bool> {
        let mut changed = false;
        for &literal in literals {
            let terms = &mut *tools.terms;
            let (Op::Not, &[atom]) = (terms.op(literal), terms.args(literal)) else { continue };
            let Some(&Atom::Equal(left, right)) =
                self.atoms.get(&atom).filter(|_| !self.refined.contains(&atom))
            else {
                continue;
            };
            let (lengths, position) = ([left, right].map(|side| terms.length(side)), terms.var(Sort::Int));
            let same_length = terms.eq(lengths[0], lengths[1]);
            let codes = [left, right].map(|side| code_at(terms, side, position));
            let same_code = terms.eq(codes[0], codes[1]);
            let cases = [atom, terms.not(same_length), terms.not(same_code)];
            let definition = terms.or(&cases);
            self.define(tools, atom, definition)?;
            self.refined.insert(atom);
            changed = true;
        }
        Ok(changed)
    }
}
