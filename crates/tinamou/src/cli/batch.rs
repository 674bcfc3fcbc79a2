//! Many files at a time: a line for each, in the order given, and a summary.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use smtlib::Options;
use walkdir::WalkDir;

use super::report::{Format, Report};
use super::{FAILURE, SUCCESS, after_failed_write};

/// A file, or a place that gave none, with the reason.
type Job = (PathBuf, Option<String>);

pub fn run(files: &[PathBuf], workers: Option<NonZeroUsize>, format: Format, options: &Options) -> u8 {
    let start = Instant::now();
    let jobs: Vec<Job> = files.iter().flat_map(|path| find(path)).collect();
    let workers = workers.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, cancelled) = (AtomicUsize::new(0), Arc::new(AtomicBool::new(false)));
    let mut options = options.clone();
    options.limits.cancelled = Some(cancelled.clone());
    (options.print_models, options.answers_only) = (false, true);
    let (sender, receiver) = mpsc::channel();
    let work = |sender: mpsc::Sender<_>| {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let report = match jobs.get(index) {
                Some((path, None)) => Report::solve(path, format, &options),
                Some((path, Some(reason))) => Report::failed(path, reason),
                None => return,
            };
            if sender.send((index, report)).is_err() {
                return;
            }
        }
    };
    let printed = thread::scope(|scope| {
        for sender in vec![sender; workers.min(jobs.len())] {
            scope.spawn(|| work(sender));
        }
        let printed = print(receiver, jobs.len(), format);
        cancelled.store(true, Ordering::Relaxed);
        printed
    });
    let summarised = printed.and_then(|counts| {
        let count = |answer| counts.get(answer).copied().unwrap_or(0);
        let parts = ["sat", "unsat", "unknown", "error"].map(|answer| format!("{} {answer}", count(answer)));
        let files = if jobs.len() == 1 { "file" } else { "files" };
        let summary =
            format!("{} {files} in {:.2} s: {}", jobs.len(), start.elapsed().as_secs_f64(), parts.join(", "));
        if !format.json {
            writeln!(io::stdout(), "{summary}")?;
        } else if jobs.len() > 1 {
            _ = writeln!(io::stderr(), "{summary}");
        }
        Ok(if count("error") > 0 { FAILURE } else { SUCCESS })
    });
    summarised.unwrap_or_else(|error| after_failed_write(&error))
}

fn find(path: &Path) -> Vec<Job> {
    if !path.is_dir() {
        return vec![(path.into(), None)];
    }
    let is_script =
        |path: &Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("smt2"));
    let found = WalkDir::new(path).sort_by_file_name().into_iter().filter_map(|entry| match entry {
        Ok(entry) => {
            (is_script(entry.path()) && !entry.file_type().is_dir()).then(|| (entry.into_path(), None))
        }
        Err(error) => Some((error.path().unwrap_or(path).into(), Some(error.to_string()))),
    });
    let jobs: Vec<Job> = found.collect();
    if jobs.is_empty() { vec![(path.into(), Some("the directory holds no .smt2 file".into()))] } else { jobs }
}

/// Prints each report once those before it have been printed, and counts their answers.
fn print(
    reports: mpsc::Receiver<(usize, Report)>,
    total: usize,
    format: Format,
) -> io::Result<BTreeMap<&'static str, usize>> {
    // It draws itself only on a terminal.
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}").expect("the template is valid");
    let bar =
        if total > 1 { ProgressBar::new(total as u64).with_style(style) } else { ProgressBar::hidden() };
    bar.tick();
    let (mut waiting, mut printed, mut counts) = (BTreeMap::new(), 0, BTreeMap::new());
    for (index, report) in reports {
        bar.inc(1);
        waiting.insert(index, report);
        while let Some(report) = waiting.remove(&printed) {
            bar.suspend(|| report.print(format))?;
            *counts.entry(report.answer).or_default() += 1;
            printed += 1;
        }
    }
    bar.finish_and_clear();
    Ok(counts)
}
