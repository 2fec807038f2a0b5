use zip::CompressionMethod::{Deflated, Stored};

use super::*;

fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    headed(&format!("NRRD0004\n# A comment\ndimension: 3\nsizes: 16 8 3\n{fields}\n\n"), data)
}

fn meta(fields: &str, file: &str, data: &[u8]) -> Vec<u8> {
    headed(&format!("NDims = 3\r\nDimSize = 16 8 3\r\n{fields}\r\nElementDataFile = {file}\r\n"), data)
}

fn avizo(kind: &str, field: &str, packing: &str, data: &[u8]) -> Vec<u8> {
    let packing = if packing.is_empty() { String::new() } else { format!("({packing},{})", data.len()) };
    let lattice = "define Lattice 16 8 3\nParameters {\n    BoundingBox 0 30 1 15 0 4,\n    CoordType \"uniform\"\n}";
    headed(&format!("# AmiraMesh {kind} 2.1\n\n{lattice}\nLattice {{ {field} Labels }} @1{packing}\n\n@1\n"), data)
}

/// Of arrays of bytes, each with a name of one letter.
fn mat(arrays: &[(u8, &[u32], &[u8])], is_packed: bool) -> Vec<u8> {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let tagged = |kind: u32, data: &[u8]| [&words(&[kind, data.len() as u32]), data].concat();
    let element = |kind: u32, data: &[u8]| [tagged(kind, data), vec![0; data.len().wrapping_neg() % 8]].concat();
    let mut file = headed(&format!("{:124}", "MATLAB 5.0 MAT-file"), b"\0\x01IM");
    for &(name, shape, data) in arrays {
        let parts = [element(6, &words(&[6, 0])), element(5, &words(shape)), words(&[1 << 16 | 1, name.into()])];
        let matrix = element(14, &[parts.concat(), element(2, data)].concat());
        file.extend(if is_packed { tagged(15, &zlib(&matrix)) } else { matrix });
    }
    file
}

fn as_text(between: &str) -> Vec<u8> {
    stack().iter().map(u8::to_string).collect::<Vec<_>>().join(between).into()
}

/// The stack, in each format that describes itself in one file.
pub(super) fn whole_files() -> Vec<(&'static str, Vec<u8>)> {
    let bytes = stack();
    // Read in the wrong byte order, these would be the lighter.
    let words: Vec<u8> = bytes.iter().flat_map(|&value| if value == 0 { [0, 2] } else { [1, 0] }).collect();
    let z_fastest: Vec<u8> = (0..384).map(|n| bytes[n % 3 * 128 + n / 3 % 8 * 16 + n / 24]).collect();
    let runs = [&[127, 9, 129, 9][..], &[8, 0, 8, 9].repeat(4), &[64, 9, 126, 0, 130, 0, 0]].concat();
    let variables: [(_, &[u32], &[u8]); 2] = [(b'h', &[1, 1], &[2]), (b'a', &[3, 8, 16], &z_fastest)];
    let arrays = [("h.npy", npy("|u1", "False", "", &[2])), ("a.npy", npy("|u1", "True", "3, 8, 16", &z_fastest))];
    vec![
        ("raw.nrrd", nrrd("type: unsigned char\nencoding: raw\nspacings: 2 2 2", &bytes)),
        ("gzip.nrrd", nrrd("type: short\nendian: big\nencoding: gzip", &gzip(&words))),
        ("text.nrrd", nrrd("type: float\nencoding: ascii", &as_text(" "))),
        ("raw.mha", meta("ElementType = MET_USHORT\nElementByteOrderMSB = True", "LOCAL", &words)),
        ("zlib.mha", meta("ElementType = MET_UCHAR\nCompressedData = True", "LOCAL", &zlib(&bytes))),
        ("raw.am", avizo("BINARY", "ushort", "", &words)),
        ("zip.am", avizo("BINARY-LITTLE-ENDIAN", "byte", "HxZip", &zlib(&bytes))),
        ("runs.am", avizo("BINARY-LITTLE-ENDIAN", "byte", "HxByteRLE", &runs)),
        ("text.am", avizo("3D ASCII", "byte", "", &as_text(" \n"))),
        ("plain.mat", mat(&variables, false)),
        ("packed.mat", mat(&variables, true)),
        ("stored.npz", zip(&arrays, Stored)),
        ("packed.npz", zip(&arrays, Deflated)),
    ]
}

#[test]
fn every_format_gives_the_same_stack_packed_or_not() {
    for (name, bytes) in whole_files() {
        assert_stack(&[("a.gz", gzip(&bytes))], "a.gz", "");
        assert_stack(&[("a.zip", zip(&[(name, bytes.clone()), ("notes.txt", vec![b'a'])], Deflated))], "a.zip", "");
        assert_stack(&[(name, bytes.clone())], name, ", dimensions = [16, 8, 3]");
        assert_stack(&[(name, bytes)], name, "");
    }
}

#[test]
fn a_header_finds_its_data_on_disk_and_in_an_archive() {
    let kind = "ElementType = MET_UCHAR";
    for files in [
        [
            ("a.nhdr", nrrd("type: uint8\nencoding: raw\nline skip: 1\nbyte skip: 2\ndata file: b", &[])),
            ("b", headed("title\n..", &stack())),
        ],
        [("a.nhdr", nrrd("type: uint8_t\nencoding: gz\ndatafile: ./b.gz", &[])), ("b.gz", gzip(&stack()))],
        [
            ("a.mhd", meta(&format!("{kind}\nHeaderSize = -1"), "C:\\scans\\b.raw", &[])),
            ("b.raw", headed("head", &stack())),
        ],
        [("a.mhd", meta(kind, "b.raw.gz", &[])), ("b.raw.gz", gzip(&stack()))],
    ] {
        assert_stack(&files, files[0].0, "");
        assert_stack(&[("a.zip", zip(&files, Deflated))], "a.zip", "");
        assert_says(&load(files[0].0, &files[0].1, "inside = 0", "[16, 8, 3]").unwrap_err(), "not beside it");
    }
}

#[test]
fn dimensions_describe_bytes_or_text() {
    let wide = as_text("\r\n").into_iter().flat_map(|byte| [byte, 0]);
    for (name, bytes, keys) in [
        ("a.vol", stack(), ""),
        ("a.raw.gz", gzip(&stack()), ""),
        ("a.zip", zip(&[("a.raw", stack())], Deflated), ""),
        ("a.raw", headed("NRRD0004", &stack()), ", offset = 8"),
        ("a.gz", gzip(&headed("BM", &stack())), ", offset = 2"),
        ("a.dat", as_text(" "), ""),
        ("a.dat", [as_text("\n"), vec![b'\n']].concat(), ", dtype = 'u16'"),
        ("a.txt", [0xff, 0xfe].into_iter().chain(wide).collect(), ""),
        ("a.gz", gzip(&headed("# 16 8 3\n", &as_text(", "))), ""),
    ] {
        assert_stack(&[(name, bytes)], name, &format!(", dimensions = [16, 8, 3]{keys}"));
    }
    let spelt: Vec<u8> =
        pixels(0x1f, 0x8b).into_iter().enumerate().map(|(n, it)| *[0x1f, 0x8b, 8].get(n).unwrap_or(&it)).collect();
    assert!(load("a.raw", &spelt, "inside = 8, dimensions = [16, 8]", "[16, 8]").unwrap().0[7 * 16 + 2]);
}

#[test]
fn a_matrix_is_read_however_it_was_saved() {
    for (start, dark, between, end) in [
        ("", "0.5", " ", "\n"),
        ("\u{feff}", "0.5", ",", "\r\n"),
        ("Scan 12\n\n", "0,5", ";", ";\r\n"),
        ("# width: 16\n", "5,0E-01", "\t", " % row\r"),
        ("", "\"0.5\"", ", ", "\n\n"),
        ("", "5.0D-01", "   ", "\n"),
    ] {
        let rows: String = pixels(dark, "2").chunks(16).map(|row| row.join(between) + end).collect();
        let text = format!("{start}{rows}");
        let text = if end.ends_with('\r') { text.replace('\n', "\r") } else { text };
        assert_upright("a.csv", text.as_bytes(), "inside = [0.5]");
    }
}

#[test]
fn refusals_name_the_cause() {
    let (vast, raw) = (npy("|u1", "False", "1000, 1000, 1000", &[0; 999]), ", dimensions = [16, 8, 3]");
    let mut flipped = zip(&[("a.raw", stack())], Stored);
    flipped[100] ^= 1;
    for (bytes, keys, cause) in [
        (headed(&" ".repeat(100), &stack()), raw, "set `offset = 100`"),
        (stack().repeat(2), raw, "a type of 16 bits"),
        (gzip(&stack()[1..]), raw, "holds 383 bytes"),
        (gzip(&[stack(), vec![0]].concat()), raw, "holds 385 bytes"),
        (flipped, raw, "checksum"),
        (gzip(&vast), "", "holds at most"),
        (zip(&[("a.npy", vast)], Deflated), "", "holds 999 bytes of data"),
        (gzip(&gzip(&gzip(&stack()))), raw, "archives in archives"),
        (as_text(" "), "", "is a list of 384 numbers"),
        (headed("16 8 3 ", &as_text(" ")), raw, "text with 387 numbers"),
        (b"1 2 3\n4 5\n".into(), "", "2 numbers on line 2, but 3"),
        (b"1,2,3\r\n4,,6\r\n".into(), "", "empty cell on line 2"),
        (b"n/a,2,3,4\n4,5,6,7\n".into(), "", "\"n/a\" on line 1"),
        (b"1,2\n#DIV/0!,4\n5,6\n".into(), "", "\"#DIV/0!\" on line 2"),
        (b"1 2 3 4\n4 x 6 7\n".into(), "", "\"x\" on line 2"),
        (nrrd("type: uchar\nencoding: bzip2", &[]), "", "bzip2"),
        (nrrd("type: uchar\nencoding: raw", &stack()), ", dimensions = [8, 16, 3]", "`dimensions` gives 8 x 16 x 3"),
        (meta("ElementType = MET_UCHAR\nElementNumberOfChannels = 3", "LOCAL", &[]), "", "channels"),
        (mat(&[(b'a', &[2, 2], &[0; 4]), (b'b', &[2, 2], &[0; 4])], true), "", "several arrays: a, b"),
        (b"\x89HDF\r\n\x1a\n".into(), "", "h5py"),
        (b"MATLAB 7.3 MAT-file".into(), "", "-v7"),
        (b"CDF\x01\0\0".into(), "", "NetCDF"),
        ([&[0; 128][..], b"DICM"].concat(), "", "DICOM"),
    ] {
        assert_says(&load("a.dat", &bytes, &format!("inside = 'dark'{keys}"), "[16, 8, 3]").unwrap_err(), cause);
    }
    for (name, bytes) in whole_files() {
        for length in (0..bytes.len() - 8).step_by(17) {
            assert!(load(name, &bytes[..length], "inside = 'dark'", "[16, 8, 3]").is_err(), "{name}: {length} bytes");
        }
    }
}

#[test]
fn the_box_is_held_to_the_stated_voxel() {
    let resolution = [1_u32, 2].map(u32::to_be_bytes).concat();
    let imagej = "ImageJ=1\nimages=3\nunit=µm\nspacing=4";
    let bytes = "type: uchar\nencoding: raw";
    let long = String::from_utf8(avizo("ASCII", "byte", "", &as_text(" "))).unwrap().replace("15 0 4", "15 0 8");
    for file in [
        described(&[stack(), resolution].concat(), imagej, &[(282, 5, 1, 392), (283, 5, 1, 392)]),
        nrrd(&format!("{bytes}\nspacings: 2 2 4"), &stack()),
        nrrd(&format!("{bytes}\nspace directions: (0,-2,0) (1.2, 1.6, 0) (0,0,4)"), &stack()),
        meta("ElementType = MET_UCHAR\nElementSpacing = 2 2 4", "LOCAL", &stack()),
        long.into(),
    ] {
        assert_eq!(load("a.dat", &file, "inside = 0", "[32, 16, 12]").unwrap().1, "");
        assert_says(&load("a.dat", &file, "inside = 0", "[32, 16, 6]").unwrap().1, "the file states 2 x 2 x 4");
    }
    let ome = r#"<OME><Pixels SizeZ="1" PhysicalSizeX="2" PhysicalSizeY="4000" PhysicalSizeYUnit="nm">"#;
    assert_says(
        &load("a.tif", &described(&pixels(0, 9), ome, &[]), "inside = 0", "[16, 8]").unwrap().1,
        "states 2 x 4",
    );
}

#[test]
fn dimensions_in_the_wrong_order_are_found() {
    let (mut random, size) = (fastrand::Rng::with_seed(1), glam::USizeVec3::new(36, 26, 18));
    let mut point = || glam::DVec3::from([(); 3].map(|()| random.f64())) * size.as_dvec3();
    let centres: Vec<_> = (0..60).map(|_| point()).collect();
    let voxels = |is_solid: &dyn Fn(glam::DVec3) -> bool| {
        let all = crate::geometry::body::lattice::indices(glam::USizeVec3::ZERO, size);
        all.map(|at| u8::from(is_solid(at.as_dvec3()))).collect::<Vec<_>>()
    };
    let warnings = |bytes: &[u8], order: &str| {
        load("a.raw", bytes, &format!("inside = 1, dimensions = {order}"), "[4, 4, 4]").unwrap().1
    };
    let rock = voxels(&|p| centres.iter().any(|centre| centre.distance(p) < 4.0));
    for order in ["[26, 36, 18]", "[18, 26, 36]", "[36, 18, 26]", "[26, 18, 36]", "[18, 36, 26]"] {
        assert_says(&warnings(&rock, order), "`dimensions = [36, 26, 18]`");
    }
    let pillars = voxels(&|p| (p.x % 18.0 - 9.0).hypot(p.y % 13.0 - 6.0) < 4.0);
    for right in [rock, pillars, voxels(&|p| p.z < 3.0), voxels(&|p| p.y % 4.0 < 2.0)] {
        assert!(!warnings(&right, "[36, 26, 18]").contains("line up"));
    }
}
