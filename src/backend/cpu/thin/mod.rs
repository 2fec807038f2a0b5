//! Twins of the shaders in `shaders/thin/`.

mod flux;
mod mass_flux;
mod mixture;
mod potential;
mod potential_change;
mod spread;
