//! Contact lines, and the walls that they run on.

pub(super) mod angle;
pub(super) mod couette;
pub(super) mod files;
pub(super) mod friction;
pub(super) mod schemes;
pub(super) mod sinusoid;
pub(super) mod sphere;
pub(super) mod spreading;
