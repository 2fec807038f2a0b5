//! From the values of an image to the side that each goes to, with a note wherever that is in doubt.

use rayon::prelude::*;

use super::samples::{Samples, Values};
use super::split::split;
use super::{listed, shown};
use crate::case::{Dtype, Image, Inside, Number};

/// An image with no more values than this has them named.
const FEW: usize = 16;

/// From here on, the numbers of a case skip some whole ones.
const EXACT: f64 = (1_u64 << 53) as f64;

/// Whether each voxel is inside, and a line that says which values are.
pub(super) fn select(
    samples: &Samples,
    image: &Image,
    planar: bool,
    notes: &mut Vec<String>,
) -> Result<(Vec<bool>, String), String> {
    let values = &samples.values;
    let is_map = !planar && samples.window.counts.z == 1 && samples.dtype.map_or(samples.shades.is_none(), is_float);
    let hint = "if they are heights, use `shape = \"height_map\"`";
    let Some(range @ [low, high]) = values.range().filter(|_| values.all().all(f64::is_finite)) else {
        let hint = if is_map { format!("; {hint}") } else { String::new() };
        return Err(format!("holds values that are not finite numbers{hint}"));
    };
    let few = distinct(values);
    let span = format!("from {} to {}", shown(low), shown(high));
    if is_map && few.is_none() && image.threshold.is_none() {
        notes.push(format!("is one page of values {span}, which is drawn out along z; {hint}"));
    }
    if let Inside::Values(list) = &image.inside {
        list.iter().try_for_each(|&value| check_listed(value, samples, image))?;
        // A fraction may have been rounded to f32 on its way into the file.
        let is = |listed: f64, value: f64| {
            value == samples.rounded(listed) || listed.fract() != 0.0 && value as f32 == listed as f32
        };
        let is_inside = |value: f64| list.iter().any(|&listed| is(listed, value));
        let is_held = |listed: f64| match &few {
            Some(few) => few.iter().any(|&value| is(listed, value)),
            None => values.all().any(|value| is(listed, value)),
        };
        let lacking: Vec<_> = list.iter().filter(|&&listed| !is_held(listed)).map(|&value| shown(value)).collect();
        if lacking.len() == list.len() {
            notes.push(format!("has none of the values in `inside`; its own run {span}"));
        } else if !lacking.is_empty() {
            notes.push(format!("has no voxel of {}, which `inside` lists; its values run {span}", listed(lacking)));
        }
        let line = match &few {
            Some(few) => sides(few, is_inside),
            None => format!("values {span}; inside: {}", listed(list.iter().map(|&value| shown(value)))),
        };
        return Ok((values.all().map(is_inside).collect(), line));
    }

    let (level, is_sure) = match (image.threshold, few.as_deref()) {
        (Some(level), _) => (samples.rounded(level), true),
        (None, Some([_])) => (samples.shades.map_or(0.0, |[black, white]| black.midpoint(white)), true),
        (None, Some([_, _])) => (low.midpoint(high), true),
        (None, _) => {
            let split = split(samples, range);
            (split.level, split.is_sure && (few.is_none() || samples.is_lossy))
        }
    };
    let takes_above = (image.inside == Inside::Light) != samples.is_inverted();
    let is_inside = |value: f64| (value > level) == takes_above;
    let (named, side) = (shown(level), if takes_above { "inside" } else { "outside" });
    let line = match &few {
        Some(few) => sides(few, is_inside),
        None => format!("values {span}; those above {named} are {side}"),
    };
    if is_inside(low) == is_inside(high) {
        let shade = if (low > level) != samples.is_inverted() { "light" } else { "dark" };
        let why =
            image.threshold.map_or(String::new(), |_| format!(": its values run {span}, and `threshold` is {named}"));
        notes.push(format!("is {shade} all over, so it has no wall{why}"));
    } else if let (false, Some(few)) = (is_sure, &few) {
        notes.push(format!(
            "has {} values where a mask has two, and was split at {named} ({line}); list the values that are `inside`, \
             or set `threshold`",
            few.len()
        ));
    } else if !is_sure {
        notes.push(format!(
            "is not segmented: its values run {span}, and were split at {named}. Set `threshold`, or segment it first"
        ));
    } else if samples.shades == Some([1.0, 0.0]) && samples.dtype.is_none() {
        notes.push(format!(
            "is a 1-bit file that shows 1 as black, as one saved from booleans does, so its 1s are {side}; \
             `inside = [0]` or `[1]` picks by value"
        ));
    }
    Ok((values.all().map(is_inside).collect(), line))
}

fn is_float(dtype: Dtype) -> bool {
    dtype.number == Number::Float
}

/// Refuses a listed label that would be missed, or taken for another.
fn check_listed(value: f64, samples: &Samples, image: &Image) -> Result<(), String> {
    let Some(dtype) = samples.dtype.filter(|&dtype| !is_float(dtype)) else { return Ok(()) };
    if value.abs() >= EXACT && dtype.bytes == 8 {
        return Err(format!("has labels too large to tell from {}; number them again from 0", shown(value)));
    }
    let half = 2_f64.powi(8 * dtype.bytes as i32 - 1);
    let (number, only_there) = match dtype.number {
        Number::Unsigned => (Number::Signed, -half..0.0),
        _ => (Number::Unsigned, half..2.0 * half),
    };
    if image.raw.is_some() && samples.format.starts_with("RAW") && only_there.contains(&value) {
        let (value, other) = (shown(value), Dtype { number, ..dtype });
        return Err(format!(
            "is read as {dtype}, which cannot hold the {value} in `inside`; set `dtype = \"{other}\"`"
        ));
    }
    Ok(())
}

/// In order, if they are few.
fn distinct(values: &Values) -> Option<Vec<f64>> {
    let add = |mut seen: Vec<f64>, value: f64| {
        if !seen.contains(&value) {
            seen.push(value);
        }
        (seen.len() <= FEW).then_some(seen)
    };
    let mut seen = values.all().try_fold(Vec::new, add).try_reduce(Vec::new, |a, b| b.into_iter().try_fold(a, add))?;
    seen.sort_unstable_by(f64::total_cmp);
    Some(seen)
}

fn sides(values: &[f64], is_inside: impl Fn(f64) -> bool) -> String {
    let [outside, inside] = [false, true].map(|side| {
        let names: Vec<_> = values.iter().filter(|&&value| is_inside(value) == side).map(|&it| shown(it)).collect();
        if names.is_empty() { "none".into() } else { names.join(", ") }
    });
    format!("values outside: {outside}; inside: {inside}")
}
