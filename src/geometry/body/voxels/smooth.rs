//! From a staircase of voxels to a smooth function that is negative at the centres of just the same voxels.
//!
//! The signed distance is relaxed towards the least sum of squared second differences, under a bound at each voxel,
//! after Lempitsky, "Surface extraction from binary volumes with higher-order smoothness" (CVPR 2010). Unlike a blur,
//! this does not shrink what is curved.

use rayon::prelude::*;

use super::block::{Block, fold};

/// Distances are followed this many voxels from the wall.
pub(super) const REACH: isize = 6;

/// How far, in voxels, the wall stays from every centre.
const MARGIN: f32 = 0.02;

/// Parts and gaps up to this many voxels deep keep their depth.
const SHALLOW: f32 = 3.0;

/// In voxels, and close to the distance from the wall.
pub(super) fn smooth(inside: &Block<bool>, periodic: [bool; 3], rounds: usize) -> Block<f32> {
    let mut field = to_other_side(inside, periodic);
    let bounds = Block::from_fn(field.counts, |at| {
        let (depth, sign) = (field.at(at).abs(), field.at(at).signum());
        // The distance has a crease along the middle of a part, and rounding that off would thin the part.
        let is_middle = depth <= SHALLOW && field.around(at, periodic).iter().all(|other| sign * other <= depth);
        sign * if is_middle { depth - 0.5 } else { (depth - 1.0).max(MARGIN) }
    });
    field.values.par_iter_mut().for_each(|value| *value -= 0.5 * value.signum());

    // Projected gradient descent with Nesterov's momentum.
    let counts = field.counts;
    let rate = 1.0 / (16 * counts.to_array().iter().filter(|&&count| count > 1).count().max(1)) as f32;
    let (mut ahead, mut next) = (field.values.clone(), field.values.clone());
    for round in 0..rounds {
        let momentum = round as f32 / (round as f32 + 3.0);
        let rows = field.values.par_chunks_mut(counts.x).zip(next.par_chunks_mut(counts.x)).enumerate();
        rows.for_each_init(Vec::new, |bend, (row, (values, next))| {
            fourth_differences(&ahead, &bounds, row, periodic, bend);
            let given = ahead[row * counts.x..].iter().zip(&bounds.values[row * counts.x..]).zip(&*bend);
            for ((value, next), ((ahead, &bound), bend)) in values.iter_mut().zip(next).zip(given) {
                let free = ahead - rate * bend;
                let held = if (free - bound) * bound > 0.0 { free } else { bound };
                (*value, *next) = (held, held + momentum * (held - *value));
            }
        });
        std::mem::swap(&mut ahead, &mut next);
    }
    field
}

/// The distance from each centre to the nearest on the other side, negative inside.
fn to_other_side(inside: &Block<bool>, periodic: [bool; 3]) -> Block<f32> {
    let far = REACH.pow(2) as f32;
    let values = inside.values.par_iter().map(|&inside| if inside { -far } else { far }).collect();
    let mut squares = Block { counts: inside.counts, values };
    for axis in (0..3).filter(|&axis| inside.counts[axis] > 1) {
        let count = inside.counts[axis];
        let taps = |i: usize| {
            let steps = (0..REACH).chain(1 - REACH..0);
            steps.map(|step| (fold(i as isize + step, count, periodic[axis]), step.pow(2) as f32)).collect()
        };
        // The first tap is the voxel itself, which gives the side.
        squares = squares.sweep(axis, &(0..count).map(taps).collect::<Vec<_>>(), |least, other, step| {
            let through = step + if least * other > 0.0 { other.abs() } else { 0.0 };
            if least == 0.0 { other } else { least.abs().min(through).copysign(least) }
        });
    }
    squares.values.par_iter_mut().for_each(|square| *square = square.abs().sqrt().copysign(*square));
    squares
}

/// The sum over the axes of the fourth differences along one row of `values`, which are laid out like `shape`.
fn fourth_differences(values: &[f32], shape: &Block<f32>, row: usize, periodic: [bool; 3], out: &mut Vec<f32>) {
    let [nx, ny, nz] = shape.counts.to_array();
    let (y, z) = ((row % ny) as isize, (row / ny) as isize);
    let line = |y, z| &values[(fold(z, nz, periodic[2]) * ny + fold(y, ny, periodic[1])) * nx..][..nx];
    let fourth = |[a, b, c, d, e]: [f32; 5]| (a + e) - 4.0 * (b + d) + 6.0 * c;
    let steps = [-2, -1, 0, 1, 2];
    let own = line(y, z);
    let at_end = |x: usize| fourth(steps.map(|step| own[fold(x as isize + step, nx, periodic[0])]));
    out.clear();
    out.extend((0..nx.min(2)).map(at_end));
    out.extend(own.windows(5).map(|w| fourth([w[0], w[1], w[2], w[3], w[4]])));
    out.extend((out.len()..nx).map(at_end));
    for [a, b, c, d, e] in [steps.map(|step| line(y + step, z)), steps.map(|step| line(y, z + step))] {
        for (x, out) in out[..nx].iter_mut().enumerate() {
            *out += fourth([a[x], b[x], c[x], d[x], e[x]]);
        }
    }
}
