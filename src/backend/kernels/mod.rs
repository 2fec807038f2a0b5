//! The signature of every kernel. All quantities are in cell units.
//!
//! Two fields of `Shares` describe the solid to nearly all of them:
//! - `aperture`, a vector: the open share of each face. It is positive on a real face, whose centre is in the fluid,
//!   and negative on an open ghost face.
//! - `volume`: the pooled fluid volume of a real cell, -1 in any other cell with an open face, else 0.
//!
//! Kernels over a list of stencils take `table` and `weights`, as `geometry::Stencils` packs them.

pub(crate) mod drop;
pub(crate) mod flow;
pub(crate) mod linear;
pub(crate) mod measure;
pub(crate) mod open;
pub(crate) mod phase;
pub(crate) mod picture;
pub(crate) mod scalar;
pub(crate) mod split;
pub(crate) mod thin;
pub(crate) mod walls;

pub(super) fn all() -> Vec<&'static super::signature::Signature> {
    [
        drop::ALL,
        flow::ALL,
        linear::ALL,
        measure::ALL,
        open::ALL,
        phase::ALL,
        picture::ALL,
        scalar::ALL,
        split::ALL,
        thin::ALL,
        walls::ALL,
    ]
    .concat()
}
