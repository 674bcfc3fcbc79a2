//! `FILE:FUNCTION`, and the front end that reads it.

use std::path::{Path, PathBuf};

use budget::Budget;
use dialects::javascript::Encoding;
use source::{Error, Function, SourceFile, javascript, sed};

pub struct Target {
    pub path: PathBuf,
    pub script: Script,
}

pub enum Script {
    JavaScript(javascript::Script),
    Sed(sed::Script),
}

impl Target {
    pub fn open(text: &str, extended: bool, budget: &Budget) -> Result<Self, Error> {
        let (file, function) = match text.rsplit_once(':') {
            Some((file, function)) if !Path::new(text).exists() => {
                (file, Some(function).filter(|name| !name.is_empty()))
            }
            _ => (text, None),
        };
        let invalid = |message: &dyn std::fmt::Display| Error::Invalid(format!("{file}: {message}"));
        let bytes = std::fs::read(file).map_err(|error| invalid(&error))?;
        let content = decoded(bytes).map_err(|fault| invalid(&format!("{fault}: save the file as UTF-8")))?;
        let (source, path) = (SourceFile::new(file, &content), PathBuf::from(file));
        let first_line = source.text.lines().next().filter(|line| line.starts_with("#!")).unwrap_or_default();
        let runs_sed = first_line.split(['/', ' ']).any(|word| word == "sed" || word == "gsed");
        let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let script = match (extension.as_deref(), function) {
            (Some("py"), _) => {
                return Err(invalid(&"check Python with `tinamou.check` of the Python package"));
            }
            (extension, _) if extension != Some("sed") && !runs_sed => {
                Script::JavaScript(javascript::Script::new(source, function, budget)?)
            }
            (_, None | Some("default")) => Script::Sed(sed::Script::parse(source, extended)?),
            _ => return Err(invalid(&"a sed script has no functions")),
        };
        Ok(Self { path, script })
    }

    pub fn function(&self) -> &dyn Function {
        match &self.script {
            Script::JavaScript(script) => script,
            Script::Sed(script) => script,
        }
    }

    pub fn encoding(&self) -> Encoding {
        if let Script::Sed(_) = self.script { Encoding::CodePoints } else { Encoding::Utf16 }
    }
}

/// UTF-8, or UTF-16 with its byte-order mark.
fn decoded(bytes: Vec<u8>) -> Result<String, String> {
    let unit = match bytes[..] {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                format!("line {} is not UTF-8", valid.split(|&byte| byte == b'\n').count())
            });
        }
    };
    String::from_utf16(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
        .map_err(|error| error.to_string())
}
