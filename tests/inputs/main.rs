//! What users give the program: built-in cases, the manual's examples, random cases, and sweeps.

mod builtins;
#[path = "../common/mod.rs"]
mod common;
mod manual;
mod properties;
mod scans;
mod sweep;
mod text;

use common::meniscus;
use meniscus::{BackendChoice, Case, Options, Precision, Simulation};

fn start(case: &Case, backend: BackendChoice, precision: Precision) -> meniscus::Result<Simulation> {
    let mut options = Options::default();
    (options.backend, options.precision) = (backend, precision);
    Simulation::new(case, &options)
}

fn step(simulation: &mut Simulation, steps: u64) {
    while simulation.steps() < steps {
        simulation.advance(f64::INFINITY, steps - simulation.steps()).unwrap();
    }
}
