//! A function that is checked: loading its file, and calling it on terms.

use std::cell::RefCell;
use std::rc::Rc;

use automata::CharSet;
use strings::{Path, Unit};
use terms::Term;

use crate::heap::Version;
use crate::paths::{State, Target};
use crate::reach::Exposure;
use crate::{Cell, Error, Exit, Id, Key, Language, Machine, Mode, Place, Replay, Result, Run, Value};

/// What the user has said about the function to check.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// `None` for the file's main function.
    pub name: Option<String>,
    /// Parameters with a constant of the checked language for each.
    pub fixed: Vec<(String, String)>,
    /// Whether the output of a test is the input that it accepts.
    pub accepted: bool,
    /// Whether it is compared with another function, so that results which are no strings count too.
    pub is_compared: bool,
    /// Whether the name may not be short for a member of some object.
    pub is_name_whole: bool,
}

/// A file that a front end has loaded.
pub trait Module {
    fn function(&self, machine: &mut Machine, request: &Request) -> Result<Function>;

    /// The names by which its own functions can be requested, each with its place.
    fn functions(&self, machine: &mut Machine) -> Vec<(String, Place)>;

    /// Whether the name means one function inside the file, and another to those who import it.
    fn is_ambiguous(&self, _machine: &mut Machine, _name: &str) -> bool {
        false
    }

    /// Whether loading made several functions from the code that starts there.
    fn is_made_twice(&self, _machine: &Machine, _place: &Place) -> bool {
        false
    }

    /// Its intermediate code.
    fn code(&self) -> Rc<crate::ir::Code>;
}

/// What a call gives, as the properties see it.
pub struct Returned {
    /// Where the result is no string, how the language writes it.
    pub text: Term,
    pub is_string: bool,
}

/// The state in which a file has been loaded.
#[derive(Clone)]
pub struct Loaded {
    language: Rc<dyn Language>,
    heap: Version,
    pub(crate) file: String,
    /// The first object that was made later.
    pub(crate) end: Id,
}

type Caller = Rc<dyn Fn(&mut Machine, &[Term]) -> Run<Returned>>;

pub struct Function {
    /// As the user would name it.
    pub name: String,
    pub place: Place,
    /// The names of the inputs.
    pub parameters: Vec<String>,
    /// Those of them that were not declared as strings.
    pub untyped: Vec<String>,
    pub unit: Unit,
    /// The letters of the inputs.
    pub alphabet: CharSet,
    /// What loading it and choosing its inputs took for granted.
    pub assumes: Vec<String>,
    /// Reasons to doubt that it is asked about as the user means. A call may add to them.
    pub warnings: Rc<RefCell<Vec<String>>>,
    /// What other code can get hold of, by name.
    pub exports: Vec<(String, Value)>,
    /// The function itself, if it is an object.
    pub object: Option<Id>,
    /// Whether it is a helper inside another function, and so gets only what that gives it.
    pub is_local: bool,
    pub replay: Option<Replay>,
    language: Rc<dyn Language>,
    loaded: Version,
    call: Caller,
    inputs: std::cell::OnceCell<Vec<Term>>,
    /// The precise one, and the rough one.
    studies: RefCell<[Option<Study>; 2]>,
}

/// What is known after one call on arbitrary inputs.
#[derive(Clone)]
struct Study {
    exposure: Rc<Exposure>,
    /// The heap before any call, with all that earlier calls may have left.
    start: Version,
    /// The heap without that, if calls leave anything.
    unused: Option<Version>,
    /// Whether some call is not followed, so that what it leaves is not known.
    has_refusals: bool,
    /// The result, unless it depends on the property.
    applied: Option<Applied>,
    assumed: Vec<String>,
}

/// The result of a call. A call that neither returns nor throws nor is refused does not end.
#[derive(Clone, Debug)]
pub struct Applied {
    pub output: Term,
    pub is_string: Term,
    pub returns: Term,
    pub throws: Term,
    /// The conditions under which the call is not followed, each with the index of its cause.
    pub refused: Vec<(Term, usize)>,
}

impl Function {
    /// A function of the file that `machine` has just loaded. `call` throws if there is no output.
    pub fn new(
        machine: &Machine,
        (name, place): (String, Place),
        parameters: Vec<String>,
        unit: Unit,
        call: impl Fn(&mut Machine, &[Term]) -> Run<Returned> + 'static,
    ) -> Self {
        Self {
            name,
            place,
            parameters,
            untyped: Vec::new(),
            unit,
            alphabet: unit.letters(),
            assumes: Vec::new(),
            warnings: Rc::default(),
            exports: Vec::new(),
            object: None,
            is_local: false,
            replay: None,
            language: machine.language(),
            loaded: machine.heap.version,
            call: Rc::new(call),
            inputs: Default::default(),
            studies: RefCell::default(),
        }
    }

    /// Leaves the machine as it was when the function had been loaded.
    pub fn select(&self, machine: &mut Machine) {
        machine.heap.check_out(self.loaded);
        machine.language = Some(self.language.clone());
        machine.own_file.clone_from(&self.place.file);
        machine.own_line = self.place.line;
    }
}

impl Machine {
    /// Runs code of `language` outside any call, as when a file is loaded. Paths that throw are left out.
    /// `describe` says what was thrown, if all do.
    pub fn load_with(
        &mut self,
        language: Rc<dyn Language>,
        describe: impl Fn(&mut Self, Value) -> String,
        mut body: impl FnMut(&mut Self) -> Run<Value>,
    ) -> Result<Value> {
        (self.language, self.mode, self.exposure) = (Some(language), Mode::Loading, Rc::default());
        self.text.path = Path::START;
        let start = self.mark();
        let ends = self.rerunning(|machine| machine.outcomes(&mut body))?;
        let (mut thrown, mut refusal) = (None, None);
        for jump in self.arrivals(start, |_| true) {
            match jump.target {
                Target::Refusal(cause)
                    if refusal.is_none() && !self.is_impossible(jump.state.path).map_err(stopped)? =>
                {
                    refusal = Some(cause)
                }
                Target::Handler => thrown = Some(jump),
                Target::Refusal(_) | Target::Block(..) => {}
            }
        }
        let end = self.merged(ends).map_err(stopped)?;
        let error = match (refusal, end, thrown) {
            (Some(cause), ..) => Error::Refused(Box::new(self.cause(cause).clone())),
            (None, Some((state, value)), _) => {
                self.restore(State { path: Path::START, ..state }).map_err(stopped)?;
                return Ok(value);
            }
            (None, None, Some(jump)) => {
                self.restore(jump.state).map_err(stopped)?;
                Error::Invalid(format!(
                    "{}: loading it throws {}",
                    self.own_file.clone(),
                    describe(self, jump.value)
                ))
            }
            (None, None, None) => Error::Invalid(format!("{}: loading it does not end", self.own_file)),
        };
        self.rewind(start).map_err(stopped)?;
        Err(error)
    }

    pub fn loaded(&self) -> Loaded {
        let (heap, end) = (self.heap.version, self.heap.next_id());
        Loaded { language: self.language(), heap, file: self.own_file.clone(), end }
    }

    pub fn resume(&mut self, loaded: &Loaded) {
        self.heap.check_out(loaded.heap);
        self.language = Some(loaded.language.clone());
        self.own_file.clone_from(&loaded.file);
    }

    /// Starts `task` again whenever it learns that a value which a loop leaves is needed.
    fn rerunning<T>(&mut self, mut task: impl FnMut(&mut Self) -> Run<T>) -> Result<T> {
        let start = self.mark();
        loop {
            match task(self) {
                Ok(value) => return Ok(value),
                Err(Exit::Rerun) => self.rewind(start).map_err(stopped)?,
                Err(exit) => {
                    _ = self.rewind(start);
                    return Err(stopped(exit));
                }
            }
        }
    }

    /// Variables for the function's inputs. Every property gets the same ones, and so can share a call.
    pub fn inputs_of(&mut self, function: &Function) -> Vec<Term> {
        let all = self.text.langs.over(function.alphabet);
        let input = |name: &String| {
            let input = self.text.input(all);
            self.text.query.names.insert(input, name.clone());
            if function.untyped.contains(name) {
                self.untyped.insert(input, name.clone());
            }
            input
        };
        function.inputs.get_or_init(|| function.parameters.iter().map(input).collect()).clone()
    }

    /// Whether no call of the function changes what the next one does, as far as that is known.
    pub fn is_stateless(&self, function: &Function) -> bool {
        function.studies.borrow().iter().flatten().any(|study| study.start == function.loaded)
    }

    fn study(&mut self, function: &Function) -> Result<Study> {
        let (precision, inputs) = (usize::from(self.text.is_rough), self.inputs_of(function));
        if let Some(study) = function.studies.borrow()[precision].clone() {
            return Ok(study);
        }
        function.select(self);
        let outer = std::mem::take(&mut self.assumed);
        (self.mode, self.text.path, self.exposure) = (Mode::Above, Path::START, Rc::default());
        let study = self.rerunning(|machine| machine.study_calls(function, &inputs));
        let assumed = std::mem::replace(&mut self.assumed, outer);
        Ok(function.studies.borrow_mut()[precision].insert(Study { assumed, ..study? }).clone())
    }

    /// Calls can hand more of the module to other code, so they are studied until that stops.
    fn study_calls(&mut self, function: &Function, inputs: &[Term]) -> Run<Study> {
        let others = self.also_called.iter().filter(|&&id| Some(id) != function.object);
        let others = others.map(|&id| ("the other function".to_owned(), Value::Object(id)));
        let roots = Vec::from_iter(function.exports.iter().cloned().chain(others));
        self.exposure = Rc::default();
        let (mut exposure, first) = (self.expose(&roots, function.object)?, self.heap.next_id());
        let entry = self.mark();
        loop {
            self.exposure = Rc::new(exposure.clone());
            let study = self.study_exposed(function, inputs)?;
            if study.unused.is_none() {
                return Ok(study);
            }
            let later = self.expose(&roots, function.object)?;
            if !exposure.absorb(later, |id| self.heap.is_old(id, first)) {
                return Ok(study);
            }
            self.rewind(entry)?;
        }
    }

    fn study_exposed(&mut self, function: &Function, inputs: &[Term]) -> Run<Study> {
        let mut variables: Vec<_> =
            self.exposure.variables.iter().map(|(&location, name)| (location, name.clone())).collect();
        variables.sort_unstable();
        for (location, name) in variables {
            let cell = self.heap.cell(location).clone();
            if matches!(cell.value, Value::Bool(_) | Value::Int(_) | Value::Float(_) | Value::Str(_)) {
                let message =
                    format!("`{name}` can be changed by another function, so its value is not known");
                let cause = self.refusal_at(&function.place, &message);
                self.store(location, Cell { value: Value::Shared(cause), ..cell })?;
            }
        }
        let (start, first) = (self.mark(), self.heap.next_id());
        (self.has_used_invariants, self.has_run_unknown) = (false, false);
        let (applied, ends) = self.call_once(function, inputs)?;
        let mut is_stateless = true;
        let next_variable = self.text.next_variable;
        for end in ends {
            self.heap.check_out(end);
            is_stateless &= self.changed_since(start.state.heap, first)?.is_empty();
            // An inner call would start from a state that no call ends in.
            let written = self.heap.written_since(start.state.heap, first);
            if self.has_run_unknown
                && written.iter().any(|own| matches!(own.1, Key::Slot(_)) || own.1.value().is_some())
            {
                self.assume(format!("the code that is not followed does not call {}", function.name));
            }
        }
        let mut study = Study {
            exposure: self.exposure.clone(),
            start: start.state.heap,
            unused: (!is_stateless).then_some(start.state.heap),
            has_refusals: !applied.refused.is_empty(),
            applied: None,
            assumed: Vec::new(),
        };
        if is_stateless {
            self.text.next_variable = next_variable;
            study.applied = (!self.has_used_invariants).then_some(applied);
            return Ok(study);
        }
        self.rewind(start)?;
        self.after_earlier_calls(function)?;
        study.start = self.heap.version;
        Ok(study)
    }

    fn after_earlier_calls(&mut self, function: &Function) -> Run<()> {
        let any = strings::Domain::String(self.text.langs.over(function.alphabet));
        self.after_any_calls(&function.place, &|machine| {
            let earlier: Vec<Term> = function.parameters.iter().map(|_| machine.text.variable(any)).collect();
            machine
                .catch(
                    |machine| (function.call)(machine, &earlier).map(|_| Value::Undefined),
                    |_, _| Ok(Value::Undefined),
                )
                .map(drop)
        })
    }

    /// Calls the function on `args`, where the `assumptions` hold.
    pub fn apply(
        &mut self,
        function: &Function,
        args: &[Term],
        assumptions: Term,
        mode: Mode,
    ) -> Result<Applied> {
        self.text.path = Path::START;
        self.lasting.clone().into_iter().for_each(|sentence| self.assume(sentence));
        let study = if mode == Mode::Above { Some(self.study(function)?) } else { None };
        function.select(self);
        self.exposure = Rc::default();
        if let Some(study) = study {
            study.assumed.into_iter().for_each(|sentence| self.assume(sentence));
            if let Some(applied) =
                study.applied.filter(|_| args == self.inputs_of(function) && assumptions == Term::TRUE)
            {
                return Ok(applied);
            }
            if study.has_refusals && assumptions != Term::TRUE {
                self.assume("earlier calls meet the assumptions too".into());
            }
            self.exposure = study.exposure;
            // A call on another call's output starts from a state of its own.
            if let Some(unused) = study.unused.filter(|_| args != self.inputs_of(function)) {
                self.heap.check_out(unused);
                (self.mode, self.text.path) = (mode, Path::START);
                self.rerunning(|machine| machine.after_earlier_calls(function))?;
            } else {
                self.heap.check_out(study.start);
            }
        }
        (self.mode, self.text.path) = (mode, self.text.extended(Path::START, assumptions));
        let applied = self.rerunning(|machine| machine.call_once(function, args))?.0;
        self.text.path = Path::START;
        Ok(applied)
    }

    /// Also gives the heaps that the call can leave.
    fn call_once(&mut self, function: &Function, args: &[Term]) -> Run<(Applied, Vec<Version>)> {
        let start = self.mark();
        let ends = self.outcomes(|machine| {
            let Returned { text, is_string } = (function.call)(machine, args)?;
            Ok(Value::items([Value::Str(text), Value::bool(is_string)]))
        })?;
        self.place_approximations();
        let is_total = self.pending.len() == start.pending && self.drops == start.drops;
        let (empty, base) = (self.text.word(&[]), start.state.path);
        let mut applied = Applied {
            output: empty,
            is_string: Term::TRUE,
            returns: Term::FALSE,
            throws: Term::FALSE,
            refused: Vec::new(),
        };
        let (mut heaps, mut throws, mut next_variable) = (Vec::new(), Vec::new(), start.state.next_variable);
        for jump in self.arrivals(start, |_| true) {
            let condition = self.text.condition(jump.state.path, base);
            next_variable = next_variable.max(jump.state.next_variable);
            match jump.target {
                Target::Refusal(cause) => applied.refused.push((condition, cause)),
                Target::Handler | Target::Block(..) => {
                    throws.push(condition);
                    heaps.push(jump.state.heap);
                }
            }
        }
        applied.throws = self.text.or(&throws);
        if let Some((state, Value::Items(result))) = self.merged(ends)?
            && let [Value::Str(output), Value::Bool(is_string)] = result.to_vec()[..]
        {
            applied.returns = if is_total { Term::TRUE } else { self.text.condition(state.path, base) };
            (applied.output, applied.is_string) = (output, is_string);
            next_variable = next_variable.max(state.next_variable);
            heaps.push(state.heap);
        }
        heaps.dedup();
        self.text.next_variable = next_variable;
        Ok((applied, heaps))
    }
}

fn stopped(exit: Exit) -> Error {
    match exit {
        Exit::Stop(stop) => Error::Stopped(stop),
        Exit::Gone | Exit::Restudy(_) | Exit::Rerun => {
            Error::Stopped(budget::Stop::TooLarge("the code could not be followed"))
        }
    }
}
