//! Opens a script.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use smtlib::Failure;

/// `-` is standard input.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    Ok(if path == "-" {
        Box::new(io::stdin().lock())
    } else {
        Box::new(File::open(path).map_err(Failure::Input)?)
    })
}
