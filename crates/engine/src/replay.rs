//! Runs the user's code in its real runtime. Only `--replay` does.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use automata::Char;

const PATIENCE: Duration = Duration::from_secs(30);

/// An output, or `None` for a call that has none.
pub type Output = Option<Vec<Char>>;

type Runner = dyn Fn(&[Vec<Vec<Char>>]) -> Result<Vec<Output>, String>;

/// Calls the real function once for each list of arguments, or says why it cannot.
pub struct Replay {
    /// The program that does it.
    pub program: &'static str,
    pub run: Rc<Runner>,
}

fn read_all(source: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = source.map(|mut source| source.read_to_end(&mut bytes));
    bytes
}

/// The standard output of a program that succeeds in time.
pub fn output_of(mut command: Command, input: Vec<u8>) -> Result<Vec<u8>, String> {
    let program = command.get_program().display().to_string();
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| format!("cannot start {program}: {error}"))?;
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let ((sender, receiver), (complaints, complaint)) = (channel(), channel());
    thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));
    thread::spawn(move || sender.send(read_all(stdout)));
    thread::spawn(move || complaints.send(read_all(stderr)));
    let output = receiver.recv_timeout(PATIENCE).inspect_err(|_| _ = child.kill());
    match (output, child.wait()) {
        (Ok(output), Ok(status)) if status.success() => Ok(output),
        (Ok(_), _) => {
            let text =
                String::from_utf8_lossy(&complaint.recv_timeout(PATIENCE).unwrap_or_default()).into_owned();
            Err(format!(
                "{program} failed: {}",
                text.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("it gave no reason")
            ))
        }
        (Err(_), _) => Err(format!("{program} did not end within {} seconds", PATIENCE.as_secs())),
    }
}
