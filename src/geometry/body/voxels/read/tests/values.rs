use super::*;

const SIDE: usize = 64;

/// How far a pixel lies within a disc, whose radius is 20.
fn depth(index: usize) -> f64 {
    20.0 - ((index % SIDE) as f64 - 31.5).hypot((index / SIDE) as f64 - 31.5)
}

fn disc() -> Vec<bool> {
    (0..SIDE * SIDE).map(|index| depth(index) > 0.0).collect()
}

fn load_values(value: impl FnMut(usize) -> f64, keys: &str, cells: &str) -> (Vec<bool>, String) {
    let bytes: Vec<u8> = (0..SIDE * SIDE).map(value).flat_map(f64::to_le_bytes).collect();
    load("a.npy", &npy("<f8", "False", "64, 64", &bytes), keys, cells).unwrap()
}

#[test]
fn a_dense_mineral_does_not_move_the_split() {
    for bright in [0.0, 2.0, 4.0] {
        let mut random = fastrand::Rng::with_seed(1);
        let mut scan = |index: usize| match depth(index) {
            depth if depth > 20.0 - bright => 60_000.0,
            depth => f64::from(random.u16(..3000)) + if depth > 0.0 { 12_500.0 } else { 7500.0 },
        };
        let (inside, warning) = load_values(&mut scan, "inside = 'light'", "[64, 64]");
        assert_eq!(inside, disc());
        assert_says(&warning, "were split at");
        assert_eq!(load_values(&mut scan, "inside = 'light', threshold = 11000", "[64, 64]"), (disc(), String::new()));
        assert_says(&load_values(&mut scan, "inside = 'light', threshold = 128", "[64, 64]").1, "light all over");
    }
}

#[test]
fn a_mask_with_soft_edges_is_split_halfway_without_a_word() {
    let soft = |index: usize| (255.0 * (depth(index) / 2.0 + 0.5).clamp(0.0, 1.0)).round();
    assert_eq!(load_values(soft, "inside = 'light'", "[64, 64]"), (disc(), String::new()));
    // A dot is fewer pixels than the ringing around it.
    for radius in [3.0, 20.0] {
        let mask: Vec<bool> = (0..SIDE * SIDE).map(|index| depth(index) > 20.0 - radius).collect();
        let picture = GrayImage::from_raw(64, 64, mask.iter().map(|&it| if it { 30 } else { 220 }).collect()).unwrap();
        let read = load("a.jpg", &encoded(&picture.into(), ImageFormat::Jpeg), "inside = 'dark'", "[64, 64]");
        assert_eq!(read.unwrap(), (mask, String::new()));
    }
}

#[test]
fn labels_are_named_with_their_sides() {
    let label = |index: usize| {
        [(18.0, 5.0), (6.0, 2.0), (0.0, 1.0)].iter().find(|it| depth(index) > it.0).map_or(0.0, |it| it.1)
    };
    let (inside, warning) = load_values(label, "inside = 'light'", "[64, 64]");
    assert_eq!(inside, disc());
    assert_says(&warning, "outside: 0; inside: 1, 2, 5");
    assert_says(&load_values(label, "inside = [1, 2, 3, 5]", "[64, 64]").1, "no voxel of 3,");
    let grains =
        |index: usize| if depth(index) > 0.0 { (index / SIDE / 4 * 16 + index % SIDE / 4) as f64 } else { 0.0 };
    assert_says(&load_values(grains, "inside = 'light'", "[64, 64]").1, "were split at");
}

#[test]
fn a_label_is_never_taken_for_another() {
    let large: Vec<u8> = pixels((1 << 24) + 1, 1_u32 << 24).into_iter().flat_map(u32::to_le_bytes).collect();
    for inside in ["[16777217]", "'light'"] {
        assert_upright("a.npy", &npy("<u4", "False", "8, 16", &large), &format!("inside = {inside}"));
    }
    let keys = "inside = [-1], dimensions = [16, 8]";
    assert_says(&load("a.raw", &pixels(255, 1), keys, "[16, 8]").unwrap_err(), "set `dtype = \"i8\"`");
    assert_upright("a.raw", &pixels(255, 1), &format!("{keys}, dtype = 'i8'"));
}

#[test]
fn a_threshold_is_a_stored_value() {
    assert_upright("a.png", &encoded(&grey(100, 101), ImageFormat::Png), "inside = 'dark', threshold = 100");
    let white_is_zero = tiff(&pixels(30, 10), &[(258, 3, 1, 8), (262, 3, 1, 0)]);
    assert_upright("a.tif", &white_is_zero, "inside = 'dark', threshold = 20");
    assert_says(
        &load("a.tif", &white_is_zero, "inside = [30], threshold = 20", "[16, 8]").unwrap_err(),
        "lists values",
    );
}

#[test]
fn the_crop_is_mirrored_and_summed_up() {
    let files = [("a.npy", npy("|u1", "False", "3, 8, 16", &stack()))];
    let keys = "inside = [0], crop = [[7, 9], [3, 4], [1, 3]], mirror = ['x', 'z']";
    let (scan, _) = load_among(&files, "a.npy", keys, "[8, 2, 8]").unwrap();
    assert_eq!(
        scan.inside.values,
        [[true, false, false, true], [true; 4], [true; 4], [true, false, false, true]].concat()
    );
    let lines = [
        "NPY: 16 x 8 x 3 voxels of u8, cropped to 2 x 1 x 2 voxels",
        "values outside: 9; inside: 0",
        "25.0% of the voxels are outside and 75.0% inside",
        "mirrored to 4 x 1 x 4 voxels",
    ];
    assert_eq!(scan.summary, lines);
}

#[test]
fn a_page_gives_its_numbers_upright() {
    let numbers = |bytes: &[u8], crop| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        super::super::page(file.path(), crop, None, &mut Vec::new()).unwrap().0.values
    };
    assert_eq!(format!("{:?}", numbers(b"1 2 3\n4 nan 6e-9\n", [Some([1, 3]), None, None])), "[NaN, 6e-9, 2.0, 3.0]");
    let deep = encoded(&grey(1, 200).to_luma16().into(), ImageFormat::Png);
    assert_eq!(numbers(&deep, [Some([0, 1]), Some([3, 5]), None]), [200.0 * 257.0, 257.0]);
    assert_says(&load_values(depth, "inside = 'light'", "[8, 8, 8]").1, "height_map");
    assert!(!load_values(depth, "inside = 'light'", "[8, 8]").1.contains("height_map"));
}
