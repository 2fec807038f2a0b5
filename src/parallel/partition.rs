//! Which layers of the box each slab takes.

use std::ops::Range;

use super::communicator::Communicator;
use super::slab::{MARGIN, Slab, granule};
use crate::Result;
use crate::grid::Grid;

/// The slab of the caller. All get about equal weights, as far as fields of `most_entries` allow. `weigh` gives the work
/// in each of some layers.
pub(crate) fn take_slab(
    whole: Grid,
    most_entries: usize,
    comm: &mut Communicator,
    weigh: impl FnOnce(Range<usize>) -> Result<Vec<f64>>,
) -> Result<Slab> {
    if comm.is_alone() {
        return Ok(Slab::all_of(whole));
    }
    let [start, end] = [comm.index, comm.index + 1].map(|n| n * whole.layers().len() / comm.size());
    let weights = comm.all_gather(weigh(start..end)?)?.concat();
    let slabs = partition(&whole, &weights, comm.size(), most_entries);
    Ok(Slab::new(whole, slabs[comm.index].clone(), comm.size()))
}

/// The most granules in a slab whose scalar fields have at most `most_entries`.
fn most_granules(whole: &Grid, granule: usize, most_entries: usize) -> usize {
    let layer = whole.stride[whole.last()];
    let spare = whole.len - whole.layers().len() * layer + 128;
    let layers = most_entries.saturating_sub(spare) / layer;
    // The last slab also takes the layers that make no whole granule.
    layers.saturating_sub(2 * MARGIN + whole.layers().len() % granule) / granule
}

/// The most slabs that a box can be decomposed into.
pub(crate) fn most_slabs(whole: &Grid) -> usize {
    (whole.layers().len() / 2).max(1)
}

/// Whether `count` slabs can each keep their scalar fields within `most_entries`.
pub(crate) fn fits(whole: &Grid, count: usize, most_entries: usize) -> bool {
    let granule = granule(whole, count);
    match count {
        1 => whole.len <= most_entries,
        _ => count * most_granules(whole, granule, most_entries) >= whole.layers().len() / granule,
    }
}

/// Divides layers of these weights as evenly as `count` slabs that [`fits`] allow.
fn partition(whole: &Grid, weights: &[f64], count: usize, most_entries: usize) -> Vec<Range<isize>> {
    let granule = granule(whole, count);
    let (granules, most) = (weights.len() / granule, most_granules(whole, granule, most_entries));
    let mut below = vec![0.0];
    weights.iter().for_each(|weight| below.push(below[below.len() - 1] + weight));
    let mut seams = vec![0];
    for left in (1..count).rev() {
        let start = seams[seams.len() - 1] / granule;
        let target = below[start * granule] + (below[weights.len()] - below[start * granule]) / (left + 1) as f64;
        let allowed = (start + 1).max(granules.saturating_sub(left * most))..=(start + most).min(granules - left);
        let miss = |end: &usize| (below[end * granule] - target).abs();
        seams.push(granule * allowed.min_by(|a, b| miss(a).total_cmp(&miss(b))).expect("the slabs fit"));
    }
    seams.push(weights.len());
    seams.windows(2).map(|pair| pair[0] as isize..pair[1] as isize).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::End;

    fn column(layers: usize) -> Grid {
        Grid::new(3, [20, 20, layers], [[End::Wall; 2]; 3])
    }

    #[test]
    fn slabs_get_equal_weights() {
        // The lower half holds three quarters of it.
        let weights: Vec<f64> = (0..96).map(|layer| if layer < 48 { 3.0 } else { 1.0 }).collect();
        assert_eq!(partition(&column(96), &weights, 4, usize::MAX), [0..16, 16..32, 32..48, 48..96]);
    }

    #[test]
    fn no_slab_passes_the_limit() {
        for (layers, most_entries) in [(97, 30_000), (200, 14_000), (31, 15_000), (64, 40_000)] {
            let whole = column(layers);
            let count = (2..=most_slabs(&whole)).find(|&count| fits(&whole, count, most_entries)).unwrap();
            let weights: Vec<f64> = (0..layers).map(|layer| (layer as f64).powi(4)).collect();
            let slabs = partition(&whole, &weights, count, most_entries);
            assert_eq!(slabs.iter().map(Range::len).sum::<usize>(), layers);
            assert!(slabs.into_iter().all(|layers| Slab::new(whole, layers, count).own.len <= most_entries));
        }
    }
}
