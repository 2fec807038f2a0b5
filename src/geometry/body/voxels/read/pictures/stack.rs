//! TIFF files, of one page or many.

use std::fs::File;
use std::io::{BufReader, Read};

use tiff::decoder::ifd::Value;
use tiff::decoder::{ChunkType, Decoder, Limits};
use tiff::tags::{ByteOrder, Tag};
use tiff::{ColorType, TiffResult};

use super::super::request::Request;
use super::super::samples::Samples;
use super::super::source::length;
use super::super::{extent, unreadable};
use super::description::Description;
use super::page::{Alpha, Colours, MOST_BYTES, Page};
use super::patch::{Patched, Tiff, turn_to};
use crate::case::Number;

/// Values of the tag `PhotometricInterpretation`.
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u32 = 1;
const PALETTE: u16 = 3;

/// Values of the tag `Compression`.
const PLAIN: u16 = 1;
const LZW: u16 = 5;
const JPEG: u16 = 7;

/// The bits of `NewSubfileType` that mark a thumbnail and a transparency mask.
const NOT_A_PAGE: u32 = 0b101;

/// As much of a description as is read.
const DESCRIPTION: u64 = 1 << 22;

pub fn tiff(source: BufReader<File>, request: &Request) -> Result<Samples, String> {
    let held = length(&source)?;
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = MOST_BYTES;
    let mut tiff = Decoder::new(Patched::new(source)).map_err(unreadable)?.with_limits(limits);
    let description = description(&mut tiff, held);
    let resolution = [Tag::XResolution, Tag::YResolution].map(|tag| match tiff.get_tag(tag) {
        Ok(Value::Rational(above, below)) => Some(f64::from(above) / f64::from(below)),
        _ => None,
    });
    let pages = pages(&mut tiff).map_err(unreadable)?;
    let first = open(&mut tiff, pages[0], pages.len())?;
    let mut bytes = first.buffer(held)?;
    let count = pages.len().max(description.pages(first.channels, first.width * first.height * first.channels)?);
    let first = open(&mut tiff, pages[0], count)?;
    // ImageJ and tifffile may describe only the first page of a large stack, and the rest follow it.
    let is_plain = compression(&mut tiff)? == PLAIN;
    let start = tiff.get_tag_u64_vec(Tag::StripOffsets).ok().and_then(|offsets| offsets.first().copied());
    let start = start.filter(|_| is_plain && pages.len() == 1);
    let fits = |start: &u64| u128::from(*start) + bytes.len() as u128 * count as u128 <= held.into();
    let run = start.filter(fits).filter(|_| count > 1);
    if count > pages.len() && run.is_none() {
        return Err(format!("is cut short: it declares {count} pages but holds {}", pages.len()));
    }

    let window = request.window(first.counts(count))?;
    let mut read = |z: usize| {
        let index = pages[z.min(pages.len() - 1)];
        let mut page = open(&mut tiff, index, count)?;
        if page.counts(1) != first.counts(1) {
            let (size, expected) = (extent(page.counts(1)), extent(first.counts(1)));
            return Err(format!("has {size} on page {z}, but {expected} on page 0"));
        }
        bytes = page.buffer(held)?;
        let compression = compression(&mut tiff)?;
        let on_page = |cause| format!("cannot be read on page {z}: {cause}");
        if let Some(start) = run {
            page.big_endian = tiff.byte_order() == ByteOrder::BigEndian;
            tiff.goto_offset_u64(start + (z * bytes.len()) as u64).map_err(unreadable)?;
            tiff.inner().read_exact(&mut bytes).map_err(unreadable)?;
            if matches!(page.colours, Colours::Inverted) {
                bytes.iter_mut().for_each(|byte| *byte = !*byte);
            }
        } else if compression == LZW && tiff.get_chunk_type() == ChunkType::Tile {
            let tile = Page {
                in_planes: page.in_planes,
                ..Page::new(tiff.chunk_dimensions(), Colours::Grey, page.channels, page.bits)
            };
            tiles(&mut tiff, index, (&page, &mut bytes), (&tile, &mut tile.buffer(held)?)).map_err(on_page)?;
        } else {
            tiff.read_image_bytes(&mut bytes).map_err(on_page)?;
        }
        Ok(Samples { is_lossy: compression == JPEG, ..page.read(&bytes, "TIFF", window, request.wanted)? })
    };
    let mut samples = read(window.start.z)?;
    for z in window.start.z + 1..window.end.z {
        samples.append(&read(z)?, request.wanted)?;
    }
    samples.voxel = description.voxel(resolution, count > 1);
    let (data, size) = (start.map_or(0, |start| held.saturating_sub(start)), bytes.len() as u64);
    if count == 1 && size >= 256 && data > size && data.is_multiple_of(size) {
        samples
            .notes
            .push(format!("describes one page, but has the bytes for {}; save it again as a stack", data / size));
    }
    if first.in_planes && first.channels > 2 && count == 1 && description.shape().is_some() {
        samples.notes.push(format!(
            "is one picture in colour; if it was to be {} pages, save it with `photometric=\"minisblack\"`",
            first.channels
        ));
    }
    Ok(samples)
}

/// Of the present page. It is read as bytes, since a unit such as µm is in any encoding.
fn description(tiff: &mut Tiff, held: u64) -> Description {
    let mut tags = tiff.image_ifd();
    let length = tags.find_entry(Tag::ImageDescription).map_or(0, |entry| entry.count().min(held).min(DESCRIPTION));
    let mut bytes = vec![0; length as usize];
    let count = tags.find_tag_bytes(Tag::ImageDescription, &mut bytes, 0).ok().flatten().unwrap_or(0);
    let text = bytes[..count.min(bytes.len())].split(|&byte| byte == 0).next().unwrap_or_default();
    Description(str::from_utf8(text).map_or_else(|_| text.iter().map(|&byte| char::from(byte)).collect(), String::from))
}

fn compression(tiff: &mut Tiff) -> Result<u16, String> {
    Ok(tiff.find_tag_unsigned(Tag::Compression).map_err(unreadable)?.unwrap_or(PLAIN))
}

/// The decoder loses its place in LZW data that it reads a row at a time. So it is shown a page that is a whole number
/// of tiles wide, and asked for each tile at once.
fn tiles(
    tiff: &mut Tiff,
    index: usize,
    (page, bytes): (&Page, &mut [u8]),
    (tile, room): (&Page, &mut [u8]),
) -> TiffResult<()> {
    let (across, down) = (page.width.div_ceil(tile.width), page.height.div_ceil(tile.height));
    let mut changes = vec![(Tag::ImageWidth, u32::try_from(across * tile.width)?)];
    if matches!(page.colours, Colours::Palette(_)) {
        changes.push((Tag::PhotometricInterpretation, BLACK_IS_ZERO));
    }
    turn_to(tiff, index, &changes)?;
    if tiff.dimensions()?.0 != changes[0].1 || !(tile.width * tile.bits).is_multiple_of(8) {
        return Err(tiff::TiffError::LimitsExceeded);
    }
    let (row_bytes, tile_bytes) = (page.row_bytes(), tile.row_bytes());
    for n in 0..across * down * if page.in_planes { page.channels } else { 1 } {
        tiff.read_chunk_bytes(u32::try_from(n)?, room)?;
        let (left, top, plane) = (n % across * tile_bytes, n / across % down * tile.height, n / across / down);
        let width = tile_bytes.min(row_bytes - left);
        for (y, row) in (top..page.height).zip(room.chunks(tile_bytes).take(tile.height)) {
            bytes[(plane * page.height + y) * row_bytes + left..][..width].copy_from_slice(&row[..width]);
        }
    }
    Ok(())
}

/// The numbers of the directories that are pages, not thumbnails or masks. There is at least one.
fn pages(tiff: &mut Tiff) -> TiffResult<Vec<usize>> {
    let mut pages = Vec::new();
    for index in 0.. {
        if tiff.find_tag_unsigned(Tag::NewSubfileType)?.unwrap_or(0_u32) & NOT_A_PAGE == 0 {
            pages.push(index);
        }
        if !tiff.more_images() {
            break;
        }
        tiff.next_image()?;
    }
    Ok(if pages.is_empty() { vec![0] } else { pages })
}

/// Turns to one of `count` pages.
fn open(tiff: &mut Tiff, index: usize, count: usize) -> Result<Page, String> {
    turn_to(tiff, index, &[]).map_err(unreadable)?;
    let tag = |tiff: &mut Tiff, tag| {
        let values = tiff.find_tag_unsigned_vec::<u16>(tag).map_err(unreadable)?;
        Ok::<_, String>(values.unwrap_or_default())
    };
    let photometric = tag(tiff, Tag::PhotometricInterpretation)?;
    let mut grey = if photometric == [WHITE_IS_ZERO] { Colours::Inverted } else { Colours::Grey };
    if photometric == [PALETTE] {
        let map = tag(tiff, Tag::ColorMap)?;
        let size = map.len() / 3;
        let entry = |n: usize| [map[n], map[size + n], map[2 * size + n], u16::MAX].map(|c| f64::from(c) / 257.0);
        grey = Colours::Palette((0..size).map(entry).collect());
        // The decoder refuses a page with a palette, so it is shown the page as grey.
        turn_to(tiff, index, &[(Tag::PhotometricInterpretation, BLACK_IS_ZERO)]).map_err(unreadable)?;
    }
    let (colours, channels, bits) = match tiff.colortype().map_err(unreadable)? {
        ColorType::Gray(bits) => (grey, 1, bits),
        ColorType::Multiband { bit_depth, num_samples: 2 } => (grey, 2, bit_depth),
        ColorType::RGB(bits) => (Colours::Rgb, 3, bits),
        ColorType::RGBA(bits) => (Colours::Rgb, 4, bits),
        ColorType::YCbCr(bits) => (Colours::Grey, 3, bits),
        other => return Err(format!("has pixels of the kind {other:?}; save it as grey or RGB")),
    };
    let mut page = Page::new(tiff.dimensions().map_err(unreadable)?, colours, channels, bits.into());
    page.in_planes = tag(tiff, Tag::PlanarConfiguration)? == [2];
    page.alpha = match tag(tiff, Tag::ExtraSamples)?.first() {
        Some(0) => Alpha::Absent,
        Some(1) if page.alpha == Alpha::Straight => Alpha::Premultiplied,
        _ => page.alpha,
    };
    // A single picture stands as a viewer shows it, but a stack goes by the numbers of its rows.
    if let (1, &[orientation @ 1..=8]) = (count, &tag(tiff, Tag::Orientation)?[..]) {
        page.orientation = orientation;
    }
    page.number = match (tag(tiff, Tag::SampleFormat)?.first(), bits) {
        (None | Some(1), 1 | 2 | 4 | 8 | 16 | 32 | 64) => Number::Unsigned,
        (Some(2), 8 | 16 | 32 | 64) => Number::Signed,
        (Some(3), 32 | 64) => Number::Float,
        _ => return Err(format!("has an unusual kind of {bits}-bit sample; save it with 8 or 16 bits")),
    };
    if tag(tiff, Tag::FillOrder)? == [2] && !matches!(tag(tiff, Tag::Compression)?[..], [3 | 4]) {
        return Err("stores its bits in reverse order; save it again, or as a PNG file".into());
    }
    Ok(page)
}
