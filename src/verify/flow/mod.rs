//! One fluid: walls, open faces and the linear solves.

pub(super) mod cavity;
pub(super) mod channel;
pub(super) mod openings;
#[cfg(test)]
mod pressure;
#[cfg(test)]
mod units;
pub(super) mod viscosity;
