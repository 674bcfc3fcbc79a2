//! The front end for Python. Internal to tinamou.
//!
//! Code is lowered alike whether it comes from a file or from a live function. What differs is where
//! names lead ([`names::Names`]): to other files, or to the objects of a running interpreter.
//!
//! The built-ins and the standard library are models in Python, in `models/`. They stand on the
//! primitives, which they call by name with a leading underscore.
//!
//! Each layer uses only those before it:
//!
//! 1. Data: `syntax`, `details`, `types`, `names`, `unicode` and `realm`.
//! 2. The semantics: `models`, `classes`, `modules`, `attributes`, `calls` and `primitives`. To them a
//!    model is a lazy object, whose members they get from the executor.
//! 3. `lower`, and `definitions`, which lowers a member of a model when the executor asks for it.
//! 4. `language`, which gives all this to the executor.
//! 5. What is checked: `signature`, `function`, `replay`, `files`, `live` and `outline`.

mod attributes;
mod calls;
mod classes;
mod definitions;
mod details;
mod files;
mod function;
mod language;
mod live;
mod lower;
mod models;
mod modules;
mod names;
mod outline;
mod primitives;
mod realm;
mod replay;
mod signature;
mod syntax;
mod types;
mod unicode;

pub use details::{Parameter, Passing};
pub use files::{load, reads};
pub use function::{Reading, Results};
pub use live::{Description, Handle, Interpreter, Live, LiveFunction, Session};
pub use outline::outline;
