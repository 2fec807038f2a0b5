//! Twins of the shaders in `shaders/phase/`.

mod carrier;
mod commit;
mod extrapolate;
mod flux;
mod increment;
mod mark_band;
mod potential;
mod potential_change;
mod seed;
mod spread;
mod stage;
