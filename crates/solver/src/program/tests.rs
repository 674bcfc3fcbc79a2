//! Images, pre-images and whole programs, against the evaluator on all short words.

use automata::{Char, Lang, Nfa, Weight, Weights, chars};
use budget::Budget;
use fastrand::Rng;
use terms::{Evaluator, Model, Op, Replace, Sort, Term, Value};

use super::{End, Leaf, Measure, Program, Solution};
use crate::fact::{Constraint, Fact, Symbol, side_of};
use crate::function::Function;
use crate::testing::{evaluate, random_regex, random_word, with_tools, words_up_to};
use crate::theory::violated;
use crate::tools::Tools;

const KINDS: [Replace; 4] = [Replace::Shortest, Replace::ShortestAll, Replace::Longest, Replace::LongestAll];

fn regex_of(tools: &mut Tools, term: Term) -> automata::Regex {
    Evaluator::new(tools.terms, &Model::default(), &mut tools.languages.regexes, tools.budget)
        .regex(term)
        .unwrap()
}

fn random_language(tools: &mut Tools, rng: &mut Rng) -> Lang {
    let term = random_regex(tools.terms, rng, 3);
    let regex = regex_of(tools, term);
    tools.languages.regex(regex, tools.budget).unwrap()
}

/// A replace function with a random pattern, as an operator with its pattern and as a transducer.
fn random_function(tools: &mut Tools, rng: &mut Rng) -> (Op, Term, Function) {
    let (kind, pattern) = (KINDS[rng.usize(..4)], random_regex(tools.terms, rng, 2));
    let regex = regex_of(tools, pattern);
    (
        Op::Replace(kind),
        pattern,
        tools.functions.replace(&mut tools.languages.regexes, regex, kind, tools.budget).unwrap(),
    )
}

fn has(nfa: &Nfa, word: &[Char]) -> bool {
    nfa.contains(word, &mut Weights::default(), &Budget::unlimited()).unwrap()
}

#[test]
fn pre_images_and_images_agree_with_the_evaluator() {
    let (mut rng, words) = (Rng::with_seed(1), words_up_to("abc", 4));
    with_tools(|tools| {
        for _ in 0..250 {
            let (op, pattern, Function::Transducer(index)) = random_function(tools, &mut rng) else {
                panic!()
            };
            let (transducer, budget, replacement) =
                (tools.functions.transducer(index), tools.budget, random_word(&mut rng, 2));
            let outputs: Vec<Vec<Char>> = (words.iter())
                .map(|word| {
                    let args = [tools.terms.word(word), pattern, tools.terms.word(&replacement)];
                    let term = tools.terms.app(op, &args);
                    let Value::Word(output) = evaluate(tools, &Model::default(), term) else { panic!() };
                    output.to_vec()
                })
                .collect();

            let [result, within] = [(); 2]
                .map(|()| random_language(tools, &mut rng))
                .map(|lang| tools.languages.nfa(lang).clone());
            let jump = |_, from, weights: &mut Weights| result.run(from, &replacement, weights, budget);
            let before =
                automata::pre_image(&transducer, &result, &within, jump, &mut Weights::default(), budget)
                    .unwrap();
            for (word, output) in words.iter().zip(&outputs) {
                assert_eq!(has(&before, word), has(&within, word) && has(&result, output));
                assert_eq!(
                    &automata::apply(&transducer, word, &[&replacement], 1000, budget).unwrap(),
                    output
                );
            }

            // On a finite language of subjects, the image is known exactly.
            let chosen: Vec<usize> = (0..words.len()).filter(|_| rng.u8(..8) == 0).collect();
            let lines: Vec<_> = chosen.iter().map(|&index| tools.regexes().word(&words[index])).collect();
            let lines = tools.regexes().union(&lines);
            let subjects = Nfa::from_regex(tools.regexes(), lines, budget).unwrap();
            let inserted = Nfa::word(&replacement);
            let after = automata::image(&transducer, &subjects, &[&inserted], budget).unwrap();
            for candidate in words.iter().chain(&outputs) {
                let sources: Vec<_> = chosen
                    .iter()
                    .filter(|&&index| outputs[index] == *candidate)
                    .map(|&index| &words[index])
                    .collect();
                assert_eq!(has(&after, candidate), !sources.is_empty());
                let origin =
                    automata::origin(&transducer, &subjects, &[&inserted], candidate, budget).unwrap();
                assert_eq!(
                    origin.is_some_and(|origin| sources.contains(&&origin.subject)),
                    !sources.is_empty()
                );
            }
        }
    });
}

#[test]
fn effects_split_a_language_by_what_its_words_do() {
    let (mut rng, words) = (Rng::with_seed(2), words_up_to("abc", 4));
    with_tools(|tools| {
        for _ in 0..150 {
            let [automaton, language] = [(); 2]
                .map(|()| random_language(tools, &mut rng))
                .map(|lang| tools.languages.nfa(lang).clone());
            let starts: Vec<u32> = automaton.states().filter(|_| rng.bool()).collect();
            let ends = |word: &[Char], from| {
                let reached = automaton.run(from, word, &mut Weights::default(), tools.budget).unwrap();
                reached.into_iter().map(|(state, _): (u32, Weight)| state).collect::<Vec<_>>()
            };
            let mut effects = automata::Effects::new(automaton.clone(), starts.clone(), language.clone());
            let mut classes_of = vec![0; words.len()];
            while let Some((effect, example)) = effects.next(tools.budget).unwrap() {
                let has_effect =
                    |word: &[Char]| starts.iter().all(|&from| effect.ends(from).eq(ends(word, from)));
                assert!(has(&language, &example) && has_effect(&example));
                let class = effects.words_with(&effect, tools.budget).unwrap();
                for (word, count) in words.iter().zip(&mut classes_of) {
                    assert_eq!(has(&class, word), has(&language, word) && has_effect(word));
                    *count += usize::from(has(&class, word));
                }
            }
            assert!(
                words.iter().zip(classes_of).all(|(word, count)| count == usize::from(has(&language, word)))
            );
        }
    });
}

/// A program over three inputs of at most two letters, as facts and as formulas over the inputs.
fn random_program(tools: &mut Tools, rng: &mut Rng) -> (Vec<Term>, Vec<Fact>, Vec<Term>) {
    let inputs: Vec<Term> = (0..3).map(|_| tools.terms.var(Sort::String)).collect();
    let letter = [tools.terms.text("a"), tools.terms.text("b")];
    let letter = tools.terms.app(Op::ReRange, &letter);
    let short = tools.terms.app(Op::ReLoop(0, Some(2)), &[letter]);
    let mut defined: Vec<(Term, Term)> = inputs.iter().map(|&input| (input, input)).collect();
    let (mut constraints, mut formulas) = (Vec::new(), Vec::new());
    for _ in 0..rng.usize(1..5) {
        let [first, second] = [(); 2].map(|()| {
            let word = tools.terms.word(&random_word(rng, 2));
            if rng.u8(..5) == 0 { (word, word) } else { defined[rng.usize(..defined.len())] }
        });
        let (result, args) =
            (tools.terms.var(Sort::String), [first, second].map(|arg| side_of(tools.terms, arg.0)));
        let term = if rng.u8(..3) == 0 {
            constraints.push(Constraint::Equal(vec![Symbol::Var(result)], args.concat()));
            tools.terms.app(Op::Concat, &[first.1, second.1])
        } else {
            let (op, pattern, function) = random_function(tools, rng);
            constraints.push(Constraint::Apply {
                result: vec![Symbol::Var(result)],
                function,
                args: args.to_vec(),
                original: result,
            });
            tools.terms.app(op, &[first.1, pattern, second.1])
        };
        defined.push((result, term));
    }
    for (index, &(variable, term)) in defined.iter().enumerate() {
        let own = (index + 1 == defined.len() || rng.u8(..4) == 0).then(|| random_regex(tools.terms, rng, 3));
        for regex in own.into_iter().chain((index < inputs.len()).then_some(short)) {
            constraints.push(Constraint::Member(vec![Symbol::Var(variable)], regex_of(tools, regex)));
            formulas.push(tools.terms.app(Op::InRe, &[term, regex]));
        }
    }
    (
        inputs,
        constraints.into_iter().map(|constraint| Fact { constraint, because: Term::TRUE }).collect(),
        formulas,
    )
}

#[test]
fn random_programs_get_the_answer_of_brute_force() {
    let (mut rng, words, mut answers) = (Rng::with_seed(3), words_up_to("ab", 2), [0, 0]);
    for _ in 0..600 {
        with_tools(|tools| {
            let (inputs, facts, formulas) = random_program(tools, &mut rng);
            let (facts, formula) = (facts.iter().collect::<Vec<_>>(), tools.terms.and(&formulas));
            let expected = (0..words.len().pow(3)).any(|choice| {
                let mut model = Model::default();
                for (place, &input) in inputs.iter().enumerate() {
                    model.set(
                        input,
                        Value::Word(
                            words[choice / words.len().pow(place as u32) % words.len()].clone().into(),
                        ),
                    );
                }
                evaluate(tools, &model, formula) == Value::Bool(true)
            });
            answers[usize::from(expected)] += 1;

            let program = Program::new(tools, &facts, &Measure::default());
            assert!(program.is_exact());
            match program.solve(tools).unwrap() {
                Solution::Values(values) => {
                    assert!(
                        expected
                            && violated(tools, &mut crate::boolean::Search::new(), &facts, &values)
                                .unwrap()
                                .is_none()
                    );
                }
                Solution::Unfinished => panic!("too little effort"),
                Solution::Conflict(core) => {
                    assert!(!expected);
                    let core: Vec<&Fact> = core.into_iter().map(|index| facts[index]).collect();
                    assert!(matches!(
                        Program::new(tools, &core, &Measure::default()).solve(tools),
                        Ok(Solution::Conflict(_))
                    ));
                }
            }
            // With no effort for the forward pass, the backward pass has to decide alone.
            tools.effort = 0;
            let end = program.enumerate(tools, |_, _| Ok(Leaf::Accept)).unwrap();
            assert_eq!(matches!(end, End::Accepted(_)), expected);
        });
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

#[test]
fn a_word_is_split_among_languages() {
    with_tools(|tools| {
        let parts = [Lang::ALL, tools.languages.word(&chars("b")), Lang::ALL];
        assert_eq!(super::split(tools, &chars("abc"), &parts).unwrap(), ["a", "b", "c"].map(chars));
        assert!(super::split(tools, &chars("ac"), &parts).unwrap().is_empty());
    });
}
