//! Solves (c₀ − c₁∇² + c₂∇⁴) q = r by sine, cosine or Fourier transforms, one axis at a time.
//!
//! Unlike its shader, this twin leaves the FFT to `rustfft`, and takes lines in blocks that suit a cache.

mod block;
mod room;

use std::ops::Range;

use block::{Block, LINES};
use room::Room;
use rustfft::FftNum;
use rustfft::num_complex::Complex;

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Transform;

/// A field of up to this size stays in a core's own cache.
const CACHE_BYTES: usize = 1 << 19;

impl Group for Transform {
    #[inline(always)]
    fn groups<T: Real + FftNum>(k: &Transform<Each<T>>, job: &Job, groups: Range<usize>) {
        let (grid, len, cells) = (&job.grid, k.len, job.grid.cells[k.axis]);
        let weights: &[Complex<T>] = bytemuck::cast_slice(k.weights.as_slice());
        let part = |n: usize| &weights[n * len..][..len];
        let (twist, own, partner, partner_back) = (part(0), part(1), part(2), part(3));
        let mut room = Room::<T>::take(len);
        let pitch = room.pitch;
        let (fft, [pairs, spare, scratch]) = room.parts();

        let is_large = grid.len * size_of::<T>() > CACHE_BYTES;
        let lines = grid.count() / cells;
        let first_line = |group: usize| group * lines.div_ceil(LINES) / job.items * LINES;
        for first in (first_line(groups.start)..first_line(groups.end)).step_by(LINES) {
            let block = Block::new(grid, k.axis, first..lines.min(first + LINES));
            if k.forward != 0 {
                block.load(k.values, pairs, pitch, |j| k.table.index(j));
            } else {
                block.load(k.values, pairs, pitch, |j| j);
            }
            for (n, line) in pairs.chunks_exact_mut(pitch).take(block.count.div_ceil(2)).enumerate() {
                if is_large {
                    block.prefetch_next(k.values, n);
                }
                let corners = [block.corners[2 * n], block.corners[2 * n + 1]];
                line[cells..len].fill(Complex::new(T::zero(), T::zero()));
                clear_held(k, corners, &mut line[..cells]);
                if k.forward != 0 {
                    multiply(&mut line[..cells], twist);
                    fft.process_outofplace_with_scratch(&mut line[..len], &mut spare[..len], scratch);
                    mix(&mut line[..len], spare, own, partner, k.mirror);
                }
                if k.forward != 0 && k.backward != 0 {
                    divide(k, grid, corners, &mut line[..cells]);
                }
                if k.backward != 0 {
                    mix(&mut spare[..len], line, own, partner_back, k.mirror);
                    fft.process_outofplace_with_scratch(&mut spare[..len], &mut line[..len], scratch);
                    multiply(&mut line[..cells], twist);
                }
                clear_held(k, corners, &mut line[..cells]);
            }
            if k.backward != 0 {
                block.store(k.values, pairs, pitch, |j| k.table.index(j));
            } else {
                block.store(k.values, pairs, pitch, |j| j);
            }
        }
        room.give_back();
    }
}

#[inline(always)]
fn clear_held<T: Real>(k: &Transform<Each<T>>, corners: [[usize; 3]; 2], line: &mut [Complex<T>]) {
    if k.held == 0 {
        return;
    }
    let is_held = |corner: [usize; 3]| (0..3).any(|a| a != k.axis && k.held >> a & 1 == 1 && corner[a] == 0);
    if is_held(corners[0]) {
        line.iter_mut().for_each(|value| value.re = T::zero());
    }
    if is_held(corners[1]) {
        line.iter_mut().for_each(|value| value.im = T::zero());
    }
    if k.held >> k.axis & 1 == 1 {
        line[0] = Complex::new(T::zero(), T::zero());
    }
}

#[inline(always)]
fn multiply<T: Real>(line: &mut [Complex<T>], weights: &[Complex<T>]) {
    for (value, &weight) in line.iter_mut().zip(weights) {
        *value = *value * weight;
    }
}

/// Mixes each entry with its mirror image. `from` has a spare entry, to stand for the first one again.
#[inline(always)]
fn mix<T: Real>(
    to: &mut [Complex<T>],
    from: &mut [Complex<T>],
    own: &[Complex<T>],
    partner: &[Complex<T>],
    mirror: usize,
) {
    let len = to.len();
    from[len] = from[0];
    let (own, partner, ahead, back) = (&own[..len], &partner[..len], &from[..len], &from[mirror + 1 - len..][..len]);
    for n in 0..len {
        to[n] = own[n] * ahead[n] + partner[n] * back[len - 1 - n];
    }
}

#[inline(always)]
fn divide<T: Real>(k: &Transform<Each<T>>, grid: &Grid, corners: [[usize; 3]; 2], line: &mut [Complex<T>]) {
    let (eigenvalues, starts) = (k.eigenvalues.as_slice(), [0, grid.cells[0], grid.cells[0] + grid.cells[1]]);
    let others =
        |at: [usize; 3]| (0..3).filter(|&a| a != k.axis).fold(T::zero(), |sum, a| sum + eigenvalues[starts[a] + at[a]]);
    let (re, im, c) = (others(corners[0]), others(corners[1]), k.coefficients.map(T::narrow));
    let divided = |value: T, eigenvalue: T| {
        let factor = c[0] + eigenvalue * (c[1] + eigenvalue * c[2]);
        if factor.is_zero() { T::zero() } else { value / factor }
    };
    for (value, &own) in line.iter_mut().zip(&eigenvalues[starts[k.axis]..]) {
        *value = Complex::new(divided(value.re, re + own), divided(value.im, im + own));
    }
}
