//! From an image file to the voxels that are inside.

mod array;
mod page;
mod picture;
mod stack;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{BufRead, BufReader};

use glam::USizeVec3;
use rayon::prelude::*;

use super::block::Block;
use crate::case::{Image, Inside};

/// The most voxels that are kept, after cropping: 1024³.
const MOST_VOXELS: usize = 1 << 30;

/// An image with more than this fraction of middling greys is a scan or a photograph, not a mask.
const GREY: f64 = 0.2;

type Source = BufReader<File>;

/// The part of a file to read.
#[derive(Clone, Copy)]
struct Window {
    start: USizeVec3,
    end: USizeVec3,
    /// Of the whole file.
    counts: USizeVec3,
}

/// What is wanted of a file.
struct Request<'a> {
    image: &'a Image,
    planar: bool,
}

/// The stored values in a window if `inside` lists some, and else their brightness.
struct Samples {
    window: Window,
    values: Vec<f32>,
    /// Above this an image of a single value is light.
    half: f32,
}

pub(super) fn read(image: &Image, planar: bool, notes: &mut Vec<String>) -> Result<Block<bool>, String> {
    let mut source = BufReader::new(File::open(&image.path).map_err(unreadable)?);
    let request = Request { image, planar };
    // Files are often misnamed, so their first bytes decide.
    let samples = match (image.raw, source.fill_buf().map_err(unreadable)?) {
        (Some((dimensions, dtype)), _) => array::raw(source, dimensions.into(), dtype, &request),
        (_, [0x93, b'N', b'U', b'M', b'P', b'Y', ..]) => array::npy(source, &request),
        (_, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]) => stack::tiff(source, &request),
        (_, [0x89, b'P', b'N', b'G', ..]) => picture::png(source, &request),
        (_, [b'B', b'M', ..]) => picture::bmp(source, &request),
        (_, [0xff, 0xd8, ..]) => picture::jpeg(source, &request),
        (_, []) => Err("is empty".into()),
        _ => Err("is not a PNG, BMP, JPEG, TIFF or NPY file, whatever its name says".into()),
    }?;
    let counts = samples.window.size();
    let mut values = select(&samples, &image.inside, notes)?;
    if samples.window.counts.z == 1 {
        values = values.rchunks(counts.x).flatten().copied().collect();
    }
    Ok(Block { counts, values })
}

fn select(samples: &Samples, inside: &Inside, notes: &mut Vec<String>) -> Result<Vec<bool>, String> {
    let values = || samples.values.par_iter().copied();
    if values().any(|value| !value.is_finite()) {
        return Err("holds values that are not finite numbers".into());
    }
    let (low, high) = (values().reduce(|| f32::MAX, f32::min), values().reduce(|| f32::MIN, f32::max));
    if let Inside::Values(list) = inside {
        let chosen: Vec<bool> = values().map(|value| list.iter().any(|&listed| listed as f32 == value)).collect();
        if !chosen.contains(&true) {
            notes.push(format!("has none of the values in `inside`; its own run from {low} to {high}"));
        }
        return Ok(chosen);
    }
    // Halfway between the extremes, as a viewer shows a mask of 0 and 1, or 12 bits stored in 16.
    let middle = if low < high { low.midpoint(high) } else { samples.half };
    let greys = values().filter(|value| (value - middle).abs() < (high - low) / 4.0).count();
    if low == high {
        notes.push(format!("is {} all over, so it has no wall", if low > middle { "light" } else { "dark" }));
    } else if greys as f64 > GREY * samples.values.len() as f64 {
        notes.push(
            "has much grey, which was split halfway between its darkest and its lightest; segment it first, or list \
             the values that are `inside`"
                .into(),
        );
    }
    Ok(values().map(|value| (value > middle) == matches!(inside, Inside::Light)).collect())
}

impl Request<'_> {
    fn wants_stored(&self) -> bool {
        matches!(self.image.inside, Inside::Values(_))
    }

    /// Checks the crop against a file of this size.
    fn window(&self, counts: USizeVec3) -> Result<Window, String> {
        if counts.min_element() == 0 {
            return Err(format!("is empty: it has {}", extent(counts)));
        }
        let mut window = Window { start: USizeVec3::ZERO, end: counts, counts };
        for (axis, range) in self.image.crop.iter().enumerate() {
            let &Some([start, end]) = range else { continue };
            if end > counts[axis] {
                let name = ["x", "y", "z"][axis];
                return Err(format!("has {}, but `crop` runs to {end} along {name}", extent(counts)));
            }
            (window.start[axis], window.end[axis]) = (start, end);
        }
        let size = window.size();
        if self.planar && size.z > 1 {
            let page = window.start.z + size.z / 2;
            return Err(format!(
                "is a stack of {}, but the case is planar; give the domain three sizes, or take one page with \
                 `crop = {{ z = [{page}, {}] }}`",
                extent(counts),
                page + 1
            ));
        }
        if size.as_dvec3().element_product() > MOST_VOXELS as f64 {
            return Err(format!("gives {}, and the most is 1024³ in all; take a part with `crop`", extent(size)));
        }
        Ok(window)
    }
}

impl Window {
    fn size(&self) -> USizeVec3 {
        self.end - self.start
    }
}

fn extent(counts: USizeVec3) -> String {
    let [x, y, z] = counts.to_array();
    if z == 1 { format!("{x} x {y} pixels") } else { format!("{x} x {y} x {z} voxels") }
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("cannot be read: {cause}")
}

fn length(source: &Source) -> Result<u64, String> {
    Ok(source.get_ref().metadata().map_err(unreadable)?.len())
}

/// Makes room as the data arrives, so that a header alone claims no memory.
fn reserve(values: &mut Vec<f32>, more: usize) -> Result<(), String> {
    values.try_reserve(more).map_err(|_| "does not fit in memory; take a part with `crop`".into())
}
