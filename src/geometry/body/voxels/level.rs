//! Moves a smoothed wall until each neighbourhood holds the volume of its voxels again.
//!
//! Smoothing widens a throat more than a pore, so one shift for the whole wall would leave the throats too wide.

use rayon::prelude::*;

use super::block::{Block, fold};

/// In voxels: the standard deviation of a neighbourhood. A smaller one brings the steps back.
const SPREAD: f32 = 2.5;
/// Each round takes away most of what the last one left.
const ROUNDS: usize = 3;
/// The normals in a neighbourhood add up to this part of their lengths where its wall is wide open, and where it is
/// narrow. On an open wall smoothing makes no error, and the voxels' volume only shows their steps.
const ALIGNMENT: [f32; 2] = [0.9, 0.7];
/// Damps the shift where a neighbourhood has less wall than this for each voxel.
const LEAST_AREA: f32 = 0.02;
/// The slope of the field is never taken to be less.
const LEAST_SLOPE: f32 = 0.3;

/// `field` is negative inside, and roughly the distance in voxels.
pub(super) fn level(field: &mut Block<f32>, inside: &Block<bool>, periodic: [bool; 3]) {
    let mut gains = None;
    for _ in 0..ROUNDS {
        let shift = shortfalls(field, inside, periodic).total() / areas(field, periodic).total().max(1.0);
        field.values.par_iter_mut().for_each(|value| *value += shift as f32);
        let gains = gains.get_or_insert_with(|| local_gains(field, periodic));
        let wanted = blurred(shortfalls(field, inside, periodic), periodic);
        let shifts = wanted.values.par_iter().zip(&gains.values).map(|(wanted, gain)| wanted * gain);
        field.values.par_iter_mut().zip(shifts).for_each(|(value, shift)| *value += shift);
    }
}

/// The shift for each unit of volume that a neighbourhood lacks.
fn local_gains(field: &Block<f32>, periodic: [bool; 3]) -> Block<f32> {
    let slopes = |of: &Block<f32>| {
        Block::from_fn(of.counts, |at| {
            let around = of.around(at, periodic);
            around.as_chunks().0.iter().map(|[low, high]| (0.5 * (high - low)).powi(2)).sum::<f32>().sqrt()
        })
    };
    let open = by_height(field, periodic, |height, _| (0.5 + height).clamp(0.0, 1.0));
    let lengths = blurred(slopes(&open), periodic);
    let mut gains = slopes(&blurred(open, periodic));
    let areas = blurred(areas(field, periodic), periodic);
    gains.values.par_iter_mut().zip(lengths.values).zip(areas.values).for_each(|((gain, length), area)| {
        let narrowness = (ALIGNMENT[0] - *gain / length.max(1e-6)) / (ALIGNMENT[0] - ALIGNMENT[1]);
        *gain = narrowness.clamp(0.0, 1.0) / (area + LEAST_AREA);
    });
    gains
}

/// How much less of each voxel is outside than should be.
fn shortfalls(field: &Block<f32>, inside: &Block<bool>, periodic: [bool; 3]) -> Block<f32> {
    let mut open = by_height(field, periodic, |height, _| (0.5 + height).clamp(0.0, 1.0));
    open.values.par_iter_mut().zip(&inside.values).for_each(|(open, &inside)| *open = f32::from(!inside) - *open);
    open
}

/// How fast that falls as the field rises.
fn areas(field: &Block<f32>, periodic: [bool; 3]) -> Block<f32> {
    by_height(field, periodic, |height, slope| (1.0 - height.abs()).max(0.0) / slope)
}

/// A function of each centre's height above the wall, and of the field's slope towards the wall.
fn by_height(field: &Block<f32>, periodic: [bool; 3], of: impl Fn(f32, f32) -> f32 + Sync) -> Block<f32> {
    Block::from_fn(field.counts, |at| {
        let (value, around) = (field.at(at), field.around(at, periodic));
        let fall =
            |pair: &[f32; 2]| pair.iter().fold(0.0, |most, other| f32::max(most, (value - other) * value.signum()));
        let slope = around.as_chunks().0.iter().map(|pair| fall(pair).powi(2)).sum::<f32>().sqrt().max(LEAST_SLOPE);
        of(value / slope, slope)
    })
}

fn blurred(mut block: Block<f32>, periodic: [bool; 3]) -> Block<f32> {
    let reach = (2.5 * SPREAD) as isize;
    let bell = |step: isize| (-0.5 * (step as f32 / SPREAD).powi(2)).exp();
    let total: f32 = (-reach..=reach).map(bell).sum();
    for (axis, count) in block.counts.to_array().into_iter().enumerate().filter(|&(_, count)| count > 1) {
        let tap = |i: usize, step: isize| (fold(i as isize + step, count, periodic[axis]), bell(step) / total);
        let taps: Vec<_> = (0..count).map(|i| (-reach..=reach).map(|step| tap(i, step)).collect()).collect();
        block = block.sweep(axis, &taps, |sum, value, weight| sum + weight * value);
    }
    block
}
