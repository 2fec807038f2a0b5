//! The starting phase and velocity, worked out on the host.

use std::path::Path;

use rayon::prelude::*;

use super::advice;
use crate::case::{Case, Face, FreeEnergy, Image, InitialPhase, Inside, Phase, Region, Shape};
use crate::geometry::body::{CellValues, Lattice, Reading, unite};
use crate::geometry::{Cut, Edges, load_bodies};
use crate::grid::{Coordinates, Site};
use crate::parallel::Communicator;
use crate::{Error, Result};

/// This many thicknesses from the interface, the profile is ±1 to single precision.
pub(crate) const PROFILE_REACH: f64 = 12.0;
/// No run overshoots so far, so a file that does holds something else.
const LARGEST_PHASE: f64 = 1.5;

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
            let value = |point| formula.at(case.domain.position(point));
            return sample(case, cut, Site::Centre, value, "the formula for `initial.phase`", |signed| signed > 0.0);
        }
        InitialPhase::File(path) => match CellValues::load(path, &case.domain, "initial.phase")? {
            cells if cells.is_mask() => (&Phase::Ambient, &vec![ones_in(path)], &Vec::new()),
            cells => return given_phase(case, cut, &cells, comm),
        },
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

fn ones_in(path: &Path) -> Region {
    let (path, inside) = (path.into(), Inside::Values(vec![1.0]));
    let image = Image { path, inside, threshold: None, crop: [None; 3], mirror: [false; 3], raw: None };
    Region { shape: Shape::Image(image), invert: false }
}

fn given_phase(case: &Case, cut: &Cut, cells: &CellValues, comm: &mut Communicator) -> Result<Vec<f32>> {
    let values = in_real_cells(case, cut, cells, "initial.phase")?;
    let largest = comm.max(values.iter().fold(0.0, |most: f32, c| most.max(c.abs())).into())?;
    if largest > LARGEST_PHASE {
        return Err(Error::Input(format!("`initial.phase` reaches {largest:.3} in size, but C runs from −1 to 1")));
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
    let is_open = |signed: f32| signed != 0.0;
    if let Some(path) = case.initial.velocity_files.get(axis) {
        let cells = CellValues::load(path, &case.domain, "initial.velocity")?;
        in_real_cells(case, cut, &cells, "initial.velocity")?;
        let is_periodic = matches!(case.boundary[axis][0], Face::Periodic);
        return sample(
            case,
            cut,
            Site::Face(axis),
            |point| cells.on_face(point, axis, is_periodic),
            "`initial.velocity`",
            is_open,
        );
    }
    let formula = &case.initial.velocity[axis];
    if formula.constant() == Some(0.0) {
        return Ok(Vec::new());
    }
    let value = |point| formula.at(case.domain.position(point));
    sample(case, cut, Site::Face(axis), value, "the formula for `initial.velocity`", is_open)
}

/// Only there must the values be numbers.
fn in_real_cells(case: &Case, cut: &Cut, cells: &CellValues, key: &str) -> Result<Vec<f32>> {
    sample(case, cut, Site::Centre, |point| cells.at(point), &format!("`{key}`"), |signed| signed > 0.0)
}

/// Values at the places whose volume or aperture is `wanted`. `value` is given a point of the box, in cells.
fn sample(
    case: &Case,
    cut: &Cut,
    site: Site,
    value: impl Fn([f64; 3]) -> f64,
    name: &str,
    wanted: fn(f32) -> bool,
) -> Result<Vec<f32>> {
    let grid = cut.grid;
    let signed = if site == Site::Centre { &cut.volume } else { &cut.aperture };
    let mut values = vec![0.0; grid.len];
    for at in grid.span(0, 1).filter(|&at: &Coordinates| wanted(signed[grid.entry(site, at)])) {
        let point = grid.placed(site.position(grid.fold(site, at).0));
        let value = value(point) as f32;
        if !value.is_finite() {
            let position = case.domain.position(point);
            return Err(Error::Input(format!("{name} gives {value} at {:?}", &position[..grid.dim])));
        }
        values[grid.index(at)] = value;
    }
    Ok(values)
}
