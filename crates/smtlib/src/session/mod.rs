//! The interpreter: reads a command, carries it out and writes its reply, one after the other.

mod assert;
mod define;
mod inspect;
mod proof;
mod settings;
mod worker;

use std::io::{self, Read, Write};
use std::ops::Range;
use std::time::{Duration, Instant};

use budget::Budget;
use rustc_hash::FxHashMap;
use solver::Reason;
use terms::Sort;

use crate::error::{Error, Failure, Kind, Result};
use crate::read::{Command, Lexer, Role, TermReader, TokenKind, shown};
use crate::{Assertion, Context, Limits, Options, print};
use worker::{Job, Worker};

/// What comes after a command.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Command,
    /// The command was a query, and has its answer.
    Answered,
    End,
}

pub struct Session {
    context: Context,
    options: Options,
    /// The options that `reset` returns to.
    first_options: Options,
    /// The values that `set-option` has given, for `get-option`.
    values: FxHashMap<String, String>,
    reader: TermReader,
    /// The reply to the current command.
    reply: Vec<u8>,
    /// The last query's assumptions as they were written, one after the other.
    assumed: (Vec<u8>, Vec<Range<usize>>),
    /// The objectives as they were written, with their terms.
    objectives: Vec<(Vec<u8>, terms::Term)>,
    /// The run ends where the first query would be solved.
    loading: bool,
    only_reads: bool,
    worker: Option<Worker>,
    started: Instant,
    checking: Duration,
    queries: u64,
    transcript: proof::Transcript,
}

/// Reads a script up to its first query, and solves nothing. That query's assumptions become
/// assertions. If a limit stops the reading, that is an error.
pub fn load(mut input: impl Read, limits: &Limits) -> std::result::Result<Context, Failure> {
    let mut session =
        Session::new(Options { limits: limits.clone(), answers_only: true, ..Options::default() });
    session.loading = true;
    session.run(&mut input, &mut io::sink())?;
    Ok(session.context)
}

impl Session {
    pub fn new(options: Options) -> Self {
        let mut session = Self {
            context: Context::default(),
            first_options: options.clone(),
            values: FxHashMap::default(),
            options,
            reader: TermReader::default(),
            reply: Vec::new(),
            assumed: Default::default(),
            objectives: Vec::new(),
            loading: false,
            only_reads: false,
            worker: None,
            started: Instant::now(),
            checking: Duration::ZERO,
            queries: 0,
            transcript: Default::default(),
        };
        session.start_context();
        session
    }

    pub fn context(&mut self) -> &mut Context {
        self.catch_up();
        &mut self.context
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.options.limits = limits;
    }

    /// Carries out the commands of a script that are neither queries nor questions.
    pub fn read(&mut self, input: &mut dyn Read) -> std::result::Result<(), Failure> {
        self.only_reads = true;
        let result = self.run(input, &mut io::sink());
        self.only_reads = false;
        result
    }

    /// Runs a script. Each reply is flushed before the next command is read.
    pub fn run(&mut self, input: &mut dyn Read, output: &mut dyn Write) -> std::result::Result<(), Failure> {
        self.run_with(input, output, &mut |_| {})
    }

    /// As [`Session::run`], and calls `answered` after each query.
    pub fn run_with(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        answered: &mut dyn FnMut(&mut Context),
    ) -> std::result::Result<(), Failure> {
        let mut lexer = Lexer::new(input, self.options.live);
        let mut budget = self.options.limits.budget();
        let mut first_error = None;
        while let Some(name) = lexer.begin(&budget) {
            let kind = CommandKind::of(name);
            if self.is_waiting() && !matches!(name, b"get-info" | b"echo" | b"exit") {
                budget.paused(|| self.catch_up());
            }
            let result = if kind.builds() && self.context.is_abandoned() {
                lexer.pass_over(&budget);
                Ok(Next::Command)
            } else {
                lexer.finish(&budget).and_then(|mut command| {
                    self.execute(&mut command, &budget).inspect(|_| self.transcript.record(&command))
                })
            };
            if let Some(failure) = lexer.take_failure() {
                return Err(Failure::Input(failure));
            }
            let next = match result.or_else(|error| self.recover(kind, error)) {
                Ok(next) => next,
                Err(error) => {
                    self.reply.extend_from_slice(b"(error ");
                    print::message(&error.to_string(), &mut self.reply);
                    self.reply.extend_from_slice(b")\n");
                    first_error.get_or_insert(*error);
                    if self.options.live { Next::Command } else { Next::End }
                }
            };
            self.send(output).map_err(Failure::Output)?;
            match next {
                Next::Command => {}
                Next::Answered => {
                    self.transcript.answered(self.context.outcome());
                    answered(&mut self.context);
                }
                Next::End => break,
            }
            if matches!(kind, CommandKind::Query | CommandKind::Question) {
                budget = self.options.limits.budget();
            }
        }
        match (lexer.take_failure(), first_error) {
            (Some(failure), _) => Err(Failure::Input(failure)),
            (None, Some(error)) => Err(Failure::Script(error)),
            (None, None) => Ok(()),
        }
    }

    fn send(&mut self, output: &mut dyn Write) -> io::Result<()> {
        if self.reply.is_empty() && self.options.print_success {
            self.reply.extend_from_slice(b"success\n");
        }
        if !self.reply.is_empty() {
            output.write_all(&self.reply)?;
            output.flush()?;
            self.reply.clear();
            self.reply.shrink_to(1 << 16);
        }
        Ok(())
    }

    /// Makes sure that no answer ignores a command that had a meaning and was not carried out.
    fn recover(&mut self, kind: CommandKind, error: Box<Error>) -> Result<Next> {
        if kind != CommandKind::Query {
            self.reply.clear();
        }
        match (error.kind, kind) {
            (Kind::Stopped(_), _) if self.loading => Err(error),
            (Kind::Stopped(stop), _) if kind.builds() => {
                self.context.forget_answer();
                self.context.leave_gap(Reason::Stopped(stop));
                Ok(Next::Command)
            }
            (Kind::Stopped(stop), CommandKind::Query) if self.reply.is_empty() => {
                self.context.give_up(stop);
                self.reply.extend_from_slice(b"unknown\n");
                Ok(Next::Answered)
            }
            (Kind::Unsupported, CommandKind::Constraint) => {
                self.context.forget_answer();
                self.context.leave_gap(Reason::Incomplete("an assertion was refused"));
                Err(error)
            }
            _ => Err(error),
        }
    }

    fn execute(&mut self, command: &mut Command, budget: &Budget) -> Result<Next> {
        command.expect(TokenKind::Open, "a command in parentheses")?;
        let head = command.expect(TokenKind::Symbol, "the name of a command")?;
        self.reader.named.clear();
        match command.text(head) {
            name if self.only_reads
                && matches!(CommandKind::of(name), CommandKind::Query | CommandKind::Question) => {}
            b"assert" => self.assert(command, budget)?,
            b"declare-const" => self.declare(command, false, budget)?,
            b"declare-fun" => self.declare(command, true, budget)?,
            b"define-const" => self.define(command, false, Role::Defined, budget)?,
            b"define-fun" => self.define(command, true, Role::Defined, budget)?,
            b"model-add" => self.define(command, true, Role::Declared, budget)?,
            // A model may keep an entry that it need not show.
            b"model-del" => _ = (command.symbol()?, command.end()?),
            b"define-fun-rec" => self.define_recursive(command, false, budget)?,
            b"define-funs-rec" => self.define_recursive(command, true, budget)?,
            b"declare-sort" => self.declare_sort(command, false)?,
            b"define-sort" => self.declare_sort(command, true)?,
            b"declare-datatype" => self.declare_datatypes(command, false)?,
            b"declare-datatypes" => self.declare_datatypes(command, true)?,
            b"minimize" => self.objective(command, false, budget)?,
            b"maximize" => self.objective(command, true, budget)?,
            b"check-sat" | b"check-sat-assuming" | b"check-sat-using" => return self.check(command, budget),
            name @ (b"push" | b"pop") => self.push_or_pop(command, name == b"push")?,
            name @ (b"reset" | b"reset-assertions") => self.reset(command, name == b"reset")?,
            b"set-logic" => _ = (command.symbol()?, command.end()?),
            b"set-info" => _ = command.keyword()?,
            b"set-option" => self.set_option(command)?,
            b"get-option" => self.get_option(command)?,
            b"get-info" => self.get_info(command)?,
            b"echo" => self.echo(command)?,
            b"exit" => return command.end().map(|()| Next::End),
            name if CommandKind::of(name) == CommandKind::Question && self.options.answers_only => {}
            b"eval" => self.eval(command, budget)?,
            b"simplify" => self.simplify(command, budget)?,
            b"get-model" => self.get_model(command, budget)?,
            b"get-value" => self.get_value(command, budget)?,
            b"get-assignment" => self.get_assignment(command, budget)?,
            b"get-objectives" => self.get_objectives(command, budget)?,
            b"get-unsat-core" => self.get_core(command, true, budget)?,
            b"get-unsat-assumptions" => self.get_core(command, false, budget)?,
            b"get-proof" => self.get_proof(command)?,
            b"get-assertions" => self.unsupported(),
            name if CommandKind::of(name).builds() => return Err(self.refuse(command, head)),
            name => return Err(command.invalid(head, format!("unknown command {}", shown(name)))),
        }
        Ok(Next::Command)
    }

    /// `check-sat-assuming` has its assumptions in a list; z3 also takes them after `check-sat`.
    fn check(&mut self, command: &mut Command, reading: &Budget) -> Result<Next> {
        self.context.begin_query();
        self.assumed.0.clear();
        self.assumed.1.clear();
        let listed = command.head() == b"check-sat-assuming";
        if listed {
            command.open()?;
        }
        // A tactic only says how z3 should search.
        while command.head() == b"check-sat-using" && !command.at_close() {
            command.skip();
        }
        let mut assumptions = Vec::new();
        while !command.at_close() && !self.context.is_abandoned() {
            let (position, line) = (command.position(), command.peek().line);
            let term = self.reader.term_of(Sort::Bool, command, &mut self.context.scene(reading))?;
            let start = self.assumed.0.len();
            command.write_since(position, &mut self.assumed.0);
            self.assumed.1.push(start..self.assumed.0.len());
            assumptions.push(term);
            if self.loading {
                self.context.assert(Assertion { term, name: None, line });
            }
        }
        if listed && !self.context.is_abandoned() {
            command.close()?;
            command.end()?;
        }
        if self.loading {
            return Ok(Next::End);
        }
        if !self.reader.named.is_empty() {
            self.bind_named(command)?;
            self.context.begin_query();
        }
        let (start, budget) = (Instant::now(), self.options.limits.for_check(reading));
        self.work(Job::Check(assumptions), budget);
        let answer = self.context.outcome().map_or("unknown", print::answer);
        self.checking += start.elapsed();
        self.queries += 1;
        _ = writeln!(self.reply, "{answer}");
        if self.options.print_models && answer == "sat" {
            self.write_model(command, &self.options.limits.budget())?;
        }
        if self.options.print_cores && answer == "unsat" && !self.options.answers_only {
            self.write_core(command, true, &self.options.limits.budget())?;
        }
        Ok(Next::Answered)
    }

    fn push_or_pop(&mut self, command: &mut Command, push: bool) -> Result<()> {
        let place = command.peek();
        let count = if command.at_close() { 1 } else { command.count()? };
        command.end()?;
        if push {
            self.context.push(count);
        } else if !self.context.pop(count) {
            let cause = format!("cannot pop {count}: the stack has {} pushed", self.context.depth());
            return Err(command.invalid(place, cause));
        }
        self.objectives.truncate(self.context.objective_count());
        Ok(())
    }

    fn reset(&mut self, command: &mut Command, everything: bool) -> Result<()> {
        command.end()?;
        self.objectives.clear();
        if everything {
            // A client that asked for `success` waits for it here too.
            if self.options.print_success {
                self.reply.extend_from_slice(b"success\n");
            }
            self.options = self.first_options.clone();
            self.values.clear();
            self.context.reset();
            self.start_context();
        } else {
            self.context.reset_assertions();
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CommandKind {
    Constraint,
    Declaration,
    Query,
    /// It asks about the last answer.
    Question,
    Other,
}

impl CommandKind {
    fn of(name: &[u8]) -> Self {
        match name {
            b"assert" | b"minimize" | b"maximize" | b"assert-soft" => Self::Constraint,
            // These assert their equations.
            b"define-fun-rec" | b"define-funs-rec" => Self::Constraint,
            b"check-sat" | b"check-sat-assuming" | b"check-sat-using" => Self::Query,
            _ if name.starts_with(b"declare-") || name.starts_with(b"define-") => Self::Declaration,
            b"model-add" => Self::Declaration,
            b"eval" | b"simplify" => Self::Question,
            _ if name.starts_with(b"get-") => Self::Question,
            _ => Self::Other,
        }
    }

    /// Whether it adds to the current level.
    fn builds(self) -> bool {
        matches!(self, Self::Constraint | Self::Declaration)
    }
}
