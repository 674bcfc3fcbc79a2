//! How a session behaves, and the options of z3 and cvc5 that change it. Commands and flags share this table.

use std::time::Duration;

use automata::{Char, MAX_CHAR};
use terms::Alphabet;

use crate::limits::Limits;

/// The work for one unit of `rlimit`. With it, a limit lasts about as long as it does in z3.
const WORK_PER_RESOURCE: u64 = 16;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub limits: Limits,
    /// The input is a conversation: an error does not end it, and waiting for it takes no time.
    pub live: bool,
    /// `echo` leaves out the quotes, as z3 does.
    pub bare_echo: bool,
    /// A command that has no other reply gets `success`.
    pub print_success: bool,
    /// Each `sat` is followed by its model.
    pub print_models: bool,
    /// Each `unsat` is followed by its core.
    pub print_cores: bool,
    /// The whole script is kept for `get-proof`.
    pub produce_proofs: bool,
    /// Names outlive `pop`.
    pub global_names: bool,
    /// The letters, if they are not SMT-LIB's.
    pub alphabet: Option<Alphabet>,
    /// Nobody reads the replies, so the commands that only ask are passed over.
    pub answers_only: bool,
    /// Under a time limit, the reply does not wait for a solver that is slow to stop.
    pub punctual: bool,
}

/// Why an option is not set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Unknown,
    /// It would change the replies in a way that tinamou does not offer.
    Unsupported,
    /// The text says what the value must be.
    Value(&'static str),
}

/// Switches that change nothing: what they ask for is always there, or is only a check or a diagnostic.
const SWITCHES: &str = "produce-models produce-assignments produce-unsat-cores produce-unsat-assumptions incremental \
    strings-exp model unsat-core auto-config ctrl-c model-validate type-check well-sorted-check warning stats quiet \
    check-models check-unsat-cores debug-check-models minimal-unsat-cores interactive-mode interactive-prompt \
    model-witness-value model-compress model.completion model.compact model.inline-def model-evaluator.completion \
    e-matching finite-model-find full-saturate-quant macros-quant static-learning unconstrained-simp strict-parsing \
    sort-inference symmetry-breaker learned-rewrite repeat-simp ackermann early-exit eager-arith-bv-conv type-checking \
    fresh-declarations fresh-binders pp.single-line pp.flat-assoc suppress-platform-verbose parse-transducers";
/// Likewise, with a number.
const COUNTS: &str = "random-seed seed verbosity verbose pp.max-depth pp.min-alias-size pp.max-width pp.max-indent \
    pp.max-ribbon pp.max-num-lines dag-thresh memory-high-watermark memory-high-watermark-mb";
/// The starts of names that only tune another solver's search.
const TUNING: &str = "smt. sat. nlsat. rewriter. tactic. pi. solver. combined-solver. parallel. lp. sls. nnf. factor. \
    algebraic. ackermannization. strings- re- seq- arith- arrays- nl- bv- bitblast bool-to-bv cbqi cegqi enum-inst fmf- \
    mbqi inst- quant- dt- uf- sat- ite- simp decision trigger- multi-trigger- user-pat prenex- miniscope- pre-skolem- \
    var-elim- term-db- theoryof- ee-mode tc-mode jh- restart- random-freq solve- dio- unsat-cores-mode ext-rew \
    relevant-triggers relational-triggers sygus-inst conjecture-gen int-wf-ind opt.enable- opt.maxsat- opt.optsmt-";
/// The starts of names that, but for those listed here, change another solver's replies.
const REPLYING: &str = "pp. model. parser. print- dump- produce- model-cores model-u-print";
/// Options that would change the replies with any value but this one.
const FIXED: [(&str, &str); 15] = [
    ("regular-output-channel", "\"stdout\""),
    ("strings-alpha-card", "196608"),
    ("bv-print-consts-as-indexed-symbols", "false"),
    ("solve-real-as-int", "false"),
    ("solve-int-as-bv", "0"),
    ("produce-assertions", "false"),
    ("produce-interpolants", "false"),
    ("trace", "false"),
    ("parse-only", "false"),
    ("model.partial", "false"),
    ("model.v1", "false"),
    ("model.v2", "false"),
    ("pp.decimal", "false"),
    ("pp.bv-literals", "true"),
    ("opt.priority", "lex"),
];

fn is_listed(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|known| known == name)
}

/// z3 takes `-` and `_` alike.
pub(crate) fn normal_name(name: &str) -> String {
    name.trim_start_matches(':').replace('_', "-").to_ascii_lowercase()
}

impl Options {
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Refusal> {
        let switch = || value.parse::<bool>().map_err(|_| Refusal::Value("true or false"));
        let count = || {
            let is_numeral = value.bytes().all(|byte| byte.is_ascii_digit());
            value.parse::<u64>().ok().filter(|_| is_numeral).ok_or(Refusal::Value("a numeral"))
        };
        let limit = || count().map(|count| (count > 0).then_some(count));
        match &*normal_name(name) {
            "print-success" => self.print_success = switch()?,
            "smtlib2-compliant" if switch()? => (self.print_success, self.bare_echo) = (true, false),
            "smtlib2-compliant" => {}
            "produce-proofs" | "proof" => self.produce_proofs = switch()?,
            "dump-models" => self.print_models = switch()?,
            "dump-unsat-cores" => self.print_cores = switch()?,
            "global-declarations" | "global-decls" => self.global_names = switch()?,
            "timeout" | "tlimit-per" | "solver.timeout" | "smt.timeout" | "opt.timeout" => {
                self.limits.check_time = limit()?.map(Duration::from_millis);
            }
            "rlimit"
            | "rlimit-per"
            | "reproducible-resource-limit"
            | "smt.rlimit"
            | "solver.rlimit"
            | "opt.rlimit" => {
                self.limits.work = limit()?.map(|units| units.saturating_mul(WORK_PER_RESOURCE));
            }
            "memory-max-size" => {
                self.limits.memory =
                    limit()?.map(|size| usize::try_from(size).unwrap_or(usize::MAX).saturating_mul(1 << 20));
            }
            "encoding" => {
                let known = [("unicode", Alphabet::SMTLIB.last()), ("bmp", 0xFFFF), ("ascii", 0xFF)];
                let last = known.iter().find(|known| known.0 == value.trim_matches('"'));
                self.alphabet = Some(Alphabet::up_to(last.ok_or(Refusal::Value("unicode, bmp or ascii"))?.1));
            }
            "last-character" => {
                let last = Char::try_from(count()?).ok().filter(|last| (0xFF..=MAX_CHAR).contains(last));
                self.alphabet =
                    Some(Alphabet::up_to(last.ok_or(Refusal::Value("a code from 255 to 1114367"))?));
            }
            "diagnostic-output-channel" if !value.starts_with('"') => {
                return Err(Refusal::Value("a string literal"));
            }
            "force-logic" | "default-function-value-mode" if switch().is_ok() => {
                return Err(Refusal::Value("a name"));
            }
            "diagnostic-output-channel" | "force-logic" | "default-function-value-mode" => {}
            name if let Some(fixed) = FIXED.iter().find(|fixed| fixed.0 == name) => {
                return if value == fixed.1 { Ok(()) } else { Err(Refusal::Unsupported) };
            }
            name if is_listed(SWITCHES, name) => _ = switch()?,
            name if is_listed(COUNTS, name) => _ = count()?,
            name if TUNING.split_whitespace().any(|start| name.starts_with(start)) => {}
            name if REPLYING.split_whitespace().any(|start| name.starts_with(start)) => {
                return Err(Refusal::Unsupported);
            }
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    /// The value of an option that no command has set.
    pub(crate) fn get(&self, name: &str) -> Option<String> {
        Some(match name {
            "print-success" => self.print_success.to_string(),
            "produce-proofs" => self.produce_proofs.to_string(),
            "dump-models" => self.print_models.to_string(),
            "dump-unsat-cores" => self.print_cores.to_string(),
            "global-declarations" | "global-decls" => self.global_names.to_string(),
            "timeout" | "tlimit-per" => self.limits.check_time.unwrap_or_default().as_millis().to_string(),
            "rlimit" | "rlimit-per" | "reproducible-resource-limit" => {
                (self.limits.work.unwrap_or(0) / WORK_PER_RESOURCE).to_string()
            }
            "last-character" => self.alphabet.unwrap_or(Alphabet::SMTLIB).last().to_string(),
            _ => return None,
        })
    }
}

/// The value that an option without effect has until it is set.
pub(crate) fn first_value(name: &str) -> Option<&'static str> {
    match name {
        "diagnostic-output-channel" => Some("\"stderr\""),
        "incremental" | "strings-exp" | "model" | "unsat-core" => Some("true"),
        _ if name.starts_with("produce-") && is_listed(SWITCHES, name) => Some("true"),
        "random-seed" | "seed" | "verbosity" => Some("0"),
        _ => FIXED.iter().find(|fixed| fixed.0 == name).map(|fixed| fixed.1),
    }
}
