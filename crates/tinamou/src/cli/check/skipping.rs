//! The files that a scan leaves out, unless they are named.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use check::scan::has_string_work;

use super::files;

/// The mean length of a line from which a file is taken for minified.
const MINIFIED: usize = 250;
const LARGEST: usize = 1 << 20;
const TEST_FOLDERS: [&str; 5] = ["test", "tests", "__tests__", "spec", "fixtures"];

/// A few long lines among many, as for a table, do not make it so.
fn is_minified(text: &str) -> bool {
    let indented = text.lines().filter(|line| line.starts_with('\t') || line.starts_with("  ")).count();
    text.len() > MINIFIED * text.lines().count().max(8) && indented < 50
}

/// Why a file that was found in a folder is left out.
pub fn reason_to_skip(path: &Path, root: &Path, seen: &mut HashSet<u64>) -> Option<&'static str> {
    let name = path.file_name()?.to_string_lossy();
    let inner = path.strip_prefix(files::plain(root)).unwrap_or(path);
    if [".d.ts", ".d.mts", ".d.cts"].iter().any(|end| name.ends_with(end)) {
        return Some("type declarations");
    }
    if inner.iter().any(|part| TEST_FOLDERS.iter().any(|folder| part == *folder))
        || [".test.", ".spec.", "_test.py"].iter().any(|part| name.contains(part))
        || ["test_", "test.", "tests.", "conftest."].iter().any(|start| name.starts_with(start))
    {
        return Some("tests");
    }
    if path.metadata().ok()?.len() > LARGEST as u64 {
        return Some("larger than 1 MiB");
    }
    let text = std::fs::read_to_string(path).ok()?.to_ascii_lowercase();
    let mut hasher = DefaultHasher::new();
    std::fs::read(path).ok()?.hash(&mut hasher);
    if name.contains(".min.") || is_minified(&text) {
        Some("minified")
    } else if (text.contains("import") || text.contains("require("))
        && !(["return", "=>"].iter().any(|word| text.contains(word)) && has_string_work(&text))
    {
        Some("with no string handling")
    } else {
        (!seen.insert(hasher.finish())).then_some("copies")
    }
}
