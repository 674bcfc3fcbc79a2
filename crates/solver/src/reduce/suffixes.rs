//! The suffixes or the factors of a word as a deterministic expression of linear size: its suffix
//! automaton (Blumer and others). The union of all its tails would have quadratically large subsets.

use automata::{Char, CharSet, Regex, Regexes};
use smallvec::SmallVec;

/// A class of factors that end at the same positions.
#[derive(Clone, Default)]
struct Class {
    longest: usize,
    /// The class of the longest suffix that ends at more positions.
    link: Option<usize>,
    edges: SmallVec<[(Char, u32); 2]>,
}

impl Class {
    fn target(&mut self, char: Char) -> Option<&mut u32> {
        self.edges.iter_mut().find(|edge| edge.0 == char).map(|edge| &mut edge.1)
    }
}

/// The classes, with that of the empty word first, and the class of the whole word.
fn automaton(word: &[Char]) -> (Vec<Class>, usize) {
    let (mut classes, mut whole) = (vec![Class::default()], 0);
    for &char in word {
        let mut suffix = Some(whole);
        classes.push(Class { longest: classes[whole].longest + 1, link: Some(0), ..Class::default() });
        whole = classes.len() - 1;
        while let Some(class) = suffix
            && classes[class].target(char).is_none()
        {
            classes[class].edges.push((char, whole as u32));
            suffix = classes[class].link;
        }
        let Some((class, &mut old)) = suffix.and_then(|class| Some((class, classes[class].target(char)?)))
        else {
            continue;
        };
        let (longest, mut link) = (classes[class].longest + 1, old as usize);
        if classes[link].longest > longest {
            classes.push(Class { longest, ..classes[link].clone() });
            link = classes.len() - 1;
            classes[old as usize].link = Some(link);
            while let Some(class) = suffix
                && let Some(target) = classes[class].target(char).filter(|target| **target == old)
            {
                *target = link as u32;
                suffix = classes[class].link;
            }
        }
        classes[whole].link = Some(link);
    }
    (classes, whole)
}

/// The suffixes of `word`, with their prefixes if `may_stop`.
pub fn suffixes(regexes: &mut Regexes, word: &[Char], may_stop: bool) -> Regex {
    let (classes, whole) = automaton(word);
    let mut languages = vec![if may_stop { Regex::EPSILON } else { Regex::NONE }; classes.len()];
    std::iter::successors(Some(whole), |&class| classes[class].link)
        .for_each(|class| languages[class] = Regex::EPSILON);
    let mut order: Vec<usize> = (0..classes.len()).collect();
    order.sort_by_key(|&class| classes[class].longest);
    for class in order.into_iter().rev() {
        let mut parts = vec![languages[class]];
        for &(char, target) in &classes[class].edges {
            let letter = regexes.set(CharSet::single(char));
            parts.push(regexes.concat(letter, languages[target as usize]));
        }
        languages[class] = regexes.union(&parts);
    }
    languages[0]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_the_suffixes_and_the_factors() {
        let (words, budget) = (random_terms::words("ab", 7), budget::Budget::unlimited());
        for word in &words {
            let mut regexes = Regexes::default();
            let [ends, factors] = [false, true].map(|may_stop| suffixes(&mut regexes, word, may_stop));
            for part in &words {
                let occurs = (0..=word.len()).any(|start| word[start..].starts_with(part));
                assert_eq!(regexes.matches(ends, part, &budget), Ok(word.ends_with(part)));
                assert_eq!(regexes.matches(factors, part, &budget), Ok(occurs));
            }
        }
    }
}
