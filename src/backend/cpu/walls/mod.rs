//! Twins of the shaders in `shaders/walls/`.

mod close_band;
mod combine;
mod contact;
mod copy_runs;
mod fill_halo;
mod pool;
mod remember;
mod sample;
mod shift;
