//! Pores: permeability, and menisci in throats.

pub(super) mod capillarity;
pub(super) mod fronts;
pub(super) mod permeability;
pub(super) mod sharing;
pub(super) mod staged;
pub(super) mod throats;
