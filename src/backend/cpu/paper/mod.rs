//! Twins of the shaders in `shaders/paper/`.

mod blend;
mod complete;
mod inflow;
mod predict;
mod project;
mod push;
mod rate;
