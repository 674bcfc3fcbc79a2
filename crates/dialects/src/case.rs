//! Upper and lower case, from the standard library's Unicode tables.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use automata::pattern::{Pattern, Replacement, Rule, Transform, Translation, constant};
use automata::{Char, CharSet, chars};

use crate::class::Class;
use crate::encoding::{Encoding, class_pattern};

const SIGMA: char = 'Σ';
const FINAL_SIGMA: char = 'ς';

/// The letters that a case mapping changes. The blocks left out hold ideographs and syllables.
static CASED: LazyLock<Vec<char>> = LazyLock::new(|| {
    let blocks = ['A'..'\u{2E00}', '\u{A640}'..'\u{AC00}', '\u{FB00}'..'\u{11A00}', '\u{16E00}'..'\u{17000}'];
    let all = blocks.into_iter().flatten().chain('\u{1E900}'..'\u{1EA00}');
    all.filter(|&letter| letter.to_lowercase().ne([letter]) || letter.to_uppercase().ne([letter])).collect()
});

/// The groups of two or more cased letters with one key.
fn groups<K: Ord>(key: impl Fn(char) -> K) -> Vec<Vec<Char>> {
    let mut groups: BTreeMap<K, Vec<Char>> = BTreeMap::new();
    for &letter in CASED.iter() {
        groups.entry(key(letter)).or_default().push(letter.into());
    }
    groups.into_values().filter(|group| group.len() > 1).collect()
}

fn folded(letter: char) -> String {
    letter.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

fn single_upper(letter: char) -> char {
    let mut upper = letter.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(letter) } else { letter }
}

/// JavaScript's flag `i` without `u`.
pub(crate) static EQUAL_AS_UNITS: LazyLock<Vec<Vec<Char>>> = LazyLock::new(|| {
    groups(|letter| match single_upper(letter) {
        upper if upper.is_ascii() != letter.is_ascii() || letter > '\u{FFFF}' => letter,
        upper => upper,
    })
});

/// Unicode's simple case folding.
pub(crate) static EQUAL_FOLDED: LazyLock<Vec<Vec<Char>>> =
    LazyLock::new(|| groups(|letter| if letter == 'ı' { letter.into() } else { folded(letter) }));

pub(crate) static EQUAL_IN_PYTHON: LazyLock<Vec<Vec<Char>>> =
    LazyLock::new(|| groups(|letter| folded(if letter == 'İ' { 'i' } else { letter })));

/// The C library's comparison through `towupper`.
pub(crate) static EQUAL_IN_UPPER: LazyLock<Vec<Vec<Char>>> = LazyLock::new(|| groups(single_upper));

pub(crate) static EQUAL_IN_ASCII: LazyLock<Vec<Vec<Char>>> =
    LazyLock::new(|| (65..=90).map(|upper| vec![upper, upper + 32]).collect());

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Lower,
    Upper,
}

impl Case {
    /// Changes the ASCII letters alone.
    pub fn in_ascii(self) -> Transform {
        let (from, to) = if self == Self::Lower { (65, 97) } else { (97, 65) };
        Transform::Translate(Translation::new(
            (0..26).map(|index| (vec![from + index], vec![to + index])).collect(),
        ))
    }

    /// Unicode's full mapping, as JavaScript and Python have it, for strings of the `letters`:
    /// transforms to apply in this order.
    pub fn in_unicode(self, encoding: Encoding, letters: CharSet) -> Vec<Transform> {
        static TABLES: [[OnceLock<Translation>; 2]; 2] = [const { [const { OnceLock::new() }; 2] }; 2];
        let table = TABLES[self as usize][encoding as usize].get_or_init(|| self.table(encoding));
        let ranges = Class::new(letters.ranges());
        let used = table.entries().iter().filter(|entry| entry.0.iter().all(|&key| ranges.contains(key)));
        let each = Transform::Translate(Translation::new(used.cloned().collect()));
        let has_sigma = self == Self::Lower && letters.contains(SIGMA.into());
        if has_sigma { vec![final_sigma(encoding), each] } else { vec![each] }
    }

    fn table(self, encoding: Encoding) -> Translation {
        let entry = |&letter: &char| {
            let image: String = if self == Self::Lower {
                letter.to_lowercase().collect()
            } else {
                letter.to_uppercase().collect()
            };
            let (key, image) = (encoding.encode(&[letter.into()]), encoding.encode(&chars(&image)));
            // The two cases of a letter share their high surrogate.
            let image = image[key.len() - 1..].to_vec();
            (image != key[key.len() - 1..]).then_some((key, image))
        };
        Translation::new(CASED.iter().filter_map(entry).collect())
    }
}

/// A capital sigma at the end of a word has a lower case of its own.
pub fn final_sigma(encoding: Encoding) -> Transform {
    static RULES: [OnceLock<Transform>; 2] = [const { OnceLock::new() }; 2];
    RULES[encoding as usize].get_or_init(|| rule_for_sigma(encoding)).clone()
}

fn rule_for_sigma(encoding: Encoding) -> Transform {
    let cased = class_pattern(&Class::known(r"[\p{Cased}--\p{Case_Ignorable}]"), encoding);
    let ignorable = class_pattern(&Class::known(r"\p{Case_Ignorable}"), encoding).repeat(0, None);
    let pattern = Pattern::sequence([
        Pattern::sequence([cased.clone(), ignorable.clone()]).behind(true),
        Pattern::Set(CharSet::single(SIGMA.into())),
        Pattern::sequence([ignorable, cased]).ahead(false),
    ]);
    let replacement = Replacement::new(constant(&[FINAL_SIGMA.into()]));
    Transform::Replace { pattern, rule: Rule::JAVASCRIPT, replacement }
}
