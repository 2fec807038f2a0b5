//! Meniscus simulates two fluids that wet solids of any shape.
//!
//! A [`Case`] describes the fluids, the solids and the start, with the keys of a case file. A [`Simulation`] steps it
//! on a GPU or on the CPU, and gives fields and diagnostics in the case's units. [`run()`] writes the files that the
//! command would.
//!
//! ```
//! use meniscus::{Case, Options, Quantity, Simulation};
//!
//! let text = "
//!     domain = { size = [2, 1], cells = [48, 24] }
//!     liquid = { density = 1, viscosity = 0.1 }
//!     ambient = { density = 0.1, viscosity = 0.01 }
//!     interface = { tension = 1 }
//!     drop = [{ shape = 'sphere', center = [1, 0], radius = 0.5 }]
//!     time = { end = 0.1 }
//! ";
//! let case = Case::parse(text, &["wetting.contact_angle=45"])?;
//! let mut simulation = Simulation::new(&case, &Options::default())?;
//!
//! let before = simulation.diagnostic("wetted_area")?;
//! simulation.run_until(0.1)?;
//! assert!(simulation.diagnostic("wetted_area")? > before); // the drop spreads
//!
//! let phase = simulation.field(Quantity::Phase)?; // x runs fastest
//! assert_eq!(phase.len(), 48 * 24);
//! assert!(phase[24] > 0.9); // the middle of the floor is under liquid
//! # Ok::<(), meniscus::Error>(())
//! ```
//!
//! [`Case::load`] reads a file, and [`Case::builtin`] takes a built-in case. The programs in `examples/` compare a
//! spreading drop and a channel flow with theory.

#![warn(missing_docs)]

mod backend;
mod bench;
mod case;
#[doc(hidden)]
pub mod cli;
mod error;
#[cfg(test)]
mod fuzz;
mod geometry;
mod grid;
mod linear;
mod output;
mod parallel;
mod run;
mod scheme;
mod sets;
mod simulation;
mod sweep;
mod verify;

pub use crate::simulation::{Options, Quantity, Simulation};
pub use backend::{BackendChoice, Precision};
pub use case::Case;
pub use error::{Error, Result};
pub use output::Frame;
pub use run::job::{Job, Watcher, run};
