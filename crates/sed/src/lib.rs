//! The front end for scripts of GNU sed's `s` and `y` commands, as a function of one line. Internal to tinamou.

mod read;

use std::process;
use std::rc::Rc;

use automata::pattern::{Pattern, Rule, Transform};
use automata::{Char, CharSet};
use engine::ir::{Code, Given, Primitive, Scopes, Span};
use engine::{
    Arguments, Consumer, Content, Error, Exit, Function, Id, Key, Kind, Language, Machine, Members, Module,
    Place, Replay, Request, Result, Returned, Run, SourceFile, Value,
};
use read::Command;
use strings::Unit;
use terms::Term;

const NEWLINE: Char = 10;

/// The language of one script: its primitives refer to its commands by number.
struct Commands(Vec<Command>);

struct Script {
    commands: Rc<Commands>,
    code: Rc<Code>,
    is_extended: bool,
}

/// Whether the file is named `*.sed`, or has sed on its `#!` line.
pub fn reads(file: &SourceFile) -> bool {
    let first_line = file.text.lines().next().filter(|line| line.starts_with("#!")).unwrap_or_default();
    file.name.to_lowercase().ends_with(".sed")
        || first_line.split(['/', ' ']).any(|word| word == "sed" || word == "gsed")
}

pub fn load(file: SourceFile, is_extended: bool) -> Result<Rc<dyn Module>> {
    let (commands, is_extended) = read::parse(&file, is_extended)?;
    let code = Rc::new(lower(Rc::new(file), &commands));
    Ok(Rc::new(Script { commands: Rc::new(Commands(commands)), code, is_extended }))
}

const IS_ADDRESSED: Primitive = Primitive {
    name: "is_addressed",
    only_reads: true,
    run: |machine, operands| {
        let (commands, index, line) = command(machine, operands)?;
        let Some((pattern, wanted)) = &commands.0[index].address else { return Ok(Value::TRUE) };
        let found = machine.text.is_found(line, pattern)?;
        Ok(Value::Bool(if *wanted { found } else { machine.text.not(found) }))
    },
};

const EDIT: Primitive = Primitive {
    name: "edit",
    only_reads: true,
    run: |machine, operands| {
        let (commands, index, line) = command(machine, operands)?;
        Ok(Value::Str(match &commands.0[index].transform {
            Transform::Replace { pattern, rule, replacement } => {
                machine.text.replace(line, pattern, *rule, replacement.clone(), &[])?
            }
            other => machine.text.transform(line, other.clone(), &[])?,
        }))
    },
};

fn command(machine: &mut Machine, operands: &[Value]) -> Run<(Rc<Commands>, usize, Term)> {
    match *operands {
        [Value::Int(index), Value::Str(line)] if let Some(index) = machine.text.as_small(index) => {
            Ok((machine.realm(), index as usize, line))
        }
        _ => machine.refuse("this command"),
    }
}

fn lower(file: Rc<SourceFile>, commands: &[Command]) -> Code {
    let (mut scopes, whole) = (Scopes::default(), Span { start: 0, end: file.text.len() as u32 });
    scopes.enter();
    let line = scopes.declare("line", ());
    // The steps have no names, since each is a new value of the same line.
    let text = scopes.temporary();
    let mut steps = vec![whole.set(&text, whole.set(&line, whole.given(Given::Argument(0))))];
    for (index, command) in commands.iter().enumerate() {
        let at = Span { start: command.span.start as u32, end: command.span.end as u32 };
        let operands = || [at.int(index), at.get(&text)];
        let edit = at.set(&text, at.apply(EDIT, operands()));
        steps.push(if command.address.is_some() {
            at.branch(at.apply(IS_ADDRESSED, operands()), edit, at.undefined())
        } else {
            edit
        });
    }
    steps.push(whole.get(&text));
    Code::new(file.name.as_str().into(), file, scopes.leave(), whole.sequence(steps), Rc::new(()))
}

/// The argument has several lines only if it is the output of another call.
fn run(machine: &mut Machine, script: Id, text: Term) -> Run<Term> {
    let on_line =
        move |machine: &mut Machine, line| machine.call(&Value::Object(script), Value::Undefined, [line]);
    if !machine.text.letters(text).contains(NEWLINE) {
        return on_line(machine, Value::Str(text))?
            .as_str()
            .map_or_else(|| machine.refuse("this script"), Ok);
    }
    let (lines, results) = (
        machine.text.split_at(text, &Pattern::letter(NEWLINE), Rule::JAVASCRIPT, 0)?,
        machine.new_object("list", Kind::Plain),
    );
    machine.set_content(results, Vec::new().into())?;
    let consumer: Consumer =
        Rc::new(move |machine, line| on_line(machine, line).and_then(|result| machine.push(results, result)));
    let lines: Content = machine.pieces(lines)?;
    machine.each_in(&lines, &consumer)?;
    let (results, newline) = (machine.content(results)?, machine.text.word(&[NEWLINE]));
    machine.join(&results, newline, &|machine, line| {
        line.as_str().map_or_else(|| machine.refuse("this script"), Ok)
    })
}

impl Module for Script {
    fn function(&self, machine: &mut Machine, request: &Request) -> Result<Function> {
        let file = &self.code.file;
        if request.name.as_ref().is_some_and(|name| name != "default") {
            return Err(Error::Invalid(format!("{}: a sed script has no functions", file.name)));
        }
        if !request.fixed.is_empty() {
            return Err(Error::Invalid(format!("{}: a sed script has no parameter to fix", file.name)));
        }
        let globals = machine.new_object("globals", Kind::Plain);
        let script = machine.closure(self.code.clone(), globals);
        machine.load_with(self.commands.clone(), |_, _| String::new(), |_| Ok(Value::Undefined))?;
        let call = move |machine: &mut Machine, args: &[Term]| {
            Ok(Returned { text: run(machine, script, args[0])?, is_string: true })
        };
        let mut function = Function::new(
            machine,
            (file.name.clone(), file.place(0)),
            vec!["line".into()],
            Unit::CodePoint,
            call,
        );
        function.alphabet = function.alphabet - CharSet::from_ranges([(NEWLINE, NEWLINE), (0xD800, 0xDFFF)]);
        let (path, is_extended) = (file.name.clone(), self.is_extended);
        let run = move |calls: &[Vec<Vec<Char>>]| {
            calls.iter().map(|args| replay(&path, is_extended, &args[0])).collect()
        };
        function.replay = Some(Replay { program: "sed", run: Rc::new(run) });
        Ok(function)
    }

    fn functions(&self, _: &mut Machine) -> Vec<(String, Place)> {
        vec![("default".into(), self.code.file.place(0))]
    }

    fn code(&self) -> Rc<Code> {
        self.code.clone()
    }
}

fn replay(path: &str, is_extended: bool, line: &[Char]) -> std::result::Result<engine::Output, String> {
    let mut command = process::Command::new("sed");
    command.env("LC_ALL", "C.UTF-8").args(is_extended.then_some("-E")).arg("-f").arg(path);
    let line: String = line.iter().filter_map(|&code| char::from_u32(code)).chain(['\n']).collect();
    let output = engine::output_of(command, line.into())?;
    Ok(Some(automata::chars(&String::from_utf8_lossy(output.strip_suffix(b"\n").unwrap_or(&output)))))
}

/// A script has only strings and tests, and calls nothing but itself.
impl Language for Commands {
    fn truth(&self, machine: &mut Machine, _: &Value) -> Run<Term> {
        machine.refuse("this test")
    }

    fn get(&self, machine: &mut Machine, _: &Value, _: &Value) -> Run<Value> {
        machine.refuse("a member")
    }

    fn set(&self, machine: &mut Machine, _: &Value, _: &Value, _: Value) -> Run<()> {
        machine.refuse("a member")
    }

    fn global(&self, machine: &mut Machine, _: Id, _: &str) -> Run<Value> {
        machine.refuse("a global")
    }

    fn set_global(&self, machine: &mut Machine, _: Id, _: &str, _: Value) -> Run<()> {
        machine.refuse("a global")
    }

    fn unbound(&self, machine: &mut Machine, name: &str) -> Exit {
        machine.refuse_with(&format!("`{name}` has no value"))
    }

    fn call(&self, machine: &mut Machine, arguments: Arguments) -> Run<Value> {
        match arguments.callee {
            Value::Object(script) => machine.enter(script, arguments),
            _ => machine.refuse("this call"),
        }
    }

    fn iterate(&self, machine: &mut Machine, _: &Value, _: Consumer) -> Run<()> {
        machine.refuse("an iteration")
    }

    fn members(&self, _: &mut Machine, _: Id, _: Option<Key>) -> Run<Members> {
        Ok(Members { cells: Vec::new(), is_complete: true })
    }

    fn method_only_reads(&self, _: &Machine, _: Id, _: &str) -> bool {
        false
    }

    fn function_only_reads(&self, _: &[String]) -> bool {
        false
    }
}
