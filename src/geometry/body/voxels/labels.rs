//! Several bodies from the labels of one scan. Each by itself would get a wall of its own where it meets the next.

use glam::DVec3;
use rayon::prelude::*;

use super::block::Block;
use super::checks;
use super::read::{self, Scan};
use super::{Voxels, smooth};
use crate::case::{Image, Region, Shape};
use crate::geometry::body::frame::Frame;

/// A number for each voxel, counted from 1. Zero is none.
type Marks = Block<u8>;

/// What became of a region that is an image.
pub(in crate::geometry::body) struct Loaded {
    /// `None` if an earlier solid stands for it.
    pub voxels: Option<Voxels>,
    pub summary: Vec<String>,
    pub notes: Vec<String>,
}

/// The number of the region at fault, and the rest of a sentence that starts with its file's name.
type Failure = (usize, String);

/// Which of the solids that make one rock each voxel belongs to, or is nearest to.
pub(super) struct Owners {
    marks: Marks,
    solids: Vec<u32>,
    /// Voxels along a cell.
    scale: DVec3,
}

impl Owners {
    pub fn at(&self, p: DVec3) -> Option<u32> {
        let mark = self.marks.at((p * self.scale).as_usizevec3().min(self.marks.counts - 1));
        mark.checked_sub(1).map(|place| self.solids[usize::from(place)])
    }
}

fn images<'a>(regions: &[&'a Region]) -> Vec<(usize, &'a Image, bool)> {
    let image = |(n, region): (usize, &&'a Region)| match &region.shape {
        Shape::Image(image) => Some((n, image, region.invert)),
        _ => None,
    };
    regions.iter().enumerate().filter_map(image).collect()
}

fn scan(image: &Image, invert: bool, frame: &Frame) -> Result<(Block<bool>, Loaded), String> {
    let mut notes = Vec::new();
    let Scan { mut inside, voxel, summary } = if frame.is_old {
        read::read_as_of_old(image, frame.planar)?
    } else {
        read::read(image, frame.planar, &mut notes)?
    };
    notes.extend(checks::stretch(inside.counts, voxel, frame));
    inside.values.par_iter_mut().for_each(|inside| *inside ^= invert && !frame.is_old);
    Ok((inside, Loaded { voxels: None, summary, notes }))
}

/// Images with the same numbers of voxels make one rock: their marks, and the solids that those stand for.
fn rocks(solids: &[&Region], frame: &Frame, loaded: &mut [Option<Loaded>]) -> Result<Vec<(Marks, Vec<u32>)>, Failure> {
    let mut rocks: Vec<(Marks, Vec<u32>)> = Vec::new();
    for (n, image, invert) in images(solids) {
        let (inside, report) = scan(image, invert, frame).map_err(|cause| (n, cause))?;
        loaded[n] = Some(report);
        let fits = |(marks, solids): &(Marks, Vec<u32>)| marks.counts == inside.counts && solids.len() < u8::MAX.into();
        let place = rocks.iter().position(fits).unwrap_or_else(|| {
            rocks.push((Block { counts: inside.counts, values: vec![0; inside.values.len()] }, Vec::new()));
            rocks.len() - 1
        });
        let (marks, solids) = &mut rocks[place];
        solids.push(n as u32);
        let free = marks.values.par_iter_mut().zip(inside.values).filter(|(mark, inside)| *inside && **mark == 0);
        free.for_each(|(mark, _)| *mark = solids.len() as u8);
    }
    Ok(rocks)
}

/// For each solid that is an image, with its `invert` applied. The first of a rock holds all of it.
pub(in crate::geometry::body) fn solids(solids: &[&Region], frame: &Frame) -> Result<Vec<Option<Loaded>>, Failure> {
    let mut loaded: Vec<_> = solids.iter().map(|_| None).collect();
    for (marks, solids) in rocks(solids, frame, &mut loaded)? {
        let inside = Block { counts: marks.counts, values: marks.values.par_iter().map(|&mark| mark > 0).collect() };
        let first = loaded[solids[0] as usize].as_mut().expect("an image was read");
        let mut voxels = Voxels::checked(&inside, frame, &mut first.notes);
        if solids.len() > 1 {
            let scale = marks.counts.as_dvec3() / frame.bounds().max.max(DVec3::ONE);
            // A wall's surface is that of the nearest corner of its cell.
            let marks = spread(marks, 2 * scale.truncate().max_element().ceil() as usize + 1, frame);
            voxels.owners = Some(Owners { marks, solids, scale });
        }
        first.voxels = Some(voxels);
    }
    Ok(loaded)
}

/// Likewise for drops or bubbles. A fluid is continued into the rock, so that it has an edge only towards the other.
pub(in crate::geometry::body) fn fluids(
    regions: &[&Region],
    solids: &[&Region],
    frame: &Frame,
) -> Result<Vec<Option<Loaded>>, Failure> {
    const INSIDE: u8 = 1;
    const OUTSIDE: u8 = 2;
    let (images, mut loaded): (_, Vec<_>) = (images(regions), regions.iter().map(|_| None).collect());
    let mut unused: Vec<_> = solids.iter().map(|_| None).collect();
    // The solids were read before, and would have failed there.
    let rocks = if images.is_empty() { Vec::new() } else { rocks(solids, frame, &mut unused).unwrap_or_default() };
    for (n, image, invert) in images {
        let (mut inside, mut report) = scan(image, invert, frame).map_err(|cause| (n, cause))?;
        if let Some((rock, _)) = rocks.iter().find(|(rock, _)| rock.counts == inside.counts) {
            let side = |(&rock, &inside): (&u8, &bool)| {
                if rock > 0 {
                    0
                } else if inside {
                    INSIDE
                } else {
                    OUTSIDE
                }
            };
            let sides =
                Block { counts: rock.counts, values: rock.values.par_iter().zip(&inside.values).map(side).collect() };
            let sides = spread(sides, smooth::REACH as usize, frame).values;
            inside
                .values
                .par_iter_mut()
                .zip(sides)
                .filter(|&(_, side)| side > 0)
                .for_each(|(to, side)| *to = side == INSIDE);
        }
        report.voxels = Some(Voxels::checked(&inside, frame, &mut report.notes));
        loaded[n] = Some(report);
    }
    Ok(loaded)
}

/// In each round, a voxel with no mark takes the commonest of its neighbours'.
fn spread(mut marks: Marks, rounds: usize, frame: &Frame) -> Marks {
    for _ in 0..rounds {
        marks = Block::from_fn(marks.counts, |at| match marks.at(at) {
            0 => {
                let around = marks.around(at, frame.periodic());
                let count = |mark: u8| around.iter().filter(|&&other| other == mark).count();
                around.into_iter().filter(|&mark| mark > 0).max_by_key(|&mark| count(mark)).unwrap_or(0)
            }
            own => own,
        });
    }
    marks
}
