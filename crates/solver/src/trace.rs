//! Shows the search on standard error. The messages go through `log`, so a program that has a logger
//! of its own gets them there: turns at `info`, passes and lemmas at `debug`.

use std::io::Write;
use std::sync::LazyLock;
use std::time::Instant;

use log::{LevelFilter, Log, Metadata, Record};

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

struct StandardError;

impl Log for StandardError {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("tinamou")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let line = format!("; {:9.3} ms  {}\n", START.elapsed().as_secs_f64() * 1e3, record.args());
            // A closed standard error must not end the search.
            let _ = std::io::stderr().write_all(line.as_bytes());
        }
    }

    fn flush(&self) {}
}

/// Turns the trace on for the whole process, unless it has a logger already.
pub fn trace_to_standard_error() {
    LazyLock::force(&START);
    if log::set_logger(&StandardError).is_ok() {
        log::set_max_level(LevelFilter::Debug);
    }
}
