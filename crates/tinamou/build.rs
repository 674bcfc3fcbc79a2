//! Links the command statically where the GNU C library allows it.
//!
//! Loading shared libraries and relocating the program take longer than solving most queries. Cargo
//! has no way to give `crt-static` to one binary, so the shared libraries that rustc names are
//! shadowed by linker scripts that name the archives. If a trial program does not link and run that
//! way, the command is linked as usual.
//!
//! Mapping the program's pages costs as much, so `layout.ld` puts the functions that most queries run together.
//!
//! Packages set `TINAMOU_DYNAMIC`, so that they hold no copy of the C library. Then only GCC's runtime,
//! whose licence allows it, is linked in.

use std::env::var;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

struct Linking {
    name: &'static str,
    shadowed: &'static [&'static str],
    archives: &'static str,
    flags: &'static [&'static str],
}

const STATIC: Linking = Linking {
    name: "static",
    shadowed: &["gcc_s", "util", "rt", "pthread", "m", "dl", "c"],
    archives: "-l:libc.a -l:libm.a -l:libpthread.a -l:libdl.a -l:libgcc_eh.a -l:libgcc.a",
    flags: &["-static", "-no-pie"],
};
const DYNAMIC: Linking = Linking {
    name: "dynamic",
    shadowed: &["gcc_s"],
    archives: "-l:libgcc_eh.a -l:libgcc.a",
    flags: &["-no-pie"],
};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=layout.ld");
    println!("cargo::rerun-if-env-changed=TINAMOU_DYNAMIC");
    let setting = |name| var(name).unwrap_or_default();
    let applies = setting("TARGET").ends_with("-linux-gnu")
        && setting("TARGET") == setting("HOST")
        && ["CARGO_ENCODED_RUSTFLAGS", "RUSTC_LINKER"].iter().all(|name| setting(name).is_empty());
    let linking = if setting("TINAMOU_DYNAMIC").is_empty() { &STATIC } else { &DYNAMIC };
    let scripts = format!("{}/{}", setting("OUT_DIR"), linking.name);
    let search = format!("-L{scripts}");
    let flags = [&[&*search], linking.flags].concat();
    let layout = format!("-T{}/layout.ld", setting("CARGO_MANIFEST_DIR"));
    let with_layout = (setting("PROFILE") == "release").then(|| [&flags[..], &[&layout]].concat());
    let works = |flags: &Vec<&str>| {
        applies && links(linking, Path::new(&scripts), &setting("RUSTC"), flags).unwrap_or(false)
    };
    for flag in with_layout.into_iter().chain([flags]).find(works).unwrap_or_default() {
        println!("cargo::rustc-link-arg-bins={flag}");
    }
}

fn links(linking: &Linking, scripts: &Path, rustc: &str, flags: &[&str]) -> io::Result<bool> {
    fs::create_dir_all(scripts)?;
    for library in linking.shadowed {
        fs::write(scripts.join(format!("lib{library}.so")), format!("GROUP({})\n", linking.archives))?;
    }
    let (source, program) = (scripts.join("trial.rs"), scripts.join("trial"));
    fs::write(&source, "fn main() { assert!(std::thread::spawn(|| panic!()).join().is_err()) }")?;
    let flags = flags.iter().map(|flag| format!("-Clink-arg={flag}"));
    let compiled = Command::new(rustc).arg(source).arg("-o").arg(&program).args(flags).output()?;
    Ok(compiled.status.success() && Command::new(program).output()?.status.success())
}
