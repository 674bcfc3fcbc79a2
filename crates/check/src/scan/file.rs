//! Scans the functions of one file, reading no more of its imports than they need.

use std::collections::HashSet;
use std::rc::Rc;

use budget::Stop;
use engine::{Error, Function, Imports, Machine, Module, Place, Request, Result, SourceFile};
use smtlib::Limits;

use super::{Scan, function, limited};
use crate::search::TURN;
use crate::{FrontEnd, Options};

/// The work for loading a file with all its imports. If that does not do, they are read on demand.
const LOADING_ALL: u64 = TURN / 4;
/// The work for a file alone, and for each import that is then added.
const LOADING: u64 = 6 * TURN;
const LOADING_ONE: u64 = TURN / 2;
const MAX_LOADINGS: usize = 6;
const FINDING: u64 = TURN / 4;
/// Imports are only read for code that has one of these, in any case.
const STRING_WORK: [&str; 20] = [
    "replace",
    "sub(",
    "translate",
    "split",
    "encode",
    "escape",
    "quote",
    "charat",
    "charcode",
    "codepoint",
    "stringify",
    "dumps",
    "test(",
    "match",
    "basename",
    "startswith",
    "saniti",
    "strip",
    "safe",
    "clean",
];

/// A string function, or a function of which that is not known.
pub struct Scanned {
    pub name: String,
    pub place: Place,
    pub result: Result<(Function, Scan)>,
}

/// Whether the code shows a sign of handling strings.
pub fn has_string_work(code: &str) -> bool {
    let code = code.to_ascii_lowercase();
    STRING_WORK.iter().any(|word| code.contains(word))
}

struct Loaded {
    machine: Machine,
    module: Rc<dyn Module>,
    /// The work that it took.
    cost: u64,
}

impl Loaded {
    fn new(file: &SourceFile, imports: Imports, limits: &Limits, work: u64) -> Result<Self> {
        let (front_end, mut left) = (FrontEnd::of(file), work);
        let mut machine = Machine::new(front_end.unit, limits.budget().into());
        machine.imports = imports;
        let load = |machine: &mut Machine| front_end.load(machine, file.clone(), &Options::default());
        let module = limited(&mut machine, limits, &mut left, load)?;
        Ok(Self { machine, module, cost: work - left })
    }

    /// With all imports if that is quick, and else with those that its top level cannot do without.
    fn first(file: &SourceFile, limits: &Limits) -> Result<Self> {
        match Self::new(file, Imports::All, limits, LOADING_ALL) {
            Err(Error::Stopped(Stop::TurnOver | Stop::Timeout)) => {}
            other => return other,
        }
        let (mut imports, mut loadings) = (Imports::NONE, 0..MAX_LOADINGS);
        loop {
            match Self::new(file, imports.clone(), limits, LOADING) {
                Err(error) if imports.learn(&error) && loadings.next().is_some() => {}
                other => return other,
            }
        }
    }

    /// `None` if it is no string function.
    fn scan(&mut self, name: &str, limits: &Limits) -> Option<Result<(Function, Scan)>> {
        let (request, mut work) = (Request { name: Some(name.into()), ..Request::default() }, FINDING);
        match limited(&mut self.machine, limits, &mut work, |machine| self.module.function(machine, &request))
        {
            Ok(own) => Some(function(&mut self.machine, &own, limits).transpose()?.map(|scan| (own, scan))),
            Err(error) if error.to_string().contains("and so no input") => None,
            Err(error) => Some(Err(error)),
        }
    }
}

/// In the order of the text.
pub fn file(file: &SourceFile, limits: &Limits) -> Result<Vec<Scanned>> {
    let mut loaded = Loaded::first(file, limits)?;
    let mut functions = loaded.module.functions(&mut loaded.machine);
    functions.sort_by_key(|own| (own.1.line, own.1.column));
    let starts: Vec<u32> = functions.iter().map(|own| own.1.line).collect();
    let (mut all, mut tried) = (Vec::new(), HashSet::new());
    for (name, place) in functions {
        let next = starts.get(starts.partition_point(|&start| start <= place.line));
        let mut result = loaded.scan(&name, limits);
        while let Some(error) = result.as_ref().and_then(obstacle)
            && let Some(import) = error.skipped_import()
            && has_string_work(file.lines(place.line..next.copied().unwrap_or(u32::MAX)))
            && tried.len() < MAX_LOADINGS
            && tried.insert(import.to_owned())
        {
            let mut imports = loaded.machine.imports.clone();
            imports.learn(error);
            let Ok(further) = Loaded::new(file, imports, limits, loaded.cost + LOADING_ONE) else { break };
            loaded = further;
            result = loaded.scan(&name, limits);
        }
        all.extend(result.map(|result| Scanned { name, place, result }));
    }
    Ok(all)
}

fn obstacle(result: &Result<(Function, Scan)>) -> Option<&Error> {
    result.as_ref().map_or_else(Some, |found| found.1.obstacle.as_ref())
}
