use super::*;

/// The stack, as files whose names are in another order than their numbers, and whose bits differ.
pub(super) fn slices() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("rock_10.png", encoded(&grey(0, 0), ImageFormat::Png)),
        ("rock_8.png", encoded(&grey(255, 255), ImageFormat::Png)),
        ("rock_9.png", encoded(&grey(0, 255).to_luma16().into(), ImageFormat::Png)),
    ]
}

#[test]
fn slices_are_stacked_in_natural_order() {
    let mut files = slices();
    files.extend([("._rock_8.png", vec![0; 9]), ("rock.log", b"1 2\n3 4\n".into()), ("Thumbs.db", vec![1])]);
    assert_stack(&files, ".", "");
    let inner: Vec<_> = files.iter().map(|(name, bytes)| (format!("scan/{name}"), bytes.clone())).collect();
    assert_stack(&[("a.zip", zip(&inner, zip::CompressionMethod::Deflated))], "a.zip", "");
    files.push(("preview.png", encoded(&grey(0, 255).crop_imm(0, 0, 4, 4), ImageFormat::Png)));
    assert_stack(&files, "rock_*", "");
    assert_says(
        &load_among(&files, ".", "inside = 'dark'", "[16, 8, 4]").err().unwrap(),
        "4 x 4 pixels in preview.png",
    );
    let raw: Vec<_> = stack().chunks(128).enumerate().map(|(z, page)| (format!("{z}.raw"), page.to_vec())).collect();
    assert_stack(&raw, "*.raw", ", dimensions = [16, 8]");
}

#[test]
fn a_slice_that_is_missing_damaged_or_taken_alone_is_named() {
    let said = |files: &[_], path: &str| {
        load_among(files, path, "inside = 'dark'", "[32, 16, 8]").map_or_else(|error| error, |(_, warnings)| warnings)
    };
    let mut files = slices();
    files.push(("rock_12.png", files[0].1.clone()));
    assert_says(&said(&files, "."), "between rock_10.png and rock_12.png");
    assert_says(&said(&files, "rock_9.png"), "all 4 in its folder, let `path` end in \"rock_*.png\"");
    assert_says(&said(&files, "sand_*.png"), "matches no file");
    files[2].1.clear();
    assert_says(&said(&files, "."), "rock_9.png, which is empty");
}
