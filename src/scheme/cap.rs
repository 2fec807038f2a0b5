//! Where a drop is, and its shape as a cap on the wall that it touches.
//!
//! The cap's axis is the mean normal of that piece of wall, so the wall may be tilted, curved or textured. The radius
//! comes from the spread of the piece about the axis, which gaps between pillars do not change.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::DVec3;

use super::crew::Order;
use super::simulation::Simulation;
use crate::Result;
use crate::backend::kernels::drop::{Extent, Patch};
use crate::case::Phase;
use crate::grid::End;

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

/// What both kernels measure from.
#[derive(Clone, Copy)]
struct Frame {
    side: f64,
    size: [f64; 3],
    periods: [f64; 3],
    base: [f64; 3],
    axis: [f64; 3],
}

impl Simulation {
    pub(crate) fn cap(&mut self, fluid: Phase) -> Result<Cap> {
        self.together(Order::Cap(fluid), |this| this.measure_cap(fluid))
    }

    fn measure_cap(&mut self, fluid: Phase) -> Result<Cap> {
        let grid = self.mesh.slab.whole;
        let size = grid.cells.map(|n| n as f64);
        let periods = std::array::from_fn(|a| if grid.is_periodic(a) { size[a] } else { 4.0 * size[a] + 16.0 });
        let side = if fluid == Phase::Liquid { 1.0 } else { -1.0 };
        let frame = Frame { side, size, periods, base: [0.0; 3], axis: [0.0; 3] };
        let (reaches, _) = self.extent(frame)?;
        let cells = std::array::from_fn(|a| match a < grid.dim {
            true => (size[a] - reaches[2 * a]) as usize..reaches[2 * a + 1].ceil() as usize,
            false => 0..1,
        });
        let [radius, height] = self.shape(frame, &cells)?.map(|length| length * self.physics.units.length);
        Ok(Cap { cells, radius, height })
    }

    /// The radius and the height, in cells.
    fn shape(&mut self, mut frame: Frame, cells: &[Range<usize>; 3]) -> Result<[f64; 2]> {
        let grid = self.mesh.slab.whole;
        let touched = |a: usize, is_kind: fn(End) -> bool| {
            let [low, high] = grid.ends[a].map(is_kind);
            [low && cells[a].start == 0, high && cells[a].end == grid.cells[a]]
        };
        if (0..grid.dim).any(|a| touched(a, End::is_open).contains(&true)) {
            return Ok([f64::NAN; 2]);
        }
        let sums = self.patch(frame)?;
        let area = sums[15];
        if area < LEAST_AREA {
            return Ok([0.0, f64::NAN]);
        }
        // For each axis along which the drop ends, whether a mirror halves it.
        let mut halved = [None; 3];
        let mut normal = DVec3::ZERO;
        for a in 0..grid.dim {
            let (cos, sin) = (sums[3 + a], sums[6 + a]);
            match touched(a, |end| end == End::Mirror) {
                [true, true] => {}
                [false, false] if cos.hypot(sin) < LEAST_HARMONIC * area => {}
                [false, false] => {
                    frame.base[a] = sin.atan2(cos) / TAU * frame.periods[a];
                    frame.base[a] += if grid.is_periodic(a) && sin < 0.0 { frame.periods[a] } else { 0.0 };
                    (halved[a], normal[a]) = (Some(false), sums[a] / area);
                }
                [_, high] => (halved[a], frame.base[a]) = (Some(true), f64::from(high) * frame.size[a]),
            }
        }
        // 2 for a disc, and 1 for a strip.
        let freedom = halved.iter().flatten().count() as f64 - 1.0;
        if normal.length() < LEAST_NORMAL || freedom < 1.0 {
            return Ok([f64::NAN; 2]);
        }
        frame.axis = normal.normalize().into();
        let sums = self.patch(frame)?;
        let variance = |a: usize| {
            let mean = if halved[a]? { 0.0 } else { sums[9 + a] / sums[16] };
            Some(sums[12 + a] / sums[16] - mean * mean)
        };
        let radius = ((0..3).filter_map(variance).sum::<f64>() * (freedom + 2.0) / freedom).sqrt();
        let height = self.extent(frame)?.1 - sums[18] / sums[17];
        Ok([radius, if height > 0.0 { height } else { f64::NAN }])
    }

    /// How far the drop reaches from each end of the box, and its greatest height.
    fn extent(&mut self, Frame { side, size, periods, base, axis }: Frame) -> Result<(Vec<f64>, f64)> {
        // Maxima are never negative.
        let lift = 2.0 * DVec3::from(size).length();
        let (phase, volume, corner) = (self.state.phase, self.mesh.volume, self.mesh.grid.placed([0.0; 3]));
        let extent =
            Extent { phase, aperture: self.mesh.aperture, volume, corner, size, periods, base, axis, lift, side };
        let results = self.device.measure(self.mesh.launch, extent)?;
        let height = results[6] - lift;
        Ok((results, height))
    }

    fn patch(&mut self, Frame { side, periods, base, axis, .. }: Frame) -> Result<Vec<f64>> {
        let super::list::List { launch, table, weights, data: points, .. } = self.walls.contact;
        let (phase, corner) = (self.state.phase, self.mesh.grid.placed([0.0; 3]));
        self.walls.fetch_phase(&mut self.device, phase);
        let thickness = self.physics.interface.map_or(1.0, |interface| interface.thickness);
        // The wall counts as wet from −edge to edge in C. That must span a cell or two, to even out its steps.
        let edge = if self.physics.is_thin() { (0.54 / thickness).clamp(0.45, 0.7) } else { 0.45 };
        self.device.measure(
            launch,
            Patch { table, weights, points, phase, corner, periods, base, axis, thickness, edge, side },
        )
    }
}
