//! The way to the ray-marching kernels.

use std::collections::{HashMap, VecDeque};

use serde::{Deserialize, Serialize};

use super::fields::{Footprint, Quantity};
use crate::Result;
use crate::backend::kernels::picture::{Bricks, March};
use crate::backend::{Field, Table};
use crate::case::Phase;
use crate::grid::End;
use crate::parallel::{decode, encode};
use crate::simulation::solver::Solver;

/// The most rays in one call of the kernel.
const BATCH: usize = 1 << 15;

/// Parallel rays, and what they are to show. Points are in cells from the lowest corner of the box.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct View {
    /// Any point on the ray of the sample (0, 0).
    pub eye: [f64; 3],
    /// Unit vectors at right angles, of either handedness.
    pub right: [f64; 3],
    pub up: [f64; 3],
    pub forward: [f64; 3],
    /// The corners of the box and its mirror images. Bodies are closed where these faces cut them.
    pub bounds: [[f64; 3]; 2],
    /// Solids are left out where a point is nearer than this along all three axes.
    pub cut: [f64; 3],
    /// Without this, solids are open at the bounds, and only the far wall of a cavity shows.
    pub closes_solids: bool,
    /// The one that is drawn, in this colour, and this opaque when seen face on.
    pub fluid: Option<Phase>,
    pub tint: [f64; 3],
    pub opacity: f64,
}

pub(crate) struct Renderer {
    levels: Table,
    has_solids: usize,
    marks: Field,
    samples: Field,
    colours: Field,
    /// The side of a brick, in cells.
    brick: usize,
    /// The step, the time and the side that `marks` hold for.
    marked: Option<(u64, f64, f64)>,
}

impl Renderer {
    pub fn new(solver: &mut Solver, footprint: &Footprint, has_solids: bool) -> Result<Self> {
        let cells = solver.cells.grid.cells;
        // Larger bricks are crossed in fewer jumps, but hug a surface less closely.
        let brick = if cells.iter().sum::<usize>() > 400 { 8 } else { 4 };
        let levels = if has_solids { levels(solver, footprint)? } else { Vec::new() };
        Ok(Self {
            levels: solver.device.table(&levels)?,
            has_solids: has_solids.into(),
            marks: solver.device.zeros(cells.iter().map(|n| n.div_ceil(brick)).product())?,
            samples: solver.device.zeros(2 * BATCH)?,
            colours: solver.device.zeros(4 * BATCH)?,
            brick,
            marked: None,
        })
    }

    /// Lays the slabs' pictures over each other, on the first slab.
    pub fn render(&mut self, solver: &mut Solver, view: &View, samples: &[[f32; 2]]) -> Result<Vec<[f32; 4]>> {
        let own = self.render_slab(solver, view, samples)?;
        let mut slabs = solver.device.comm.gather(own)?;
        if view.forward[2].is_sign_negative() {
            slabs.reverse();
        }
        let over = |(front, back): ([f32; 4], [f32; 4])| [0, 1, 2, 3].map(|n| front[n] + (1.0 - front[3]) * back[n]);
        Ok(slabs.into_iter().reduce(|front, back| front.into_iter().zip(back).map(over).collect()).unwrap_or_default())
    }

    fn render_slab(&mut self, solver: &mut Solver, view: &View, samples: &[[f32; 2]]) -> Result<Vec<[f32; 4]>> {
        let View { eye, right, up, forward, bounds: [low, high], cut, closes_solids, fluid, tint, opacity } = *view;
        let Self { levels, has_solids, marks, colours, brick, .. } = *self;
        let (launch, phase, device) = (solver.cells.launch, solver.state.phase, &mut solver.device);
        let side = fluid.map_or(0.0, |fluid| if fluid == Phase::Liquid { 1.0 } else { -1.0 });
        let marked = (solver.clock.steps, solver.clock.time, side);
        if self.marked.replace(marked) != Some(marked) {
            device.run(launch.items(marks.len), Bricks { phase, levels, marks, side, brick, has_solids });
        }
        let forward = forward.map(|component| component.abs().max(1e-4).copysign(component));
        let mut drawn = Vec::with_capacity(samples.len());
        for batch in samples.chunks(BATCH) {
            device.write(self.samples, batch.as_flattened());
            device.run(
                launch.items(batch.len()),
                March {
                    phase,
                    levels,
                    marks,
                    samples: self.samples,
                    colours,
                    eye,
                    right,
                    up,
                    forward,
                    low,
                    high,
                    cut,
                    tint,
                    opacity,
                    side,
                    brick,
                    has_solids,
                    closes_solids: closes_solids.into(),
                },
            );
            let values = device.read(colours, 0..4 * batch.len())?;
            drawn.extend(values.as_chunks::<4>().0.iter().map(|colour| colour.map(|value| value as f32)));
        }
        Ok(drawn)
    }
}

fn own_fractions(solver: &mut Solver, footprint: &Footprint, layer: isize) -> Result<Vec<f64>> {
    let [xs, ys, _] = solver.cells.grid.ranges(0, 0);
    footprint.own_block(solver, Quantity::FluidFraction, [xs, ys, layer..layer + 1])
}

/// The fluid fraction in the two layers past each seam.
fn fractions_past_seams(solver: &mut Solver, footprint: &Footprint) -> Result<HashMap<isize, Vec<f64>>> {
    let (grid, me, size) = (solver.cells.grid, solver.device.comm.index, solver.device.comm.size());
    let (peers, n) = ([(me + size - 1) % size, (me + 1) % size], grid.cells[2] as isize);
    let seams = || (0..2).filter(|&side| grid.ends[2][side] == End::Seam);
    for (side, layer) in seams().flat_map(|side| [0, 1].map(|step| (side, [0, n - 2][side] + step))) {
        let fractions = encode(&own_fractions(solver, footprint, layer)?);
        solver.device.comm.send(peers[side], fractions);
    }
    let layers = seams().rev().flat_map(|side| [0, 1].map(|step| (side, [-2, n][side] + step)));
    layers.map(|(side, layer)| Ok((layer, decode(&solver.device.comm.receive(peers[side])?)?))).collect()
}

/// The fluid fraction, smoothed over each cell's neighbours and stretched from −1 to 1, with its halo.
fn levels(solver: &mut Solver, footprint: &Footprint) -> Result<Vec<u32>> {
    let (grid, mut past_seams) = (solver.cells.grid, fractions_past_seams(solver, footprint)?);
    // The cells from −2 to two past the end of each axis.
    let [xs, ys, zs] = [0, 1, 2].map(|a| {
        let n = grid.cells[a] as isize;
        let mirrored = |x: isize| x.max(-1 - x).min(2 * n - 1 - x).clamp(0, n - 1);
        (-2..n + 2)
            .map(|x| if grid.is_periodic(a) { x.rem_euclid(n) } else { mirrored(x) } as usize)
            .collect::<Vec<_>>()
    });
    let smooth = |[a, b, c]: [f32; 3]| 0.25 * (a + c) + 0.5 * b;
    let (width, mut planes) = (xs.len() - 2, VecDeque::new());
    let mut words = vec![0; grid.len / 2];
    let levels: &mut [i16] = bytemuck::cast_slice_mut(&mut words);
    for (z, &layer) in (-3..).zip(&zs) {
        let fraction =
            past_seams.remove(&(z + 1)).map_or_else(|| own_fractions(solver, footprint, layer as isize), Ok)?;
        let along_x = |row: &[f64], x: &[usize]| smooth([0, 1, 2].map(|n| row[x[n]] as f32));
        let rows: Vec<f32> =
            fraction.chunks(grid.cells[0]).flat_map(|row| xs.windows(3).map(move |x| along_x(row, x))).collect();
        let along_y = |y: &[usize], x: usize| smooth([0, 1, 2].map(|n| rows[y[n] * width + x]));
        planes.push_back(ys.windows(3).flat_map(|y| (0..width).map(move |x| along_y(y, x))).collect::<Vec<_>>());
        if planes.len() == 3 {
            for y in 0..ys.len() - 2 {
                for (x, level) in levels[grid.index([-1, y as isize - 1, z])..][..width].iter_mut().enumerate() {
                    *level = (32767.0 * (2.0 * smooth([0, 1, 2].map(|n| planes[n][y * width + x])) - 1.0)) as i16;
                }
            }
            planes.pop_front();
        }
    }
    Ok(words)
}
