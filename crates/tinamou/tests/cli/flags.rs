//! The flags that clients pass to z3 and cvc5.

use std::fs::File;
use std::process::Command;

use crate::support::{PROGRAM, Pipe, directory, endless, run, run_file};

#[test]
fn it_starts_as_z3_and_cvc5_do() {
    for flags in [
        "-in -smt2",
        "-smt2 -in -T:600 -t:600000 -memory:4096 -v:0 smt.string_solver=seq",
        "--lang smt2 --incremental --produce-models --strings-exp",
        "--lang=smt2.6 -i -m -q --tlimit=600000 --tlimit-per 600000 --no-interactive",
        "--in --smt2 -t:600000 -t:500000 -T:600 -T:500 smt.random-seed=3 rlimit=0 model_compress=false",
        "--seed 7 --rlimit=0 --rlimit-per 0 --force-logic ALL --strings-fmf --no-interactive-prompt --model-witness-value",
    ] {
        let mut pipe = Pipe::open(&Vec::from_iter(flags.split(' ')));
        assert_eq!(pipe.ask("(declare-const x String)(assert (= x \"a\"))(check-sat)"), "sat", "{flags}");
        assert_eq!(pipe.close(), Some(0));
    }
}

#[test]
fn their_time_limits_hold() {
    for flag in ["-T:0.2", "-t:50", "timeout=50", "--tlimit=200", "--tlimit-per=50"] {
        let script = endless() + "(check-sat)(get-info :reason-unknown)";
        assert_eq!(run_file(&[flag], script).output(), "unknown\n(:reason-unknown \"timeout\")\n", "{flag}");
    }
}

#[test]
fn the_limit_on_the_whole_run_ends_an_idle_conversation() {
    let mut pipe = Pipe::open(&["-in", "-T:0.1"]);
    let _still_open = pipe.child.stdin.take();
    assert_eq!(pipe.close(), Some(0));
}

#[test]
fn echo_has_no_quotes_for_clients_of_z3() {
    assert_eq!(Pipe::open(&["-in"]).ask("(echo \"done\")"), "done");
}

#[test]
fn a_parameter_that_changes_replies_takes_effect() {
    for flag in ["smtlib2_compliant=true", "--print-success"] {
        assert_eq!(run_file(&[flag], "(assert true)").output(), "success\n", "{flag}");
    }
    for flags in [&["-model", "-model"][..], &["dump_models=true"]] {
        assert_eq!(run_file(flags, "(check-sat)").output(), "sat\n(\n)\n", "{flags:?}");
    }
    let directory = directory(&[("query", b"(check-sat)")]);
    assert_eq!(run(Command::new(PROGRAM).arg("-file:query").current_dir(&directory)).output(), "sat\n");
}

#[test]
fn a_model_can_follow_each_sat() {
    let script = "(declare-const p Bool)(assert p)(check-sat)(assert (not p))(check-sat)";
    assert_eq!(run_file(&["--model"], script).output(), "sat\n(\n  (define-fun p () Bool true)\n)\nunsat\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_on_standard_input_stops_at_an_error_unless_it_is_called_a_conversation() {
    let directory = directory(&[("query", b"(assert y)(check-sat)")]);
    let lines = |flags: &[&str]| {
        let input = File::open(directory.path().join("query")).unwrap();
        run(Command::new(PROGRAM).args(flags).stdin(input)).stdout.lines().count()
    };
    assert_eq!((lines(&[]), lines(&["-in"])), (1, 2));
}

#[test]
fn a_bad_flag_is_explained() {
    for (flag, hint) in [
        ("--timeout=soon", "a number of seconds"),
        ("--timeout=-1", "a number of seconds"),
        ("--memory=1X", "a size such as"),
        ("-t:x", "milliseconds"),
        ("--jobs=0", "--jobs"),
        ("--lang=sygus2", "smt2"),
        ("pp.decimal=true", "would change the replies"),
        ("rlimit=much", "a numeral"),
        ("--timout=1", "--timeout"),
    ] {
        let run = run_file(&[flag], "(check-sat)");
        assert_eq!((&*run.stdout, run.status), ("", Some(2)), "{flag}");
        assert!(run.stderr.contains(hint), "{run:?}");
    }
}
