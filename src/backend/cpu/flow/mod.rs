//! Twins of the shaders in `shaders/flow/`.

mod advection;
mod conductance;
mod correct;
mod divergence;
mod forces;
mod history;
mod mass_flux;
mod mixture;
mod viscous;
