mod arrays;
mod changed;
mod folders;
mod pictures;
mod values;

use std::io::{Cursor, Write};

use image::{DynamicImage, GrayImage, ImageFormat};
use tiff::encoder::compression::{CompressionAlgorithm, Lzw};
use tiff::encoder::{Compression, TiffEncoder, colortype::Gray8};

use crate::Case;
use crate::case::Shape;
use crate::geometry::load_bodies;

/// A picture of 16 x 8 pixels, whose top left 8 x 4 are dark.
fn is_dark(index: usize) -> bool {
    index % 16 < 8 && index / 16 % 8 < 4
}

fn pixels<T: Copy>(dark: T, light: T) -> Vec<T> {
    (0..128).map(|index| if is_dark(index) { dark } else { light }).collect()
}

/// That picture with y upwards.
fn upright() -> Vec<bool> {
    pixels(true, false).rchunks(16).flatten().copied().collect()
}

/// The voxels that are inside, and the body's warnings.
fn load(name: &str, bytes: &[u8], keys: &str, cells: &str) -> Result<(Vec<bool>, String), String> {
    let (scan, warnings) = load_among(&[(name, bytes.to_vec())], name, keys, cells)?;
    Ok((scan.inside.values, warnings))
}

fn load_among(
    files: &[(impl AsRef<str>, Vec<u8>)],
    path: &str,
    keys: &str,
    cells: &str,
) -> Result<(super::Scan, String), String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name.as_ref()), bytes).unwrap());
    let path = folder.path().join(path);
    let text = format!(
        "domain = {{ size = {cells}, cells = {cells} }}
         liquid = {{ density = 1, viscosity = 1 }}
         solid = [{{ shape = 'file', path = {path:?}, {keys} }}]
         time.steps = 1"
    );
    // By way of the written case, which must say the same.
    let case = Case::parse(&Case::parse(&text, &[]).map_err(|error| error.to_string())?.to_toml(), &[]).unwrap();
    let (region, mut warnings) = (&case.solids[0].region, Vec::new());
    load_bodies(&case, "solid", [region], &mut warnings).map_err(|error| error.to_string())?;
    let Shape::Image(image) = &region.shape else { panic!("not an image") };
    Ok((super::read(image, case.domain.dim == 2, &mut Vec::new())?, warnings.join("\n")))
}

#[track_caller]
fn assert_upright(name: &str, bytes: &[u8], keys: &str) {
    assert_eq!(load(name, bytes, keys, "[16, 8]").unwrap(), (upright(), String::new()), "{name}, {keys}");
}

fn encoded(picture: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn grey(dark: u8, light: u8) -> DynamicImage {
    GrayImage::from_raw(16, 8, pixels(dark, light)).unwrap().into()
}

/// The picture with a bit for each pixel, set where it is dark.
fn bits() -> Vec<u8> {
    [[0xff, 0].repeat(4), vec![0; 8]].concat()
}

/// A big-endian TIFF file with one directory. Its `data` starts at byte 8.
fn tiff(data: &[u8], tags: &[(u16, u16, u32, u32)]) -> Vec<u8> {
    let mut tags = tags.to_vec();
    for default in [(256, 4, 1, 16), (257, 4, 1, 8), (273, 4, 1, 8), (279, 4, 1, data.len() as u32)] {
        let is_tiled = default.0 > 257 && tags.iter().any(|tag| tag.0 == 324);
        tags.extend((!is_tiled && tags.iter().all(|tag| tag.0 != default.0)).then_some(default));
    }
    tags.sort_unstable();
    let mut bytes = [b"MM\0*", &(8 + data.len() as u32).to_be_bytes(), data, &[0, tags.len() as u8]].concat();
    for (tag, kind, count, value) in tags {
        let value = if (kind, count) == (3, 1) { value << 16 } else { value };
        bytes
            .extend([&tag.to_be_bytes()[..], &kind.to_be_bytes(), &count.to_be_bytes(), &value.to_be_bytes()].concat());
    }
    [bytes, vec![0; 4]].concat()
}

fn npy(descr: &str, fortran: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
    [&b"\x93NUMPY\x01\0"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes(), data].concat()
}

/// A stack of 16 x 8 x 3 voxels that no swap or flip of its axes leaves as it is.
fn stack() -> Vec<u8> {
    [vec![9; 128], pixels(0, 9), vec![0; 128]].concat()
}

#[track_caller]
fn assert_stack(files: &[(impl AsRef<str>, Vec<u8>)], path: &str, keys: &str) {
    let (scan, warnings) = load_among(files, path, &format!("inside = 'dark'{keys}"), "[32, 16, 6]").unwrap();
    assert_eq!(
        (scan.inside.values, warnings),
        (stack().iter().map(|&value| value == 0).collect(), String::new()),
        "{path}"
    );
    let keys = format!("inside = 'dark', crop = [[7, 9], [3, 4], [1, 3]]{keys}");
    assert_eq!(
        load_among(files, path, &keys, "[8, 4, 8]").unwrap().0.inside.values,
        [true, false, true, true],
        "{path}"
    );
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "{text:?} lacks {words:?}");
}

fn headed(header: &str, data: &[u8]) -> Vec<u8> {
    [header.as_bytes(), data].concat()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[(impl AsRef<str>, Vec<u8>)], method: zip::CompressionMethod) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(name.as_ref(), zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A big-endian TIFF file of 8-bit pages of 16 x 8, of which only the first has a directory.
fn described(pages: &[u8], description: &str, more: &[(u16, u16, u32, u32)]) -> Vec<u8> {
    let text = (270, 2, description.len() as u32 + 1, 8 + pages.len() as u32);
    let tags = [&[(258, 3, 1, 8), (262, 3, 1, 1), text, (279, 4, 1, 128)], more].concat();
    tiff(&[pages, description.as_bytes(), &[0]].concat(), &tags)
}

/// A TIFF file in tiles of LZW, with the first 40 x 24 of 48 x 32 pixels.
fn tiled(whole: &[u8]) -> Vec<u8> {
    let (width, height, side) = (40, 24, 16);
    let packed = |n: usize| {
        let tile: Vec<u8> = (0..256).map(|i| whole[(n / 3 * 16 + i / 16) * 48 + n % 3 * 16 + i % 16]).collect();
        let mut packed = Vec::new();
        Lzw.write_to(&mut packed, &tile).unwrap();
        packed
    };
    let tiles: Vec<_> = (0..6).map(packed).collect();
    let starts = (0..6).map(|n| 56 + tiles[..n].concat().len());
    let lists = starts.chain(tiles.iter().map(Vec::len)).flat_map(|n| (n as u32).to_be_bytes());
    let tags = [(256, 3, 1, width), (257, 3, 1, height), (258, 3, 1, 8), (259, 3, 1, 5), (262, 3, 1, 1)];
    let tiling = [(322, 3, 1, side), (323, 3, 1, side), (324, 4, 6, 8), (325, 4, 6, 32)];
    tiff(&[lists.collect(), tiles.concat()].concat(), &[&tags[..], &tiling].concat())
}
