//! Writes a query as a script that the reader takes back.

use std::io::Write;

use automata::pattern::Transform;
use budget::{Budget, Result};
use rustc_hash::FxHashSet;
use terms::{Alphabet, Sort, Term, TermMap, Terms};

use crate::print::{self, Form, sort_name};
use crate::read::{is_constant, is_function};
use crate::syntax::spelled;

/// Declares the variables, defines the steps, asserts, and asks for a model. A term keeps its entry
/// in `names` as far as that is free.
pub fn script(
    terms: &mut Terms,
    assertions: &[Term],
    names: &TermMap<String>,
    out: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    // The forms, each after those of its arguments, and how often each is used.
    let (mut forms, mut uses, mut order) =
        (TermMap::<Form>::default(), TermMap::<usize>::default(), Vec::new());
    let mut pending: Vec<(Term, bool)> = assertions.iter().rev().map(|&term| (term, false)).collect();
    while let Some((term, is_done)) = pending.pop() {
        budget.spend(4)?;
        if is_done {
            order.push(term);
            continue;
        }
        *uses.entry(term).or_default() += 1;
        if uses[&term] == 1 {
            let is_machine = matches!(terms.as_transform(term).map(|it| &**it), Some(Transform::Machine(_)));
            let form = if is_machine {
                (String::new(), terms.args(term).to_vec())
            } else {
                print::form(terms, term, budget)?
            };
            pending.push((term, true));
            pending.extend(form.1.iter().rev().map(|&arg| (arg, false)));
            forms.insert(term, form);
        }
    }
    order.sort_by_key(|&term| terms.is_var(term).then_some(term).ok_or(()));

    if terms.alphabet() != Alphabet::SMTLIB {
        _ = writeln!(out, "(set-option :last-character {})", terms.alphabet().last());
    }
    let machine = |term| {
        terms
            .as_transform(term)
            .and_then(|it| if let Transform::Machine(it) = &**it { Some(it) } else { None })
    };
    let mut machines = Vec::new();
    for &term in &order {
        if machine(term).is_some() && machines.iter().all(|&known| terms.op(known) != terms.op(term)) {
            machines.push(term);
        }
    }
    _ = writeln!(out, "(set-logic {})", if machines.is_empty() { "QF_SLIA" } else { "ALL" });
    for (number, &term) in (1..).zip(&machines) {
        let (name, inserts) = (format!("m{number}"), terms.args(term).len() - 1);
        machine(term)
            .map_or(Ok(()), |it| print::transducer(it, &name, inserts, terms.alphabet(), out, budget))?;
    }
    let (mut taken, mut numbers) = (FxHashSet::default(), 1..);
    for term in order {
        let (sort, args) = (terms.sort(term), &forms[&term].1);
        let is_shared = uses[&term] > 1 && args.iter().any(|arg| !forms[arg].1.is_empty());
        if !(terms.is_var(term) || is_shared || (sort == Sort::String && !args.is_empty())) {
            continue;
        }
        let mut name = names.get(&term).map(|name| name.replace(['|', '\\'], "_")).unwrap_or_default();
        let is_state = |name: &str| {
            name.strip_prefix('m')
                .is_some_and(|rest| rest.contains('.') && rest.starts_with(char::is_numeric))
        };
        let is_reserved =
            |name: &str| is_constant(name.as_bytes()) || is_function(name.as_bytes()) || is_state(name);
        while name.is_empty() || is_reserved(&name) || !taken.insert(name.clone()) {
            name = format!("t{}", numbers.next().unwrap_or(0));
        }
        let (symbol, sort) = (spelled(&name), sort_name(sort));
        if terms.is_var(term) {
            _ = writeln!(out, "(declare-const {symbol} {sort})");
        } else if let Some(index) = machines.iter().position(|&known| terms.op(known) == terms.op(term)) {
            // The strings before it have names, or are literals.
            let mut texts: Vec<&str> = forms[&term].1.iter().map(|arg| &*forms[arg].0).collect();
            texts.insert(1, &symbol);
            _ = writeln!(
                out,
                "(declare-const {symbol} {sort})\n(assert (m{}.0 {}))",
                index + 1,
                texts.join(" ")
            );
        } else {
            _ = write!(out, "(define-fun {symbol} () {sort}");
            finish_command(&forms, term, out);
        }
        forms.insert(term, (symbol, Vec::new()));
    }
    for &assertion in assertions {
        _ = write!(out, "(assert");
        finish_command(&forms, assertion, out);
    }
    _ = writeln!(out, "(check-sat)");
    Ok(())
}

fn finish_command(forms: &TermMap<Form>, last: Term, out: &mut Vec<u8>) {
    // `None` closes a list.
    let mut pending = vec![None, Some(last)];
    while let Some(next) = pending.pop() {
        match next.map(|term| &forms[&term]) {
            None => out.push(b')'),
            Some((name, args)) if args.is_empty() => _ = write!(out, " {name}"),
            Some((name, args)) => {
                _ = write!(out, " ({name}");
                pending.push(None);
                pending.extend(args.iter().rev().copied().map(Some));
            }
        }
    }
    out.push(b'\n');
}
