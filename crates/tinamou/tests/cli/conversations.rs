//! Random conversations. Each answer is compared with that of a fresh process that gets only what is live.

use fastrand::Rng;

use crate::support::{Pipe, run_file};

const CONVERSATIONS: u64 = 30;

const PRELUDE: &str =
    "(declare-const x String) (declare-const y String) (declare-const r RegLan) (declare-const n Int)";
const LANGUAGES: [&str; 8] = [
    "r",
    r#"(str.to_re "a")"#,
    r#"(re.+ (str.to_re "b"))"#,
    r#"(re.range "\x61" "\x62")"#,
    r#"(re.++ re.begin-anchor (str.to_re "a") re.all)"#,
    r#"(re.++ re.all (str.to_re "b") re.end-anchor)"#,
    r#"((_ re.capture 1) (re.+? (re.range "a" "b")))"#,
    r#"(re.from_ecma2020 "a|b(?!a)")"#,
];
const STRINGS: [&str; 13] = [
    "x",
    "x",
    "y",
    r#""a""#,
    r#""b""#,
    r#""ab""#,
    "(str.rev x)",
    "(str.to_upper y)",
    "(f x)",
    "d",
    r#"(str.replace_cg x r (str.to_re "b"))"#,
    r#"((_ str.extract 0) y (re.+ (str.to_re "a")))"#,
    "(wrapped (box y))",
];
/// Each with the name that it gives. Some are refused.
const DECLARATIONS: [(&str, &str); 10] = [
    ("f", "(declare-fun f (String) String)"),
    (
        "f",
        r#"(define-fun-rec f ((s String)) String (ite (= s "") "" (str.++ "b" (f (str.substr s 1 (str.len s))))))"#,
    ),
    ("f", "(declare-fun f (Float32) String)"),
    ("d", r#"(define-const d String (str.replace_cg_all y r (str.to_re "")))"#),
    ("d", "(define-const d String (str.++ x (typo)))"),
    ("d", "(declare-const d String)"),
    ("str.rev", "(declare-fun str.rev (String) String)"),
    ("str.rev", "(declare-fun str.rev (Float32) String)"),
    ("box", "(declare-datatype Box ((box (wrapped String))))"),
    ("box", "(declare-datatype Box ((box (wrapped Box))))"),
];

fn formula(rng: &mut Rng) -> String {
    let [left, right] = [(); 2].map(|()| STRINGS[rng.usize(..STRINGS.len())]);
    let language = LANGUAGES[rng.usize(..LANGUAGES.len())];
    match rng.u8(..8) {
        0 | 1 => format!("(= {left} {right})"),
        2 => format!("(distinct {left} {right})"),
        3 | 4 => format!("(str.in_re {left} {language})"),
        5 => format!("(not (str.in_re {left} {language}))"),
        6 => format!("(= r {language})"),
        _ => format!("(= (str.len {left}) n {})", rng.u8(..3)),
    }
}

/// A command that was carried out.
struct Entry {
    level: usize,
    command: String,
    /// The formula of an assertion, and its name if it has one.
    assertion: Option<(String, Option<String>)>,
}

struct Client {
    pipe: Pipe,
    script: String,
    is_global: bool,
    level: usize,
    live: Vec<Entry>,
}

impl Client {
    fn start(&mut self, is_global: bool) {
        (self.is_global, self.level, self.live) = (is_global, 0, Vec::new());
        self.send(&format!(
            "(set-option :rlimit 40000) (set-option :global-declarations {is_global}) {PRELUDE}"
        ));
    }

    fn send(&mut self, command: &str) -> Vec<String> {
        self.script += command;
        let (mut lines, mut line) = (Vec::new(), self.pipe.ask(format!("{command} (echo \"end\")")));
        while line.trim_matches('"') != "end" {
            lines.push(std::mem::replace(&mut line, self.pipe.ask("")));
        }
        lines
    }

    fn note(&mut self, command: String, assertion: Option<(String, Option<String>)>) {
        if self.send(&command).is_empty() {
            let level = if self.is_global && assertion.is_none() { 0 } else { self.level };
            self.live.push(Entry { level, command, assertion });
        }
    }

    /// The answer of a fresh process, for the named assertions that are `kept`.
    fn fresh(&self, kept: impl Fn(&str) -> bool, assumption: &str) -> String {
        let commands = self.live.iter().map(|entry| match &entry.assertion {
            Some((_, Some(name))) if !kept(name) => String::new(),
            Some((formula, _)) => format!("(assert {formula})"),
            None => entry.command.clone(),
        });
        let commands: String = commands.collect();
        let script =
            format!("(set-option :rlimit 40000) {PRELUDE} {commands} (check-sat-assuming ({assumption}))");
        run_file(&[], script).stdout.trim_end().into()
    }

    /// Whether the answer was decided.
    fn check(&mut self, assumption: &str) -> bool {
        let answer = self.send(&format!("(check-sat-assuming ({assumption}))")).concat();
        if answer == "sat" || answer == "unsat" {
            let fresh = self.fresh(|_| true, assumption);
            assert!(fresh == answer || fresh == "unknown", "{answer}, but {fresh} afresh:\n{}", self.script);
        }
        if answer == "unsat" {
            let core = self.send("(get-unsat-core)").concat();
            let has = |name: &str| core.split([' ', '(', ')']).any(|member| member == name);
            let needed = if core.contains(assumption) { assumption } else { "" };
            assert_eq!(self.fresh(has, needed), "unsat", "the core {core} of\n{}", self.script);
        }
        answer == "sat" || answer == "unsat"
    }
}

#[test]
fn an_answer_follows_from_what_is_live() {
    let mut decided = 0;
    for seed in 0..CONVERSATIONS {
        let (mut rng, pipe) = (Rng::with_seed(seed), Pipe::open(&[]));
        let mut client = Client { pipe, script: String::new(), is_global: false, level: 0, live: Vec::new() };
        client.start(rng.bool());
        for step in 0..24 {
            match rng.u8(..20) {
                0..2 => {
                    client.send("(push)");
                    client.level += 1;
                }
                2..5 if client.level > 0 => {
                    client.send("(pop)");
                    client.level -= 1;
                    client.live.retain(|entry| entry.level <= client.level);
                }
                5 => {
                    client.send("(reset-assertions)");
                    client.level = 0;
                    client.live.retain(|entry| entry.level == 0 && entry.assertion.is_none());
                }
                6 if rng.bool() => {
                    client.send("(reset)");
                    client.start(rng.bool());
                }
                7..10 => {
                    // After `reset-assertions` a name may be declared again, which a fresh process would refuse.
                    let (name, command) = DECLARATIONS[rng.usize(..DECLARATIONS.len())];
                    if !client
                        .live
                        .iter()
                        .any(|entry| entry.command.contains(&format!("{name} ")) && entry.assertion.is_none())
                    {
                        client.note(command.into(), None);
                    }
                }
                10..16 => {
                    let (formula, name) = (formula(&mut rng), rng.bool().then(|| format!("a{step}")));
                    let written =
                        name.as_ref().map_or(formula.clone(), |name| format!("(! {formula} :named {name})"));
                    client.note(format!("(assert {written})"), Some((formula, name)));
                }
                _ => {
                    decided +=
                        u64::from(client.check(&if rng.bool() { formula(&mut rng) } else { String::new() }))
                }
            }
        }
    }
    assert!(decided > CONVERSATIONS, "only {decided} answers were decided");
}
