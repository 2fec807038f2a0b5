//! The logarithmic free energy gives the tension and the angle that were entered.

use super::conservation::resting_drop;
use crate::Result;
use crate::verify::harness::Bench;
use crate::verify::report::Report;
use crate::verify::walls::angle::{Substrate, settles};

pub(crate) fn logarithmic(bench: &Bench) -> Result<Report> {
    let bench = bench.with(["interface.free_energy=logarithmic"]);
    let mut report = settles(&[Substrate::Cylinder], &[60.0, 150.0], 20.0, 3.0, &bench)?;
    resting_drop(2, 3.0, &bench, &mut report)?;
    Ok(report)
}

#[test]
fn the_logarithmic_energy_keeps_laplace_and_young() {
    crate::verify::harness::assert_passes(logarithmic(&crate::verify::harness::cpu()));
}
