mod faces;

use glam::DVec3;

use super::samples::{binary, cuboid, icosphere, icosphere_stl, text};
use crate::Result;
use crate::case::{Domain, Region, Shape};
use crate::fuzz::{self, Effort};
use crate::geometry::body::Body;
use crate::geometry::body::frame::rotation;
use crate::geometry::body::tests::{BAND, block, corners, domain, worst};
use crate::geometry::body::tree::Triangle;

const LOW: [f64; 3] = [3.0, 4.0, 5.0];
const HIGH: [f64; 3] = [13.0, 12.0, 11.0];
const CLOSED: [bool; 3] = [false; 3];

fn parse(bytes: &[u8]) -> std::result::Result<Vec<Triangle>, String> {
    super::read::parse(bytes, "part.stl").map(|drawing| drawing.triangles)
}

/// The distances at the cell corners, and the warnings.
fn placed(bytes: &[u8], grid: &Domain, periodic: [bool; 3], place: [[f64; 3]; 3]) -> Result<(Vec<f32>, String)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.stl");
    std::fs::write(&path, bytes).unwrap();
    let [scale, rotate, translate] = place;
    let region = Region {
        shape: Shape::Mesh(crate::case::MeshFile { path, scale: Some(scale), rotate, translate }),
        invert: false,
    };
    let mut warnings = Vec::new();
    let open = Some([[false; 2], [false; 2], [!periodic[2]; 2]]);
    let body = Body::load((&[&region], "solid"), &[], grid, periodic, open, &mut warnings)?.remove(0);
    Ok((corners(&[body], grid).distance, warnings.join("\n")))
}

fn sampled(mesh: &[Triangle], dim: usize, periodic: [bool; 3]) -> Result<(Vec<f32>, String)> {
    placed(&binary(mesh), &domain(dim, 16, 1.0), periodic, [[1.0; 3], [0.0; 3], [0.0; 3]])
}

/// Checks the distances on a grid of 16 unit cells, and returns the warnings.
#[track_caller]
fn check(mesh: &[Triangle], dim: usize, periodic: [bool; 3], exact: impl Fn(DVec3) -> f64) -> String {
    let (distance, warnings) = sampled(mesh, dim, periodic).unwrap();
    let error = worst(&distance, &domain(dim, 16, 1.0), exact);
    assert!(error < 1e-3, "off by {error} cells");
    warnings
}

fn reversed(mesh: Vec<Triangle>) -> Vec<Triangle> {
    mesh.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

fn scrambled(mesh: Vec<Triangle>) -> Vec<Triangle> {
    let mut random = fastrand::Rng::with_seed(1);
    mesh.into_iter().map(|[a, b, c]| if random.bool() { [a, b, c] } else { [a, c, b] }).collect()
}

#[test]
fn reads_files_as_programs_save_them() {
    let mesh = cuboid(LOW, HIGH);
    let shouted = format!("\u{feff} {}{}", text(&mesh[..5]), text(&mesh[5..])).to_uppercase().replace('\n', "\r\n");
    let padded = |tail: &[u8]| [&binary(&mesh), tail].concat();
    let one_line = text(&mesh).replace('\n', " ");
    for bytes in [shouted.into(), one_line.into(), padded(b""), padded(b"\n"), padded(&[0; 100]), padded(&[b'x'; 50])] {
        assert_eq!(parse(&bytes).unwrap(), mesh);
    }
}

#[test]
fn refuses_damaged_files() {
    let mesh = cuboid(LOW, HIGH);
    let counted = |count: u32| [&binary(&mesh)[..80], &count.to_le_bytes(), &binary(&mesh)[84..]].concat();
    for (bytes, cause) in [
        (counted(u32::MAX), "declares 4294967295 triangles but holds 12"),
        (counted(7), "declares 7 triangles but holds 12"),
        (text(&mesh).replacen("+5", "5,0", 1).into(), "`5,0` on line 4"),
        (text(&mesh).replacen("+5", "nan", 1).into(), "not a finite number"),
        (b"0 0 0\n".to_vec(), "no triangles"),
        (b"v 0 0 0\n".to_vec(), "no faces"),
    ] {
        let error = parse(&bytes).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    for whole in [binary(&mesh), text(&mesh).trim_end().into()] {
        assert!((0..whole.len()).all(|length| parse(&whole[..length]).is_err()));
    }
}

#[test]
fn a_box_on_lattice_planes_is_exact_however_it_is_wound() {
    for mesh in [cuboid(LOW, HIGH), reversed(cuboid(LOW, HIGH)), scrambled(cuboid(LOW, HIGH))] {
        assert_eq!(check(&mesh, 3, CLOSED, block(LOW, HIGH)), "");
    }
}

#[test]
fn a_sphere_is_within_its_facets_in_any_units() {
    for unit in [1e-6, 1e3] {
        let grid = domain(3, 16, unit);
        let place = [[6.0 * unit; 3], [10.0, 20.0, 30.0], [8.0 * unit; 3]];
        let (distance, warnings) = placed(&icosphere_stl(3), &grid, CLOSED, place).unwrap();
        // Facets reach 0.1 radians from their middles, so they sag by R (1 - cos 0.1).
        assert!(worst(&distance, &grid, |p| p.distance(DVec3::splat(8.0)) - 6.0) < 0.03);
        assert_eq!(warnings, "");
    }
}

#[test]
fn scales_then_rotates_then_translates() {
    let grid = domain(3, 16, 1.0);
    let place = [[-2.0, 4.0, 6.0], [90.0, 0.0, 90.0], [5.0, 6.0, 7.0]];
    let (distance, _) = placed(&binary(&cuboid([0.0; 3], [1.0; 3])), &grid, CLOSED, place).unwrap();
    assert!(worst(&distance, &grid, block([5.0, 4.0, 7.0], [11.0, 6.0, 11.0])) < 1e-3);
}

#[test]
fn buried_faces_are_no_surface() {
    let left = || cuboid(LOW, [8.0, 12.0, 11.0]);
    let right = |from| cuboid([from, 4.0, 5.0], HIGH);
    let quarters = [cuboid([8.0, 4.0, 5.0], [13.0, 7.0, 11.0]), cuboid([8.0, 7.0, 5.0], HIGH)].concat();
    for other in [right(8.0), right(6.5), reversed(right(8.0)), reversed(right(6.5)), quarters, cuboid(LOW, HIGH)] {
        let mesh = [left(), other].concat();
        check(&mesh, 3, CLOSED, block(LOW, HIGH));
        // Turned, so that faces which abut differ by rounding.
        let turn = |p: DVec3| rotation([20.0, 30.0, 40.0]) * (p - 8.0) + 8.0;
        let back = |p: DVec3| rotation([20.0, 30.0, 40.0]).transpose() * (p - 8.0) + 8.0;
        check(&mesh.iter().map(|t| t.map(turn)).collect::<Vec<_>>(), 3, CLOSED, |p| block(LOW, HIGH)(back(p)));
    }
    check(&scrambled([left(), right(8.0)].concat()), 3, CLOSED, block(LOW, HIGH));
}

#[test]
fn overlapping_spheres_are_deepest_at_their_neck() {
    let ball = |x| icosphere(3).into_iter().map(move |t| t.map(|p| 4.0 * p + DVec3::new(x, 8.0, 8.0)));
    let (distance, _) = sampled(&ball(5.0).chain(ball(11.0)).collect::<Vec<_>>(), 3, CLOSED).unwrap();
    assert!((distance[(8 * 17 + 8) * 17 + 8] + 7_f32.sqrt()).abs() < 0.04);
}

#[test]
fn cavities_stay_empty() {
    let (outer, inner) = (|| cuboid([1.0; 3], [15.0; 3]), || cuboid(LOW, HIGH));
    let (low, high) = ([6.0, 6.0, 7.0], [10.0, 10.0, 9.0]);
    let hollow = || [outer(), reversed(inner()), cuboid(low, high)].concat();
    let exact = |p| block([1.0; 3], [15.0; 3])(p).max(-block(LOW, HIGH)(p)).min(block(low, high)(p));
    for mesh in [hollow(), reversed(hollow()), scrambled(hollow())] {
        assert_eq!(check(&mesh, 3, CLOSED, exact), "");
    }
    assert!(check(&[outer(), inner()].concat(), 3, CLOSED, block([1.0; 3], [15.0; 3])).contains("(8, 8, 8)"));
}

#[test]
fn flaws_are_mended() {
    let mesh = cuboid(LOW, HIGH);
    let warning = check(&mesh[2..], 3, CLOSED, block(LOW, HIGH));
    assert!(warning.contains("open mesh") && warning.contains("(3, 8, 8)"), "{warning}");
    check(&[&mesh[..], &mesh[..1]].concat(), 3, CLOSED, block(LOW, HIGH));

    let mut random = fastrand::Rng::with_seed(2);
    for noise in [1e-5, 4e-4] {
        let mut shake = |p: DVec3| p + noise * DVec3::new(random.f64(), random.f64(), random.f64());
        let loose: Vec<_> = mesh.iter().map(|t| t.map(&mut shake)).collect();
        assert_eq!(check(&scrambled(loose), 3, CLOSED, block(LOW, HIGH)), "");
    }
    let [a, b, c] = mesh[0];
    let junction = [&[[a, a.midpoint(b), c], [a.midpoint(b), b, c]], &mesh[1..]].concat();
    assert_eq!(check(&junction, 3, CLOSED, block(LOW, HIGH)), "");
}

#[test]
fn periodic_copies_join_without_a_seam() {
    let periodic = [true, false, false];
    let bar = block([-99.0, 4.0, 5.0], [99.0, 12.0, 11.0]);
    for (from, to) in [(0.0, 16.0), (3.0, 19.0), (-2.0, 21.0)] {
        check(&cuboid([from, 4.0, 5.0], [to, 12.0, 11.0]), 3, periodic, &bar);
    }
    let copy = |x: f64| block([x, 4.0, 5.0], [x + 6.0, 12.0, 11.0]);
    check(&cuboid([-2.0, 4.0, 5.0], [4.0, 12.0, 11.0]), 3, periodic, |p| copy(-2.0)(p).min(copy(14.0)(p)));
}

#[test]
fn a_planar_case_takes_the_section() {
    let rectangle = block([3.0, 4.0, -99.0], [13.0, 12.0, 99.0]);
    for (from, to, misses) in [(-0.1, 0.1, false), (0.0, 1.0, false), (-1.0, 0.0, false), (2.0, 3.0, true)] {
        let mesh = [cuboid([3.0, 4.0, from], [8.0, 12.0, to]), cuboid([8.0, 4.0, from], [13.0, 12.0, to])].concat();
        let warning = check(&mesh, 2, [false, false, true], &rectangle);
        assert_eq!((warning.contains("z = 2.5"), warning.is_empty()), (misses, !misses), "{warning}");
    }
}

#[test]
fn warns_of_thin_parts() {
    // The sharp gap between two grains is not a thin part.
    let ball = |x| icosphere(3).into_iter().map(move |t| t.map(|p| 4.0 * p + DVec3::new(x, 8.0, 8.0)));
    assert_eq!(sampled(&ball(4.1).chain(ball(11.9)).collect::<Vec<_>>(), 3, CLOSED).unwrap().1, "");
    for dim in [2, 3] {
        let (distance, warning) = sampled(&cuboid([3.0, 4.3, -1.0], [13.0, 4.7, 9.0]), dim, CLOSED).unwrap();
        assert!(warning.contains("0.40 cells thick near ("), "{warning}");
        assert!(distance.iter().all(|d| (0.29..=BAND).contains(d)));
    }
}

#[test]
fn refuses_a_mesh_that_cannot_be_meant() {
    let error = |mesh: &[Triangle]| sampled(mesh, 3, CLOSED).unwrap_err().to_string();
    for (from, to, cause) in [(0.0, 9000.0, "0.001 times"), (0.0, 0.009, "1000 times"), (20.0, 30.0, "no surface")] {
        let error = error(&cuboid([from; 3], [to; 3]));
        assert!(error.contains(cause) && error.contains("`scale`"), "{error}");
        assert!(error.contains(&format!("({to}, {to}, {to})")), "{error}");
    }
    assert!(error(&cuboid(LOW, HIGH)[..2]).contains("no volume"));
}

#[test]
fn a_file_past_the_limits_is_refused_before_it_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.stl");
    for (count, length, cause) in
        [(50_000_001_u32, 3 << 30, "50 million"), (u32::MAX, 1 << 30, "declares"), (1, 5 << 30, "4 GiB")]
    {
        std::fs::write(&path, [&[0; 80][..], &count.to_le_bytes()].concat()).unwrap();
        // The rest is a hole, which takes no room on the disk.
        std::fs::File::options().write(true).open(&path).unwrap().set_len(length).unwrap();
        assert!(super::read::read(&path).unwrap_err().contains(cause), "{cause}");
    }
}

fn meshes(effort: Effort) {
    let nested = [cuboid([1.0; 3], [15.0; 3]), reversed(cuboid(LOW, HIGH))].concat();
    let abutting = [cuboid([3.0, 4.0, -1.0], [8.0, 12.0, 11.0]), cuboid([8.0, 4.0, -1.0], HIGH)].concat();
    let ball: Vec<_> = icosphere(0).into_iter().map(|t| t.map(|p| 5.0 * p + DVec3::new(8.0, 8.0, 2.0))).collect();
    let (sheet, tube) = (faces::sheet(3, -1.0, 17.0), faces::tube(0.5, 15.5));
    let samples = [nested, abutting, ball, sheet, tube].map(|mesh| [binary(&mesh), text(&mesh).into()]).concat();
    fuzz::run("mesh", effort, &samples, |bytes| {
        let place = [[1.0; 3], [0.0; 3], [0.0; 3]];
        let _ = placed(bytes, &domain(2, 8, 2.0), [true, false, true], place);
        placed(bytes, &domain(3, 8, 2.0), [bytes.len() % 3 == 0, false, false], place).is_ok()
    });
}

#[test]
fn changed_files_never_panic() {
    meshes(Effort::Rounds(100));
}

#[test]
#[ignore = "takes three minutes"]
fn fuzz_meshes() {
    meshes(Effort::ThreeMinutes);
}
