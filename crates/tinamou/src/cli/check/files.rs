//! The files of code in a folder.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use ignore::WalkBuilder;

pub const CONFIG: &str = "tinamou.toml";
const EXTENSIONS: [&str; 10] = ["js", "mjs", "cjs", "jsx", "ts", "mts", "cts", "tsx", "py", "sed"];
const INSTALLED: [&str; 2] = ["node_modules", "site-packages"];

#[derive(Default)]
pub struct Found {
    /// In the order of their names.
    pub code: Vec<PathBuf>,
    pub configs: Vec<PathBuf>,
    /// What could not be listed, with the reason.
    pub failures: Vec<(PathBuf, String)>,
}

fn is_code(path: &Path) -> bool {
    match path.extension() {
        Some(own) => EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)) && path.is_file(),
        None => path.is_file() && is_script(path),
    }
}

/// Whether its `#!` line names a language that is read.
fn is_script(path: &Path) -> bool {
    let mut start = Vec::new();
    _ = File::open(path).and_then(|file| file.take(128).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    let Some(command) = start.lines().next().and_then(|line| line.strip_prefix("#!")) else { return false };
    command
        .split(['/', ' '])
        .any(|word| ["node", "sed", "gsed"].contains(&word) || word.starts_with("python"))
}

/// Leaves out what git ignores, and installed packages unless `root` is among them.
pub fn find(root: &Path) -> Found {
    let is_installed = |name: &std::ffi::OsStr| INSTALLED.iter().any(|known| name == *known);
    let wants_installed = root.iter().any(is_installed);
    let mut walk = WalkBuilder::new(root);
    // A user's own settings of git must not make a run differ from that of the CI.
    walk.git_global(false).git_exclude(false);
    walk.hidden(false).require_git(is_in_repository(root)).sort_by_file_name(Ord::cmp);
    walk.filter_entry(move |entry| {
        let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
        let is_foreign = || is_installed(entry.file_name()) || entry.path().join("pyvenv.cfg").exists();
        !is_folder || (entry.file_name() != ".git" && (wants_installed || !is_foreign()))
    });
    let mut found = Found::default();
    for entry in walk.build() {
        match entry.map(|entry| plain(entry.path())) {
            Ok(path) if path.ends_with(CONFIG) => found.configs.push(path),
            Ok(path) if is_code(&path) => found.code.push(path),
            Ok(_) => {}
            Err(error) => found.failures.push((root.into(), error.to_string())),
        }
    }
    found
}

/// In a repository, the `.gitignore` files above its top do not count.
fn is_in_repository(path: &Path) -> bool {
    absolute(path).ancestors().any(|folder| folder.join(".git").exists())
}

/// Without `.`, and without `..` where it follows a name.
pub fn plain(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() && !result.is_symlink() => _ = result.pop(),
            _ => result.push(part),
        }
    }
    result
}

/// The file need not exist.
pub fn absolute(path: &Path) -> PathBuf {
    plain(&std::env::current_dir().unwrap_or_default().join(path))
}

/// The way from `folder` to `path`.
pub fn relative(path: &Path, folder: &Path) -> PathBuf {
    let (path, folder) = (absolute(path), absolute(folder));
    let shared = path.iter().zip(&folder).take_while(|(left, right)| left == right).count();
    let up = folder.iter().skip(shared).map(|_| "..".as_ref());
    up.chain(path.iter().skip(shared)).collect()
}

/// Each `tinamou.toml` in `path` or above it in the same repository, the nearest first.
pub fn configs_above(path: &Path) -> Vec<PathBuf> {
    let mut configs = Vec::new();
    for folder in absolute(path).ancestors() {
        configs.extend(Some(relative(&folder.join(CONFIG), Path::new(""))).filter(|config| config.is_file()));
        if folder.join(".git").exists() {
            break;
        }
    }
    configs
}
