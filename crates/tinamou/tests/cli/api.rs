//! The typed Rust interface, beyond its tutorial.

use std::thread;
use std::time::Duration;

use tinamou::{Answer, Bool, Error, Int, Match, Reason, Regex, Solver, Str};

fn endless() -> Solver {
    let sits = |pigeon: u32, hole: u32| Bool::var(format!("{pigeon} in {hole}"));
    let mut solver = Solver::new();
    solver.push();
    for pigeon in 0..=20 {
        solver.assert(Bool::any((0..20).map(|hole| sits(pigeon, hole)))).unwrap();
        for other in 0..pigeon {
            solver.assert(Bool::all((0..20).map(|hole| !(sits(pigeon, hole) & sits(other, hole))))).unwrap();
        }
    }
    solver
}

#[test]
fn each_method_is_its_function() {
    let mut solver = Solver::new();
    assert_eq!(solver.check(), Answer::Sat);
    let (word, seven, letters) = (Str::from("baac"), Int::from(7), Regex::word("a").plus());
    for (term, expected) in [
        (&word + 'd' + String::from("e"), "baacde"),
        (word.at(3), "c"),
        (word.substr(1, 2), "aa"),
        (word.replace("a", "X"), "bXac"),
        (word.replace_all("a", "X"), "bXXc"),
        (word.replace_re(&letters, Match::Shortest, "X"), "bXac"),
        (word.replace_re(&letters, Match::Longest, "X"), "bXc"),
        (word.replace_re_all(&letters, Match::Shortest, "X"), "bXXc"),
        (word.replace_re_all(letters.optional(), Match::Longest, "X"), "XbXcX"),
        (word.reverse(), "caab"),
        (Str::from_int(&seven * 2 - 1), "13"),
        (Str::from_code(Str::from("a").to_code() + 1), "b"),
        (Str::ite(false, "yes", Str::var("unused")), ""),
    ] {
        assert_eq!(solver.value(&term).unwrap(), expected);
    }
    for (term, expected) in [
        (word.index_of("a", 2), 2),
        ((-&seven).div_euclid(2), -4),
        ((-&seven).rem_euclid(2), 1),
        ((-&seven).abs(), 7),
    ] {
        assert_eq!(solver.value(&term), Ok(expected));
    }
    for (index, formula) in [
        word.starts_with("ba") & word.ends_with("ac") & !word.ends_with("ba"),
        word.le(&word) & !word.lt(&word) & word.lt("c") & word.differs_from("c"),
        seven.le(7) & seven.ge(7) & seven.lt(8) & seven.gt(6) & !(seven.lt(7) | seven.gt(7)),
        Bool::from(false).implies(false) & !Bool::from(true).implies(false),
        word.is_in(Regex::any_char().repeat(4, None)) & !word.is_in(Regex::any_char().repeat(0, Some(3))),
        (Regex::none() | !&letters).equals(Regex::all() & !letters),
    ]
    .iter()
    .enumerate()
    {
        assert_eq!(solver.value(formula), Ok(true), "formula {index}");
    }
}

#[test]
fn misuse_is_an_error() {
    let (mut solver, x) = (Solver::new(), Str::var("x"));
    assert_eq!(solver.pop(), Err(Error::NothingToPop));
    assert_eq!(solver.value(&x), Err(Error::NoModel));
    assert_eq!(solver.assert(x.equals("\u{30000}")), Err(Error::InvalidCharacter(0x30000)));
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.unsat_core(), Err(Error::NoCore));
    assert_eq!(solver.value(&(Int::from(i128::MAX) + 1)), Err(Error::Overflow));
    let long = (0..40).fold(Str::from("a"), |half, _| &half + &half);
    assert!(matches!(solver.value(&long), Err(Error::Stopped(Reason::Limit(_)))));
    solver.assert(true).unwrap();
    assert_eq!(solver.value(&x), Err(Error::NoModel));
}

#[test]
fn a_term_serves_any_solver_at_any_level() {
    let (text, number) = (Str::var("x"), Int::var("x"));
    let formula = text.equals("ab") & number.equals(text.len());
    for mut solver in [Solver::new(), Solver::new()] {
        for _ in 0..2 {
            solver.push();
            solver.assert(&formula).unwrap();
            assert_eq!((solver.check(), solver.value(&number)), (Answer::Sat, Ok(2)));
            solver.pop().unwrap();
        }
    }
}

#[test]
fn a_deep_term_is_built_and_dropped() {
    let mut solver = Solver::new();
    solver.assert((0..300_000).fold(Bool::var("p"), |formula, _| !formula)).unwrap();
    assert_eq!((solver.check(), solver.value(&Bool::var("p"))), (Answer::Sat, Ok(true)));
}

#[test]
fn a_running_check_is_cancelled_from_another_thread() {
    let mut solver = endless();
    let canceller = solver.canceller();
    let worker = thread::spawn(move || (solver.check(), solver));
    thread::sleep(Duration::from_millis(50));
    canceller.cancel();
    let (answer, mut solver) = worker.join().unwrap();
    assert_eq!(answer, Answer::Unknown(Reason::Cancelled));
    solver.pop().unwrap();
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn a_check_runs_out_of_time() {
    let mut solver = endless();
    solver.set_timeout(Some(Duration::from_millis(20)));
    assert_eq!(solver.check(), Answer::Unknown(Reason::Timeout));
}
