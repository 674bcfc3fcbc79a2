//! The front end for JavaScript and TypeScript, as Node.js runs them. Internal to tinamou.
//!
//! Each layer uses only those before it:
//!
//! 1. Data: `details`, `regex`, `realm`, and `builtins`, which says which built-in objects exist.
//! 2. `runtime`, the language's semantics. It calls a built-in, or imports, through the realm's hooks.
//! 3. `lower`, which makes the intermediate code.
//! 4. `library`, which loads modules and models the built-ins: some in Rust, and the others in
//!    JavaScript, under `prelude`.
//! 5. `language`, which gives all this to the executor.
//! 6. What is checked: `inputs`, `caller`, `replay`, `entry` and `outline`.

mod builtins;
mod caller;
mod details;
mod entry;
mod inputs;
mod language;
mod library;
mod lower;
mod outline;
mod realm;
mod regex;
mod replay;
mod runtime;

pub use entry::load;
pub use outline::outline;
