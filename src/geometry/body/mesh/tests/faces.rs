//! Meshes and shapes that are open along the faces of the box, or flush with them.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{reversed, scrambled};
use crate::Result;
use crate::case::Case;
use crate::geometry::body::frame::Bounds;
use crate::geometry::body::mesh::samples::{binary, cuboid};
use crate::geometry::body::tests::{block, corners, domain, worst};
use crate::geometry::body::tree::{Triangle, area_vector};
use crate::geometry::load_bodies;

const THROUGH: &str = "x_min = { type = 'inlet', flow_rate = 0.1 }\nx_max = { type = 'pressure', value = 0 }";
const MIRRORS: &str = "x_min = { type = 'symmetry' }\nx_max = { type = 'symmetry' }";
const PERIODIC: &str = "x_min = { type = 'periodic' }\nx_max = { type = 'periodic' }";

#[derive(Debug)]
struct Loaded {
    /// At the corners of 16 unit cells along each axis.
    distance: Vec<f32>,
    warnings: String,
    summary: String,
}

/// A region with these `keys`, beside a file `part.stl`.
fn load(kind: &str, dim: usize, boundary: &str, keys: &str, mesh: &[Triangle]) -> Result<Loaded> {
    let folder = tempfile::tempdir().unwrap();
    let (path, sides) = (folder.path().join("case.toml"), vec![16; dim]);
    let text = format!(
        "[domain]\nsize = {sides:?}\ncells = {sides:?}\n[liquid]\ndensity = 1\nviscosity = 1\n[time]\nsteps = 1\n\
         [boundary]\n{boundary}\n[[solid]]\n{keys}"
    );
    std::fs::write(&path, text).unwrap();
    std::fs::write(path.with_file_name("part.stl"), binary(mesh)).unwrap();
    let (case, mut warnings) = (Case::load(&path, &[])?, Vec::new());
    let bodies = load_bodies(&case, kind, [&case.solids[0].region], &mut warnings)?;
    let (distance, summary) =
        (corners(&bodies, &case.domain).distance, bodies[0].reading.iter().map(|it| it.summary.join("\n")).collect());
    Ok(Loaded { distance, warnings: warnings.join("\n"), summary })
}

fn solid(mesh: &[Triangle], dim: usize, keys: &str) -> Result<Loaded> {
    load("solid", dim, "", &format!("shape = 'file'\npath = 'part.stl'\n{keys}"), mesh)
}

impl Loaded {
    fn error(&self, dim: usize, exact: impl Fn(DVec3) -> f64) -> f32 {
        worst(&self.distance, &domain(dim, 16, 1.0), exact)
    }

    /// How many corners in 3D are on the wrong side, of those where `level` is clearly not zero.
    fn misplaced(&self, level: impl Fn(DVec3) -> f64) -> usize {
        let point = |n: usize| DVec3::new((n % 17) as f64, (n / 17 % 17) as f64, (n / 289) as f64);
        let levels = (0..).map(|n| level(point(n))).zip(&self.distance);
        levels.filter(|&(level, &distance)| level.abs() > 0.25 && level * f64::from(distance) <= 0.0).count()
    }

    fn volume(&self) -> f64 {
        self.summary.split(" of ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
    }
}

fn quads(count: usize, rows: usize, point: impl Fn(usize, usize) -> DVec3) -> Vec<Triangle> {
    let quad = |(i, j)| {
        [[point(i, j), point(i + 1, j), point(i + 1, j + 1)], [point(i, j), point(i + 1, j + 1), point(i, j + 1)]]
    };
    (0..count).flat_map(|i| (0..rows).map(move |j| (i, j))).flat_map(quad).collect()
}

/// Its mean over the box is 4.
fn height(p: DVec3) -> f64 {
    4.0 + 1.5 * (TAU * p.x / 16.0).sin() + (TAU * p.y / 8.0).cos()
}

/// Faces upwards.
pub(super) fn sheet(count: usize, from: f64, to: f64) -> Vec<Triangle> {
    let along = |i| from + (to - from) * i as f64 / count as f64;
    quads(count, count, |i, j| DVec3::new(along(i), along(j), 0.0))
        .into_iter()
        .map(|it| it.map(|p| p.with_z(height(p))))
        .collect()
}

/// A square pipe along x, from 4 to 12 across, with no ends. Faces outwards.
pub(super) fn tube(from: f64, to: f64) -> Vec<Triangle> {
    cuboid([from, 4.0, 4.0], [to, 12.0, 12.0])[4..].to_vec()
}

/// A gyroid, whose solid and pore both reach every face.
fn rock(p: DVec3) -> f64 {
    let [x, y, z] = ((p + DVec3::new(0.3, 1.7, 2.9)) * TAU / 16.0).to_array();
    x.sin() * y.cos() + y.sin() * z.cos() + z.sin() * x.cos() - 0.4
}

/// By marching tetrahedra in a cube, facing to where `level` is positive.
fn isosurface(count: usize, from: f64, to: f64, level: impl Fn(DVec3) -> f64) -> Vec<Triangle> {
    let mut surface = Vec::new();
    for cell in
        (0..count.pow(3)).map(|n| DVec3::from([n % count, n / count % count, n / count / count].map(|i| i as f64)))
    {
        for (a, b) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
            let steps = [DVec3::ZERO, DVec3::AXES[a], DVec3::AXES[a] + DVec3::AXES[b], DVec3::ONE];
            let corners = steps.map(|step| from + (cell + step) * (to - from) / count as f64);
            let (inner, outer): (Vec<DVec3>, Vec<DVec3>) = corners.iter().partition(|&&p| level(p) < 0.0);
            let cut =
                |&p: &DVec3| outer.iter().map(|&q| p.lerp(q, level(p) / (level(p) - level(q)))).collect::<Vec<_>>();
            for strip in inner.iter().flat_map(cut).collect::<Vec<_>>().windows(3) {
                let [p, q, r] = [strip[0], strip[1], strip[2]];
                surface.push(if area_vector(&[p, q, r]).dot(outer[0] - inner[0]) > 0.0 {
                    [p, q, r]
                } else {
                    [p, r, q]
                });
            }
        }
    }
    surface
}

#[test]
fn an_isosurface_is_closed_along_the_faces() {
    // On the faces, half a voxel inside, a voxel short at one end, in voxels of two cells, and beyond.
    for (count, from, to) in [(16, 0.0, 16.0), (15, 0.5, 15.5), (15, 0.0, 15.0), (9, 1.3, 14.7), (18, -2.0, 18.0)] {
        let (mesh, level) = (isosurface(count, from, to, rock), |p: DVec3| rock(p.map(|x| x.clamp(from, to))));
        let loaded = solid(&mesh, 3, "").unwrap();
        assert_eq!(loaded.misplaced(level), 0, "{from} to {to}");
        assert!(
            loaded.warnings.contains("along the faces") && !loaded.warnings.contains("a lid"),
            "{}",
            loaded.warnings
        );
        let centres =
            (0..1 << 18).map(|n| (DVec3::new((n % 64).into(), (n / 64 % 64).into(), (n / 4096).into()) + 0.5) / 4.0);
        let volume = centres.filter(|&p| level(p) < 0.0).count() as f64 / 64.0;
        assert!((loaded.volume() / volume - 1.0).abs() < 0.02, "{} for {volume}", loaded.summary);
    }
}

#[test]
fn the_winding_of_an_open_surface_tells_its_side() {
    let mesh = isosurface(12, 0.0, 16.0, rock);
    assert_eq!(solid(&mesh, 3, "invert = true").unwrap().misplaced(|p| -rock(p)), 0);
    assert_eq!(solid(&reversed(mesh.clone()), 3, "").unwrap().misplaced(|p| -rock(p)), 0);
    let pipe = block([-99.0, 4.0, 4.0], [99.0, 12.0, 12.0]);
    assert!(solid(&tube(0.5, 15.5), 3, "").unwrap().error(3, &pipe) < 1e-3);
    assert!(solid(&reversed(tube(0.0, 16.0)), 3, "").unwrap().error(3, |p| -pipe(p)) < 1e-3);

    let mut flawed = mesh.clone();
    flawed.iter_mut().step_by(200).for_each(|triangle| triangle.swap(1, 2));
    // A hole near a face is not one of the rims.
    let near = Bounds { min: DVec3::new(0.7, 4.0, 4.0), max: DVec3::new(1.4, 12.0, 12.0) };
    flawed.remove(mesh.iter().position(|triangle| near.holds(&Bounds::of(*triangle))).unwrap());
    let loaded = solid(&flawed, 3, "").unwrap();
    assert!(
        loaded.misplaced(rock) == 0 && loaded.warnings.contains("a lid was put on its hole"),
        "{}",
        loaded.warnings
    );
    assert!(solid(&scrambled(mesh), 3, "").unwrap_err().to_string().contains("do not agree"));
}

#[test]
fn pores_and_grains_within_an_open_surface_keep_their_sides() {
    let (grain, pore) = (DVec3::new(8.0, 8.0, 12.0), DVec3::new(8.0, 8.0, 3.5));
    let level = |p: DVec3| (p.z + 0.1 * p.x - 8.3).min(p.distance(grain) - 2.6).max(2.6 - p.distance(pore));
    assert_eq!(solid(&isosurface(16, 0.0, 16.0, level), 3, "").unwrap().misplaced(level), 0);
}

#[test]
fn all_below_a_sheet_is_solid() {
    for (from, to) in [(0.0, 16.0), (-2.0, 18.0), (0.25, 15.75)] {
        let mesh = sheet(24, from, to);
        for mesh in [reversed(mesh.clone()), scrambled(mesh.clone()), mesh] {
            let loaded = solid(&mesh, 3, "").unwrap();
            assert_eq!((loaded.misplaced(|p| p.z - height(p)), &loaded.warnings[..]), (0, ""));
            assert!((loaded.volume() - 1024.0).abs() < 5.0, "{}", loaded.summary);
        }
    }
    // Two triangles, so low that their rim is near the floor too.
    let flat = quads(1, 1, |i, j| DVec3::new(16.0 * j as f64, 16.0 * i as f64, 0.5));
    assert!(solid(&flat, 3, "").unwrap().error(3, |p| p.z - 0.5) < 1e-3);
    assert!(solid(&flat, 3, "invert = true").unwrap().error(3, |p| 0.5 - p.z) < 1e-3);
}

#[test]
fn a_planar_case_takes_the_section_of_an_open_surface() {
    let ribbon = quads(4, 1, |i, j| DVec3::new(4.0 * i as f64, 5.5, 2.0 * j as f64 - 1.0));
    for mesh in [reversed(ribbon.clone()), ribbon] {
        let loaded = solid(&mesh, 2, "").unwrap();
        assert!(loaded.error(2, |p| p.y - 5.5) < 1e-3 && (loaded.volume() - 88.0).abs() < 0.2, "{}", loaded.summary);
    }
    let section = solid(&isosurface(16, 0.0, 16.0, rock), 2, "translate = [0, 0, -7.3]").unwrap();
    assert_eq!(section.misplaced(|p| rock(p.with_z(7.3))), 0);
    // A prism without its ends is still what it encloses.
    let prism = reversed(cuboid([4.0, 4.0, -1.0], [12.0, 12.0, 1.0])[..8].to_vec());
    assert!(solid(&prism, 2, "").unwrap().error(2, block([4.0, 4.0, -99.0], [12.0, 12.0, 99.0])) < 1e-3);
}

#[test]
fn a_part_without_a_base_is_what_it_encloses() {
    for base in [0.0, 0.5] {
        let mut mesh = cuboid([4.0, 4.0, base], [12.0; 3]);
        mesh.drain(8..10);
        for mesh in [reversed(mesh.clone()), mesh] {
            assert_eq!(
                solid(&mesh, 3, "").unwrap().misplaced(|p| block([4.0, 4.0, -9.0], [12.0; 3])(p) * p.z.min(1.0)),
                0
            );
        }
    }
}

#[test]
fn what_cannot_be_closed_is_refused() {
    let gentle = sheet(12, 3.0, 13.0).into_iter().map(|it| it.map(|p| p.with_z(4.0 + 0.05 * p.z))).collect();
    // Its lids would be small beside it.
    let corner = isosurface(10, 3.0, 11.0, |p| p.distance(DVec3::new(3.5, 3.5, 7.0)) - 3.0);
    for mesh in [corner, gentle, sheet(12, 4.0, 12.0), sheet(12, 0.0, 11.0), isosurface(10, 0.0, 11.0, rock)] {
        let error = solid(&mesh, 3, "").unwrap_err().to_string();
        assert!(error.contains("stop short") && error.contains("`translate`"), "{error}");
    }
    // Both face upwards, so they disagree on what lies between them.
    let upper = sheet(8, 0.0, 16.0).into_iter().map(|it| it.map(|p| p + 7.0 * DVec3::Z));
    let error = solid(&sheet(8, 0.0, 16.0).into_iter().chain(upper).collect::<Vec<_>>(), 3, "").unwrap_err();
    assert!(error.to_string().contains("do not agree"), "{error}");
}

/// Its keys, its mesh, and its distance if it were endless.
type Channel = (String, Vec<Triangle>, Box<dyn Fn(DVec3) -> f64>);

/// Along x, as a box, a mesh and a cylinder.
fn channels(dim: usize, from: f64, to: f64) -> [Channel; 3] {
    let (center, size, axis) = ([(from + to) / 2.0, 8.0, 8.0], [9.0, to - from, 9.0], [-1, 0, 0]);
    let (center, size, axis) = (&center[..dim], &size[..dim], &axis[..dim]);
    let (low, turn) = if dim == 3 { (3.5, "[0, 0, 90]") } else { (-99.0, "90") };
    let square = || Box::new(block([-99.0, 3.5, low], [99.0, 12.5, 12.5]));
    let round = move |p: DVec3| (p.y - 8.0).hypot(if dim == 3 { p.z - 8.0 } else { 0.0 }) - 4.5;
    // A scale that f32 cannot hold exactly puts the ends a little off the faces.
    let mesh =
        cuboid([from, 3.5, low.max(-9.0)], [to, 12.5, 12.5]).into_iter().map(|it| it.map(|p| p / 0.37)).collect();
    let length = to - from;
    [
        (format!("shape = 'box'\ncenter = {center:?}\nsize = {size:?}\nrotate = {turn}"), Vec::new(), square()),
        ("shape = 'file'\npath = 'part.stl'\nscale = 0.37".into(), mesh, square()),
        (
            format!("shape = 'cylinder'\ncenter = {center:?}\naxis = {axis:?}\nradius = 4.5\nlength = {length}"),
            Vec::new(),
            Box::new(round),
        ),
    ]
}

#[test]
fn a_solid_goes_on_through_a_face_that_is_no_wall() {
    for (dim, boundary) in [2, 3].into_iter().flat_map(|dim| [THROUGH, MIRRORS, PERIODIC].map(|it| (dim, it))) {
        for (from, to) in [(0.0, 16.0), (2e-5, 16.0 - 2e-5), (-1.0, 17.0)] {
            for (keys, mesh, endless) in channels(dim, from, to) {
                for (invert, sign) in [(false, 1.0), (true, -1.0)] {
                    let loaded = load("solid", dim, boundary, &format!("{keys}\ninvert = {invert}"), &mesh).unwrap();
                    let error = loaded.error(dim, |p| sign * endless(p));
                    assert!(error < 1e-4 && loaded.warnings.is_empty(), "{error} for {keys} in {boundary}");
                }
            }
        }
    }
}

#[test]
fn other_ends_stay_shut() {
    // At walls, short of a face, from outside the box, across a period, and for a drop.
    for (kind, boundary, from, to, ends) in [
        ("solid", "", 0.0, 16.0, [0.0, 16.0]),
        ("solid", THROUGH, 0.0, 15.5, [-99.0, 15.5]),
        ("solid", THROUGH, -6.0, 0.0, [-99.0, 0.0]),
        ("solid", PERIODIC, 0.0, 7.0, [0.0, 7.0]),
        ("drop", THROUGH, 0.0, 16.0, [0.0, 16.0]),
    ] {
        let copy = |x: f64| block([ends[0] + x, 3.5, -99.0], [ends[1] + x, 12.5, 99.0]);
        let exact = |p| copy(0.0)(p).min(copy(if boundary == PERIODIC { 16.0 } else { 0.0 })(p));
        for (keys, mesh, _) in channels(2, from, to) {
            assert!(load(kind, 2, boundary, &keys, &mesh).unwrap().error(2, exact) < 1e-4, "{keys} in {boundary}");
        }
    }
}

#[test]
fn the_summary_is_in_the_units_of_the_case() {
    let overlapping = [cuboid([1.0; 3], [3.0; 3]), cuboid([2.0, 1.0, 1.0], [4.0, 3.0, 3.0])].concat();
    let summary = solid(&overlapping, 3, "scale = 2").unwrap().summary;
    assert_eq!(summary, "binary STL, 24 triangles\nspans (2, 2, 2) to (8, 6, 6)\nencloses a volume of 96 or so");
    assert!(solid(&overlapping[..12], 3, "scale = 2").unwrap().summary.ends_with("a volume of 64"));
    let summary = solid(&overlapping, 2, "scale = 2\ntranslate = [0, 0, -4]").unwrap().summary;
    assert!(summary.ends_with("spans (2, 2) to (8, 6)\nencloses an area of 24 or so"), "{summary}");
}
