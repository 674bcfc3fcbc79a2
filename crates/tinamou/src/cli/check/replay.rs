//! Runs the user's code on a witness, with node or sed. Nothing else ever runs it.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use explain::JsonWord;
use source::javascript::Access;
use terms::Word;

use super::target::{Script, Target};

const DRIVER: &str = include_str!("replay.cjs");
const PATIENCE: Duration = Duration::from_secs(30);

/// The program, and the call's output; `None` if it throws.
pub fn replay(target: &Target, args: &[Word]) -> Result<(&'static str, Option<Word>), String> {
    let path = target.path.canonicalize().map_err(|error| error.to_string())?;
    match &target.script {
        Script::Sed(script) => {
            let mut command = Command::new("sed");
            command.env("LC_ALL", "C.UTF-8").args(script.is_extended().then_some("-E")).arg("-f").arg(path);
            let line: String =
                args[0].iter().filter_map(|&code| char::from_u32(code)).chain(['\n']).collect();
            let output = run(command, line.into())?;
            Ok(("sed", Some(automata::chars(output.strip_suffix('\n').unwrap_or(&output)).into())))
        }
        Script::JavaScript(script) => {
            let Access { is_module, path: names, place, takes_string } = script.access();
            let mut text = script.file().text.clone();
            if let Some(place) = *place {
                text.insert_str(place, &format!("\n;globalThis.tinamouTarget = () => {};", names[0]));
            }
            let mut args = args.iter();
            let args: Vec<_> = takes_string
                .iter()
                .map(|&takes| takes.then(|| args.next()).flatten().map(|arg| JsonWord(arg)))
                .collect();
            let request = serde_json::to_vec(&(path, text, is_module, place.is_some(), names, args));
            let mut command = Command::new("node");
            command.args(["--no-warnings", "--eval", DRIVER]);
            let output = run(command, request.map_err(|error| error.to_string())?)?;
            let reply = output.lines().rev().find_map(|line| line.strip_prefix("tinamou:"));
            let units: Option<Option<Vec<u32>>> = reply.and_then(|reply| serde_json::from_str(reply).ok());
            Ok(("node", units.ok_or("node ended before the call returned")?.map(Word::from)))
        }
    }
}

fn run(mut command: Command, input: Vec<u8>) -> Result<String, String> {
    let program = command.get_program().display().to_string();
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| format!("cannot start {program}: {error}"))?;
    let (stdin, stdout, (sender, receiver)) = (child.stdin.take(), child.stdout.take(), channel());
    thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));
    thread::spawn(move || {
        let mut output = Vec::new();
        _ = stdout.map(|mut stdout| stdout.read_to_end(&mut output));
        sender.send(output)
    });
    let output = receiver.recv_timeout(PATIENCE).inspect_err(|_| _ = child.kill());
    match (output, child.wait()) {
        (Ok(output), Ok(status)) if status.success() => Ok(String::from_utf8_lossy(&output).into()),
        (Ok(_), _) => Err(format!("{program} failed")),
        (Err(_), _) => Err(format!("{program} did not end within {} seconds", PATIENCE.as_secs())),
    }
}
