//! The angle at which a drop settles. Lengths are in cells.

use std::f64::consts::PI;

use glam::DVec3;

use crate::Result;
use crate::verify::contour::{crossings, fit_sphere};
use crate::verify::harness::Bench;
use crate::verify::report::{Bound, Report};
use crate::verify::scratch::Scratch;

/// The drop starts as a cap this many degrees nearer to 90 than the wall asks for.
const HEAD_START: f64 = 10.0;

#[derive(Debug, Clone)]
pub(crate) enum Substrate {
    /// In 2D, tilted by these degrees and raised by this fraction of a cell.
    Plane(f64, f64),
    /// In 2D.
    Cylinder,
    /// A quarter of the problem in 3D. `mesh` is an STL file of the unit sphere, to use in place of the exact one.
    Sphere { mesh: Option<std::path::PathBuf> },
    /// The same sphere as a RAW file, with a voxel for each cell.
    Voxels,
}

/// The radius of the ball that meets a solid of radius `solid` at `angle` and holds as much as a free drop of radius 1.
pub(crate) fn cap_radius(dim: usize, solid: f64, angle: f64) -> f64 {
    let segment = |radius: f64, half_angle: f64| match (dim, half_angle.sin_cos()) {
        (2, (sine, cosine)) => radius * radius * (half_angle - sine * cosine),
        (_, (_, cosine)) => PI / 3.0 * radius.powi(3) * (1.0 - cosine).powi(2) * (2.0 + cosine),
    };
    let volume = |radius: f64| {
        let covered = (radius * angle.sin()).atan2(solid - radius * angle.cos());
        segment(radius, angle + covered) - segment(solid, covered)
    };
    let (low, high) = (0..60).fold((0.0, 20.0), |(low, high), _| {
        let middle = 0.5 * (low + high);
        if volume(middle) < segment(1.0, PI) { (middle, high) } else { (low, middle) }
    });
    0.5 * (low + high)
}

/// The angle, in degrees, between the wall and the sphere that fits the settled interface.
pub(crate) fn settled_angle(angle: f64, substrate: &Substrate, radius: f64, bench: &Bench) -> Result<f64> {
    let dim = if matches!(substrate, Substrate::Sphere { .. } | Substrate::Voxels) { 3 } else { 2 };
    let (tilt, solid_radius) = match substrate {
        Substrate::Plane(tilt, _) => (tilt.to_radians(), 1e4 * radius),
        _ => (0.0, 1.25 * radius),
    };
    let up = DVec3::new(-tilt.sin(), tilt.cos(), 0.0);
    let offset = if let Substrate::Plane(_, offset) = substrate { *offset } else { 0.3 };
    let solid_centre = DVec3::new(0.0, offset, 0.0) - solid_radius * up;
    let first_angle = (angle + HEAD_START * (90.0 - angle).signum()).to_radians();
    let cap = radius * cap_radius(dim, solid_radius / radius, first_angle);
    let centre = solid_centre
        + up * (cap * cap + solid_radius * solid_radius - 2.0 * cap * solid_radius * first_angle.cos()).sqrt();

    let reach = if angle < 90.0 && dim == 2 { 3.8 } else { 2.2 };
    let (low, high) = match substrate {
        Substrate::Plane(..) => (
            DVec3::new(-reach, -0.2 - reach * tilt.sin(), 0.0),
            DVec3::new(reach, 2.3f64.max(reach * tilt.sin() + 0.6), 0.0),
        ),
        Substrate::Cylinder => (DVec3::new(-1.8, -2.6, 0.0), DVec3::new(1.8, 2.3, 0.0)),
        _ if angle < 90.0 => (DVec3::new(0.0, -1.6, 0.0), DVec3::new(1.6, 1.6, 1.6)),
        _ => (DVec3::new(0.0, -0.6, 0.0), DVec3::new(1.4, 2.3, 1.4)),
    };
    let (origin, cells) = ((low * radius).floor(), ((high - low) * radius).ceil());
    let list = |vector: DVec3| format!("{:?}", &vector.to_array()[..dim]);
    let scratch = Scratch::new()?;
    let solid = match substrate {
        Substrate::Voxels => scratch.voxels(cells, |p| (origin + p).distance(solid_centre) < solid_radius)?,
        Substrate::Plane(..) => format!("shape = 'plane', point = [0, {offset}], normal = {}", list(up)),
        Substrate::Sphere { mesh: Some(path) } => {
            format!("shape = 'file', path = {path:?}, scale = {solid_radius}, translate = {}", list(solid_centre))
        }
        _ => format!("shape = 'sphere', center = {}, radius = {solid_radius}", list(solid_centre)),
    };
    // Near critical damping, which settles soonest.
    let viscosity = 0.1 * radius.sqrt();
    let text = format!(
        "domain = {{ origin = {}, size = {cells}, cells = {cells} }}
         liquid = {{ density = 1, viscosity = {viscosity} }}
         ambient = {{ density = 0.1, viscosity = {} }}
         interface.tension = 1
         boundary = {{ x = 'symmetry', y = 'symmetry'{} }}
         solid = [{{ {solid}, contact_angle = {angle} }}]
         drop = [{{ shape = 'sphere', center = {}, radius = {cap} }}]
         time.steps = 1",
        list(origin),
        0.1 * viscosity,
        if dim == 3 { ", z = 'symmetry'" } else { "" },
        list(centre),
        cells = list(cells),
    );
    let mut simulation = bench.start(&text)?;
    // A flat drop creeps to its angle.
    let is_flat = angle < 60.0 && matches!(substrate, Substrate::Plane(..));
    simulation.run_until(
        if is_flat {
            60.0
        } else if angle < 60.0 && dim == 2 {
            30.0
        } else {
            12.0
        } * radius.powf(1.5),
    )?;

    let mut points = crossings(&mut simulation)?;
    points.retain(|point| point.distance(solid_centre) > solid_radius + 2.0);
    let (centre, cap) = fit_sphere(&points);
    let cosine =
        (cap * cap + solid_radius * solid_radius - centre.distance_squared(solid_centre)) / (2.0 * cap * solid_radius);
    Ok(cosine.clamp(-1.0, 1.0).acos().to_degrees())
}

/// Checks each angle on each substrate, for a drop with this radius, to within `degrees`.
pub(crate) fn settles(
    substrates: &[Substrate],
    angles: &[f64],
    radius: f64,
    degrees: f64,
    bench: &Bench,
) -> Result<Report> {
    let mut report = Report::default();
    for substrate in substrates {
        let name = match substrate {
            Substrate::Plane(tilt, offset) => format!("a plane tilted {tilt}°, {offset} cells up"),
            Substrate::Cylinder => "a cylinder".into(),
            Substrate::Sphere { .. } => "a sphere".into(),
            Substrate::Voxels => "a sphere of voxels".into(),
        };
        for &angle in angles {
            let measured = settled_angle(angle, substrate, radius, bench)?;
            report.check(format!("angle on {name}"), measured, angle, Bound::Within(degrees), "Young's law");
        }
    }
    Ok(report)
}

const PLANES: [Substrate; 6] = [
    Substrate::Plane(20.0, 0.3),
    Substrate::Plane(45.0, 0.3),
    Substrate::Plane(0.0, 0.45),
    Substrate::Plane(0.0, 0.55),
    Substrate::Plane(7.0, 0.6),
    Substrate::Plane(33.0, 0.1),
];

pub(crate) fn on_planes(bench: &Bench) -> Result<Report> {
    settles(&PLANES, &[30.0, 60.0, 90.0, 120.0, 150.0], 16.0, 0.7, bench)
}

pub(crate) fn on_a_cylinder(bench: &Bench) -> Result<Report> {
    settles(&[Substrate::Cylinder], &[30.0, 60.0, 120.0, 150.0], 20.0, 1.2, bench)
}

pub(crate) fn on_a_sphere(bench: &Bench) -> Result<Report> {
    let sphere = [Substrate::Sphere { mesh: None }];
    let mut report = settles(&sphere, &[30.0, 60.0, 120.0, 135.0], 20.0, 1.2, bench)?;
    // The cap that this solid hides is only 1.5 cells deep, which is less than the interface is wide.
    report.checks.extend(settles(&sphere, &[150.0], 20.0, 3.0, bench)?.checks);
    Ok(report)
}

pub(crate) fn on_voxels(bench: &Bench) -> Result<Report> {
    settles(&[Substrate::Voxels], &[30.0, 60.0, 120.0, 150.0], 16.0, 5.0, bench)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::body::icosphere_stl;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn the_angle_holds_on_tilted_planes() {
        assert_passes(settles(&PLANES[..3], &[30.0, 90.0, 150.0], 16.0, 0.7, &cpu()));
    }

    #[test]
    fn the_angle_holds_on_a_cylinder() {
        assert_passes(on_a_cylinder(&cpu()));
    }

    #[test]
    fn the_angle_holds_on_a_sphere_exact_or_from_stl() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sphere.stl");
        std::fs::write(&path, icosphere_stl(3)).unwrap();
        assert_passes(settles(&[Substrate::Sphere { mesh: None }], &[30.0], 14.0, 3.0, &cpu()));
        assert_passes(settles(&[Substrate::Sphere { mesh: Some(path) }], &[120.0], 14.0, 3.0, &cpu()));
    }
}
