//! Classes of letters and case mappings: a live interpreter's, or else those of our own Unicode tables.
//!
//! A class is named after the method of `str` that tests for it, or after a general category.

use std::cell::RefCell;
use std::rc::Rc;

use automata::pattern::Translation;
use automata::{Char, CharSet};
use dialects::python::{Letters, OwnLetters};
use rustc_hash::FxHashMap;

use crate::names::Names;

/// Letters with their images.
type Mapping = Vec<(Char, Vec<Char>)>;

pub struct Unicode {
    names: Rc<dyn Names>,
    classes: RefCell<FxHashMap<String, Vec<(Char, Char)>>>,
    mappings: RefCell<FxHashMap<String, Mapping>>,
}

impl Letters for Unicode {
    fn class(&self, name: &str) -> Vec<(Char, Char)> {
        let make = || self.names.letters(name).unwrap_or_else(|| OwnLetters.class(name));
        self.classes.borrow_mut().entry(name.into()).or_insert_with(make).clone()
    }
}

fn is_ascii(letters: CharSet) -> bool {
    letters.is_subset(CharSet::range(0, 127))
}

impl Unicode {
    pub fn new(names: Rc<dyn Names>) -> Self {
        Self { names, classes: RefCell::default(), mappings: RefCell::default() }
    }

    /// Those of the `letters` that are in the class. All versions agree on ASCII.
    pub fn among(&self, name: &str, letters: CharSet) -> CharSet {
        CharSet::from_ranges(if is_ascii(letters) { OwnLetters.class(name) } else { self.class(name) })
            & letters
    }

    /// What `method` makes of each of the `letters` alone. `None` if we have no table for it.
    pub fn mapping(&self, method: &str, letters: CharSet) -> Option<Translation> {
        let lowers = matches!(method, "lower" | "casefold");
        let own = |last: char| {
            let image = |letter: char| -> Vec<Char> {
                if lowers {
                    letter.to_lowercase().map(Char::from).collect()
                } else {
                    letter.to_uppercase().map(Char::from).collect()
                }
            };
            ('A'..=last).map(|letter| (letter.into(), image(letter))).filter(|it| it.1 != [it.0]).collect()
        };
        let entries = |all: &Mapping| {
            Translation::new(
                all.iter().filter(|it| letters.contains(it.0)).map(|it| (vec![it.0], it.1.clone())).collect(),
            )
        };
        if is_ascii(letters) {
            return Some(entries(&own('z')));
        }
        let mut mappings = self.mappings.borrow_mut();
        if !mappings.contains_key(method) {
            let own = || matches!(method, "lower" | "upper").then(|| own('\u{1FFFF}'));
            mappings.insert(method.into(), self.names.case_mapping(method).or_else(own)?);
        }
        mappings.get(method).map(entries)
    }
}
