//! Plain arrays of numbers. The formats differ only in the header that says how the array is laid out.

pub(super) mod avizo;
pub(super) mod mat;
pub(super) mod matrix;
pub(super) mod meta;
pub(super) mod npy;
pub(super) mod nrrd;
mod order;
pub(super) mod raw;
mod text;

use std::io::Read;
use std::str::FromStr;

use glam::{USizeVec3, Vec3Swizzles};

use super::extent;
use super::request::{Request, Window};
use super::samples::{Samples, Values, number};
use super::source::{Origin, Source, damaged};
use crate::case::Dtype;
use crate::geometry::body::lattice::{flatten, indices, unflatten};
use text::{Dialect, Text};

/// The most numbers that are read at once.
const BATCH: usize = 1 << 16;

struct Array {
    /// From the first number on.
    data: Origin,
    counts: USizeVec3,
    encoding: Encoding,
    /// As Fortran and MATLAB store an array that is indexed `[z, y, x]`. Else x is.
    is_z_fastest: bool,
}

#[derive(Clone, Copy)]
enum Encoding {
    Binary(Dtype),
    Text(Dialect),
}

/// An array's numbers, in the order of its file.
enum Numbers {
    Binary(Source, Dtype, Vec<u8>),
    Text(Text),
}

impl Array {
    fn new(data: Origin, counts: USizeVec3, encoding: Encoding) -> Self {
        Self { data, counts, encoding, is_z_fastest: false }
    }

    /// Keeps only the window. Also gives the number of bytes, or of numbers in text, that follow the array.
    fn read(&self, format: &str, request: &Request) -> Result<(Samples, u64), String> {
        let mut numbers = self.open()?;
        let window = request.window(self.counts)?;
        let turn = |at: USizeVec3| if self.is_z_fastest { at.zyx() } else { at };
        let stored = Window { start: turn(window.start), end: turn(window.end), counts: turn(self.counts) };
        let dtype = if let Encoding::Binary(dtype) = self.encoding { Some(dtype) } else { None };
        let (mut samples, mut place) = (Samples::new(window, format, dtype), 0);
        for at in indices(stored.start, stored.end.with_x(stored.start.x + 1)) {
            let next = flatten(at, stored.counts);
            numbers.skip(next - place)?;
            numbers.read(stored.size().x, &mut samples.values)?;
            place = next + stored.size().x;
        }
        numbers.skip(self.counts.element_product() - place)?;
        if self.is_z_fastest {
            let (from, size) = (std::mem::replace(&mut samples.values, Values::new()), window.size());
            samples.values.extend((0..from.len()).map(|n| from.at(flatten(unflatten(n, size).zyx(), size.zyx()))))?;
        }
        Ok((samples, numbers.finish()?))
    }

    /// Refuses a size that the file cannot hold, however well it is packed.
    fn open(&self) -> Result<Numbers, String> {
        let source = self.data.open()?;
        let needed = size(self.counts, if let Encoding::Binary(dtype) = self.encoding { dtype.bytes } else { 1 });
        if needed > source.most.into() {
            let (held, all) = (source.most, extent(self.counts));
            let bound = if source.is_exact { "" } else { "at most " };
            return Err(format!("is cut short: it holds {bound}{held} bytes of data, but its {all} take {needed}"));
        }
        Ok(match self.encoding {
            Encoding::Binary(dtype) => Numbers::Binary(source, dtype, Vec::new()),
            Encoding::Text(dialect) => Numbers::Text(Text::new(source, dialect)),
        })
    }
}

impl Numbers {
    fn skip(&mut self, count: usize) -> Result<(), String> {
        match self {
            Self::Binary(source, dtype, _) => source.skip((count * dtype.bytes) as u64),
            Self::Text(text) => (0..count).try_for_each(|_| text.expect().map(drop)),
        }
    }

    fn read(&mut self, count: usize, to: &mut Values) -> Result<(), String> {
        match self {
            Self::Binary(source, dtype, bytes) => (0..count).step_by(BATCH).try_for_each(|done| {
                bytes.resize(BATCH.min(count - done) * dtype.bytes, 0);
                source.read_exact(bytes).map_err(damaged)?;
                to.extend(bytes.chunks(dtype.bytes).map(|bytes| number(bytes, *dtype)))
            }),
            Self::Text(text) => (0..count).try_for_each(|_| to.extend([text.expect()?].into_iter())),
        }
    }

    fn finish(self) -> Result<u64, String> {
        match self {
            Self::Binary(source, ..) => source.finish(),
            Self::Text(text) => text.finish(),
        }
    }
}

/// The bytes of an array.
fn size(counts: USizeVec3, bytes: usize) -> u128 {
    counts.to_array().iter().fold(bytes as u128, |size, &count| size.saturating_mul(count as u128))
}

/// From the lengths of an array's axes, x first. Beyond three, those of one voxel are dropped.
fn counts(lengths: &[usize]) -> Option<USizeVec3> {
    let kept: Vec<usize> = lengths.iter().copied().filter(|&length| lengths.len() <= 3 || length != 1).collect();
    match kept[..] {
        [x, y] => Some(USizeVec3::new(x, y, 1)),
        [x, y, z] => Some(USizeVec3::new(x, y, z)),
        _ => None,
    }
}

fn wrong_axes(shape: &[usize]) -> String {
    format!("holds an array of shape {shape:?}; it must have two or three axes, and one channel")
}

/// The words of a header's field, if each is a number.
fn parsed<T: FromStr>(field: &str) -> Option<Vec<T>> {
    field.split_whitespace().map(|word| word.parse().ok()).collect()
}

/// The data after so many bytes, where -1 stands for all but the array's own.
fn skipped(data: &Origin, bytes: &str, counts: USizeVec3, dtype: Dtype) -> Result<Origin, String> {
    Ok(data.after(match bytes {
        "-1" => u128::from(data.length()?).saturating_sub(size(counts, dtype.bytes)) as u64,
        _ => bytes.parse().map_err(|_| format!("is damaged: its header says to skip {bytes:?} bytes"))?,
    }))
}

/// A note if a header that is written by hand describes less than there is.
fn spare(bytes: u64, samples: &Samples) -> Option<String> {
    let what = if samples.dtype.is_some() { "bytes" } else { "numbers" };
    // A line end may follow.
    (bytes > 2).then(|| {
        format!(
            "has {bytes} {what} more than the {} in its header; check the size and the type",
            extent(samples.window.counts)
        )
    })
}
