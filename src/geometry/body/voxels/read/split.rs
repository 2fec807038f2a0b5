//! Where dark ends and light begins, in an image of more than two values.

use super::samples::Samples;
use crate::geometry::body::lattice::unflatten;

/// The voxels that are looked at.
const LOOKED_AT: usize = 1 << 18;

/// An image with more than this fraction of middling greys is a scan or a photograph, not a mask.
const GREY: f64 = 0.2;

/// Smoothing and JPEG's ringing change at most this many pixels for each one along an edge.
const FRINGE: f64 = 16.0;

/// Whole numbers from 0 to less than this are labels, not shades.
const LABELS: f64 = 32.0;

/// A split that explains this much of the variance lies between two peaks. One peak gives 0.64, and a ramp 0.75.
const TWO_PEAKS: f64 = 0.8;

pub(super) struct Split {
    pub level: f64,
    /// Whether the image is a mask with soft edges, so that the level is no guess.
    pub is_sure: bool,
}

/// For values that run from `low` to `high`.
pub(super) fn split(samples: &Samples, [low, high]: [f64; 2]) -> Split {
    let places = places(samples.values.len());
    let mut sorted: Vec<f64> = places.iter().map(|&index| samples.values.at(index)).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let (middle, range) = (low.midpoint(high), high - low);
    let is_grey = |value: f64| (value - middle).abs() < range / 4.0;
    let greys = sorted.iter().filter(|&&value| is_grey(value)).count() as f64;
    let has_little_grey = greys <= GREY * sorted.len() as f64;
    if has_little_grey && is_mask(samples, &places, &sorted, [low, high]) {
        return Split { level: middle, is_sure: true };
    }
    let level = if low == 0.0 && high < LABELS && sorted.iter().all(|value| value.fract() == 0.0) {
        0.5
    } else {
        // A dense mineral would draw the level to itself, but hard clipping may take all the pores of a tight rock.
        let clipped = otsu(&sorted, 0.05).filter(|&(_, explained)| explained > TWO_PEAKS);
        match clipped.or_else(|| otsu(&sorted, 0.005)) {
            Some((level, _)) if !(has_little_grey && is_grey(level)) => level,
            _ => middle,
        }
    };
    Split { level, is_sure: false }
}

/// Spread by the golden ratio, which keeps in step with no row or page.
fn places(count: usize) -> Vec<usize> {
    let spread = |n: u64| ((u128::from(n.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * count as u128) >> 64) as usize;
    if count <= LOOKED_AT { (0..count).collect() } else { (0..LOOKED_AT as u64).map(spread).collect() }
}

/// Whether each half of the range has one value but for a fringe along the edges. Labels form patches instead.
fn is_mask(samples: &Samples, places: &[usize], sorted: &[f64], [low, high]: [f64; 2]) -> bool {
    let (middle, size) = (low.midpoint(high), samples.window.size());
    let (below, above) = sorted.split_at(sorted.partition_point(|&value| value <= middle));
    let usual = [(below, low), (above, high)].map(|(side, end)| side.get(side.len() / 2).copied().unwrap_or(end));
    let noise = if samples.is_lossy { (high - low) / 16.0 } else { 0.0 };
    let (mut odd, mut edges, mut greys, mut patches) = (0, 0, 0, 0);
    for &index in places {
        let (value, at) = (samples.values.at(index), unflatten(index, size));
        let strides = [1, size.x, size.x * size.y];
        let next = || (0..3).filter(|&a| at[a] + 1 < size[a]).map(|a| samples.values.at(index + strides[a]));
        odd += usize::from((value - usual[usize::from(value > middle)]).abs() > noise);
        edges += next().filter(|&other| (other > middle) != (value > middle)).count();
        if (value - middle).abs() < (high - low) / 4.0 {
            greys += 1;
            patches += usize::from(next().all(|other| other == value));
        }
    }
    2 * odd <= places.len() && odd as f64 <= FRINGE * edges as f64 && 3 * patches <= greys
}

/// The level that leaves the least variance on its two sides (Otsu's), and the share of the variance that it explains.
/// The fraction `clip` at each end counts as the nearest value that is left.
fn otsu(sorted: &[f64], clip: f64) -> Option<(f64, f64)> {
    let cut = (clip * sorted.len() as f64) as usize;
    let (low, high, count) = (sorted[cut], sorted[sorted.len() - 1 - cut], sorted.len() as f64);
    if low == high {
        return None;
    }
    let scaled: Vec<f64> = sorted.iter().map(|value| (value.clamp(low, high) - low) / (high - low)).collect();
    let mean = scaled.iter().sum::<f64>() / count;
    let variance: f64 = scaled.iter().map(|value| (value - mean).powi(2)).sum();
    let (mut sum, mut best) = (0.0, None);
    for n in 1..sorted.len() {
        sum += scaled[n - 1] - mean;
        let explained = sum * sum * count / (n as f64 * (count - n as f64)) / variance;
        if scaled[n] > scaled[n - 1] && best.is_none_or(|(_, most)| explained > most) {
            best = Some((sorted[n - 1].midpoint(sorted[n]), explained));
        }
    }
    best
}
