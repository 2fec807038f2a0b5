//! Walls, open faces, conditions in time, and the linear solves.

pub(super) mod cavity;
pub(super) mod channel;
pub(super) mod coflow;
pub(super) mod openings;
#[cfg(test)]
mod pressure;
pub(super) mod timed;
#[cfg(test)]
mod units;
pub(super) mod viscosity;
