//! Properties that are declared for a function.

use std::path::PathBuf;

use engine::Place;

use super::properties::Properties;
use super::target::Choice;

pub struct Declaration {
    /// Where it is written.
    pub place: Place,
    pub path: PathBuf,
    pub choice: Choice,
    pub properties: Properties,
}

/// A declaration that cannot be understood, or a file that may hide one.
pub type Fault = (Place, String);
