//! A solid on the floor of the last axis, whose height a picture or a matrix gives. It spans the floor.

use glam::{DVec3, USizeVec3};

use super::block::{Block, fold};
use super::read;
use crate::case::HeightMap;
use crate::geometry::body::frame::{Frame, brief};

/// In cells. The grid shows nothing of a lower relief.
const LEAST_RELIEF: f64 = 0.05;
/// Sides of a pixel that differ by more than this are more than the rounding of cell counts.
const STRETCHED: f64 = 1.02;

pub(in crate::geometry::body) struct Heights {
    /// In cells, at the centres of the pixels.
    heights: Block<f32>,
    frame: Frame,
}

impl Heights {
    /// Also gives lines that say what was read.
    pub fn load(map: &HeightMap, frame: &Frame, notes: &mut Vec<String>) -> Result<(Self, Vec<String>), String> {
        let (mut heights, mut summary) = read::page(&map.path, map.crop, map.raw, notes)?;
        let (counts, cells) = (heights.counts, frame.bounds().max);
        if frame.planar {
            if counts.x > 1 && counts.y > 1 {
                let row = counts.y / 2;
                return Err(format!(
                    "has {} rows of heights, but the case is planar; give the domain three sizes, or take one row with \
                     `crop = {{ y = [{row}, {}] }}`",
                    counts.y,
                    row + 1
                ));
            }
            // A column was turned upright, but it is a list like a row.
            if counts.y > 1 {
                heights.values.reverse();
            }
            heights.counts = USizeVec3::new(heights.values.len(), 1, 1);
        } else if counts.x > 1 && counts.y > 1 {
            let sides = (cells / counts.as_dvec3()).truncate() * frame.spacing;
            notes.extend((sides.max_element() > STRETCHED * sides.min_element()).then(|| {
                format!(
                    "is stretched to span the floor: its {} x {} pixels each measure {} x {}. To keep its shape, give \
                     `domain.size` the same proportions, or use `crop`",
                    counts.x,
                    counts.y,
                    brief(sides.x),
                    brief(sides.y)
                )
            }));
        }
        heights.values.iter_mut().for_each(|value| *value = (f64::from(*value) * map.scale / frame.spacing) as f32);
        notes.extend(fill_holes(&mut heights)?);
        let (low, high) = heights.values.iter().fold((f32::MAX, f32::MIN), |(low, high), &h| (low.min(h), high.max(h)));
        let ([low, high], ceiling) = ([low, high].map(f64::from), cells[frame.dim() - 1]);
        let [from, to, top] = [low, high, ceiling].map(|cells| brief(cells * frame.spacing));
        summary.push(format!("heights from {from} to {to}"));
        if low >= ceiling {
            return Err(format!("gives heights from {from} to {to}, but the box is only {top} high; set `scale`"));
        }
        let advice = [
            (high > ceiling, format!("rises to {to}, above the box's height of {top}; check `scale`")),
            (
                low < high && high - low < LEAST_RELIEF,
                format!("has heights from {from} to {to}, too flat for the grid; check `scale`"),
            ),
            (
                low < -LEAST_RELIEF,
                format!("falls to {from}, and what lies below the floor is cut off; add that depth to every height"),
            ),
        ];
        notes.extend(advice.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
        Ok((Self { heights: averaged(heights, frame), frame: *frame }, summary))
    }

    /// The height of a point above the surface, in cells.
    pub fn clearance(&self, position: [f64; 3]) -> f64 {
        let (p, counts, periodic) = (self.frame.to_cells(position), self.heights.counts, self.frame.periodic());
        let place = p * counts.as_dvec3() / self.frame.bounds().max.max(DVec3::ONE) - 0.5;
        let at = |x: isize, y: isize| {
            let [i, j] =
                [(0, x), (1, y)].map(|(a, step)| fold(place[a].floor() as isize + step, counts[a], periodic[a]));
            f64::from(self.heights.at(USizeVec3::new(i, j, 0)))
        };
        let t = place - place.floor();
        let row = |y: isize| at(0, y) + t.x * (at(1, y) - at(0, y));
        p[self.frame.dim() - 1] - (row(0) + t.y * (row(1) - row(0)))
    }
}

/// Gives each pixel without a number the mean of its neighbours, from the rim of a hole inwards.
fn fill_holes(heights: &mut Block<f32>) -> Result<Option<String>, String> {
    let holes = |heights: &Block<f32>| heights.values.iter().filter(|height| !height.is_finite()).count();
    let (count, all) = (holes(heights), heights.values.len());
    if 2 * count > all {
        return Err(format!("has no finite height at {count} of its {all} pixels"));
    }
    while holes(heights) > 0 {
        *heights = Block::from_fn(heights.counts, |at| {
            let known = heights.around(at, [false; 3]).into_iter().filter(|height| height.is_finite());
            let mean = || (known.clone().map(f64::from).sum::<f64>() / known.clone().count() as f64) as f32;
            Some(heights.at(at)).filter(|own| own.is_finite()).unwrap_or_else(mean)
        });
    }
    Ok((count > 0)
        .then(|| format!("has no height at {count} of its {all} pixels, which take that of their neighbours")))
}

/// At most a pixel for each cell. Finer roughness would otherwise show as noise.
fn averaged(mut heights: Block<f32>, frame: &Frame) -> Block<f32> {
    for axis in 0..frame.dim() - 1 {
        let (count, cells) = (heights.counts[axis], frame.bounds().max[axis] as usize);
        // In parts of which a pixel has `cells`, and a cell `count`.
        let taps = |cell: usize| {
            let overlap =
                |pixel: usize| ((pixel + 1) * cells).min((cell + 1) * count) - (pixel * cells).max(cell * count);
            let pixels = cell * count / cells..((cell + 1) * count).div_ceil(cells);
            pixels.map(|pixel| (pixel, overlap(pixel) as f32 / count as f32)).collect()
        };
        if count > cells {
            heights = heights.sweep(axis, &(0..cells).map(taps).collect::<Vec<_>>(), |sum, height, w| sum + w * height);
        }
    }
    heights
}
