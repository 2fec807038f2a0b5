//! A picture or a block of voxels, as a shape.

use std::{fmt, path::PathBuf};

#[derive(Debug, Clone)]
pub(crate) struct Image {
    /// Of a file or a folder, or with a pattern for its last part.
    pub path: PathBuf,
    pub inside: Inside,
    /// The stored value that parts dark from light.
    pub threshold: Option<f64>,
    pub crop: Crop,
    /// By axis, whether the cropped image is followed by its mirror image.
    pub mirror: [bool; 3],
    pub raw: Option<Raw>,
}

/// A page of numbers that are heights above the floor of the last axis.
#[derive(Debug, Clone)]
pub(crate) struct HeightMap {
    pub path: PathBuf,
    pub scale: f64,
    pub crop: Crop,
    pub raw: Option<Raw>,
}

/// By axis, the first column, row or page that is kept, and the one after the last.
pub(crate) type Crop = [Option<[usize; 2]>; 3];

/// What a file without a header does not say of itself.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Raw {
    pub dimensions: [usize; 3],
    pub dtype: Dtype,
    /// The bytes before the first voxel.
    pub offset: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Inside {
    Dark,
    Light,
    /// As the file stores them.
    Values(Vec<f64>),
}

/// How a number is stored.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Dtype {
    pub number: Number,
    pub bytes: usize,
    pub big_endian: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Number {
    Unsigned,
    Signed,
    Float,
}

impl Dtype {
    pub const BYTE: Self = Self { number: Number::Unsigned, bytes: 1, big_endian: false };

    /// From a name such as `u8`, `uint16`, `i16be` or `float32`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase().replace(['_', '-'], "").replace("bool", "u8");
        let (kind, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
        let bits = rest.strip_suffix("be").or(rest.strip_suffix("le")).unwrap_or(rest).parse::<usize>().ok()?;
        Self::new(kind, if bits.is_multiple_of(8) { bits / 8 } else { 0 }, rest.ends_with("be"))
    }

    /// From NumPy's code, such as `<u2`.
    pub fn from_numpy(code: &str) -> Option<Self> {
        let (kind, bytes) = code.trim_start_matches(['<', '>', '|', '=']).split_at_checked(1)?;
        Self::new(if kind == "b" { "u" } else { kind }, bytes.parse().ok()?, code.starts_with('>'))
    }

    fn new(kind: &str, bytes: usize, big_endian: bool) -> Option<Self> {
        let number = match (kind, bytes) {
            ("u" | "uint", 1 | 2 | 4 | 8) => Number::Unsigned,
            ("i" | "int", 1 | 2 | 4 | 8) => Number::Signed,
            ("f" | "float", 4 | 8) => Number::Float,
            _ => return None,
        };
        Some(Self { number, bytes, big_endian })
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let letter = match self.number {
            Number::Unsigned => 'u',
            Number::Signed => 'i',
            Number::Float => 'f',
        };
        write!(f, "{letter}{}{}", 8 * self.bytes, if self.big_endian { "be" } else { "" })
    }
}
