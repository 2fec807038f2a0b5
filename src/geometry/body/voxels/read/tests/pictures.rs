use super::*;

#[test]
fn pictures_stand_upright_in_every_format() {
    let plain = grey(0, 255);
    let mut clear = plain.to_rgba8();
    clear.pixels_mut().filter(|pixel| pixel[0] == 255).for_each(|pixel| pixel.0 = [0; 4]);
    for picture in [plain.clone(), grey(0, 1), plain.to_luma16().into(), plain.to_rgb8().into(), clear.into()] {
        assert_upright("a.PNG", &encoded(&picture, ImageFormat::Png), "inside = 'dark'");
    }
    assert_upright("a.bmp", &encoded(&grey(7, 200), ImageFormat::Bmp), "inside = [7]");
    assert_upright("a.jpg", &encoded(&grey(255, 0), ImageFormat::Jpeg), "inside = 'light'");
    assert_upright("misnamed.jpg", &encoded(&plain, ImageFormat::Png), "inside = 0");
    let words = pixels(-300_i16, 2).into_iter().flat_map(i16::to_be_bytes).collect::<Vec<_>>();
    assert_upright("a.raw", &words, "inside = [-300], dimensions = [16, 8], dtype = 'i16be'");
    assert_upright("a.npy", &npy(">i2", "False", "8, 16", &words), "inside = 'dark'");
    let columns: Vec<u8> = (0..128).map(|i| is_dark(i % 8 * 16 + i / 8).into()).collect();
    assert_upright("a.npy", &npy("|b1", "True", "8, 16", &columns), "inside = [true]");
}

#[test]
fn dark_is_what_a_viewer_shows_and_a_list_is_what_is_stored() {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 16, 8);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_palette(vec![255, 255, 0, 0, 0, 200]);
    encoder.write_header().unwrap().write_image_data(&bits()).unwrap();
    let white_is_zero = tiff(&bits(), &[(258, 3, 1, 1), (262, 3, 1, 0)]);
    let map = [255, 255, 0, 0].repeat(3);
    let palette = tiff(&[bits(), map].concat(), &[(258, 3, 1, 1), (262, 3, 1, 3), (320, 3, 6, 24)]);
    assert_upright("white.tif", &white_is_zero, "inside = [1]");
    let (dark, warning) = load("white.tif", &white_is_zero, "inside = 'dark'", "[16, 8]").unwrap();
    assert_eq!(dark, upright());
    assert_says(&warning, "shows 1 as black");
    for (name, bytes) in [("palette.png", png), ("palette.tif", palette)] {
        assert_upright(name, &bytes, "inside = 'dark'");
        assert_upright(name, &bytes, "inside = [1]");
    }
}

#[test]
fn stacks_grow_with_y_and_z_and_are_cropped() {
    let pages = [vec![9; 128], pixels(0, 9), vec![0; 128]];
    let mut packed = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new_big(&mut packed).unwrap().with_compression(Compression::Lzw);
    pages.iter().for_each(|page| encoder.write_image::<Gray8>(16, 8, page).unwrap());
    let described = [pages.concat(), b"ImageJ=1\nimages=3\n\0\0".to_vec()].concat();
    let imagej = tiff(&described, &[(258, 3, 1, 8), (262, 3, 1, 1), (270, 2, 19, 392), (279, 4, 1, 128)]);
    let array = npy("|u1", "False", "3, 8, 16", &pages.concat());
    for (name, bytes) in [("a.tiff", packed.into_inner()), ("imagej.tif", imagej), ("a.npy", array)] {
        let all = load(name, &bytes, "inside = 'dark'", "[32, 16, 6]").unwrap();
        assert_eq!(all, (pages.concat().iter().map(|&value| value == 0).collect(), String::new()));
        for crop in ["{ x = [7, 9], y = [3, 4], z = [1, 3] }", "[[7, 3, 1], [9, 4, 3]]", "[[7, 9], [3, 4], [1, 3]]"] {
            let part = load(name, &bytes, &format!("inside = [0], crop = {crop}"), "[8, 4, 8]").unwrap();
            assert_eq!(part.0, [true, false, true, true]);
        }
        assert!(load(name, &bytes, "inside = [0]", "[16, 8]").unwrap_err().contains("z = [1, 2]"));
    }
}

#[test]
fn warns_of_what_was_hardly_meant() {
    let warning = |values: &[u8], inside: &str, cells: &str| {
        load("a.raw", values, &format!("inside = {inside}, dimensions = [16, 8]"), cells).unwrap().1
    };
    assert_eq!(warning(&pixels(0, 1), "[0]", "[16, 8, 5]"), "");
    assert!(warning(&pixels(0, 1), "[0]", "[16, 16]").contains("measure 1 x 2"));
    assert!(warning(&pixels(0, 1), "[255]", "[16, 8]").contains("from 0 to 1"));
    assert!(warning(&(0..128).collect::<Vec<_>>(), "'dark'", "[16, 8]").contains("segment"));
    let line: Vec<u8> = (0..64 * 64).map(|i| u8::from(i % 64 == 32)).collect();
    assert!(load("a.raw", &line, "inside = [1], dimensions = [64, 64]", "[8, 8]").unwrap().1.contains("near (4.06"));
}

#[test]
fn refuses_what_cannot_be_read() {
    let vast = tiff(&bits(), &[(256, 4, 1, 1 << 20), (257, 4, 1, 1 << 20), (258, 3, 1, 8), (262, 3, 1, 1)]);
    let png = encoded(&grey(0, 255), ImageFormat::Png);
    for (name, bytes, keys, cause) in [
        ("a.raw", vec![0; 100], ", dimensions = [16, 8]", "holds 100 bytes, but 16 x 8 pixels of type u8 take 128"),
        ("a.raw", vec![0; 100], "", "needs `dimensions`"),
        ("a.npy", npy("<f8", "False", "99999999999, 99999999999, 99999999999", &[]), "", "cut short"),
        ("a.npy", npy("<c8", "False", "1, 1", &[0; 8]), "", "neither"),
        ("a.tif", vast, "", "1048576 x 1048576"),
        ("a.png", b"<html>".to_vec(), "", "is not a PNG"),
        ("a.png", png.clone(), ", crop = { y = [0, 9] }", "runs to 9 along y"),
        ("a.png", png.clone(), ", crop = [[0, 4], [2, 6]]", "two ranges or two corners"),
    ] {
        let error = load(name, &bytes, &format!("inside = 'dark'{keys}"), "[16, 8]").unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    let others = [ImageFormat::Bmp, ImageFormat::Jpeg].map(|format| encoded(&grey(0, 255), format));
    for whole in [png, tiff(&bits(), &[(262, 3, 1, 0)])].iter().chain(&others) {
        for length in (0..whole.len() - 20).step_by(23) {
            assert!(load("cut.png", &whole[..length], "inside = 'dark'", "[16, 8]").is_err(), "{length} bytes");
        }
    }
}

/// TIFF 6.0 names each orientation by the sides on which the first row and the first column are shown.
#[test]
fn a_tiff_picture_is_turned_as_its_orientation_says() {
    let sides = [
        "top left",
        "top right",
        "bottom right",
        "bottom left",
        "left top",
        "right top",
        "right bottom",
        "left bottom",
    ];
    for (orientation, sides) in (1..).zip(sides) {
        let (rows, columns) = sides.split_once(' ').unwrap();
        let (width, height) = if orientation < 5 { (16, 8) } else { (8, 16) };
        let shown = |index: usize| {
            let (mut x, mut y) = (0, 0);
            for (side, n) in [(rows, index / width), (columns, index % width)] {
                match side {
                    "top" => y = n,
                    "bottom" => y = 7 - n,
                    "left" => x = n,
                    _ => x = 15 - n,
                }
            }
            16 * y + x
        };
        let data: Vec<u8> = (0..128).map(|index| if is_dark(shown(index)) { 0 } else { 255 }).collect();
        let tags =
            [(256, 4, 1, width as u32), (257, 4, 1, height), (258, 3, 1, 8), (262, 3, 1, 1), (274, 3, 1, orientation)];
        assert_upright("a.tif", &tiff(&data, &tags), "inside = 'dark'");
    }
}

#[test]
fn an_extra_tiff_sample_is_opacity_only_if_the_file_says_so() {
    let grey = |extra: u32, dark: [u8; 2], light: [u8; 2]| {
        tiff(
            &pixels(dark, light).concat(),
            &[(258, 3, 2, 8 << 16 | 8), (262, 3, 1, 1), (277, 3, 1, 2), (338, 3, 1, extra)],
        )
    };
    assert_upright("unspecified.tif", &grey(0, [0, 0], [255, 255]), "inside = 'dark'");
    // Half-clear white is stored as grey, and shows lighter than the opaque 230.
    assert_upright("premultiplied.tif", &grey(1, [230, 255], [128, 128]), "inside = 'dark'");
    assert_upright("straight.tif", &grey(2, [128, 128], [230, 255]), "inside = 'dark'");
}

#[test]
fn a_header_that_claims_more_than_the_file_holds_is_refused() {
    let lying = tiff(&bits(), &[(256, 4, 1, 30_000), (257, 4, 1, 30_000), (258, 3, 1, 8), (262, 3, 1, 1)]);
    let mut bmp = encoded(&grey(0, 255), ImageFormat::Bmp);
    bmp[18..26].copy_from_slice(&[15_000_u32; 2].map(u32::to_le_bytes).concat());
    let mut png = encoded(&grey(0, 255), ImageFormat::Png);
    png[16..24].copy_from_slice(&[30_000_u32; 2].map(u32::to_be_bytes).concat());
    let sum = crc32fast::hash(&png[12..29]);
    png[29..33].copy_from_slice(&sum.to_be_bytes());
    for bytes in [lying, bmp, png] {
        let error = load("a.png", &bytes, "inside = 'dark'", "[16, 8]").unwrap_err();
        assert!(error.contains("bytes do not hold"), "{error}");
    }
}

#[test]
fn a_description_gives_the_pages_and_tells_of_channels() {
    assert_stack(&[("a.tif", described(&stack(), r#"{"shape": [3, 8, 16], "truncated": true}"#, &[]))], "a.tif", "");
    let ome = r#"<?xml?><OME><Image><Pixels ID="0" SizeC="2" SizeZ="1" SizeT="1"></Pixels></Image></OME>"#;
    for (description, cause) in [
        (ome, "hyperstack"),
        (r#"{"shape": [3, 2, 8, 16]}"#, "hyperstack"),
        ("ImageJ=1\nimages=2\nchannels=2", "hyperstack"),
        (r#"{"shape": [30, 8, 16]}"#, "declares 30 pages"),
    ] {
        let bytes = described(&stack().repeat(2), description, &[]);
        assert_says(&load("a.tif", &bytes, "inside = 'dark'", "[16, 8, 6]").unwrap_err(), cause);
    }
}

#[test]
fn tiles_of_lzw_are_put_together() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let whole: Vec<u8> = (0..48 * 32 / 4).flat_map(|_| [random.u8(..2); 4]).collect();
        let expected: Vec<bool> =
            whole.chunks(48).take(24).rev().flat_map(|row| &row[..40]).map(|&it| it == 1).collect();
        assert_eq!(load("a.tif", &tiled(&whole), "inside = [1]", "[40, 24]").unwrap().0, expected);
    }
}
