//! The `tinamou` command.

#![cfg_attr(all(target_os = "linux", target_env = "gnu"), no_main)]

#[global_allocator]
static ALLOCATOR: budget::Allocator = budget::Allocator;

fn run() -> u8 {
    tinamou::cli::run(std::env::args_os().collect())
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn main() -> std::process::ExitCode {
    run().into()
}

/// Rust's own start reads `/proc/self/maps`, only to name a stack overflow. That is a twelfth of the
/// time of a usual query, so this does the rest of that start and no more.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
// SAFETY: with `no_main`, nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn main() -> std::ffi::c_int {
    const PANICKED: u8 = 101;
    // SAFETY: there is no other thread or open file yet, and the one pointer is to a C string.
    unsafe {
        // A write to a closed pipe is then an error that can be handled.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        // A file that is opened later must not get the number of a standard stream.
        for stream in 0..3 {
            if libc::fcntl(stream, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
    }
    // Unlike a return, this flushes standard output.
    std::process::exit(std::panic::catch_unwind(run).unwrap_or(PANICKED).into())
}
