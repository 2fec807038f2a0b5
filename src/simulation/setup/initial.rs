//! The starting phase and velocity, worked out on the host.

use rayon::prelude::*;

use super::advice;
use crate::case::{Case, Formula, FreeEnergy, InitialPhase, Phase, Region};
use crate::geometry::body::{Lattice, Reading, unite};
use crate::geometry::{Cut, Edges, load_bodies};
use crate::grid::{Coordinates, Site};
use crate::parallel::Communicator;
use crate::{Error, Result};

/// This many thicknesses from the interface, the profile is ±1 to single precision.
pub(crate) const PROFILE_REACH: f64 = 12.0;

/// C in real cells, and 0 in all others; 1 everywhere in a single-phase run.
pub(crate) fn phase(
    case: &Case,
    cut: &Cut,
    edges: Edges,
    comm: &mut Communicator,
    (warnings, readings): (&mut Vec<String>, &mut Vec<Reading>),
) -> Result<Vec<f32>> {
    let grid = cut.grid;
    let Some(two_phase) = &case.two_phase else { return Ok(vec![1.0; grid.len]) };
    let (fill, drops, bubbles) = match &case.initial.phase {
        InitialPhase::Regions { fill, drops, bubbles } => (fill, drops, bubbles),
        InitialPhase::Drained(_) => unreachable!("`drained` makes that phase"),
        InitialPhase::Formula(formula) => {
            return sample(case, cut, Site::Centre, formula, "initial.phase", |signed| signed > 0.0);
        }
    };
    let thickness = two_phase.thickness / case.domain.spacing();
    let reach = (PROFILE_REACH * thickness) as f32;
    let lattice = Lattice { domain: &case.domain, offset: 0.5, counts: grid.cells, layer: grid.first as usize };
    let mut distance_to = |kind: &str, regions: &[Region]| -> Result<Vec<f32>> {
        let bodies = load_bodies(case, kind, regions, warnings)?;
        readings.extend(bodies.iter().filter_map(|body| body.reading.clone()));
        let union = unite(&bodies, &lattice, reach)?;
        let depths = advice::depths(regions.len(), &union.distance, &union.nearest, cut, comm)?;
        warnings.extend(advice::regions(kind, depths, thickness, two_phase.is_thin));
        edges.mend((regions, bodies), union, (&lattice, reach), cut, comm)
    };
    let mut depth = distance_to("drop", drops)?;
    depth.par_iter_mut().zip(distance_to("bubble", bubbles)?).for_each(|(depth, to_bubble)| {
        let inside = if *fill == Phase::Liquid { reach } else { -*depth }.min(to_bubble);
        *depth = if inside.abs() >= reach {
            inside.signum()
        } else {
            profile(two_phase.free_energy, f64::from(inside) / thickness) as f32
        };
    });
    let mut values = vec![0.0; grid.len];
    for (i, c) in grid.span(0, 0).map(|at| grid.index(at)).zip(depth) {
        values[i] = if cut.volume[i] > 0.0 { c } else { 0.0 };
    }
    Ok(values)
}

/// C at `s` thicknesses into the liquid.
pub(crate) fn profile(energy: FreeEnergy, s: f64) -> f64 {
    let pieces = s.abs().ceil();
    (0..pieces as usize).fold(0.0, |c, _| energy.shift(c, s / pieces))
}

/// One component of the velocity on open faces, in the user's units. Empty if it is zero everywhere.
pub(crate) fn velocity(case: &Case, cut: &Cut, axis: usize) -> Result<Vec<f32>> {
    let formula = &case.initial.velocity[axis];
    if formula.constant() == Some(0.0) {
        return Ok(Vec::new());
    }
    sample(case, cut, Site::Face(axis), formula, "initial.velocity", |signed| signed != 0.0)
}

/// A formula at the places whose volume or aperture is `wanted`.
fn sample(
    case: &Case,
    cut: &Cut,
    site: Site,
    formula: &Formula,
    key: &str,
    wanted: fn(f32) -> bool,
) -> Result<Vec<f32>> {
    let grid = cut.grid;
    let signed = if site == Site::Centre { &cut.volume } else { &cut.aperture };
    let mut values = vec![0.0; grid.len];
    for at in grid.span(0, 1).filter(|&at: &Coordinates| wanted(signed[grid.entry(site, at)])) {
        let position = case.domain.position(grid.placed(site.position(grid.fold(site, at).0)));
        let value = formula.at(position) as f32;
        if !value.is_finite() {
            return Err(Error::Input(format!("the formula for `{key}` gives {value} at {:?}", &position[..grid.dim])));
        }
        values[grid.index(at)] = value;
    }
    Ok(values)
}
