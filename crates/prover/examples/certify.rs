//! Proves and verifies each script that is named, without the solver: `certify SECONDS [--save] FILE...`.
//!
//! A line has the file, the outcome, the seconds of the two halves and the size of the certificate.
//! `--save` writes the certificate next to its script.

use std::time::{Duration, Instant};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args().skip(1).peekable();
    let limit =
        Duration::from_secs_f64(args.next().ok_or("usage: certify SECONDS [--save] FILE...")?.parse()?);
    let watch = move |start: Instant| move || (start.elapsed() > limit).then(|| "timeout".to_owned());
    let saves = args.next_if_eq("--save").is_some();
    for file in args {
        let (script, start) = (std::fs::read(&file)?, Instant::now());
        let proved = tinamou_prover::prove(&script, watch(start));
        let (proving, start) = (start.elapsed().as_secs_f64(), Instant::now());
        let outcome = match &proved {
            Ok(certificate) => match verifier::verify(&script, certificate.as_bytes(), watch(start)) {
                Ok(()) => "verified".into(),
                Err(error) => format!("REJECTED {error}"),
            },
            Err(error) => format!("none: {error}"),
        };
        if saves && let Ok(certificate) = &proved {
            std::fs::write(std::path::Path::new(&file).with_extension("cert"), certificate)?;
        }
        let size = proved.map_or(0, |certificate| certificate.len());
        println!("{file}\t{outcome}\t{proving:.4}\t{:.4}\t{size}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
