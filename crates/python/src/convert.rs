//! Strings, integers and templates between Python and the solver.

use automata::Char;
use automata::pattern::{Piece, Template, constant};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyInt, PyString};
use pyo3::{IntoPyObjectExt, intern};
use terms::{Int, Value};

/// The one encoding that keeps each code point, surrogates included, as it is.
const ENCODING: (&str, &str) = ("utf-32-le", "surrogatepass");

/// A Python string.
#[derive(Clone)]
pub struct Text(pub Vec<Char>);

impl FromPyObject<'_, '_> for Text {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let bytes = object.cast::<PyString>()?.call_method1(intern!(object.py(), "encode"), ENCODING)?;
        let units = bytes.cast::<PyBytes>()?.as_bytes().as_chunks().0;
        Ok(Self(units.iter().copied().map(Char::from_le_bytes).collect()))
    }
}

impl<'py> IntoPyObject<'py> for Text {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let bytes: Vec<u8> = self.0.into_iter().flat_map(Char::to_le_bytes).collect();
        PyBytes::new(py, &bytes).call_method1(intern!(py, "decode"), ENCODING)
    }
}

/// A `bool`, an `int` or a `str`; `None` for a value that is too large to write out.
pub struct Constant(pub Option<Value>);

impl FromPyObject<'_, '_> for Constant {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(Some(if object.is_instance_of::<PyBool>() {
            Value::Bool(object.extract()?)
        } else if object.is_instance_of::<PyInt>() {
            // Python limits the length of decimal numerals, but not of hexadecimal ones.
            let digits: String = object.call_method1("__format__", ("x",))?.extract()?;
            Value::Int(
                Int::from_str_radix(&digits, 16).map_err(|error| PyValueError::new_err(error.to_string()))?,
            )
        } else {
            Value::Word(object.extract::<Text>()?.0.into())
        })))
    }
}

impl<'py> IntoPyObject<'py> for Constant {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Some(Value::Bool(value)) => value.into_bound_py_any(py),
            Some(Value::Int(value)) => py.get_type::<PyInt>().call1((format!("{value:x}"), 16)),
            Some(Value::Word(word)) => Text(word.to_vec()).into_pyobject(py),
            Some(Value::Long(_)) | None => Ok(py.None().into_bound(py)),
        }
    }
}

/// A part of a replacement: text, or `("group" | "insert" | "before" | "after", number)`.
#[derive(FromPyObject)]
pub enum Part {
    Text(Text),
    Reference((String, u32)),
}

impl Part {
    pub fn pieces(&self) -> Template {
        match self {
            Self::Text(text) => constant(&text.0),
            Self::Reference((kind, number)) => vec![match kind.as_str() {
                "group" => Piece::Group(*number),
                "insert" => Piece::Insert(*number),
                "before" => Piece::Before,
                _ => Piece::After,
            }],
        }
    }
}
