//! Puts one fluid into the widest pores, by morphological opening: it takes every ball of some radius that fits between
//! the solids, or every one that can roll in from a face (Hilpert and Miller, 2001). It works on the whole box.

mod lattice;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use rayon::prelude::*;

use self::lattice::Cells;
use super::body::{self, Body, Lattice};
use crate::Result;
use crate::case::{Case, Drained, Phase};

/// Depths are whole multiples of this many cells.
pub(crate) const DEPTH_UNIT: f32 = 0.1;

/// How deep each cell's centre lies in the liquid, with x running fastest. A solid is no edge to either fluid.
pub(crate) fn depths(case: &Case, drained: &Drained, solids: &[Body]) -> Result<Vec<i8>> {
    let (cells, counts) = (Cells::new(&super::grid(case)), case.domain.cells);
    let union = body::unite(solids, &Lattice { domain: &case.domain, offset: 0.5, counts, layer: 0 }, 1.0)?;
    let is_pore: Vec<bool> = union.distance.par_iter().map(|&distance| distance > 0.0).collect();
    drop(union);
    let is_liquid = drained.fluid == Phase::Liquid;
    let share = if is_liquid { drained.saturation } else { 1.0 - drained.saturation };
    let taken = invade(&cells, &is_pore, share, drained.from);
    let to = |is_taken: bool| cells.squared_distances(|i| is_pore[i] && taken[i] == is_taken, false);
    let depth = |(to_liquid, to_ambient): (u32, u32)| {
        let lead = (to_ambient as f32).sqrt() - (to_liquid as f32).sqrt();
        let depth = if to_liquid.min(to_ambient) == 0 { lead - 0.5_f32.copysign(lead) } else { 0.5 * lead };
        (depth / DEPTH_UNIT).round() as i8
    };
    Ok(to(is_liquid).into_par_iter().zip(to(!is_liquid)).map(depth).collect())
}

/// The cells that a fluid holds when it has this share of the pores, or all that it can reach.
fn invade(cells: &Cells, is_pore: &[bool], share: f64, from: Option<(usize, usize)>) -> Vec<bool> {
    let count = |set: &[bool]| set.par_iter().filter(|&&is_in| is_in).count();
    let wanted = (share * count(is_pore) as f64).round() as usize;
    // The squared radius of the largest ball about each cell.
    let room = cells.squared_distances(|i| !is_pore[i], true);
    let inlet = || from.into_iter().flat_map(|face| cells.on_face(face));
    let opening = |radius: u32| {
        let mut centres: Vec<bool> = room.par_iter().map(|&room| room >= radius).collect();
        if from.is_some() {
            let (fits, mut left) = (std::mem::replace(&mut centres, vec![false; room.len()]), usize::MAX);
            flood(cells, &fits, &mut centres, inlet().collect(), &mut left);
        }
        cells.squared_distances(|i| centres[i], false).into_par_iter().map(|square| square < radius).collect::<Vec<_>>()
    };
    let mut radii: Vec<u32> = room.par_iter().copied().filter(|&room| room > 0).collect();
    radii.par_sort_unstable();
    radii.dedup();
    // The sets of two neighbouring radii, of which the narrower one has too many cells.
    let (mut rest, mut narrower, mut taken) = (&radii[..], None, vec![false; room.len()]);
    while let Some(&radius) = rest.get(rest.len() / 2) {
        let set = opening(radius);
        if count(&set) > wanted {
            (narrower, rest) = (Some(set), &rest[rest.len() / 2 + 1..]);
        } else {
            (taken, rest) = (set, &rest[..rest.len() / 2]);
        }
    }
    let Some(narrower) = narrower else { return taken };
    // The fluid goes on from where it is, as in a jump that is half done, and then from the widest of the other pores.
    let mut left = wanted - count(&taken);
    let is_next = |&i: &usize| narrower[i] && !taken[i] && cells.around(i).any(|j| taken[j]);
    let front: Vec<usize> = (0..room.len()).into_par_iter().filter(is_next).collect();
    flood(cells, &narrower, &mut taken, front.into_iter().chain(inlet()).collect(), &mut left);
    let mut others: Vec<usize> = (0..room.len()).filter(|&i| left > 0 && narrower[i] && !taken[i]).collect();
    others.par_sort_by_key(|&i| std::cmp::Reverse(room[i]));
    others.into_iter().for_each(|seed| flood(cells, &narrower, &mut taken, [seed].into(), &mut left));
    taken
}

/// Takes at most `left` of the `allowed` cells, nearest to the seeds first.
fn flood(cells: &Cells, allowed: &[bool], taken: &mut [bool], mut seeds: VecDeque<usize>, left: &mut usize) {
    while let Some(i) = seeds.pop_front().filter(|_| *left > 0) {
        if allowed[i] && !taken[i] {
            (taken[i], *left) = (true, *left - 1);
            seeds.extend(cells.around(i).filter(|&j| allowed[j] && !taken[j]));
        }
    }
}
