//! Random patterns, flags, replacements and inputs.

use std::process::{Command, Stdio};

use automata::pattern::{Replacement, Rule, Transform};
use automata::{Char, chars};
use budget::Budget;
use dialects::case::Case;
use dialects::javascript::{self, Encoding, Flags};
use engine::SourceFile;
use fastrand::Rng;
use serde_json::{Value as Json, json};
use strings::{Builder, Lang, Unit};
use terms::{Sort, Terms, Value};

use crate::reading::{Agreement, Reading};
use crate::support::{compare_transducers, node, output_of, pick, seeded, text, units, value_at};

struct Grammar {
    atoms: &'static [&'static str],
    anchors: &'static [&'static str],
    groups: &'static [&'static str],
    looks: &'static [&'static str],
    loops: &'static [&'static str],
}

const JAVASCRIPT: Grammar = Grammar {
    atoms: &[
        "a",
        "a",
        "b",
        "b",
        "c",
        "A",
        ".",
        "[ab]",
        "[^a]",
        "\\w",
        "\\W",
        "\\s",
        "\\n",
        "[^]",
        "😀",
        "[😀a]",
        "\\ud83d",
        "\\ude00",
        "k",
        "[\\d\\x41-\\u0042]",
        "\\p{Ll}",
    ],
    anchors: &["^", "$", "\\b", "\\B", ""],
    groups: &["(", "(", "(?:"],
    looks: &["(?=", "(?!", "(?<=", "(?<!"],
    loops: &["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,2}?", "{2,}"],
};

const EXTENDED: Grammar = Grammar {
    atoms: &[
        "a",
        "a",
        "b",
        "b",
        "c",
        "A",
        ".",
        "[ab]",
        "[^a]",
        "\\w",
        "\\W",
        "[[:space:]]",
        "é",
        "[]a]",
        "\\.",
    ],
    anchors: &[],
    groups: &["("],
    looks: &[],
    loops: &["*", "+", "?", "{2}", "{0,2}", "{1,}"],
};

fn pattern(grammar: &Grammar, random: &mut Rng, depth: u32) -> String {
    let item = |random: &mut Rng| {
        let atom = match random.u32(..10) {
            0 if !grammar.anchors.is_empty() => return pick(random, grammar.anchors).to_owned(),
            1 if depth > 0 && !grammar.looks.is_empty() => {
                return format!("{}{})", pick(random, grammar.looks), pattern(grammar, random, depth - 1));
            }
            2..6 if depth > 0 => {
                format!("{}{})", pick(random, grammar.groups), pattern(grammar, random, depth - 1))
            }
            _ => pick(random, grammar.atoms).to_owned(),
        };
        if random.u32(..3) == 0 { atom + pick(random, grammar.loops) } else { atom }
    };
    let alternatives = 1 + usize::from(random.u32(..3) == 0);
    let sequences =
        (0..alternatives).map(|_| (0..random.usize(1..=2)).map(|_| item(random)).collect::<String>());
    sequences.collect::<Vec<_>>().join("|")
}

#[test]
fn javascript_patterns_agree_with_node() {
    let mut random = seeded();
    let letters = ["a", "a", "a", "b", "b", "c", "A", " ", "\n", "😀", "\u{212A}"];
    let mut cases = Vec::new();
    for _ in 0..1000 {
        let flags: String =
            "gimsu".chars().filter(|&flag| random.u32(..6) < if flag == 'g' { 4 } else { 1 }).collect();
        let replacement =
            text(&mut random, &["X", "<", "$1", "$1", "$2", "$&", "$$", "$`", "$'", "$3", "$01", "$"], 3);
        // Cutting off the first unit can leave half of a pair.
        let inputs: Vec<_> = (0..16)
            .map(|index| {
                units(&text(&mut random, &letters, 6)).into_iter().skip(index % 2).collect::<Vec<_>>()
            })
            .collect();
        cases.push((pattern(&JAVASCRIPT, &mut random, 2), flags, replacement, inputs));
    }
    // Under the flag `u`, node finds empty matches between the halves of a pair, where the standard has none.
    let expected = node(
        r"([source, flags, by, inputs]) => inputs.map(text).map((input) => {
            const splitsPair = (match) => /^[\ud800-\udbff][\udc00-\udfff]$/.test(input.substr(match.index - 1, 2));
            const isOdd = flags.includes('u') && [...input.matchAll(new RegExp(source, flags.replace('g', '') + 'g'))].some(splitsPair);
            return isOdd ? null : [units(input.replace(new RegExp(source, flags), by)), new RegExp(source, flags).test(input)];
        })",
        &cases.iter().map(|case| json!(case)).collect::<Vec<_>>(),
    );
    let (mut compared, mut transducers) = (0, 0);
    for ((source, flags, by, inputs), expected) in cases.into_iter().zip(expected) {
        let (context, flags) = (format!("/{source}/{flags} by {by:?}"), Flags::parse(&flags).unwrap());
        let regex = javascript::parse(&units(&source), flags, Encoding::Utf16).expect(&context);
        let Ok(template) = javascript::template(&units(&by), &regex) else { continue };
        let rule = if flags.global { Rule::JAVASCRIPT } else { Rule::JAVASCRIPT.once() };
        let transform = Transform::Replace {
            pattern: regex.pattern.clone(),
            rule,
            replacement: Replacement::new(template),
        };
        let mut terms = Terms::default();
        let subject = terms.var(Sort::String);
        let plain = terms.transform(transform.clone(), &[subject]);
        let lowered = dialects::transformed(&mut terms, transform, &[subject], &Budget::unlimited()).unwrap();
        let found = dialects::is_found(&mut terms, subject, &regex.pattern);
        let inputs: Vec<_> = inputs.into_iter().map(|input| vec![input]).collect();
        for (input, expected) in
            inputs.iter().zip(expected.as_array().unwrap()).filter(|case| !case.1.is_null())
        {
            let (output, is_found): (Vec<Char>, bool) = serde_json::from_value(expected.clone()).unwrap();
            let values = [plain, lowered, found].map(|term| value_at(&terms, term, &[subject], input));
            let output = Value::Word(output.into());
            assert_eq!(values, [output.clone(), output, Value::Bool(is_found)], "{context} on {input:?}");
            compared += 1;
        }
        let all = terms.ite(found, plain, lowered);
        transducers += compare_transducers(&terms, all, &[subject], &inputs, &context);
    }
    assert!(compared > 13_000 && transducers > 800, "{compared} {transducers}");
}

#[test]
fn javascript_syntax_agrees_with_node() {
    let mut random = seeded();
    let pieces = [
        "\\", "\\", "(", ")", "[", "]", "{", "}", "?", "*", "+", "|", "^", "$", "-", ",", "0", "1", "8", "a",
        "b", "c", "d", "u", "x", "4", "<", ">", "=", "!", "/", "A",
    ];
    let cases: Vec<_> =
        (0..20_000).map(|_| (text(&mut random, &pieces, 6), pick(&mut random, &["", "u"]))).collect();
    let sample = "ab{1,}]-\\c\x01\x088ux4\0A/<a>d";
    let function = format!(
        "([source, flags]) => {{ try {{ return {}.replace(new RegExp(source, flags + 'g'), '#') }} catch {{ return null }} }}",
        json!(sample)
    );
    for ((source, flags), expected) in
        cases.iter().zip(node(&function, &cases.iter().map(|case| json!(case)).collect::<Vec<_>>()))
    {
        let output = match javascript::parse(&units(source), Flags::parse(flags).unwrap(), Encoding::Utf16) {
            Err(error) if error.message.contains("backreference") => continue,
            Err(_) => None,
            Ok(regex) => {
                let mut builder = Builder::new(Unit::Utf16, Budget::unlimited().into());
                let (subject, by) =
                    (builder.word(&units(sample)), Replacement::new(automata::pattern::constant(&[35])));
                let output = builder.replace(subject, &regex.pattern, Rule::JAVASCRIPT, by, &[]).unwrap();
                builder.as_word(output).map(|word| word.to_vec())
            }
        };
        assert_eq!(output, expected.as_str().map(units), "/{source}/{flags}");
    }
}

#[test]
fn case_mappings_agree_with_node() {
    let mut random = seeded();
    let pieces = ["Σ", "Σ", "a", "A", ".", " ", "ß", "İ", "ǅ", "𐐀", "𐐨", "𞤀", "\u{345}", "ﬃ", "😀"];
    let mut inputs: Vec<_> = (0..300).map(|_| units(&text(&mut random, &pieces, 5))).collect();
    inputs.extend((0..0x590).chain(0x1E00..0x2200).collect::<Vec<Char>>().chunks(64).map(<[Char]>::to_vec));
    let expected = node(
        "(input) => [text(input).toLowerCase(), text(input).toUpperCase()].map(units)",
        &Vec::from_iter(inputs.iter().map(|input| json!(input))),
    );
    let inputs: Vec<_> = inputs.into_iter().map(|input| vec![input]).collect();
    for (index, case) in [Case::Lower, Case::Upper].into_iter().enumerate() {
        let mut builder = Builder::new(Unit::Utf16, Budget::unlimited().into());
        let subject = builder.input(Lang::ALL);
        let mapped = builder.change_case(subject, case, Encoding::Utf16).unwrap();
        for (input, expected) in inputs.iter().zip(&expected) {
            let expected: Vec<Char> =
                serde_json::from_value::<Vec<Char>>(Json::clone(&expected[index])).unwrap();
            assert_eq!(
                value_at(&builder.terms, mapped, &[subject], input),
                Value::Word(expected.into()),
                "{input:x?}"
            );
        }
        assert!(compare_transducers(&builder.terms, mapped, &[subject], &inputs, "a case mapping") > 0);
    }
}

fn sed_command(random: &mut Rng, extended: bool) -> String {
    if random.u32(..12) == 0 {
        return pick(random, &["y/ab/ba/", "y/é ./e\\n\\\\/", "y,c\\,,\\,c,"]).into();
    }
    let anchors = [
        pick(random, &["", "", "", "", "^", "\\b", "\\<"]),
        pick(random, &["", "", "", "", "$", "\\b", "\\>"]),
    ];
    let mut source = format!("{}{}{}", anchors[0], pattern(&EXTENDED, random, 2), anchors[1]);
    if !extended {
        source = source
            .chars()
            .flat_map(|char| "(){}|+?".contains(char).then_some('\\').into_iter().chain([char]))
            .collect();
    }
    let address = pick(random, &["", "", "", "", "", "/a/", "/^b/!"]);
    let replacement = text(random, &["X", "<", "&", "\\1", "\\1", "\\2", "\\&", "\\n"], 3);
    format!("{address}s/{source}/{replacement}/{}", pick(random, &["", "g", "g", "g", "2", "2g", "Ig", "Mg"]))
}

#[test]
fn sed_scripts_agree_with_gnu_sed() {
    let (mut random, mut compared, mut transducers) = (seeded(), 0, 0);
    for _ in 0..600 {
        let extended = random.bool();
        let script = (0..1 + random.usize(..5) / 4)
            .map(|_| sed_command(&mut random, extended))
            .collect::<Vec<_>>()
            .join("\n");
        // After an empty match GNU sed steps over one byte, which can cut a letter in two.
        let letters = if script.contains(['*', '?', '0']) {
            ["a", "a", "b", "b", "c", "A", " ", "."]
        } else {
            ["a", "a", "b", "b", "c", "A", " ", "é"]
        };
        let lines: Vec<String> = (0..16).map(|_| text(&mut random, &letters, 6)).collect();
        let mut sed = Command::new("sed");
        sed.env("LC_ALL", "C.UTF-8")
            .stderr(Stdio::null())
            .args(extended.then_some("-E"))
            .args(["-e", &script, "-e", "s/$/#/"]);
        let expected = output_of(&mut sed, (lines.join("\n") + "\n").as_bytes());
        let mut reading =
            match (Reading::new(SourceFile::new("test.sed", &script), None, extended), &expected) {
                (Err(error), _) if expected.is_none() || error.to_string().ends_with("not supported") => {
                    continue;
                }
                (ours, expected) => ours.ok().filter(|_| expected.is_some()).expect(&script),
            };
        let inputs: Vec<_> = lines.iter().map(|line| vec![chars(line)]).collect();
        for (input, expected) in inputs.iter().zip(expected.unwrap().split("#\n")) {
            let expected = Some(chars(expected));
            assert_eq!(reading.on_constants(input, &expected), Agreement::Exact, "{script} on {input:?}");
            assert_ne!(reading.on_terms(input, &expected), Agreement::Differs, "{script} on {input:?}");
            compared += 1;
        }
        transducers += reading.compare_transducers(&inputs, &script);
    }
    assert!(compared > 3000 && transducers > 200, "{compared} {transducers}");
}
