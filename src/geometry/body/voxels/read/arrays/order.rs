//! Finds `dimensions` that are in the wrong order, which the size of a file cannot show.
//!
//! A voxel is more like the one in the next row than like that one's neighbours. So the mean difference between
//! numbers that lie some way apart in the file has a dip at the true length of a row, and another at that of a page.

use std::collections::BTreeMap;

use super::super::samples::Values;
use super::Array;

/// The numbers that are compared at each distance.
const RUN: usize = 1 << 16;

/// A dip is below this fraction of its sides.
const DIP: f64 = 0.75;

/// A distance, and the shifts from it at which the sides of its dip are looked for.
type Lag = (usize, [usize; 2]);

/// A note if the rows or pages do not line up, and would in another order.
pub(super) fn doubt(array: &Array) -> Result<Option<String>, String> {
    let given @ [x, y, z] = array.counts.to_array();
    let mut orders = vec![[y, x, z], [z, y, x], [x, z, y], [y, z, x], [z, x, y]];
    orders.retain(|order| *order != given && order[0] > 1 && order[1] > 1 && (order[2] == 1) == (z == 1));
    let all = orders.iter().chain([&given]).flat_map(|&order| lags(order));
    let distances = all.flat_map(|(lag, [a, b])| [lag, lag + a, lag + b, lag.saturating_sub(a), lag.saturating_sub(b)]);
    let total = array.counts.element_product();
    if orders.is_empty() || total < 1000 {
        return Ok(None);
    }
    let differences = differences(array, distances.filter(|&distance| distance <= total / 2).collect())?;
    let at = |lag: usize| differences.get(&lag).copied().unwrap_or(f64::NAN);
    let dips = |(lag, shifts): Lag| {
        shifts.iter().any(|&shift| shift < lag && at(lag) < DIP * at(lag - shift) && at(lag) < DIP * at(lag + shift))
    };
    let is_better = |order: &[usize; 3]| {
        let first_change = lags(given).into_iter().zip(lags(*order)).find(|(ours, theirs)| ours.0 != theirs.0);
        first_change.is_some_and(|(ours, theirs)| !dips(ours) && dips(theirs) && at(theirs.0) < DIP * at(ours.0))
    };
    let roughness = |order: &[usize; 3]| lags(*order).iter().map(|lag| at(lag.0)).sum::<f64>();
    let best = orders.into_iter().filter(is_better).min_by(|a, b| roughness(a).total_cmp(&roughness(b)));
    Ok(best.map(|order| {
        let (what, axes) = (if order[0] == x { "pages" } else { "rows" }, if z == 1 { 2 } else { 3 });
        format!(
            "has {what} that do not line up, but would with `dimensions = {:?}`. The order is x, y, z, which is the \
             reverse of NumPy's shape",
            &order[..axes]
        )
    }))
}

/// To the next row, and in a stack to the next page.
fn lags([x, y, z]: [usize; 3]) -> Vec<Lag> {
    let mut lags = vec![(x, [3, x / 5 + 2]), (x * y, [3 * x, (y / 5 + 2) * x])];
    lags.truncate(if z == 1 { 1 } else { 2 });
    lags
}

/// The mean difference at each distance, for a run from within the file, since its ends are often empty.
fn differences(array: &Array, mut distances: Vec<usize>) -> Result<BTreeMap<usize, f64>, String> {
    distances.sort_unstable();
    distances.dedup();
    let room = array.counts.element_product() - distances.last().unwrap_or(&0);
    let (length, mut numbers, mut base) = (room.min(RUN), array.open()?, Values::new());
    numbers.skip(((room - length) as f64 * (2_f64.sqrt() - 1.0)) as usize)?;
    numbers.read(length, &mut base)?;
    let (mut run, mut start) = ((0..length).map(|n| base.at(n)).collect::<Vec<_>>(), 0);
    let mut differences = BTreeMap::new();
    for distance in distances {
        let (step, mut new) = (distance - start, Values::new());
        numbers.skip(step.saturating_sub(length))?;
        numbers.read(step.min(length), &mut new)?;
        run.drain(..new.len());
        run.extend((0..new.len()).map(|n| new.at(n)));
        differences.insert(distance, run.iter().enumerate().map(|(n, value)| (value - base.at(n)).abs()).sum());
        start = distance;
    }
    Ok(differences)
}
