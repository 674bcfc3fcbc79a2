use budget::Budget;
use fastrand::Rng;
use tinamou_automata::{CharSet, Lang, Languages, Regex, Regexes, Words, chars};

use crate::expression::{Expression, accepts, short_words};

#[test]
fn derivatives_and_automata_accept_the_words_of_the_definition() {
    let (mut rng, words, budget) = (Rng::with_seed(2), short_words(), &Budget::unlimited());
    let mut languages = Languages::default();
    for _ in 0..500 {
        let expression = Expression::random(&mut rng, 4);
        let regex = expression.build(&mut languages.regexes);
        let lang = languages.regex(regex, budget).unwrap();
        let backwards = languages.reversed(lang, budget).unwrap();
        for word in &words {
            let (expected, reversed) =
                (expression.matches(word), word.iter().rev().copied().collect::<Vec<_>>());
            assert_eq!(languages.regexes.matches(regex, word, budget), Ok(expected));
            assert_eq!(accepts(languages.nfa(lang), word), expected);
            assert_eq!(accepts(languages.nfa(backwards), &reversed), expected);
        }
        let example = languages.regexes.short_word(regex, budget).unwrap();
        assert_eq!(example.is_none(), lang == Lang::NONE);
        assert!(example.is_none_or(|word| accepts(languages.nfa(lang), &word)));
    }
}

#[test]
fn equal_languages_share_an_id_when_they_are_deterministic() {
    let (mut rng, budget, mut languages) = (Rng::with_seed(3), &Budget::unlimited(), Languages::default());
    let mut compared = 0;
    for _ in 0..400 {
        let regexes = [(); 2].map(|()| Expression::random(&mut rng, 3).build(&mut languages.regexes));
        let parts = regexes.map(|regex| languages.regex(regex, budget).unwrap());
        let pairs = [
            (languages.regexes.sequence(&regexes), languages.concat(&parts, budget)),
            (languages.regexes.inter(&regexes), languages.intersect(parts[0], parts[1], budget)),
        ];
        for (regex, combined) in pairs {
            let langs = [languages.regex(regex, budget).unwrap(), combined.unwrap()];
            if langs.iter().all(|&lang| languages.nfa(lang).is_deterministic()) {
                assert_eq!(langs[0], langs[1]);
                compared += 1;
            }
        }
        if parts.iter().all(|&lang| languages.nfa(lang).is_deterministic()) {
            assert_eq!(
                languages.regexes.equivalent(regexes[0], regexes[1], budget),
                Ok(parts[0] == parts[1])
            );
        }
    }
    assert!(compared > 700);
}

#[test]
fn a_language_with_a_huge_deterministic_automaton_stays_small() {
    let (budget, mut languages) = (&Budget::unlimited(), Languages::default());
    let regexes = &mut languages.regexes;
    let parts = [Regex::ALL, regexes.word(&chars("a")), regexes.repeat(Regex::ANY, 200, Some(200))];
    let regex = regexes.sequence(&parts);
    assert_eq!(regexes.short_word(regex, budget).unwrap().map(|word| word.len()), Some(201));
    let lang = languages.regex(regex, budget).unwrap();
    assert_eq!(languages.nfa(lang).state_count(), 202);
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let (budget, mut languages) = (&Budget::unlimited(), Languages::default());
    let regexes = &mut languages.regexes;
    let letter = regexes.set(CharSet::single(97));
    let nested = (0..200_000).fold(letter, |inner, _| regexes.concat(inner, letter));
    assert_eq!(regexes.short_word(nested, budget).unwrap().map(|word| word.len()), Some(200_001));
}

#[test]
fn spelling_gives_each_word_of_an_intersection_once() {
    let (mut rng, budget, mut regexes) = (Rng::with_seed(7), &Budget::unlimited(), Regexes::default());
    let letters = regexes.set(CharSet::range(97, 99));
    let words: Vec<Vec<u32>> =
        (0..27).map(|code| vec![97 + code / 9, 97 + code / 3 % 3, 97 + code % 3]).collect();
    for _ in 0..500 {
        let expressions = [(); 2].map(|()| Expression::random(&mut rng, 3));
        let parts =
            [expressions[0].build(&mut regexes), expressions[1].build(&mut regexes), regexes.star(letters)];
        let regex = regexes.inter(&parts);
        let mut spelled = Words::new(&regexes, regex, Some(3)).ascending();
        let found: Vec<_> = std::iter::from_fn(|| spelled.next(&mut regexes, budget).unwrap()).collect();
        let expected =
            words.iter().filter(|word| expressions.iter().all(|expression| expression.matches(word)));
        assert_eq!(found, expected.cloned().collect::<Vec<_>>());
        let any = Words::new(&regexes, regex, None).next(&mut regexes, budget).unwrap();
        assert_eq!(Ok(any.is_none()), regexes.is_empty(regex, budget));
        assert!(any.is_none_or(|word| regexes.matches(regex, &word, budget) == Ok(true)));
    }
}
