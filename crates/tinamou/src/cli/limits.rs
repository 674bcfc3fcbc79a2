//! The flags for time and memory, which all subcommands share.

use std::time::Duration;

use clap::Args;
use smtlib::Limits;

#[derive(Args, Clone, Debug, Default)]
pub struct LimitArgs {
    /// Give up on a query after this long, its reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up on a query that needs more memory: mebibytes, or with a unit, as in 512M or 2G
    #[arg(long, value_name = "SIZE", value_parser = bytes, overrides_with = "memory")]
    memory: Option<usize>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        let memory = self.memory.filter(|&bytes| bytes > 0);
        Limits { query_time: unless_zero(self.timeout), memory, ..Limits::default() }
    }

    /// With `time` where no time limit is given.
    pub fn limits_or(&self, time: Duration) -> Limits {
        Self { timeout: self.timeout.or(Some(time)), ..*self }.limits()
    }
}

/// As in z3 and cvc5, a limit of 0 is no limit.
pub fn unless_zero(time: Option<Duration>) -> Option<Duration> {
    time.filter(|time| !time.is_zero())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 5 or 0.2")
}

pub fn milliseconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().map(Duration::from_millis).map_err(|_| "expected a whole number of milliseconds")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match &*unit.to_ascii_lowercase() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    match (number.trim().parse::<f64>(), shift) {
        (Ok(number @ 0.0..), Some(shift)) => Ok((number * f64::from(1 << shift)).ceil() as usize),
        _ => Err("expected a size such as 512, 512M or 2G"),
    }
}
