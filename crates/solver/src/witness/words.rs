//! Lists words of a language from two sources in turn: sequences of the query's constants and their
//! parts, and the language's own shortest words.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use automata::{Char, CharSet, Numbering, Regex, Regexes};
use budget::{Budget, Result};
use terms::{Op, Term, Terms, Word};

/// Longer constants are used whole, and not taken apart.
const LONGEST_SPLIT: usize = 24;

/// A sequence of tokens costs the product of their ranks, each raised by this.
const TOKEN_COST: u64 = 8;

/// How many letters of the query are tried on one edge of a language.
const LETTERS_PER_EDGE: usize = 3;

/// The most unfinished words that are kept for one language.
const FRONTIER_LIMIT: usize = 1 << 19;

pub struct Tokens {
    /// Non-empty words, likeliest first.
    words: Vec<Word>,
    letters: Vec<Char>,
}

impl Tokens {
    pub fn new(subterms: &[Term], terms: &Terms, budget: &Budget) -> Result<Self> {
        let constant = |&term: &Term| terms.as_word(term).map(|word| &word[..]);
        let patterns = subterms.iter().filter(|&&term| matches!(terms.op(term), Op::Replace(_)));
        let patterns = patterns.filter_map(|&term| constant(&terms.args(term)[1]));
        let mut words = Numbering::default();
        patterns.chain(subterms.iter().filter_map(constant)).for_each(|word| _ = words.number(word));
        let short: Vec<&[Char]> =
            words.keys().iter().copied().filter(|word| word.len() <= LONGEST_SPLIT).collect();
        let mut letters = Numbering::default();
        budget.spend(words.keys().iter().map(|word| word.len() / 4).sum())?;
        words.keys().iter().copied().flatten().for_each(|&letter| _ = letters.number(letter));
        for cut in 1..LONGEST_SPLIT {
            budget.spend(short.len())?;
            for word in short.iter().filter(|word| word.len() > cut) {
                for part in [&word[cut..], &word[..word.len() - cut], &word[cut - 1..cut]] {
                    words.number(part);
                }
            }
        }
        let mut letters = letters.keys().to_vec();
        let used = CharSet::from_ranges(letters.iter().map(|&letter| (letter, letter)));
        let reads_digits = subterms.iter().any(|&term| matches!(terms.op(term), Op::ToInt | Op::FromInt));
        let mut others: Vec<Char> = (!used).pick().into_iter().collect();
        others.extend(others.first().and_then(|&first| (!used - CharSet::single(first)).pick()));
        others.extend(automata::chars(if reads_digits { "102" } else { "" }));
        let mut words: Vec<Word> =
            words.keys().iter().filter(|word| !word.is_empty()).map(|&word| word.into()).collect();
        let early = words.len().min(4);
        words.splice(early..early, others.iter().map(|&letter| Word::from([letter])));
        letters.extend(others);
        Ok(Self { words, letters })
    }
}

/// The start of a word of the language.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    /// No word that starts so is shorter.
    least: Reverse<u64>,
    length: u64,
    /// An index into [`Words::trail`].
    node: Reverse<usize>,
    rest: Regex,
}

pub struct Words {
    language: Regex,
    found: Numbering<Word>,
    /// Sequences to come: the cost, that without the last token, the word so far and the last token.
    sequences: BinaryHeap<Reverse<(u64, u64, Word, usize)>>,
    prefixes: BinaryHeap<Prefix>,
    /// The tree of the prefixes: the parent and the last letter of each. The root is 0.
    trail: Vec<(usize, Char)>,
    steps: usize,
}

impl Words {
    pub fn new(language: Regex) -> Self {
        Self {
            language,
            found: Numbering::default(),
            sequences: [Reverse((TOKEN_COST, 1, Word::default(), 0))].into(),
            prefixes: [Prefix { least: Reverse(0), length: 0, node: Reverse(0), rest: language }].into(),
            trail: vec![(0, 0)],
            steps: 0,
        }
    }

    pub fn get(
        &mut self,
        rank: usize,
        tokens: &Tokens,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<Option<Word>> {
        while self.found.keys().len() <= rank {
            if self.prefixes.is_empty() || self.prefixes.len().max(self.sequences.len()) > FRONTIER_LIMIT {
                return Ok(None);
            }
            budget.spend(8)?;
            // Sequences are of little use in a narrow language, and are all that a free variable needs.
            let period = if self.language == Regex::ALL { usize::MAX } else { 2 };
            if self.steps.is_multiple_of(period) || self.found.keys().is_empty() {
                self.next_prefix(tokens, regexes, budget)?;
            } else {
                self.next_sequence(tokens, regexes, budget)?;
            }
            self.steps += 1;
        }
        Ok(Some(self.found[rank as u32].clone()))
    }

    fn next_sequence(&mut self, tokens: &Tokens, regexes: &mut Regexes, budget: &Budget) -> Result<()> {
        let Some(Reverse((cost, base, start, token))) = self.sequences.peek().cloned() else { return Ok(()) };
        let word: Word = start.iter().chain(&tokens.words[token][..]).copied().collect();
        budget.spend(word.len() / 4)?;
        if self.language == Regex::ALL || regexes.matches(self.language, &word, budget)? {
            self.found.number(word.clone());
        }
        self.sequences.pop();
        if token + 1 < tokens.words.len() {
            self.sequences.push(Reverse((cost.saturating_add(base), base, start, token + 1)));
        }
        self.sequences.push(Reverse((cost.saturating_mul(TOKEN_COST), cost, word, 0)));
        Ok(())
    }

    fn next_prefix(&mut self, tokens: &Tokens, regexes: &mut Regexes, budget: &Budget) -> Result<()> {
        let Some(&Prefix { length, node: Reverse(node), rest, .. }) = self.prefixes.peek() else {
            return Ok(());
        };
        let edges = regexes.deterministic_edges(rest, budget)?;
        budget.spend(edges.len() * (4 + tokens.letters.len() / 16) + length as usize / 16)?;
        self.prefixes.pop();
        if regexes.nullable(rest) {
            let nodes =
                std::iter::successors(Some(node), |&node| Some(self.trail[node].0)).take(length as usize);
            let mut word: Vec<Char> = nodes.map(|node| self.trail[node].1).collect();
            word.reverse();
            self.found.number(word.into());
        }
        for (set, rest) in edges {
            let known = tokens.letters.iter().copied().filter(|&letter| set.contains(letter));
            let mut letters: Vec<Char> = known.take(LETTERS_PER_EDGE).collect();
            letters.extend(set.pick().filter(|letter| !letters.contains(letter)));
            let least = Reverse(regexes.length_bounds(rest).0.saturating_add(length + 1));
            for letter in letters {
                self.prefixes.push(Prefix {
                    least,
                    length: length + 1,
                    node: Reverse(self.trail.len()),
                    rest,
                });
                self.trail.push((node, letter));
            }
        }
        Ok(())
    }
}
