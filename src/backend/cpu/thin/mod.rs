//! Twins of the shaders in `shaders/thin/`.

mod flux;
mod forces;
mod mixture;
mod potential;
mod potential_change;
mod spread;
