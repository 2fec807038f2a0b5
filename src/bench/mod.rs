//! Times standard cases, and counts what their kernels move. `docs/performance.md` gives the method.

mod cases;
mod machine;
mod profile;
mod table;

pub(crate) use cases::{CASES, Standard, select};
pub(crate) use machine::{Machine, Processor};
pub(crate) use profile::{Profile, count, time};
