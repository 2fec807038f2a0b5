//! What is wanted of a file.

use glam::USizeVec3;

use super::extent;
use crate::case::{Crop, Raw};

/// The most voxels that are kept, after cropping: 1024³.
pub(super) const MOST_VOXELS: usize = 1 << 30;

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub crop: Crop,
    pub raw: Option<Raw>,
    /// Whether only one page will do.
    pub planar: bool,
    pub wanted: Wanted,
}

/// What a pixel gives. An array has only its numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Its grey level, or its place in the palette.
    Stored,
    /// Its brightness over a white ground, on the scale of the stored values.
    Shown,
    /// Its grey level, or else its brightness.
    Heights,
}

/// The part of a file to read.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub start: USizeVec3,
    pub end: USizeVec3,
    /// Of the whole file.
    pub counts: USizeVec3,
}

impl Request {
    /// Checks the crop against a file of this size.
    pub fn window(&self, counts: USizeVec3) -> Result<Window, String> {
        if counts.min_element() == 0 {
            return Err(format!("is empty: it has {}", extent(counts)));
        }
        let mut window = Window { start: USizeVec3::ZERO, end: counts, counts };
        for (axis, range) in self.crop.iter().enumerate() {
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
            let why = match self.wanted {
                Wanted::Heights => "a height map has one page;",
                _ => "the case is planar; give the domain three sizes, or",
            };
            return Err(format!(
                "is a stack of {}, but {why} take one page with `crop = {{ z = [{page}, {}] }}`",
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
    pub fn size(&self) -> USizeVec3 {
        self.end - self.start
    }
}
