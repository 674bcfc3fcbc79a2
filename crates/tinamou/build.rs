//! Links the command statically where the GNU C library allows it.
//!
//! Loading shared libraries and relocating the program take longer than solving most queries. Cargo
//! has no way to give `crt-static` to one binary, so the shared libraries that rustc names are
//! shadowed by linker scripts that name the archives. If a trial program does not link and run that
//! way, or `TINAMOU_DYNAMIC` is set, the command is linked as usual.

use std::env::var;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

fn main() {
    println!("cargo::rerun-if-env-changed=TINAMOU_DYNAMIC");
    let setting = |name| var(name).unwrap_or_default();
    let applies = setting("TARGET").ends_with("-linux-gnu")
        && setting("TARGET") == setting("HOST")
        && ["TINAMOU_DYNAMIC", "CARGO_ENCODED_RUSTFLAGS", "RUSTC_LINKER"]
            .iter()
            .all(|name| setting(name).is_empty());
    let scripts = format!("{}/static", setting("OUT_DIR"));
    let flags = [&format!("-L{scripts}"), "-static", "-no-pie"];
    if applies && links(Path::new(&scripts), &setting("RUSTC"), &flags).unwrap_or(false) {
        flags.iter().for_each(|flag| println!("cargo::rustc-link-arg-bins={flag}"));
    }
}

fn links(scripts: &Path, rustc: &str, flags: &[&str]) -> io::Result<bool> {
    fs::create_dir_all(scripts)?;
    for library in ["gcc_s", "util", "rt", "pthread", "m", "dl", "c"] {
        let archives = "GROUP(-l:libc.a -l:libm.a -l:libpthread.a -l:libdl.a -l:libgcc_eh.a -l:libgcc.a)\n";
        fs::write(scripts.join(format!("lib{library}.so")), archives)?;
    }
    let (source, program) = (scripts.join("trial.rs"), scripts.join("trial"));
    fs::write(&source, "fn main() { assert!(std::thread::spawn(|| panic!()).join().is_err()) }")?;
    let flags = flags.iter().map(|flag| format!("-Clink-arg={flag}"));
    let compiled = Command::new(rustc).arg(source).arg("-o").arg(&program).args(flags).output()?;
    Ok(compiled.status.success() && Command::new(program).output()?.status.success())
}
