//! Which parts of the fluid are joined to each other and to the open faces of the box.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::cut::Cut;
use super::ends::{beside, face_name, open_ends};
use crate::grid::{End, Site, moved};
use crate::parallel::{Communicator, decode, encode};
use crate::sets::Sets;
use crate::{Error, Result};

#[derive(Default, Clone, Copy, Serialize, Deserialize)]
struct Pore {
    volume: f64,
    /// One bit for each open end that it touches.
    ends: u8,
    has_outlet: bool,
}

/// The piece of a pore within one slab: the slab's number, and the piece's first cell.
type Piece = (usize, u32);

/// Closes the parts of inlets that lead to no outlet, and warns of pores that no flow reaches.
/// Returns the fluid volume of the others.
pub(crate) fn survey(cut: &mut Cut, comm: &mut Communicator, warnings: &mut Vec<String>) -> Result<f64> {
    let (grid, whole, roots, me) = (cut.grid, cut.slab.whole, roots(cut), comm.index);
    let (own, layers) = (cut.slab.own, cut.slab.own.layers());
    let owned = own.entries(layers.start).start..own.entries(layers.end).start;
    let mut pieces: BTreeMap<Piece, Pore> = BTreeMap::new();
    let runs = roots[owned.clone()].chunk_by(|a, b| a == b);
    let mut start = owned.start;
    for run in runs {
        let volume = cut.volume_of(start..start + run.len());
        start += run.len();
        if volume > 0.0 {
            pieces.entry((me, run[0])).or_default().volume += volume;
        }
    }
    let ends: Vec<_> = open_ends(&whole).collect();
    for (n, &(axis, side)) in ends.iter().enumerate() {
        for (at, _) in beside(cut, axis, side) {
            let piece = pieces.entry((me, roots[grid.index(at)])).or_default();
            piece.ends |= 1 << n;
            piece.has_outlet |= whole.ends[axis][side] == End::Outlet;
        }
    }
    let joined = join_at_seams(cut, &roots, comm)?;
    let first_piece = |piece: Piece| joined.get(&piece).copied().unwrap_or(piece);
    let mut pores: BTreeMap<Piece, Pore> = BTreeMap::new();
    for (piece, Pore { volume, ends, has_outlet }) in comm.all_gather(pieces)?.into_iter().flatten() {
        let pore = pores.entry(first_piece(piece)).or_default();
        *pore = Pore { volume: pore.volume + volume, ends: pore.ends | ends, has_outlet: pore.has_outlet | has_outlet };
    }
    if pores.values().all(|pore| pore.volume == 0.0) {
        return Err(Error::Input(
            "the solids fill the whole domain: check their size, and whether one needs `invert`".into(),
        ));
    }
    for (n, &(axis, side)) in ends.iter().enumerate().filter(|&(_, &(axis, side))| whole.ends[axis][side] == End::Inlet)
    {
        let fed = || pores.values().filter(|pore| pore.ends >> n & 1 == 1);
        if !fed().any(|pore| pore.has_outlet) {
            let cause = if fed().next().is_none() {
                "solids cover all of it"
            } else {
                "solids seal it off from every face of type \"pressure\""
            };
            return Err(Error::Input(format!(
                "the inlet {} has no path to an outlet: {cause}. Check the solids' `inside`, `invert` and `crop`, or use more cells",
                face_name(axis, side)
            )));
        }
        let is_dead = |&(at, _): &_| !pores[&first_piece((me, roots[grid.index(at)]))].has_outlet;
        let dead: Vec<_> = beside(cut, axis, side).filter(is_dead).collect();
        dead.into_iter().for_each(|(_, face)| cut.aperture[face] = 0.0);
    }

    let mut pores: Vec<Pore> = pores.into_values().collect();
    pores.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    let total: f64 = pores.iter().map(|pore| pore.volume).sum();
    // In a box with no open face, the largest pore stands for the outside.
    let (sealed, rest): (Vec<Pore>, Vec<Pore>) = match ends.len() {
        0 => (pores.split_off(1), pores),
        _ => pores.into_iter().partition(|pore| pore.ends == 0),
    };
    let (dead, live): (Vec<Pore>, Vec<Pore>) =
        rest.into_iter().partition(|pore| ends.len() > 1 && (pore.ends.count_ones() == 1 || !pore.has_outlet));
    for (pores, kind) in [(&sealed, "sealed pore"), (&dead, "dead end")] {
        let percent = 100.0 * pores.iter().map(|pore| pore.volume).sum::<f64>() / total;
        // Specks in the crevices between solids are not worth a word.
        match pores.iter().filter(|pore| pore.volume >= 1.0).count() {
            0 => {}
            1 => warnings.push(format!("1 {kind} holds {percent:.2}% of the fluid, and nothing flows through it")),
            count => warnings
                .push(format!("{count} {kind}s hold {percent:.2}% of the fluid, and nothing flows through them")),
        }
    }
    if live.is_empty() {
        warnings.push("no path through the fluid joins the open faces, so nothing flows".into());
    }
    Ok(live.iter().fold(0.0, |sum, pore| sum + pore.volume))
}

/// Leads from each piece that crosses a seam to the first piece of its pore.
fn join_at_seams(cut: &Cut, roots: &[u32], comm: &mut Communicator) -> Result<BTreeMap<Piece, Piece>> {
    let (own, size, mut joins) = (cut.slab.own, comm.size(), BTreeSet::new());
    let (last, below) = (own.last(), (comm.index + size - 1) % size);
    if own.ends[last][1] == End::Seam {
        comm.send(
            (comm.index + 1) % size,
            encode(&own.layer(last, 1).map(|at| roots[own.index(at)]).collect::<Vec<_>>()),
        );
    }
    if own.ends[last][0] == End::Seam {
        let pairs = own.layer(last, 0).zip(decode::<Vec<u32>>(&comm.receive(below)?)?);
        let open = pairs.filter(|&(at, _)| cut.aperture[own.entry(Site::Face(last), at)] != 0.0);
        joins.extend(open.map(|(at, root)| [(below, root), (comm.index, roots[own.index(at)])]));
    }
    let joins: Vec<[Piece; 2]> = comm.all_gather(joins)?.into_iter().flatten().collect();
    let pieces = Vec::from_iter(BTreeSet::from_iter(joins.as_flattened().iter().copied()));
    let mut sets = Sets::new(pieces.len());
    for pair in joins {
        let [a, b] = pair.map(|piece| pieces.partition_point(|&other| other < piece));
        sets.join(a, b, false);
    }
    Ok(pieces.iter().zip(sets.into_roots()).map(|(&piece, root)| (piece, pieces[root as usize])).collect())
}

/// For each entry of a field, the first cell of its pore within the slab.
fn roots(cut: &Cut) -> Vec<u32> {
    let grid = cut.slab.own;
    let mut sets = Sets::new(grid.len);
    for at in grid.span(0, 0) {
        for axis in (0..grid.dim).filter(|&axis| cut.aperture[grid.entry(Site::Face(axis), at)] != 0.0) {
            let behind =
                if at[axis] > 0 { moved(at, axis, -1) } else { grid.fold(Site::Centre, moved(at, axis, -1)).0 };
            if behind[axis] < 0 && grid.ends[axis][0] == End::Seam {
                continue;
            }
            sets.join(grid.index(at), grid.index(behind), false);
        }
    }
    sets.into_roots()
}
