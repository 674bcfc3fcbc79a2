//! Compares our reading of JavaScript and sed with node, GNU sed and snapshots. `TINAMOU_SEED` gives other cases.

mod functions;
mod patterns;
mod programs;
mod reading;
mod snapshots;
mod support;
mod traps;
