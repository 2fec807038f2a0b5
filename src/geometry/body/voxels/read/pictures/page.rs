//! From the decoded bytes of one picture to stored values, or to the brightness that a viewer shows.

use glam::USizeVec3;

use super::super::extent;
use super::super::request::{Wanted, Window};
use super::super::samples::{Samples, number};
use crate::case::{Dtype, Number};

/// A picture is decoded whole, so it may take no more bytes than this.
pub(super) const MOST_BYTES: usize = 1 << 30;

/// No compression that is read here packs more bytes than this into one: Deflate reaches 1,032, and LZW under 3,000.
const MOST_PACKING: u64 = 4096;

/// Red, green, blue and opacity, from 0 to 255.
pub(super) type Colour = [f64; 4];

pub(super) enum Colours {
    Grey,
    /// The bytes hold the brightness, which is the opposite of what the file stores.
    Inverted,
    Rgb,
    Palette(Vec<Colour>),
}

/// What the channel after the colours holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alpha {
    Absent,
    Straight,
    /// An opacity that the colours are already multiplied by.
    Premultiplied,
}

/// How the bytes of a picture are laid out.
pub(super) struct Page {
    pub width: usize,
    pub height: usize,
    pub colours: Colours,
    pub channels: usize,
    pub alpha: Alpha,
    /// The stored colour that stands for none.
    pub transparent: Option<[f64; 3]>,
    /// Whether each channel is a picture of its own.
    pub in_planes: bool,
    pub bits: usize,
    pub number: Number,
    pub big_endian: bool,
    /// TIFF's code for how it is shown, from 1 (as stored) to 8. From 5 on, its rows are shown as columns.
    pub orientation: u16,
}

impl Page {
    /// Of unsigned samples, with opacity in the second or fourth channel.
    pub fn new((width, height): (u32, u32), colours: Colours, channels: usize, bits: usize) -> Self {
        Self {
            width: width as usize,
            height: height as usize,
            colours,
            channels,
            alpha: if channels.is_multiple_of(2) { Alpha::Straight } else { Alpha::Absent },
            transparent: None,
            in_planes: false,
            bits,
            number: Number::Unsigned,
            big_endian: cfg!(target_endian = "big"),
            orientation: 1,
        }
    }

    /// As it is shown.
    pub fn counts(&self, pages: usize) -> USizeVec3 {
        let (x, y) = if self.orientation < 5 { (self.width, self.height) } else { (self.height, self.width) };
        USizeVec3::new(x, y, pages)
    }

    /// The stored column and row of a pixel as it is shown.
    fn stored_at(&self, x: usize, y: usize) -> (usize, usize) {
        let (column, row) = if self.orientation < 5 { (x, y) } else { (y, x) };
        (
            if matches!(self.orientation, 2 | 3 | 7 | 8) { self.width - 1 - column } else { column },
            if matches!(self.orientation, 3 | 4 | 6 | 7) { self.height - 1 - row } else { row },
        )
    }

    pub fn row_bytes(&self) -> usize {
        (self.width * self.bits * if self.in_planes { 1 } else { self.channels }).div_ceil(8)
    }

    /// Room for the bytes, if a file of `held` bytes can have so many. A fax can spend one bit on a whole row.
    pub fn buffer(&self, held: u64) -> Result<Vec<u8>, String> {
        let rows = self.height * if self.in_planes { self.channels } else { 1 };
        let fits = |size: usize| size as u64 / MOST_PACKING <= held || (self.bits == 1 && rows as u64 / 8 <= held);
        match self.row_bytes().checked_mul(rows) {
            Some(size @ ..=MOST_BYTES) if !fits(size) => {
                Err(format!("is cut short: its {held} bytes do not hold {}", extent(self.counts(1))))
            }
            Some(size @ ..=MOST_BYTES) => Ok(vec![0; size]),
            _ => Err(format!("declares {}, over 1 GB in one picture; scale it down", extent(self.counts(1)))),
        }
    }

    fn white(&self) -> f64 {
        if self.number == Number::Float { 1.0 } else { 2_f64.powi(self.bits as i32) - 1.0 }
    }

    /// This page's part of the window.
    pub fn read(&self, bytes: &[u8], format: &str, window: Window, wanted: Wanted) -> Result<Samples, String> {
        let (white, row_bytes) = (self.white(), self.row_bytes());
        let dtype = Dtype { number: self.number, bytes: self.bits / 8, big_endian: self.big_endian };
        let mut samples = Samples::new(window, format, (self.bits >= 8).then_some(dtype));
        if self.bits < 8 {
            samples.stored = format!("{} bit{}", self.bits, if self.bits > 1 { "s" } else { "" });
        }
        let (kind, shades) = match self.colours {
            Colours::Grey => ("", [0.0, white]),
            Colours::Inverted => (" with 0 for white", [white, 0.0]),
            Colours::Rgb => (" in colour", [0.0, white]),
            Colours::Palette(_) => (" with a palette", [0.0, if wanted == Wanted::Stored { white } else { 255.0 }]),
        };
        samples.stored += kind;
        samples.shades = Some(shades);
        let is_rgb = matches!(self.colours, Colours::Rgb);
        let mut values = Vec::new();
        for y in window.start.y..window.end.y {
            for (x, y) in (window.start.x..window.end.x).map(|x| self.stored_at(x, y)) {
                let channel = |c: usize| {
                    let (row, place) =
                        if self.in_planes { (c * self.height + y, x) } else { (y, x * self.channels + c) };
                    let (bytes, bit) = (&bytes[row * row_bytes + place * self.bits / 8..], place * self.bits % 8);
                    match self.bits {
                        ..8 => f64::from(bytes[0] << bit >> (8 - self.bits)),
                        _ => number(&bytes[..dtype.bytes], dtype),
                    }
                };
                let rgb = if is_rgb { [0, 1, 2].map(channel) } else { [channel(0); 3] };
                let opacity = if self.alpha == Alpha::Absent { white } else { channel(if is_rgb { 3 } else { 1 }) };
                let value = self.value(rgb, opacity / white, white, wanted)?;
                values.push(if matches!(self.colours, Colours::Inverted) { white - value } else { value });
            }
            samples.values.extend(values.drain(..))?;
        }
        Ok(samples)
    }

    fn value(
        &self,
        rgb @ [first, green, blue]: [f64; 3],
        opacity: f64,
        white: f64,
        wanted: Wanted,
    ) -> Result<f64, String> {
        let is_grey = !matches!(self.colours, Colours::Rgb) || first == green && first == blue;
        let (rgb, opacity, white) = match &self.colours {
            _ if wanted == Wanted::Stored && is_grey => return Ok(first),
            _ if wanted == Wanted::Stored => {
                return Err("is in colour, so a pixel has no one value; let `inside` be \"dark\" or \"light\"".into());
            }
            Colours::Palette(palette) => {
                let [red, green, blue, opacity] =
                    palette.get(first as usize).copied().unwrap_or([0.0, 0.0, 0.0, 255.0]);
                ([red, green, blue], opacity / 255.0, 255.0)
            }
            _ if self.transparent == Some(rgb) => (rgb, 0.0, white),
            _ if self.alpha == Alpha::Premultiplied && opacity > 0.0 => (rgb.map(|c| c / opacity), opacity, white),
            _ => (rgb, opacity, white),
        };
        Ok(match wanted {
            Wanted::Heights if opacity == 0.0 => f64::NAN,
            Wanted::Shown if opacity != 1.0 => f64::from((opacity * brightness(rgb) + (1.0 - opacity) * white) as f32),
            _ => brightness(rgb),
        })
    }
}

/// With the weights of ITU-R BT.601. A grey keeps its value exactly, and a colour needs no more than f32.
fn brightness([red, green, blue]: [f64; 3]) -> f64 {
    if red == green && red == blue || green.is_nan() {
        return green;
    }
    f64::from((0.299 * red + 0.587 * green + 0.114 * blue) as f32)
}
