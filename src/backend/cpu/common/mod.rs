//! Twins of the functions that shaders share.

pub(crate) mod atanh;
pub(crate) mod band;
pub(crate) mod carrying;
pub(crate) mod eikonal;
pub(crate) mod face;
pub(crate) mod faces;
pub(crate) mod fluids;
pub(crate) mod image;
pub(crate) mod lattice;
pub(crate) mod levels;
pub(crate) mod normal;
pub(crate) mod outflow;
pub(crate) mod poisson;
pub(crate) mod probe;
mod profile;
pub(crate) mod push;
pub(crate) mod ring;
pub(crate) mod scene;
pub(crate) mod speed;
pub(crate) mod stencil;
pub(crate) mod stress;
pub(crate) mod unsolved;
pub(crate) mod wall_law;
