//! Drops, bubbles and layers, and phase separation.

pub(super) mod bounce;
pub(super) mod bubble;
pub(super) mod conservation;
pub(super) mod energy;
pub(super) mod flight;
pub(super) mod layers;
mod prosperetti;
pub(super) mod rest;
pub(super) mod ringing;
pub(super) mod separation;
pub(super) mod spinodal;
pub(super) mod wave;
