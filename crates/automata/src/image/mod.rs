//! What a transducer does to languages: images, pre-images, and the effects of a replacement.

mod backward;
mod effects;
mod forward;
mod origin;
mod runs;

pub use backward::pre_image;
pub use effects::{Effect, Effects};
pub use forward::image;
pub use origin::{Origin, apply, origin};
