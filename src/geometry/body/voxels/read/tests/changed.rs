//! The fuzzers.

use super::*;
use crate::fuzz::{self, Effort};

/// Gives each chunk of a changed PNG file its checksum, so that the change is looked at.
fn with_checksums(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut at = if bytes.starts_with(b"\x89PNG") { 8 } else { bytes.len() };
    while let Some(end) =
        bytes.get(at..).and_then(<[u8]>::first_chunk).map(|n| at + 8 + u32::from_be_bytes(*n) as usize)
        && end + 4 <= bytes.len()
    {
        let sum = crc32fast::hash(&bytes[at + 4..end]);
        bytes[end..end + 4].copy_from_slice(&sum.to_be_bytes());
        at = end + 4;
    }
    bytes
}

fn images(effort: Effort) {
    let plain = grey(0, 255);
    let pictures = [plain.to_luma16().into(), plain.to_rgba8().into(), plain.clone()];
    let mut samples: Vec<_> = pictures.iter().map(|picture| encoded(picture, ImageFormat::Png)).collect();
    samples.extend([ImageFormat::Bmp, ImageFormat::Jpeg].map(|format| encoded(&plain, format)));
    samples.push(encoded(&plain.to_rgb8().into(), ImageFormat::Bmp));
    for compression in [Compression::Lzw, Compression::Packbits, Compression::Deflate(Default::default())] {
        let mut packed = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut packed).unwrap().with_compression(compression);
        (0..2).for_each(|_| encoder.write_image::<Gray8>(16, 8, &pixels(0, 9)).unwrap());
        samples.push(packed.into_inner());
    }
    let imagej = [pixels(0, 9).repeat(2), b"ImageJ=1\nimages=2\n\0\0".to_vec()].concat();
    let all_tags = [
        (258, 3, 2, 8 << 16 | 8),
        (259, 3, 1, 1),
        (262, 3, 1, 1),
        (274, 3, 1, 3),
        (277, 3, 1, 2),
        (278, 4, 1, 8),
        (284, 3, 1, 1),
        (317, 3, 1, 1),
        (338, 3, 1, 2),
        (339, 3, 1, 1),
    ];
    samples.extend([
        tiff(&imagej, &[(258, 3, 1, 8), (262, 3, 1, 1), (270, 2, 19, 264), (279, 4, 1, 128)]),
        tiff(&[bits(), [255, 255, 0, 0].repeat(3)].concat(), &[(258, 3, 1, 1), (262, 3, 1, 3), (320, 3, 6, 24)]),
        tiff(&pixels([0, 255], [255, 255]).concat(), &all_tags),
        // Eight blank rows in Group 4, and the end of the page.
        tiff(&[0xff, 0x00, 0x10, 0x01], &[(258, 3, 1, 1), (259, 3, 1, 4), (262, 3, 1, 0)]),
        tiff(&encoded(&plain, ImageFormat::Jpeg), &[(258, 3, 1, 8), (259, 3, 1, 7), (262, 3, 1, 1)]),
        described(&pixels(0, 9).repeat(2), r#"{"shape": [2, 8, 16]}"#, &[]),
        described(&pixels(0, 9), r#"<OME><Pixels SizeZ="1" PhysicalSizeX="2" PhysicalSizeY="1">"#, &[]),
        tiled(&[0; 48 * 32]),
        npy("|u1", "False", "2, 4, 4", &pixels(0, 1)[..32]),
        npy("<f4", "True", "4, 2", &pixels(0, 63)[..32]),
    ]);
    fuzz::run("voxel", effort, &samples, |bytes| {
        let bytes = with_checksums(bytes.to_vec());
        let _ = load("a.png", &bytes, "inside = [0], crop = { x = [1, 2] }", "[4, 4]");
        let raw = format!("inside = 'light', dimensions = [{}, 2], dtype = 'f32'", (bytes.len() / 8).max(1));
        let _ = load("a.raw", &bytes[..bytes.len() / 8 * 8], &raw, "[4, 2]");
        load("a.png", &bytes, "inside = 'dark'", "[4, 2, 2]").is_ok()
    });
}

#[test]
fn changed_files_never_panic() {
    images(Effort::Rounds(100));
}

#[test]
#[ignore = "takes three minutes"]
fn fuzz_images() {
    images(Effort::ThreeMinutes);
}

fn volumes(effort: Effort) {
    let mut samples: Vec<_> = arrays::whole_files().into_iter().map(|(_, bytes)| bytes).collect();
    let slices = folders::slices();
    samples.extend([gzip(&samples[0]), zip(&slices, zip::CompressionMethod::Deflated)]);
    samples.extend(["x;y\r\n1,5;2\r\n3;4 # c\r\n", "0 1 1\n1e-3 0 1\n"].map(Vec::from));
    fuzz::run("volume", effort, &samples, |bytes| {
        let _ = load("a.dat", bytes, "inside = [0], dimensions = [16, 8, 3], crop = { x = [1, 2] }", "[4, 2, 2]");
        let _ = load("a.gz", &gzip(bytes), "inside = 'light', mirror = ['x'], crop.z = [0, 1]", "[4, 2]");
        load("a.dat", bytes, "inside = 'dark'", "[4, 2, 2]").is_ok()
    });
}

#[test]
fn changed_volumes_never_panic() {
    volumes(Effort::Rounds(200));
}

#[test]
#[ignore = "takes three minutes"]
fn fuzz_volumes() {
    volumes(Effort::ThreeMinutes);
}
