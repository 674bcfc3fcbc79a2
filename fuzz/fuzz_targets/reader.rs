//! Any bytes as a conversation: no panic, and the same replies however the bytes are cut into reads.

#![no_main]

use std::io::{self, Read};
use std::time::Duration;

use smtlib::{Limits, Options, Session};

struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = 1 + self.0.len() % 4;
        self.0.read(&mut buffer[..size])
    }
}

fn replies(input: &mut dyn Read) -> Vec<u8> {
    let limits = Limits { check_time: Some(Duration::ZERO), ..Limits::default() };
    let mut output = Vec::new();
    _ = Session::new(Options { limits, live: true, ..Options::default() }).run(input, &mut output);
    output
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (whole, cut) = (replies(&mut &*bytes), replies(&mut Trickle(bytes)));
    let depends_on_time = |word: &[u8]| whole.windows(word.len()).any(|window| window == word);
    assert!(whole == cut || depends_on_time(b":read-time"), "the replies differ");
});
