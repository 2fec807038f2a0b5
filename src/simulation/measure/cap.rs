//! Where a drop is, and its shape as a cap on the wall that it touches.
//!
//! The cap's axis is the mean normal of that piece of wall, so the wall may be tilted, curved or textured. The radius
//! comes from the spread of the piece about the axis, which gaps between pillars do not change.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::DVec3;

use crate::Result;
use crate::backend::kernels::drop::{Extent, ExtentResults, Patch, PatchResults};
use crate::case::Phase;
use crate::grid::End;
use crate::scheme::boundary::list::List;
use crate::simulation::solver::Solver;

/// A drop that wets less wall than this, in cells, does not touch it.
const LEAST_AREA: f64 = 0.5;
/// With a shorter mean normal the drop has no base: it bridges a gap, or engulfs a solid.
const LEAST_NORMAL: f64 = 0.2;
/// A piece of wall whose first harmonic is weaker than this goes all the way along a periodic axis.
const LEAST_HARMONIC: f64 = 0.02;

/// All of one fluid, taken as one drop. NaN stands for no value.
pub(crate) struct Cap {
    /// The cells along each axis that hold any of it.
    pub cells: [Range<usize>; 3],
    /// Of the contact line; 0 before the drop touches a wall.
    pub radius: f64,
    /// Above the contact line.
    pub height: f64,
}

impl Cap {
    /// Those of `series.csv`, for a fluid that has `count` separate bodies.
    pub fn columns(&self, fluid: Phase, count: usize) -> [(String, f64); 4] {
        let inner_angle = 2.0 * self.height.atan2(self.radius).to_degrees();
        let (angle, count_name) =
            if fluid == Phase::Liquid { (inner_angle, "drop_count") } else { (180.0 - inner_angle, "bubble_count") };
        [
            ("spreading_radius", self.radius),
            ("drop_height", self.height),
            ("apparent_angle", angle),
            (count_name, count as f64),
        ]
        .map(|(name, value)| (name.to_owned(), value))
    }
}

/// What both kernels measure from.
#[derive(Clone, Copy)]
struct Frame {
    side: f64,
    size: [f64; 3],
    periods: [f64; 3],
    base: [f64; 3],
    axis: [f64; 3],
}

impl Frame {
    /// Makes every height positive, since a reduction finds no maximum below zero.
    fn lift(&self) -> f64 {
        2.0 * DVec3::from(self.size).length()
    }
}

pub(crate) fn measure(solver: &mut Solver, fluid: Phase) -> Result<Cap> {
    let grid = solver.cells.slab.whole;
    let size = grid.cells.map(|n| n as f64);
    let periods = std::array::from_fn(|a| if grid.is_periodic(a) { size[a] } else { 4.0 * size[a] + 16.0 });
    let side = if fluid == Phase::Liquid { 1.0 } else { -1.0 };
    let frame = Frame { side, size, periods, base: [0.0; 3], axis: [0.0; 3] };
    let reach = extent(solver, frame)?;
    let cells = std::array::from_fn(|a| match a < grid.dim {
        true => (size[a] - reach.from_high_end[a]) as usize..reach.from_low_end[a].ceil() as usize,
        false => 0..1,
    });
    let [radius, height] = shape(solver, frame, &cells)?.map(|length| length * solver.physics.units.length);
    Ok(Cap { cells, radius, height })
}

/// The radius and the height, in cells.
fn shape(solver: &mut Solver, mut frame: Frame, cells: &[Range<usize>; 3]) -> Result<[f64; 2]> {
    let grid = solver.cells.slab.whole;
    let touched = |a: usize, is_kind: fn(End) -> bool| {
        let [low, high] = grid.ends[a].map(is_kind);
        [low && cells[a].start == 0, high && cells[a].end == grid.cells[a]]
    };
    if (0..grid.dim).any(|a| touched(a, End::is_open).contains(&true)) {
        return Ok([f64::NAN; 2]);
    }
    let sums = patch(solver, frame)?;
    let area = sums.area;
    if area < LEAST_AREA {
        return Ok([0.0, f64::NAN]);
    }
    // For each axis along which the drop ends, whether a mirror halves it.
    let mut halved = [None; 3];
    let mut normal = DVec3::ZERO;
    for a in 0..grid.dim {
        let (cos, sin) = (sums.cosine[a], sums.sine[a]);
        match touched(a, |end| end == End::Mirror) {
            [true, true] => {}
            [false, false] if cos.hypot(sin) < LEAST_HARMONIC * area => {}
            [false, false] => {
                frame.base[a] = sin.atan2(cos) / TAU * frame.periods[a];
                frame.base[a] += if grid.is_periodic(a) && sin < 0.0 { frame.periods[a] } else { 0.0 };
                (halved[a], normal[a]) = (Some(false), sums.normal[a] / area);
            }
            [_, high] => (halved[a], frame.base[a]) = (Some(true), f64::from(high) * frame.size[a]),
        }
    }
    // 2 for a disc, and 1 for a strip.
    let is_turned = grid.is_round && halved[0] == Some(true) && frame.base[0] == 0.0;
    let freedom = halved.iter().flatten().count() as f64 - f64::from(!is_turned);
    if normal.length() < LEAST_NORMAL || freedom < 1.0 {
        return Ok([f64::NAN; 2]);
    }
    frame.axis = normal.normalize().into();
    let sums = patch(solver, frame)?;
    let variance = |a: usize| {
        let mean = if halved[a]? { 0.0 } else { sums.offset[a] / sums.projected_area };
        Some(sums.squared_offset[a] / sums.projected_area - mean * mean)
    };
    let radius = ((0..3).filter_map(variance).sum::<f64>() * (freedom + 2.0) / freedom).sqrt();
    let height = extent(solver, frame)?.lifted_height - frame.lift() - sums.line_height / sums.line_weight;
    Ok([radius, if height > 0.0 { height } else { f64::NAN }])
}

fn extent(solver: &mut Solver, frame @ Frame { side, size, periods, base, axis }: Frame) -> Result<ExtentResults> {
    let (phase, aperture, volume, lift) =
        (solver.state.phase, solver.cells.aperture, solver.cells.volume, frame.lift());
    solver
        .device
        .measure(solver.cells.launch, Extent { phase, aperture, volume, size, periods, base, axis, lift, side })
}

fn patch(solver: &mut Solver, Frame { side, periods, base, axis, .. }: Frame) -> Result<PatchResults> {
    let List { launch, table, weights, data: points, .. } = solver.walls.contact;
    let phase = solver.state.phase;
    solver.walls.fetch_phase(&mut solver.device, phase);
    let thickness = solver.physics.interface.map_or(1.0, |interface| interface.thickness);
    // The wall counts as wet from −edge to edge in C. That must span a cell or two, to even out its steps.
    let edge = if solver.physics.is_thin() { (0.54 / thickness).clamp(0.45, 0.7) } else { 0.45 };
    solver.device.measure(launch, Patch { table, weights, points, phase, periods, base, axis, thickness, edge, side })
}
