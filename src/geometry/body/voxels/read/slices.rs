//! One image from the files of a folder or an archive: their stack, or the only one that holds an image.

use super::arrays::npy;
use super::members::{family, serial};
use super::request::Request;
use super::samples::Samples;
use super::source::{Beside, Member};
use super::{decode, extent, listed};
use crate::case::Raw;

const PICTURES: [&str; 7] = ["png", "bmp", "jpg", "jpeg", "tif", "tiff", "btf"];
const VOLUMES: [&str; 8] = ["npy", "npz", "nrrd", "nhdr", "mha", "mhd", "am", "mat"];
const RAW: [&str; 3] = ["raw", "bin", "vol"];

pub(super) fn read(members: &[Member], is_pattern: bool, beside: Beside, request: &Request) -> Result<Samples, String> {
    let slices = chosen(members, is_pattern, request)?;
    let read = |member: &Member, request: &Request| {
        decode(&member.origin, beside, request).map_err(|cause| format!("holds {}, which {cause}", member.name))
    };
    if let [only] = slices[..] {
        return read(only, request);
    }
    let raw = request.raw.map(|raw| Raw { dimensions: [raw.dimensions[0], raw.dimensions[1], 1], ..raw });
    if let Some(pages) = request.raw.map(|raw| raw.dimensions[2]).filter(|&pages| pages > 1 && pages != slices.len()) {
        return Err(format!("has {} slices, but `dimensions` gives {pages}", slices.len()));
    }
    let each = Request { crop: [request.crop[0], request.crop[1], Some([0, 1])], raw, ..*request };
    let slice = |z: usize| match read(slices[z], &each)? {
        page if page.window.counts.z == 1 => Ok(page),
        _ => Err(format!("holds several files, and {} is a stack itself; let `path` name one", slices[z].name)),
    };
    let start = request.crop[2].map_or(0, |[start, _]| start.min(slices.len() - 1));
    let mut samples = slice(start)?;
    let counts = samples.window.counts;
    samples.window = request.window(counts.with_z(slices.len()))?;
    for z in start + 1..samples.window.end.z {
        let page = slice(z)?;
        if page.window.counts != counts {
            let (size, expected) = (extent(page.window.counts), extent(counts));
            return Err(format!(
                "has {size} in {}, but {expected} in {}; a pattern in `path`, such as \"{}\", picks the slices",
                slices[z].name,
                slices[start].name,
                family(&slices[slices.len() / 2].name)
            ));
        }
        samples.append(&page, request.wanted)?;
    }
    samples.format += &format!(" slices, {} to {}", slices[0].name, slices[slices.len() - 1].name);
    // A slice does not know how far the next one is.
    samples.voxel = None;
    samples.notes.extend(irregular(&slices));
    Ok(samples)
}

/// At least one. They go by name, so that a damaged slice is refused and not passed over.
fn chosen<'a>(members: &'a [Member], is_pattern: bool, request: &Request) -> Result<Vec<&'a Member>, String> {
    let ending = |member: &Member| {
        let name = member.name.to_lowercase();
        name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default().to_owned()
    };
    let named = |endings: &[&str]| members.iter().filter(|it| endings.contains(&&*ending(it))).collect::<Vec<_>>();
    let (pictures, mut volumes, raw) = (named(&PICTURES), named(&VOLUMES), named(&RAW));
    if volumes.len() > 1 && !is_pattern {
        // An NPZ file often holds a voxel's size beside the image.
        volumes.retain(|member| ending(member) != "npy" || npy::may_be_image(&member.origin));
    }
    let folder = |member: &Member| member.name.rsplit_once('/').map(|(folder, _)| folder.to_owned());
    let is_series = |all: &[&Member]| all.iter().all(|member| family(&member.name) == family(&all[0].name));
    let (chosen, are_slices) = if request.raw.is_some() && !raw.is_empty() {
        (raw.clone(), is_series(&raw))
    } else if pictures.len() > 1 || pictures.len() == 1 && volumes.is_empty() && raw.is_empty() {
        (pictures.clone(), pictures.iter().all(|member| folder(member) == folder(pictures[0])))
    } else if !volumes.is_empty() {
        (volumes, false)
    } else if !raw.is_empty() {
        (raw.clone(), is_series(&raw))
    } else {
        let rest: Vec<_> = members.iter().filter(|member| !member.name.to_lowercase().contains("readme")).collect();
        (rest.clone(), is_series(&rest))
    };
    match chosen.len() {
        0 => Err("holds no pictures or arrays; folders within a folder are not searched".into()),
        2.. if !are_slices && !is_pattern => Err(format!(
            "holds several files that are not the slices of one scan: {}; let `path` name the image alone",
            listed(chosen.iter().map(|member| member.name.clone()))
        )),
        _ => Ok(chosen),
    }
}

/// A note if a slice seems to be missing, or a picture not to belong.
fn irregular(slices: &[&Member]) -> Option<String> {
    let usual = family(&slices[slices.len() / 2].name);
    if let Some(odd) = slices.iter().find(|slice| !family(&slice.name).eq_ignore_ascii_case(&usual)) {
        let name = &odd.name;
        return Some(format!(
            "takes {name} for a slice, though it is not named like \"{usual}\"; `path` may be a pattern"
        ));
    }
    let serials: Vec<u64> = slices.iter().map(|slice| serial(&slice.name)).collect::<Option<_>>()?;
    let steps: Vec<u64> = serials.windows(2).map(|pair| pair[1].abs_diff(pair[0])).collect();
    let least = steps.iter().min()?;
    let gap = steps.iter().position(|step| step != least)?;
    Some(format!("seems to lack a slice between {} and {}", slices[gap].name, slices[gap + 1].name))
}
