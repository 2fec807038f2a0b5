//! From an image file to the voxels that are inside. An error continues a sentence that starts with the file's name,
//! and a note one that starts with the body's.

mod arrays;
mod format;
mod members;
mod pictures;
mod request;
mod samples;
mod select;
mod slices;
mod source;
mod split;
#[cfg(test)]
mod tests;

use std::path::Path;

use glam::{DVec3, USizeVec3};

use super::block::{Block, fold};
use crate::case::{Crop, Image, Inside, Raw};
use format::Format;
use request::{MOST_VOXELS, Request, Wanted};
use samples::Samples;
use source::{Beside, Origin, Packing};

/// Enough for a gzip file in a zip file. Some archives hold themselves.
const MOST_WRAPPINGS: usize = 2;

/// An image, cropped, upright and mirrored.
pub(super) struct Scan {
    pub inside: Block<bool>,
    /// The sides of a voxel in any one unit, if the file states them.
    pub voxel: Option<DVec3>,
    /// Short lines that say what was read.
    pub summary: Vec<String>,
}

pub(super) fn read(image: &Image, planar: bool, notes: &mut Vec<String>) -> Result<Scan, String> {
    let wanted = if matches!(image.inside, Inside::Values(_)) { Wanted::Stored } else { Wanted::Shown };
    let mut samples = open(&image.path, &Request { crop: image.crop, raw: image.raw, planar, wanted })?;
    notes.append(&mut samples.notes);
    if !planar && samples.window.counts.z == 1 && image.crop[2].is_none() {
        notes.extend(members::others_like(&image.path));
    }
    let (chosen, sides) = select::select(&samples, image, planar, notes)?;
    let share = 100.0 * chosen.iter().filter(|&&inside| inside).count() as f64 / chosen.len() as f64;
    let mut summary = samples.summary();
    summary.extend([sides, format!("{:.1}% of the voxels are outside and {share:.1}% inside", 100.0 - share)]);
    let inside = mirrored(upright(chosen, &samples), image.mirror)?;
    if inside.counts != samples.window.size() {
        summary.push(format!("mirrored to {}", extent(inside.counts)));
    }
    Ok(Scan { inside, voxel: samples.voxel.map(|voxel| voxel.sides), summary })
}

/// Release 0.1 split every image halfway between its darkest and its lightest.
pub(super) fn read_as_of_old(image: &Image, planar: bool) -> Result<Scan, String> {
    let mut image = image.clone();
    if !matches!(image.inside, Inside::Values(_)) && image.threshold.is_none() {
        let samples = open(&image.path, &Request { crop: image.crop, raw: image.raw, planar, wanted: Wanted::Shown })?;
        image.threshold = samples.values.range().filter(|[low, high]| low < high).map(|[low, high]| low.midpoint(high));
    }
    read(&image, planar, &mut Vec::new())
}

/// The stored numbers of one page, upright, and lines that say what was read. A picture in colour gives its brightness,
/// and a clear pixel NaN.
pub(super) fn page(
    path: &Path,
    crop: Crop,
    raw: Option<Raw>,
    notes: &mut Vec<String>,
) -> Result<(Block<f32>, Vec<String>), String> {
    let mut samples = open(path, &Request { crop, raw, planar: true, wanted: Wanted::Heights })?;
    notes.append(&mut samples.notes);
    let mut summary = samples.summary();
    summary.extend(samples.values.range().map(|[low, high]| format!("values from {} to {}", shown(low), shown(high))));
    let numbers = (0..samples.values.len()).map(|index| samples.values.at(index) as f32).collect();
    Ok((upright(numbers, &samples), summary))
}

/// The stored numbers of a whole file, upright.
pub(super) fn numbers(path: &Path) -> Result<Block<f32>, String> {
    let samples = open(path, &Request { crop: Crop::default(), raw: None, planar: false, wanted: Wanted::Stored })?;
    Ok(upright((0..samples.values.len()).map(|index| samples.values.at(index) as f32).collect(), &samples))
}

fn open(path: &Path, request: &Request) -> Result<Samples, String> {
    if path.is_file() {
        return decode(&Origin::new(path), Beside::Folder(path.parent().unwrap_or(path)), request);
    }
    let (members, folder) = members::on_disk(path)?;
    slices::read(&members, folder != path, Beside::Folder(folder), request)
}

/// Files are often misnamed, so their first bytes decide.
fn decode(origin: &Origin, beside: Beside, request: &Request) -> Result<Samples, String> {
    let format = match request.raw {
        Some(raw) => arrays::raw::format(origin, raw)?,
        None => Format::of(&origin.head()?),
    };
    let mut samples = match format {
        Format::Gzip | Format::Zip if origin.wrappings() >= MOST_WRAPPINGS => {
            Err("holds archives in archives; unpack it".into())
        }
        Format::Gzip => decode(&origin.unpacked(Packing::Gzip), beside, request),
        Format::Zip => {
            let members = members::in_zip(origin)?;
            slices::read(&members, false, Beside::Archive(&members), request)
        }
        Format::Png => pictures::png(origin.seekable()?, request),
        Format::Bmp => pictures::bmp(origin.seekable()?, request),
        Format::Jpeg => pictures::jpeg(origin.seekable()?, request),
        Format::Tiff => pictures::tiff(origin.seekable()?, request),
        Format::Npy => arrays::npy::read(origin, request),
        Format::Nrrd => arrays::nrrd::read(origin, beside, request),
        Format::Meta => arrays::meta::read(origin, beside, request),
        Format::Avizo => arrays::avizo::read(origin, request),
        Format::Mat => arrays::mat::read(origin, request),
        Format::Text => arrays::matrix::read(origin, request),
        Format::Unknown => arrays::raw::read(origin, request),
        Format::Refused(reason) => Err(reason.into()),
    }?;
    if matches!(format, Format::Gzip | Format::Zip) {
        samples.format += if format == Format::Zip { " in zip" } else { " in gzip" };
    } else if let Some(raw) = request.raw.filter(|raw| samples.window.counts != raw.dimensions.into()) {
        let (stated, given) = (extent(samples.window.counts), extent(raw.dimensions.into()));
        return Err(format!("is a {} file of {stated}, but `dimensions` gives {given}; leave it out", samples.format));
    }
    Ok(samples)
}

/// A file of one page has its top row at the largest y.
fn upright<T: Copy>(mut values: Vec<T>, samples: &Samples) -> Block<T> {
    let counts = samples.window.size();
    if samples.window.counts.z == 1 {
        values = values.rchunks(counts.x).flatten().copied().collect();
    }
    Block { counts, values }
}

fn mirrored(block: Block<bool>, axes: [bool; 3]) -> Result<Block<bool>, String> {
    let along = |axis: usize| block.counts[axis] * if axes[axis] && block.counts[axis] > 1 { 2 } else { 1 };
    let counts = USizeVec3::from([0, 1, 2].map(along));
    if counts == block.counts {
        return Ok(block);
    }
    if counts.element_product() > MOST_VOXELS {
        return Err(format!("gives {} with `mirror`, and the most is 1024³ in all; use `crop`", extent(counts)));
    }
    Ok(Block::from_fn(counts, |at| block.at([0, 1, 2].map(|a| fold(at[a] as isize, block.counts[a], false)).into())))
}

pub(super) fn extent(counts: USizeVec3) -> String {
    let [x, y, z] = counts.to_array();
    if z == 1 { format!("{x} x {y} pixels") } else { format!("{x} x {y} x {z} voxels") }
}

/// A label in full, and any other number to six digits.
fn shown(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e19 {
        return format!("{}", value + 0.0);
    }
    format!("{:?}", format!("{value:.5e}").parse().unwrap_or(value))
}

/// The first few of some words.
fn listed(words: impl IntoIterator<Item = String>) -> String {
    let mut words: Vec<_> = words.into_iter().take(9).collect();
    if let Some(last) = words.get_mut(8) {
        *last = "…".into();
    }
    words.join(", ")
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("cannot be read: {cause}")
}
