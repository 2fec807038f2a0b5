//! The logarithmic free energy gives the tension and the angle that were entered.

use super::angle::{Substrate, settles};
use super::conservation::resting_drop;
use super::harness::Bench;
use super::report::Report;
use crate::Result;

pub(super) fn logarithmic(bench: &Bench) -> Result<Report> {
    let bench = bench.with(["interface.free_energy=logarithmic"]);
    let mut report = settles(&[Substrate::Cylinder], &[60.0, 150.0], 20.0, 3.0, &bench)?;
    resting_drop(2, 3.0, &bench, &mut report)?;
    Ok(report)
}

#[test]
fn the_logarithmic_energy_keeps_laplace_and_young() {
    super::harness::assert_passes(logarithmic(&super::harness::cpu()));
}
