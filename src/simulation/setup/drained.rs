//! The phase of a drained start. The first slab finds it for the whole box, and hands each of the others its layers.

use rayon::prelude::*;

use super::initial::{PROFILE_REACH, profile};
use crate::Result;
use crate::case::{Case, Drained, TwoPhase};
use crate::geometry::drainage::{self, DEPTH_UNIT};
use crate::geometry::{Cut, Solids};
use crate::parallel::Communicator;

/// In cells: the most that the interface is moved to make up for its tails.
const MOST_SHIFT: f64 = 1.0;
/// A saturation that is farther off was out of reach.
const TOLERANCE: f64 = 0.01;

/// For the whole box on the first slab, and empty on the others.
pub(super) fn depths(case: &Case, drained: &Drained, solids: &Solids, comm: &Communicator) -> Result<Vec<i8>> {
    if comm.index == 0 { drainage::depths(case, drained, solids) } else { Ok(Vec::new()) }
}

/// C in real cells, and 0 in all others.
pub(super) fn phase(
    (case, two_phase, drained): (&Case, &TwoPhase, &Drained),
    whole: Vec<i8>,
    cut: &Cut,
    comm: &mut Communicator,
    warnings: &mut Vec<String>,
) -> Result<Vec<f32>> {
    let (grid, thickness) = (cut.grid, two_phase.thickness / case.domain.spacing());
    let in_layer = grid.count() / grid.layers().len();
    let parts = comm.all_gather(grid.layers().start as usize * in_layer..grid.layers().end as usize * in_layer)?;
    let own: Vec<u8> = if comm.index == 0 {
        let part = |slab: usize| bytemuck::cast_slice(&whole[parts[slab].clone()]).to_vec();
        (1..parts.len()).for_each(|slab| comm.send(slab, part(slab)));
        part(0)
    } else {
        comm.receive(0)?
    };
    drop(whole);

    // The volume at each depth, which is all that the saturation depends on.
    let mut volumes = vec![0.0; 256];
    grid.span(0, 0)
        .zip(&own)
        .for_each(|(at, &code)| volumes[usize::from(code)] += f64::from(cut.volume[grid.index(at)].max(0.0)));
    let slabs = comm.all_gather(volumes)?;
    let volume = |code: u8| slabs.iter().map(|slab| slab[usize::from(code)]).sum::<f64>();
    let at = |code: u8, shift: f64| {
        let (depth, is_far) = (f64::from(f32::from(code as i8) * DEPTH_UNIT), matches!(code as i8, i8::MIN | i8::MAX));
        let s = (depth + shift) / thickness;
        if is_far || s.abs() >= PROFILE_REACH { s.signum() } else { profile(two_phase.free_energy, s) }
    };
    let total: f64 = (0..=u8::MAX).map(volume).sum();
    let saturation =
        |shift: f64| (0..=u8::MAX).map(|code| volume(code) * (0.5 + 0.5 * at(code, shift))).sum::<f64>() / total;
    let (mut shift, mut step) = (0.0, MOST_SHIFT);
    for _ in 0..16 {
        step /= 2.0;
        shift += step.copysign(drained.saturation - saturation(shift));
    }
    if (saturation(shift) - drained.saturation).abs() > TOLERANCE {
        warnings.push(format!(
            "`initial.drained` starts at a saturation of {:.3}, not {}: the fluid can reach no more of the pores",
            saturation(shift),
            drained.saturation
        ));
    }
    let table: Vec<f32> = (0..=u8::MAX).into_par_iter().map(|code| at(code, shift) as f32).collect();
    let mut values = vec![0.0; grid.len];
    for (i, code) in grid.span(0, 0).map(|at| grid.index(at)).zip(own).filter(|&(i, _)| cut.volume[i] > 0.0) {
        values[i] = table[usize::from(code)];
    }
    Ok(values)
}
