//! The share of the pores that holds each fluid with no way out, found a layer at a time.

use std::collections::{BTreeMap, BTreeSet};

use super::fields::{Quantity, ReadLayer};
use crate::Result;
use crate::case::{Case, Face, Phase};
use crate::sets::Sets;

/// Cells in a row that all hold one fluid.
struct Run {
    is_liquid: bool,
    volume: f64,
    /// Whether it touches a face that lets it out.
    is_free: bool,
}

/// Runs that meet across a periodic end: the one before it, the one behind it, and the axis.
type Wrap = (usize, usize, usize);

/// `trapped_liquid` and `trapped_ambient`.
pub(crate) fn columns(case: &Case, has_solids: bool, saturation: f64, read: ReadLayer) -> Result<[(String, f64); 2]> {
    let faces = || case.boundary[..case.domain.dim].as_flattened().iter();
    let has_openings = faces().any(|face| matches!(face, Face::Open(_)));
    // By fluid, the volume that is trapped and all of it.
    let mut volumes = [[0.0; 2]; 2];
    if has_openings || faces().any(|face| matches!(face, Face::Periodic)) {
        let (runs, roots, wraps) = survey(case, has_solids, read)?;
        let exits = runs.iter().zip(&roots).filter(|(run, _)| run.is_free).map(|(_, &root)| root as usize);
        let free = free_bodies(exits.collect(), &wraps, if has_openings { [false; 3] } else { ways_round(case) });
        for (run, root) in runs.iter().zip(roots) {
            let [trapped, all] = &mut volumes[usize::from(!run.is_liquid)];
            *trapped += if free.contains(&(root as usize)) { 0.0 } else { run.volume };
            *all += run.volume;
        }
    }
    let [liquid, ambient] = volumes.map(|[trapped, all]| if all > 0.0 { trapped / all } else { 1.0 });
    let saturation = saturation.clamp(0.0, 1.0);
    Ok([("trapped_liquid".into(), liquid * saturation), ("trapped_ambient".into(), ambient * (1.0 - saturation))])
}

/// The axes along which a path round the box frees a fluid: those of the drive, or with none, all.
fn ways_round(case: &Case) -> [bool; 3] {
    let is_periodic = |a: usize| a < case.domain.dim && matches!(case.boundary[a][0], Face::Periodic);
    let driven =
        [0, 1, 2].map(|a| is_periodic(a) && (case.domain.body_force[a] != 0.0 || case.domain.gravity[a] != 0.0));
    if driven.contains(&true) { driven } else { [true; 3] }
}

/// The runs, the body of each within the box, and the bodies that meet across periodic ends.
fn survey(case: &Case, has_solids: bool, read: ReadLayer) -> Result<(Vec<Run>, Vec<u32>, BTreeSet<Wrap>)> {
    let size @ [nx, ny, nz] = case.domain.cells;
    let (mut runs, mut sets, mut wraps) = (Vec::<Run>::new(), Sets::default(), BTreeSet::new());
    let (mut first, mut below) = (Vec::new(), vec![None; nx * ny]);
    for z in 0..nz {
        let phase = read(Quantity::Phase, z)?;
        let fraction = if has_solids { read(Quantity::FluidFraction, z)? } else { vec![1.0; nx * ny] };
        let mut layer: Vec<Option<usize>> = vec![None; nx * ny];
        // The phase goes on into the solids, where it could bridge a thin one.
        for i in (0..nx * ny).filter(|&i| fraction[i] > 0.5) {
            let (at, is_liquid) = ([i % nx, i / nx, z], phase[i] > 0.0);
            let alike = |runs: &[Run], other: Option<usize>| other.filter(|&run| runs[run].is_liquid == is_liquid);
            let own = alike(&runs, (at[0] > 0).then(|| layer[i - 1]).flatten()).unwrap_or_else(|| {
                runs.push(Run { is_liquid, volume: 0.0, is_free: false });
                sets.add()
            });
            layer[i] = Some(own);
            runs[own].volume += fraction[i] * if case.domain.is_axisymmetric { at[0] as f64 + 0.5 } else { 1.0 };
            for other in [i.checked_sub(nx).and_then(|j| layer[j]), below[i]] {
                alike(&runs, other).into_iter().for_each(|other| sets.join(own, other, false));
            }
            for (axis, side) in (0..2 * case.domain.dim).map(|n| (n / 2, n % 2)) {
                match &case.boundary[axis][side] {
                    _ if at[axis] != side * (size[axis] - 1) => {}
                    Face::Open(open) => {
                        runs[own].is_free |= !open.is_plate || (open.fluid == Phase::Liquid) == is_liquid
                    }
                    Face::Periodic if side == 1 => {
                        let image = [layer[i - at[0]], layer[at[0]], if z == 0 { Some(own) } else { first[i] }][axis];
                        wraps.extend(alike(&runs, image).map(|image| (own, image, axis)));
                    }
                    _ => {}
                }
            }
        }
        if z == 0 {
            first.clone_from(&layer);
        }
        below = layer;
    }
    let roots = sets.into_roots();
    let wraps = wraps.into_iter().map(|(from, to, axis)| (roots[from] as usize, roots[to] as usize, axis)).collect();
    Ok((runs, roots, wraps))
}

/// Adds to the bodies with an exit those that are joined to one, or to their own image along one of the `ways`.
fn free_bodies(mut free: BTreeSet<usize>, wraps: &BTreeSet<Wrap>, ways: [bool; 3]) -> BTreeSet<usize> {
    let mut links: BTreeMap<usize, Vec<(usize, usize, isize)>> = BTreeMap::new();
    for &(from, to, axis) in wraps {
        links.entry(from).or_default().push((to, axis, 1));
        links.entry(to).or_default().push((from, axis, -1));
    }
    // The periods from the first body of its group to each.
    let mut places: BTreeMap<usize, [isize; 3]> = BTreeMap::new();
    for &start in links.keys() {
        if places.contains_key(&start) {
            continue;
        }
        places.insert(start, [0; 3]);
        let (mut group, mut done, mut is_free) = (vec![start], 0, false);
        while let Some(&body) = group.get(done) {
            (done, is_free) = (done + 1, is_free || free.contains(&body));
            for &(other, axis, step) in &links[&body] {
                let mut place = places[&body];
                place[axis] += step;
                let known = *places.entry(other).or_insert_with(|| {
                    group.push(other);
                    place
                });
                is_free |= (0..3).any(|a| ways[a] && known[a] != place[a]);
            }
        }
        free.extend(group.into_iter().filter(|_| is_free));
    }
    free
}
