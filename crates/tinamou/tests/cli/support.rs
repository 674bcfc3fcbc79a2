//! Ways to run the command.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_tinamou");

/// Only there so that a hang fails the test.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The output of a run that went well.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!((self.status, &*self.stderr), (Some(0), ""), "{:.2000}", self.stdout);
        self.stdout
    }
}

pub fn run(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn directory(files: &[(&str, &[u8])]) -> TempDir {
    let directory = TempDir::new().unwrap();
    for (name, content) in files {
        let path = directory.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    directory
}

pub fn run_in(directory: &TempDir, args: &[&str]) -> Run {
    run(Command::new(PROGRAM).args(args).current_dir(directory))
}

pub fn run_file(flags: &[&str], script: impl AsRef<[u8]>) -> Run {
    run_in(&directory(&[("query.smt2", script.as_ref())]), &[flags, &["query.smt2"]].concat())
}

/// The replies to a script without errors, with a space for each line break.
#[track_caller]
pub fn replies(script: impl AsRef<[u8]>) -> String {
    run_file(&[], script).output().trim_end().replace('\n', " ")
}

/// The command at the other end of a pipe.
pub struct Pipe {
    pub child: Child,
    lines: Receiver<String>,
}

impl Pipe {
    pub fn open(flags: &[&str]) -> Self {
        Self::to(spawn(flags))
    }

    pub fn to(mut child: Child) -> Self {
        let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), channel());
        thread::spawn(move || {
            BufReader::new(stdout).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { child, lines }
    }

    pub fn send(&mut self, commands: impl AsRef<[u8]>) {
        self.child.stdin.as_mut().unwrap().write_all(commands.as_ref()).unwrap();
    }

    /// Sends commands with nothing after the last parenthesis, and waits for a line.
    #[track_caller]
    pub fn ask(&mut self, commands: impl AsRef<[u8]>) -> String {
        self.send(commands);
        self.lines.recv_timeout(PATIENCE).expect("a reply")
    }

    pub fn close(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

pub fn spawn(flags: &[&str]) -> Child {
    piped(Command::new(PROGRAM).args(flags))
}

pub fn piped(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Commands that no search by clause learning gets through: 21 pigeons in 20 holes.
pub fn endless() -> String {
    let mut script = String::new();
    for pigeon in 0..=20 {
        let places: Vec<String> = (0..20).map(|hole| format!("p{pigeon}h{hole}")).collect();
        script.extend(places.iter().map(|place| format!("(declare-const {place} Bool)")));
        script += &format!("(assert (or {}))\n", places.join(" "));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..20).map(move |hole| (other, hole))) {
            script += &format!("(assert (not (and {} p{other}h{hole})))\n", places[hole]);
        }
    }
    script
}
