//! The laws of walls and open faces, on the device.

pub(crate) mod centroids;
pub(crate) mod conditions;
pub(crate) mod list;
pub(crate) mod openings;
pub(crate) mod walls;
