//! Unicode's normal forms.
//!
//! A letter is *plain* if its normal form does not depend on its neighbours, and is itself or has an
//! ASCII letter. Strings of plain letters are followed exactly; of others only the letters are known.

use automata::pattern::{Transform, Translation};
use automata::{Char, CharSet};
use budget::Result;
use terms::Term;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::{Builder, Domain, Unit};

/// No later letter has a decomposition or combines.
const END: Char = 0x30000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Nfc,
    Nfd,
    Nfkc,
    Nfkd,
}

impl Form {
    pub fn named(name: &str) -> Option<Self> {
        let forms = [("NFC", Self::Nfc), ("NFD", Self::Nfd), ("NFKC", Self::Nfkc), ("NFKD", Self::Nfkd)];
        forms.into_iter().find(|form| form.0 == name).map(|form| form.1)
    }

    fn of(self, text: &str) -> String {
        match self {
            Self::Nfc => text.nfc().collect(),
            Self::Nfd => text.nfd().collect(),
            Self::Nfkc => text.nfkc().collect(),
            Self::Nfkd => text.nfkd().collect(),
        }
    }

    /// Surrogates stand for themselves, and nothing combines across them.
    fn of_code_points(self, letters: &[Char]) -> Vec<Char> {
        let mut result = Vec::new();
        for run in letters.chunk_by(|left, right| char::from_u32(*left).and(char::from_u32(*right)).is_some())
        {
            match run.iter().map(|&code| char::from_u32(code)).collect::<Option<String>>() {
                Some(text) => result.extend(automata::chars(&self.of(&text))),
                None => result.extend(run),
            }
        }
        result
    }
}

/// Whether nothing before `letter` can combine with it, or change places with it.
fn stands_alone(letter: char) -> bool {
    canonical_combining_class(letter) == 0 && is_nfc_quick(std::iter::once(letter)) != IsNormalized::Maybe
}

impl Builder {
    /// `assigned` are the letters that the runtime surely knows as we do.
    pub fn normalize(&mut self, string: Term, form: Form, unit: Unit, assigned: CharSet) -> Result<Term> {
        let encoding = if unit == Unit::Utf16 {
            dialects::javascript::Encoding::Utf16
        } else {
            dialects::javascript::Encoding::CodePoints
        };
        let (letters, ascii) = (self.letters(string), CharSet::range(0, 127));
        if let Some(word) = self.as_word(string).filter(|_| letters.is_subset(assigned)) {
            self.budget.spend(word.len())?;
            return Ok(self.word(&encoding.encode(&form.of_code_points(&encoding.decode(&word)))));
        }
        if letters.is_subset(ascii) {
            return Ok(string);
        }
        let surrogates = CharSet::range(0xD800, 0xDFFF);
        let has_pairs = unit == Unit::Utf16 && letters.meets(surrogates);
        let (mut entries, mut others, mut written) = (Vec::new(), Vec::new(), letters & ascii);
        self.budget.spend(END as usize)?;
        for letter in (0x80..END).filter_map(char::from_u32) {
            let (code, mut decomposition) = (Char::from(letter), Vec::new());
            unicode_normalization::char::decompose_compatible(letter, |part| decomposition.push(part));
            let is_inert = decomposition == [letter] && stands_alone(letter);
            if is_inert || !(letters.contains(code) || (has_pairs && code > 0xFFFF)) {
                continue;
            }
            let image = form.of(letter.encode_utf8(&mut [0; 4]));
            let is_fixed = stands_alone(decomposition[0])
                && stands_alone(letter)
                && assigned.contains(code)
                && code <= unit.last();
            for part in image.chars().filter(char::is_ascii) {
                written |= CharSet::single(part.into());
            }
            if is_fixed && image.contains(|part: char| part.is_ascii()) {
                entries.push((vec![code], encoding.encode(&automata::chars(&image))));
            } else if !is_fixed || image.chars().ne([letter]) {
                others.push((code, code));
            }
        }
        let mut others = CharSet::from_ranges(others) & unit.letters();
        if has_pairs {
            others |= surrogates;
        }
        let exact = self.transform(string, Transform::Translate(Translation::new(entries)), &[])?;
        let is_other = self.is_found(string, &automata::pattern::Pattern::Set(others))?;
        let lang = self.langs.over(written | (unit.letters() - ascii));
        Ok(self.approximate(
            is_other,
            exact,
            Domain::String(lang),
            "the normal form of letters that combine or decompose",
        ))
    }
}
