//! Links each open cell whose centre is in the solid to real cells. They pool their volume and fluxes, so that no
//! sliver limits the time step.

use std::collections::BTreeMap;

use super::cut::{Cut, as_stored};
use super::distance::Distance;
use crate::geometry::stencils::Stencils;
use crate::grid::{Coordinates, Site};

/// Candidates this close to the best share the cell, which keeps symmetric shapes symmetric.
const TIE: f64 = 1e-4;

/// Adds linked volumes to their real cells. Returns the stencils of the real cells and those of the linked ones.
pub(crate) fn link(cut: &mut Cut, distance: &Distance) -> (Stencils<()>, Stencils<f64>) {
    let grid = cut.grid;
    let slivers: Vec<_> = grid
        .span(0, 0)
        .filter(|&at| cut.volume[grid.index(at)] < 0.0)
        .map(|at| (at, hosts(cut, distance, at)))
        .collect();
    let mut links = Stencils::default();
    let mut guests: BTreeMap<usize, Vec<(usize, f64)>> = BTreeMap::new();
    for (at, hosts) in slivers {
        if hosts.is_empty() {
            cut.close(at);
            continue;
        }
        let portion = 1.0 / hosts.len() as f64;
        links.push(grid.index(at), hosts.iter().map(|&host| (host, portion)), 0.0);
        for host in hosts {
            guests.entry(host).or_default().push((grid.index(at), portion));
        }
    }
    let mut pools = Stencils::default();
    for (host, mut guests) in guests {
        guests.iter_mut().for_each(|(guest, portion)| *portion *= grid.weight_of(*guest) / grid.weight_of(host));
        let pooled: f64 = guests.iter().map(|&(guest, portion)| portion * f64::from(cut.fraction[guest])).sum();
        cut.volume[host] = as_stored(f64::from(cut.volume[host]) + pooled);
        pools.push(host, guests.iter().map(|&(guest, portion)| (guest, portion / f64::from(cut.volume[host]))), ());
    }
    (pools, links)
}

/// The real cells behind the widest face, or else the ones deepest in the fluid that the fewest open faces lead to.
fn hosts(cut: &Cut, distance: &Distance, at: Coordinates) -> Vec<usize> {
    let is_real = |&(at, _): &(Coordinates, f64)| cut.is_real(Site::Centre, at);
    let mut reached: Vec<_> = cut.open_neighbours(at).map(|(at, open)| (at, f64::from(open))).collect();
    for _ in 1..cut.grid.dim {
        if reached.iter().any(is_real) {
            break;
        }
        let next = reached.iter().flat_map(|&(at, _)| cut.open_neighbours(at));
        reached = next.map(|(at, _)| (at, distance.at(Site::Centre.position(at)))).collect();
    }
    reached.retain(is_real);
    let best = reached.iter().map(|&(_, merit)| merit).fold(0.0, f64::max);
    let mut hosts: Vec<usize> =
        reached.iter().filter(|&&(_, merit)| merit > best - TIE).map(|&(at, _)| cut.grid.index(at)).collect();
    hosts.sort_unstable();
    hosts.dedup();
    hosts
}
