//! The running interpreter, through the class `Objects` of `python/tinamou/_reader`.

use std::rc::Rc;

use automata::Char;
use engine::{Machine, Place};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyString, PyTuple};
use python_source::{
    Description, Handle, Interpreter, Live, LiveFunction, Parameter, Passing, Reading, Session,
};

use crate::convert::{Constant, Text};

pub struct Objects(pub Py<PyAny>);

/// A constant or a tuple stands for itself, and any other object is its handle in a list.
fn live(object: &Bound<PyAny>) -> PyResult<Live> {
    Ok(if object.is_none() {
        Live::None
    } else if object.is_instance_of::<PyBool>() {
        Live::Bool(object.extract()?)
    } else if object.is_instance_of::<PyInt>() {
        let Constant(Some(terms::Value::Int(number))) = object.extract()? else {
            unreachable!("it is an integer")
        };
        Live::Int(number)
    } else if object.is_instance_of::<PyFloat>() {
        Live::Float(object.extract()?)
    } else if object.is_instance_of::<PyString>() {
        Live::Text(object.extract::<Text>()?.0)
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Live::Bytes(bytes.as_bytes().iter().copied().map(Char::from).collect())
    } else if object.is_instance_of::<PyTuple>() {
        Live::Tuple(each(object, live)?)
    } else {
        Live::Object(object.get_item(0)?.extract()?)
    })
}

fn each<T>(list: &Bound<PyAny>, convert: impl Fn(&Bound<PyAny>) -> PyResult<T>) -> PyResult<Vec<T>> {
    list.try_iter()?.map(|item| convert(&item?)).collect()
}

fn description(parts: &Bound<PyAny>) -> PyResult<Description> {
    let part = |index: usize| parts.get_item(index);
    Ok(match part(0)?.extract::<String>()?.as_str() {
        "function" => Description::Function(LiveFunction {
            file: part(1)?.extract()?,
            offset: part(2)?.extract()?,
            globals: live(&part(3)?)?,
            cells: each(&part(4)?, |pair| Ok((pair.get_item(0)?.extract()?, live(&pair.get_item(1)?)?)))?,
        }),
        "module" => Description::Module(part(1)?.extract()?),
        "class" => Description::Class,
        "instance" => Description::Instance(live(&part(1)?)?),
        "method" => Description::Method,
        "list" => Description::List,
        "dict" => Description::Dict,
        "set" => Description::Set,
        "frozenset" => Description::FrozenSet,
        "cell" => Description::Cell,
        "pattern" => Description::Pattern {
            source: part(1)?.extract::<Text>()?.0,
            flags: part(2)?.extract()?,
            is_bytes: part(3)?.extract()?,
        },
        "made" => Description::Made(part(1)?.extract()?, part(2)?.extract()?, each(&part(3)?, live)?),
        _ => Description::Opaque(part(1)?.extract()?),
    })
}

impl Objects {
    /// `None` if the method fails, or if Python is shutting down.
    fn ask<T>(&self, question: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> Option<T> {
        Python::try_attach(|py| question(self.0.bind(py)).ok()).flatten()
    }
}

impl Interpreter for Objects {
    fn origin(&self, object: Handle) -> Option<(String, String)> {
        self.ask(|it| it.call_method1("origin", (object,))?.extract::<Option<(String, String)>>()).flatten()
    }

    fn describe(&self, object: Handle) -> Description {
        let described = self.ask(|it| description(&it.call_method1("describe", (object,))?));
        described.unwrap_or_else(|| Description::Opaque("an object could not be read".into()))
    }

    fn members(&self, object: Handle, name: Option<&str>) -> Option<Vec<(Live, Live)>> {
        let pair = |pair: &Bound<PyAny>| Ok((live(&pair.get_item(0)?)?, live(&pair.get_item(1)?)?));
        self.ask(|it| each(&it.call_method1("members", (object, name))?, pair))
    }

    fn source(&self, file: &str) -> String {
        self.ask(|it| it.call_method1("source", (file,))?.extract()).unwrap_or_default()
    }

    fn import(&self, name: &str) -> Live {
        // No object has the last handle, so it cannot be read.
        self.ask(|it| live(&it.call_method1("module", (name,))?)).unwrap_or(Live::Object(Handle::MAX))
    }

    fn letters(&self, class: &str) -> Option<Vec<(Char, Char)>> {
        self.ask(|it| it.call_method1("letters", (class,))?.extract())
    }

    fn case_mapping(&self, method: &str) -> Option<Vec<(Char, Vec<Char>)>> {
        let pairs: Vec<(Char, Text)> =
            self.ask(|it| it.call_method1("case_mapping", (method,))?.extract())?;
        Some(pairs.into_iter().map(|(letter, image)| (letter, image.0)).collect())
    }
}

pub fn session(objects: Py<PyAny>) -> Session {
    Session::new(Rc::new(Objects(objects)))
}

/// The class `Subject` of `python/tinamou/_reader`.
#[derive(FromPyObject)]
pub struct Subject {
    handle: Handle,
    name: String,
    filename: String,
    line: u32,
    /// The name, the kind as `inspect` numbers it, whether it has a default, and the annotation.
    parameters: Vec<(String, usize, bool, Option<String>)>,
}

impl Subject {
    pub fn read(
        &self,
        session: &Session,
        machine: &mut Machine,
        is_compared: bool,
    ) -> engine::Result<Reading> {
        let kinds =
            [Passing::ByPosition, Passing::Either, Passing::Rest, Passing::ByName, Passing::OtherNames];
        let parameters = self.parameters.iter().cloned();
        let parameters = parameters.map(|(name, kind, has_default, annotation)| Parameter {
            name,
            passing: kinds[kind],
            has_default,
            annotation,
        });
        let place = Place { file: self.filename.clone(), line: self.line, column: 1 };
        session.read(
            machine,
            &Live::Object(self.handle),
            (self.name.clone(), place),
            parameters.collect(),
            is_compared,
        )
    }
}
