//! Files of one picture: PNG, BMP and JPEG.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};

use image::codecs::{bmp::BmpDecoder, jpeg::JpegDecoder};
use image::{DynamicImage, ImageDecoder};

use super::super::request::{Request, Wanted};
use super::super::samples::Samples;
use super::super::source::length;
use super::super::{extent, unreadable};
use super::page::{Alpha, Colour, Colours, MOST_BYTES, Page};

/// A JPEG file spends at least a bit on each block of 8 x 8 pixels.
const JPEG_PIXELS_PER_BYTE: usize = 512;

pub fn png(source: BufReader<File>, request: &Request) -> Result<Samples, String> {
    let held = length(&source)?;
    let mut decoder = png::Decoder::new(source);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(unreadable)?;
    let info = reader.info();
    let clear = info.trns.as_deref().unwrap_or_default();
    let colours = match info.color_type {
        png::ColorType::Indexed => {
            let entries = info.palette.as_deref().unwrap_or_default().as_chunks().0.iter().enumerate();
            Colours::Palette(entries.map(|(n, &rgb)| colour(rgb, clear.get(n).copied().unwrap_or(255))).collect())
        }
        png::ColorType::Rgb | png::ColorType::Rgba => Colours::Rgb,
        png::ColorType::Grayscale | png::ColorType::GrayscaleAlpha => Colours::Grey,
    };
    let mut page = Page::new(info.size(), colours, info.color_type.samples(), info.bit_depth as usize);
    page.big_endian = true;
    let key = clear.chunks(page.bits.div_ceil(8)).map(|bytes| bytes.iter().fold(0.0, |n, &b| 256.0 * n + f64::from(b)));
    page.transparent = match key.collect::<Vec<_>>()[..] {
        [grey] => Some([grey; 3]),
        [red, green, blue] => Some([red, green, blue]),
        _ => None,
    };
    let mut bytes = page.buffer(held)?;
    reader.next_frame(&mut bytes).map_err(unreadable)?;
    whole(&page, &bytes, "PNG", request)
}

pub fn bmp(source: BufReader<File>, request: &Request) -> Result<Samples, String> {
    let held = length(&source)?;
    let decoder = BmpDecoder::new(source).map_err(unreadable)?;
    let palette = decoder.get_palette().map(<[_]>::to_vec);
    let page = Page::new(decoder.dimensions(), Colours::Rgb, decoder.color_type().channel_count().into(), 8);
    let mut bytes = page.buffer(held)?;
    decoder.read_image(&mut bytes).map_err(unreadable)?;
    let Some(palette) = palette else { return whole(&page, &bytes, "BMP", request) };
    if request.wanted != Wanted::Stored {
        return Ok(Samples { stored: "a palette".into(), ..whole(&page, &bytes, "BMP", request)? });
    }
    // The decoder gives colours, but the file stores their places in the palette.
    let place = |pixel: &[u8]| palette.iter().position(|entry| entry == &pixel[..3]).unwrap_or(0) as u8;
    let places: Vec<u8> = bytes.chunks(page.channels).map(place).collect();
    whole(&Page { colours: Colours::Grey, channels: 1, alpha: Alpha::Absent, ..page }, &places, "BMP", request)
}

pub fn jpeg(source: BufReader<File>, request: &Request) -> Result<Samples, String> {
    let mut file = Vec::new();
    source.take(MOST_BYTES as u64).read_to_end(&mut file).map_err(unreadable)?;
    let mut decoder = JpegDecoder::new(Cursor::new(&file)).map_err(unreadable)?;
    let channels = decoder.color_type().channel_count().into();
    let describe = |size| Page::new(size, if channels < 3 { Colours::Grey } else { Colours::Rgb }, channels, 8);
    let page = describe(decoder.dimensions());
    // The decoder would paint what is missing grey. A whole file has its end marker after its last scan.
    let last = |marker: u8| file.windows(2).rposition(|pair| pair == [0xff, marker]);
    if last(0xd9) < last(0xda) || page.width * page.height > JPEG_PIXELS_PER_BYTE * file.len() {
        return Err(format!("is cut short: its {} bytes do not hold {}", file.len(), extent(page.counts(1))));
    }
    page.buffer(file.len() as u64)?;
    let orientation = decoder.orientation().map_err(unreadable)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    picture.apply_orientation(orientation);
    let samples = whole(&describe((picture.width(), picture.height())), picture.as_bytes(), "JPEG", request)?;
    Ok(Samples { is_lossy: true, ..samples })
}

fn colour([red, green, blue]: [u8; 3], opacity: u8) -> Colour {
    [red, green, blue, opacity].map(f64::from)
}

fn whole(page: &Page, bytes: &[u8], format: &str, request: &Request) -> Result<Samples, String> {
    page.read(bytes, format, request.window(page.counts(1))?, request.wanted)
}
