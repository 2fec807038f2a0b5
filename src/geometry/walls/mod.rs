//! The stencils that carry the laws of walls and open faces.

mod areas;
pub(super) mod centroids;
pub(super) mod contact;
pub(super) mod fronts;
pub(super) mod motion;
pub(super) mod narrows;
pub(super) mod openings;
pub(super) mod probe;
pub(super) mod published;
pub(super) mod scalars;
pub(super) mod slip;
mod split;
pub(super) mod staircase;
pub(super) mod thin;
pub(super) mod timed;
pub(super) mod wall;
