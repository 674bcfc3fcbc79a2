//! Time, memory, signals and closed pipes.

use std::io::Write;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Pipe, endless, spawn};

#[track_caller]
fn assert_gives_up(pipe: &mut Pipe, commands: &str, reason: &str) {
    assert_eq!(pipe.ask(format!("(push){commands}(check-sat)")), "unknown");
    assert_eq!(pipe.ask("(get-info :reason-unknown)"), format!("(:reason-unknown \"{reason}\")"));
    assert_eq!(pipe.ask("(pop)(declare-const y String)(assert (= y \"a\"))(check-sat)"), "sat");
}

/// An assertion with millions of different terms, after which more commands come.
fn huge() -> String {
    format!(
        "(declare-const n Int)(assert (< 0 {}n{}))(assert (< n 0))",
        "(abs ".repeat(8_000_000),
        ")".repeat(8_000_000)
    )
}

#[test]
fn the_time_limit_holds_while_solving() {
    assert_gives_up(&mut Pipe::open(&["--timeout", "0.5"]), &endless(), "timeout");
}

#[test]
fn the_time_limit_holds_while_reading() {
    let mut pipe = Pipe::open(&["--timeout", "0.2"]);
    assert_gives_up(&mut pipe, &huge(), "timeout");
}

#[test]
fn waiting_for_the_client_takes_no_time() {
    let mut pipe = Pipe::open(&["--timeout", "0.5"]);
    pipe.send("(declare-const x String)(assert ");
    sleep(Duration::from_millis(700));
    assert_eq!(pipe.ask("(= x \"a\"))(check-sat)"), "sat");
}

#[test]
fn the_memory_limit_holds_while_reading() {
    let mut pipe = Pipe::open(&["--memory", "16M"]);
    assert_gives_up(&mut pipe, &huge(), "memout");
    #[cfg(target_os = "linux")]
    assert!(peak_kibibytes(&pipe) < 48 << 10);
}

#[test]
fn the_memory_limit_holds_while_solving() {
    assert_gives_up(&mut Pipe::open(&["--memory", "3M"]), &endless(), "memout");
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_that_the_system_sets_is_a_memory_limit() {
    use crate::support::{PROGRAM, piped};

    let mut shell = std::process::Command::new("sh");
    let mut pipe = Pipe::to(piped(shell.args(["-c", "ulimit -v 300000; exec \"$0\"", PROGRAM])));
    assert_gives_up(&mut pipe, &huge(), "memout");
}

#[test]
fn the_memory_limit_holds_while_printing() {
    let mut pipe = Pipe::open(&["--memory", "8"]);
    let doubled = format!("{}x{}", "(let ((x (str.++ x x))) ".repeat(23), ")".repeat(23));
    assert_eq!(pipe.ask("(define-const x String \"a\")(check-sat)"), "sat");
    assert!(
        pipe.ask(format!("(get-value ({doubled}))")).ends_with("cannot print the values: memory limit\")")
    );
    assert_eq!(pipe.ask("(get-value (x))"), "((x \"a\"))");
}

#[test]
fn rounds_of_push_and_pop_fit_a_small_memory_limit() {
    let mut pipe = Pipe::open(&["--memory", "1"]);
    for round in 0..20_000 {
        let declaration =
            format!("(declare-const n{round} Int)(assert (! (= n{round} {round}) :named a{round}))");
        assert_eq!(pipe.ask(format!("(push){declaration}(check-sat)")), "sat");
        assert_eq!(
            pipe.ask(format!("(get-value ((- n{round} {round})))(pop)")),
            format!("(((- n{round} {round}) 0))")
        );
    }
}

#[cfg(target_os = "linux")]
fn peak_kibibytes(pipe: &Pipe) -> usize {
    let status = std::fs::read_to_string(format!("/proc/{}/status", pipe.child.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = spawn(&[]);
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    while input.write_all(b"(check-sat)").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &[][..]));
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_it_with_the_earlier_replies_sent() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use crate::support::{PROGRAM, piped};

    // A shell starts its background jobs with interrupts ignored, and the command would inherit that.
    let start =
        "import os, signal, sys; signal.signal(2, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])";
    let mut pipe = Pipe::to(piped(Command::new("python3").args(["-c", start, PROGRAM])));
    assert_eq!(pipe.ask(format!("(check-sat){}(check-sat)", endless())), "sat");
    Command::new("sh").args(["-c", &format!("kill -INT {}", pipe.child.id())]).status().unwrap();
    assert_eq!(pipe.child.wait().unwrap().signal(), Some(2));
}
