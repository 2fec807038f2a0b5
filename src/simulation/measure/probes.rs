//! The fields at the case's probes, interpolated linearly between the centres of the cells around each.

use std::collections::BTreeMap;

use super::fields::{Quantity, ReadLayer};
use crate::Result;
use crate::case::{Case, Face};

/// A cell with less fluid may have its centre in a solid, and then holds no pressure or velocity.
const LEAST_FRACTION: f64 = 0.6;

/// The layers lie across the last axis.
pub(crate) fn columns(case: &Case, read: ReadLayer) -> Result<Vec<(String, f64)>> {
    let (dim, probes) = (case.domain.dim, case.display.probes.len());
    let mut quantities = Vec::from_iter(case.two_phase.as_ref().map(|_| ("phase".to_owned(), Quantity::Phase)));
    quantities.push(("pressure".to_owned(), Quantity::Pressure));
    quantities.extend((0..dim).map(|a| (format!("velocity_{}", ["x", "y", "z"][a]), Quantity::Velocity(a))));
    quantities.extend(case.scalars.iter().enumerate().map(|(n, scalar)| (scalar.name.clone(), Quantity::Scalar(n))));

    // For each layer along the last axis: a probe, one of its cells there, and that cell's weight.
    let mut layers: BTreeMap<usize, Vec<(usize, usize, f64)>> = BTreeMap::new();
    for (probe, &point) in case.display.probes.iter().enumerate() {
        for corner in 0..1 << dim {
            let (mut cell, mut weight) = ([0; 3], 1.0);
            for a in 0..dim {
                let (index, factor) = neighbours(case, a, point[a])[corner >> a & 1];
                (cell[a], weight) = (index, weight * factor);
            }
            let within = cell[0] + if dim == 3 { cell[1] * case.domain.cells[0] } else { 0 };
            layers.entry(cell[dim - 1]).or_default().push((probe, within, weight));
        }
    }
    let (mut weights, mut sums) = (vec![0.0; probes], vec![vec![0.0; quantities.len()]; probes]);
    for (layer, mut terms) in layers {
        let fraction = read(Quantity::FluidFraction, layer)?;
        terms.retain(|&(_, cell, _)| fraction[cell] >= LEAST_FRACTION);
        terms.iter().for_each(|&(probe, _, weight)| weights[probe] += weight);
        for (n, &(_, quantity)) in quantities.iter().enumerate() {
            let values = read(quantity, layer)?;
            terms.iter().for_each(|&(probe, cell, weight)| sums[probe][n] += weight * values[cell]);
        }
    }
    let mut columns = Vec::new();
    for (number, (sums, weight)) in (1..).zip(sums.iter().zip(weights)) {
        columns.extend(
            quantities.iter().zip(sums).map(|((name, _), sum)| (format!("probe_{number}_{name}"), sum / weight)),
        );
    }
    Ok(columns)
}

/// The cells on either side of a coordinate, with their weights.
fn neighbours(case: &Case, axis: usize, coordinate: f64) -> [(usize, f64); 2] {
    let count = case.domain.cells[axis] as f64;
    let centres = (coordinate - case.domain.origin[axis]) / case.domain.spacing() - 0.5;
    let index = |cell: f64| match case.boundary[axis][0] {
        Face::Periodic => cell.rem_euclid(count) as usize,
        _ => cell.clamp(0.0, count - 1.0) as usize,
    };
    let (low, factor) = (centres.floor(), centres - centres.floor());
    [(index(low), 1.0 - factor), (index(low + 1.0), factor)]
}
