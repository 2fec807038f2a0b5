//! The numbers that were read, and what their file says of them.

use glam::DVec3;
use rayon::prelude::*;

use super::request::{Wanted, Window};
use super::{extent, shown};
use crate::case::{Dtype, Number};

pub(super) struct Samples {
    pub window: Window,
    /// x fastest.
    pub values: Values,
    pub format: String,
    /// How a value is stored, in words.
    pub stored: String,
    /// The same, unless it is text or takes less than a byte.
    pub dtype: Option<Dtype>,
    /// The values that a picture shows as black and as white. In an array, more is lighter.
    pub shades: Option<[f64; 2]>,
    /// Whether compression has changed the values.
    pub is_lossy: bool,
    pub voxel: Option<Voxel>,
    pub notes: Vec<String>,
}

/// The size of a voxel, as a file states it.
pub(super) struct Voxel {
    pub sides: DVec3,
    unit: String,
}

/// Numbers in four bytes each, until one needs more, as a label above 2²⁴ does.
pub(super) enum Values {
    Narrow(Vec<f32>),
    Wide(Vec<f64>),
}

impl Samples {
    /// With no values yet.
    pub fn new(window: Window, format: &str, dtype: Option<Dtype>) -> Self {
        Self {
            window,
            values: Values::new(),
            format: format.into(),
            stored: dtype.map_or("numbers".into(), |dtype| Dtype { big_endian: false, ..dtype }.to_string()),
            dtype,
            shades: None,
            is_lossy: false,
            voxel: None,
            notes: Vec::new(),
        }
    }

    /// Adds the next page. Programs that make files small give each slice the fewest bits that hold it, so its
    /// brightness is put on the scale of the first.
    pub fn append(&mut self, page: &Self, wanted: Wanted) -> Result<(), String> {
        let scales = page.shades.zip(self.shades).filter(|(from, to)| from != to);
        if scales.is_some() && wanted != Wanted::Shown && self.notes.is_empty() {
            let (first, other) = (&self.stored, &page.stored);
            self.notes.push(format!("has pages of {first} and of {other}, whose values may not mean the same"));
        }
        self.is_lossy |= page.is_lossy;
        self.values.extend((0..page.values.len()).map(|index| match (page.values.at(index), scales) {
            (value, Some(([a, b], [c, d]))) if wanted == Wanted::Shown => c + (value - a) / (b - a) * (d - c),
            (value, _) => value,
        }))
    }

    /// Whether the larger values are the darker.
    pub fn is_inverted(&self) -> bool {
        self.shades.is_some_and(|[black, white]| black > white)
    }

    /// A number of the case, as the file would store it.
    pub fn rounded(&self, value: f64) -> f64 {
        let is_single = self.dtype.is_some_and(|dtype| (dtype.number, dtype.bytes) == (Number::Float, 4));
        if is_single { f64::from(value as f32) } else { value }
    }

    pub fn summary(&self) -> Vec<String> {
        let (counts, size) = (self.window.counts, self.window.size());
        let crop = if size == counts { String::new() } else { format!(", cropped to {}", extent(size)) };
        let mut lines = vec![format!("{}: {} of {}{crop}", self.format, extent(counts), self.stored)];
        lines.extend(self.voxel.iter().map(|Voxel { sides, unit }| {
            let sides = sides.to_array().map(shown)[..if counts.z > 1 { 3 } else { 2 }].join(" x ");
            format!("a voxel measures {sides} {unit}").trim_end().into()
        }));
        lines
    }
}

impl Voxel {
    /// From two sides or three, if they make sense.
    pub fn new(sides: &[f64], unit: &str) -> Option<Self> {
        let sides = match *sides {
            [x, y] => DVec3::new(x, y, x),
            [x, y, z] => DVec3::new(x, y, z),
            _ => return None,
        };
        let unit = unit.chars().filter(|c| c.is_alphabetic()).take(12).collect();
        (sides.is_finite() && sides.abs().min_element() > 0.0).then(|| Self { sides: sides.abs(), unit })
    }
}

impl Values {
    pub fn new() -> Self {
        Self::Narrow(Vec::new())
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(values) => values.len(),
            Self::Wide(values) => values.len(),
        }
    }

    pub fn at(&self, index: usize) -> f64 {
        match self {
            Self::Narrow(values) => values[index].into(),
            Self::Wide(values) => values[index],
        }
    }

    pub fn all(&self) -> impl IndexedParallelIterator<Item = f64> {
        (0..self.len()).into_par_iter().map(|index| self.at(index))
    }

    /// Of those that are finite.
    pub fn range(&self) -> Option<[f64; 2]> {
        let finite = self.all().filter(|value| value.is_finite());
        finite.map(|value| [value; 2]).reduce_with(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// Makes room as the data arrives, so that a header alone claims no memory.
    pub fn extend(&mut self, mut more: impl ExactSizeIterator<Item = f64>) -> Result<(), String> {
        let full = |_| "does not fit in memory; take a part with `crop`".to_owned();
        match self {
            Self::Wide(values) => {
                values.try_reserve(more.len()).map_err(full)?;
                values.extend(more);
            }
            Self::Narrow(values) => {
                values.try_reserve(more.len()).map_err(full)?;
                while let Some(value) = more.next() {
                    if f64::from(value as f32) != value && !value.is_nan() {
                        let mut wide = Vec::new();
                        wide.try_reserve(values.len() + 1 + more.len()).map_err(full)?;
                        wide.extend(values.iter().map(|&value| f64::from(value)).chain([value]).chain(more));
                        *self = Self::Wide(wide);
                        break;
                    }
                    values.push(value as f32);
                }
            }
        }
        Ok(())
    }
}

/// Exact, but for whole numbers above 2⁵³.
pub(super) fn number(bytes: &[u8], dtype: Dtype) -> f64 {
    let join = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = if dtype.big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) };
    let spare = 64 - 8 * dtype.bytes;
    match dtype.number {
        Number::Unsigned => bits as f64,
        Number::Signed => ((bits << spare) as i64 >> spare) as f64,
        Number::Float if dtype.bytes == 4 => f32::from_bits(bits as u32).into(),
        Number::Float => f64::from_bits(bits),
    }
}
