//! The text of the steps that the empty clause rests on.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use verifier::automata::{Automaton, Matching};
use verifier::term::{Char, Int, Op, Term, Terms};

use crate::proof::{Proof, Rule, StepId};

pub fn certificate(terms: &Terms, proof: &Proof, last: StepId) -> String {
    let mut is_needed = vec![false; last + 1];
    is_needed[last] = true;
    for step in (0..=last).rev() {
        if let (true, Rule::Resolve(premises)) = (is_needed[step], &proof.steps[step].rule) {
            premises.iter().for_each(|&premise| is_needed[premise] = true);
        }
    }
    let text = format!("({} {})\n", verifier::HEADER, verifier::VERSION);
    let mut printer = Printer { terms, text, names: FxHashMap::default() };
    let mut numbers = vec![0; last + 1];
    for (index, id) in (0..=last).filter(|&id| is_needed[id]).enumerate() {
        numbers[id] = index + 1;
        let clause = printer.list(proof.clause(id));
        let rule = match &proof.steps[id].rule {
            Rule::Input => "input".into(),
            Rule::Gate => "gate".into(),
            Rule::Resolve(premises) => format!("resolve {}", spaced(premises.iter().map(|&id| numbers[id]))),
            Rule::Linear(factors) => format!("linear {}", spaced(factors)),
            Rule::Axiom(name, args) => format!("axiom {name} {}", printer.list(args)),
            Rule::Equal => "equal".into(),
            Rule::Empty(string) => format!("empty {}", printer.name(*string)),
            Rule::Image(term) => format!("image {}", printer.name(*term)),
            Rule::Chains(input, [first, second]) => {
                format!(
                    "chains {} ({}) ({})",
                    printer.name(*input),
                    printer.list(first),
                    printer.list(second)
                )
            }
            Rule::Languages => "languages".into(),
        };
        let _ = writeln!(printer.text, "(step {} ({clause}) {rule})", index + 1);
    }
    printer.text
}

fn spaced(items: impl IntoIterator<Item: std::fmt::Display>) -> String {
    let mut text = String::new();
    for item in items {
        let _ = write!(text, "{item} ");
    }
    text.pop();
    text
}

struct Printer<'a> {
    terms: &'a Terms,
    text: String,
    names: FxHashMap<Term, usize>,
}

impl Printer<'_> {
    fn list(&mut self, terms: &[Term]) -> String {
        spaced(terms.iter().map(|&term| self.name(term)))
    }

    /// A short text for the term, after the lines that define it.
    fn name(&mut self, term: Term) -> String {
        if term.is_negated() {
            return format!("(not {})", self.name(!term));
        }
        if let Some(number) = self.names.get(&term) {
            return format!("#{number}");
        }
        let (terms, args) = (self.terms, self.terms.args(term));
        let (kind, body) = match terms.op(term) {
            Op::True => return "true".into(),
            Op::Variable(index) => return symbol(&terms.names[*index]),
            Op::Number(value) => return number(*value),
            Op::Word(word) if word.len() <= 8 => return literal(word),
            Op::AnyLetter => return "re.allchar".into(),
            Op::Union if args.is_empty() => return "re.none".into(),
            Op::Word(word) => ("term", literal(word)),
            Op::Automaton(automaton) => ("automaton", states(automaton)),
            Op::AtMost(bound) => ("term", format!("(<= {} {})", self.name(args[0]), number(*bound))),
            Op::Sum(numbers) => {
                let parts = args.iter().zip(&numbers[1..]).map(|(&arg, &factor)| match factor {
                    1 => self.name(arg),
                    -1 => format!("(- {})", self.name(arg)),
                    _ => format!("(* {} {})", number(factor), self.name(arg)),
                });
                (
                    "term",
                    format!("(+ {})", spaced(parts.chain((numbers[0] != 0).then(|| number(numbers[0]))))),
                )
            }
            op => ("term", format!("({} {})", function_name(terms, op), self.list(args))),
        };
        let number = self.names.len() + 1;
        self.names.insert(term, number);
        let _ = writeln!(self.text, "({kind} #{number} {body})");
        format!("#{number}")
    }
}

pub fn function_name(terms: &Terms, op: &Op) -> String {
    String::from(match op {
        Op::Related(index) => return symbol(&terms.relations[*index].name),
        Op::Loop(0, None) => "re.*",
        Op::Loop(least, None) => return format!("(_ re.loop {least})"),
        Op::Loop(least, Some(most)) => return format!("(_ re.loop {least} {most})"),
        Op::Ite => "ite",
        Op::And => "and",
        Op::Equal => "=",
        Op::Member => "str.in_re",
        Op::Contains => "str.contains",
        Op::PrefixOf => "str.prefixof",
        Op::SuffixOf => "str.suffixof",
        Op::LexAtMost => "str.<=",
        Op::Product => "*",
        Op::Div => "div",
        Op::Mod => "mod",
        Op::Length => "str.len",
        Op::IndexOf => "str.indexof",
        Op::ToInt => "str.to_int",
        Op::CodeAt => "#code",
        Op::Common => "#common",
        Op::Count => "#count",
        Op::Concat => "str.++",
        Op::Substring => "str.substr",
        Op::Replace => "str.replace",
        Op::ReplaceAll => "str.replace_all",
        Op::ReplaceMatches(Matching { all: false, longest: false }) => "str.replace_re",
        Op::ReplaceMatches(Matching { all: true, longest: false }) => "str.replace_re_all",
        Op::ReplaceMatches(Matching { all: false, longest: true }) => "str.replace_re_longest",
        Op::ReplaceMatches(Matching { all: true, longest: true }) => "str.replace_re_longest_all",
        Op::FromInt => "str.from_int",
        Op::FromCode => "str.from_code",
        Op::Reverse => "str.rev",
        Op::ToLower => "str.to_lower",
        Op::ToUpper => "str.to_upper",
        Op::OnlyWord => "str.to_re",
        Op::Range => "re.range",
        Op::Sequence => "re.++",
        Op::Union => "re.union",
        Op::Intersection => "re.inter",
        Op::Complement => "re.comp",
        Op::True
        | Op::Variable(_)
        | Op::AtMost(_)
        | Op::Number(_)
        | Op::Sum(_)
        | Op::Word(_)
        | Op::AnyLetter
        | Op::Automaton(_) => unreachable!("{op:?} is not written as a function"),
    })
}

fn symbol(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_.-".contains(letter));
    if is_plain { name.into() } else { format!("|{name}|") }
}

fn number(value: Int) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

fn literal(word: &[Char]) -> String {
    let mut text = String::from('"');
    for &letter in word {
        match u8::try_from(letter) {
            Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => text.push(byte.into()),
            _ => text += &format!("\\u{{{letter:x}}}"),
        }
    }
    text + "\""
}

fn states(automaton: &Automaton) -> String {
    spaced(automaton.accepts.iter().zip(&automaton.edges).map(|(&accepts, edges)| {
        let mut text = String::from(if accepts { "(accept" } else { "(reject" });
        for (letters, target) in edges {
            let _ = write!(text, " {} {} {target}", letters.first, letters.last);
        }
        text + ")"
    }))
}
