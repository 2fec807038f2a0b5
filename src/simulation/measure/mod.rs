//! What a simulation finds out about its fields.

pub(super) mod cap;
pub(super) mod count;
pub(super) mod fields;
pub(super) mod forces;
pub(super) mod health;
pub(super) mod integrals;
pub(super) mod milestones;
pub(super) mod probes;
pub(super) mod render;
pub(super) mod steady;
#[cfg(test)]
mod tests;
pub(super) mod trapped;
