//! How the solids cut the grid: their distance, the fractions of cells and faces, and the pores that those make.

pub(super) mod cut;
pub(super) mod distance;
pub(super) mod ends;
pub(super) mod fraction;
pub(super) mod gaps;
pub(super) mod links;
pub(super) mod pores;
pub(super) mod slits;
