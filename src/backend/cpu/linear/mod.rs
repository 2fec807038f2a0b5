//! Twins of the shaders in `shaders/linear/`.

mod apply;
mod bottom;
mod bottom_levels;
mod coarsen;
mod descend;
mod diagonal;
mod direction;
mod finish;
mod prolong;
mod restrict;
mod smooth;
mod tally;
mod transform;
