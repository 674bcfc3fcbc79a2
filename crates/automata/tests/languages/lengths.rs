use budget::Budget;
use fastrand::Rng;
use tinamou_automata::{FlowGraph, Languages, Repeats, chars};

use crate::expression::{Expression, accepts, short_words};

fn written(pieces: Repeats) -> Vec<u32> {
    pieces.into_iter().flat_map(|(word, times)| word.repeat(times as usize)).collect()
}

#[test]
fn length_sets_hold_exactly_the_lengths_of_words() {
    let (mut rng, words, budget) = (Rng::with_seed(4), short_words(), &Budget::unlimited());
    let mut languages = Languages::default();
    for _ in 0..400 {
        let expression = Expression::random(&mut rng, 4);
        let regex = expression.build(&mut languages.regexes);
        let lang = languages.regex(regex, budget).unwrap();
        let lengths = languages.length_set(lang, budget).unwrap();
        let progressions = lengths.progressions();
        for length in 0..40 {
            let example = lengths.word(length.into(), budget).unwrap().map(written);
            let is_listed = progressions.iter().any(|it| {
                (it.first..=it.last.unwrap_or(u64::MAX)).contains(&length)
                    && (length - it.first) % it.step == 0
            });
            assert_eq!(is_listed, example.is_some());
            match example {
                Some(word) => assert!(word.len() as u64 == length && accepts(languages.nfa(lang), &word)),
                None => {
                    assert!(words.iter().all(|word| word.len() as u64 != length || !expression.matches(word)))
                }
            }
        }
    }
}

#[test]
fn a_huge_length_gives_a_short_description() {
    let (budget, mut languages) = (&Budget::unlimited(), Languages::default());
    let word = languages.regexes.word(&chars("abc"));
    let regex = languages.regexes.star(word);
    let lang = languages.regex(regex, budget).unwrap();
    let lengths = languages.length_set(lang, budget).unwrap();
    assert_eq!(lengths.word(10u128.pow(30), budget), Ok(None));
    let pieces = lengths.word(3 * 10u128.pow(30), budget).unwrap().unwrap();
    assert_eq!(
        pieces.iter().map(|(word, times)| word.len() as u128 * times).sum::<u128>(),
        3 * 10u128.pow(30)
    );
}

#[test]
fn the_flow_of_a_walk_gives_a_word_with_the_same_count() {
    let (mut rng, budget, mut languages) = (Rng::with_seed(5), &Budget::unlimited(), Languages::default());
    let (counting, mut finished) = (languages.counting(0), 0);
    for _ in 0..400 {
        let regex = Expression::random(&mut rng, 4).build(&mut languages.regexes);
        let lang = languages.regex(regex, budget).unwrap();
        let counted = languages.intersect(lang, counting, budget).unwrap();
        let graph = FlowGraph::new(languages.nfa(counted), &languages.weights, budget).unwrap();
        let (mut flow, mut node, mut count) = (vec![0; graph.edges.len()], FlowGraph::SOURCE, 0);
        while let Some(edge) =
            rng.choice((0..flow.len()).filter(|&edge| graph.edges[edge].from == node).collect::<Vec<_>>())
        {
            flow[edge] += 1;
            count += graph.edges[edge].counts.iter().map(|entry| entry.1).sum::<u64>();
            node = graph.edges[edge].to;
        }
        if node == FlowGraph::SINK {
            assert!(graph.islands(&flow).is_empty());
            let word = written(graph.word(&flow));
            assert!(word.len() as u64 == count && accepts(languages.nfa(lang), &word));
            finished += 1;
        }
    }
    assert!(finished > 250);
}
