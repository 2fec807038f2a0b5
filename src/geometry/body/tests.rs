use glam::{DVec2, DVec3, USizeVec3};

use super::contour::{Contour, Field};
use super::frame::Frame;
use super::lattice::{Tile, Union, indices};
use super::{Body, Lattice, unite};
use crate::case::{Domain, Formula, Region, Shape};

pub(super) const BAND: f32 = 4.0;

pub(super) fn domain(dim: usize, side: usize, spacing: f64) -> Domain {
    let cells = [side, side, if dim == 3 { side } else { 1 }];
    let size = cells.map(|n| n as f64 * spacing);
    Domain {
        dim,
        is_axisymmetric: false,
        cells,
        size,
        origin: [0.0; 3],
        gravity: [0.0; 3],
        body_force: [0.0; 3],
        timed_forces: None,
        span: [0.0; 2],
    }
}

fn lattice(domain: &Domain) -> Lattice<'_> {
    Lattice { layer: 0, domain, offset: 0.0, counts: [0, 1, 2].map(|a| domain.cells[a] + usize::from(a < domain.dim)) }
}

pub(super) fn corners(bodies: &[Body], domain: &Domain) -> Union {
    unite(bodies, &lattice(domain), BAND).unwrap()
}

/// The largest error at the cell corners. `exact` works in cells.
pub(super) fn worst(distance: &[f32], domain: &Domain, exact: impl Fn(DVec3) -> f64) -> f32 {
    let points = indices(USizeVec3::ZERO, lattice(domain).counts.into());
    assert!(distance.iter().all(|d| d.abs() <= BAND));
    points.zip(distance).map(|(at, d)| (d - (exact(at.as_dvec3()) as f32).clamp(-BAND, BAND)).abs()).fold(0.0, f32::max)
}

/// The signed distance to a box along the axes.
pub(super) fn block(min: [f64; 3], max: [f64; 3]) -> impl Fn(DVec3) -> f64 {
    let (min, max) = (DVec3::from(min), DVec3::from(max));
    move |p| if p == p.clamp(min, max) { -(p - min).min(max - p).min_element() } else { p.distance(p.clamp(min, max)) }
}

fn load(shape: Shape, invert: bool, domain: &Domain, periodic: [bool; 3]) -> (Body, Vec<String>) {
    let mut warnings = Vec::new();
    (
        Body::load((&[&Region { shape, invert }], "drop"), &[], domain, periodic, None, &mut warnings)
            .unwrap()
            .remove(0),
        warnings,
    )
}

/// Checks a shape and its inverse on a grid of 20 unit cells.
#[track_caller]
fn check(shape: Shape, dim: usize, periodic: [bool; 3], exact: impl Fn(DVec3) -> f64) {
    let grid = domain(dim, 20, 1.0);
    for (invert, sign) in [(false, 1.0), (true, -1.0)] {
        let (body, warnings) = load(shape.clone(), invert, &grid, periodic);
        assert!(worst(&corners(&[body], &grid).distance, &grid, |p| sign * exact(p)) < 1e-5);
        assert!(warnings.is_empty(), "{warnings:?}");
    }
}

#[test]
fn analytic_shapes_are_exact() {
    let (center, closed) = ([9.0, 10.0, 11.0], [false; 3]);
    check(Shape::Sphere { center, radius: 6.5 }, 3, closed, |p| p.distance(center.into()) - 6.5);
    check(Shape::Plane { point: center, normal: [0.0, 3.0, 4.0] }, 3, closed, |p| 0.6 * p.y + 0.8 * p.z - 14.8);
    let turned = Shape::Box { center, size: [2.0, 4.0, 6.0], rotate: [90.0, 0.0, 90.0] };
    check(turned, 3, closed, block([6.0, 9.0, 9.0], [12.0, 11.0, 13.0]));
    let rod = Shape::Cylinder { center, axis: [0.0, 0.0, 2.0], radius: 3.0, length: Some(8.0) };
    let profile = block([-3.0, -99.0, 7.0], [3.0, 99.0, 15.0]);
    check(rod, 3, closed, |p| profile(DVec3::new((p.x - 9.0).hypot(p.y - 10.0), 0.0, p.z)));
}

#[test]
fn planar_shapes_have_no_depth() {
    let (center, periodic) = ([9.0, 10.0, 0.0], [false, false, true]);
    let rectangle = block([5.0, 4.0, -99.0], [13.0, 16.0, 99.0]);
    check(Shape::Box { center, size: [12.0, 8.0, 0.0], rotate: [0.0, 0.0, 90.0] }, 2, periodic, &rectangle);
    let strip = |length| Shape::Cylinder { center, axis: [0.0, 1.0, 0.0], radius: 4.0, length };
    check(strip(Some(12.0)), 2, periodic, &rectangle);
    check(strip(None), 2, periodic, |p| (p.x - 9.0).abs() - 4.0);
}

#[test]
fn bodies_re_enter_through_periodic_faces() {
    let wrap = |x: f64| x - 20.0 * (x / 20.0).round();
    let center = [1.0, 19.0, 10.0];
    let from = |p: DVec3| (p - DVec3::from(center)).map(wrap);
    check(Shape::Sphere { center, radius: 5.0 }, 3, [true; 3], |p| from(p).length() - 5.0);
    for length in [Some(20.0), Some(1e9), None] {
        let rod = Shape::Cylinder { center, axis: [0.0, 0.0, 1.0], radius: 5.0, length };
        check(rod, 3, [true; 3], |p| from(p).truncate().length() - 5.0);
    }
    let slab = Shape::Box { center, size: [20.0, 20.0, 6.0], rotate: [0.0; 3] };
    check(slab, 3, [true; 3], |p| from(p).z.abs() - 3.0);
    let diagonal = Shape::Box { center: [0.0; 3], size: [800_f64.sqrt(), 6.0, 0.0], rotate: [0.0, 0.0, 45.0] };
    check(diagonal, 2, [true; 3], |p| wrap(p.x - p.y).abs() / 2_f64.sqrt() - 3.0);
}

#[test]
fn a_union_names_its_nearest_body_with_any_thread_count() {
    let grid = Domain { origin: [-1e-5; 3], ..domain(3, 21, 1e-6) };
    let mut random = fastrand::Rng::with_seed(3);
    let centers: Vec<[f64; 3]> = (0..12).map(|_| [(); 3].map(|_| 21.0 * random.f64())).collect();
    let ball = |&c| load(Shape::Sphere { center: grid.position(c), radius: 2e-6 }, false, &grid, [false; 3]).0;
    let bodies: Vec<_> = centers.iter().map(ball).collect();
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let union =
            pool.install(|| unite(&bodies, &Lattice { layer: 0, domain: &grid, offset: 0.5, counts: [21; 3] }, BAND));
        let union = union.unwrap();
        for (index, at) in indices(USizeVec3::ZERO, USizeVec3::splat(21)).enumerate() {
            let distances = centers.iter().map(|&c| ((at.as_dvec3() + 0.5).distance(c.into()) - 2.0) as f32);
            let (nearest, least) = (0..).zip(distances).fold((0, BAND), |a, b| if b.1 < a.1 { b } else { a });
            assert!((union.distance[index] - least).abs() < 1e-5 && union.nearest[index] == nearest);
        }
    }
}

#[test]
fn warns_of_a_body_that_misses_the_domain() {
    let grid = domain(3, 20, 1.0);
    for (shape, invert) in [
        (Shape::Sphere { center: [-4.0; 3], radius: 6.0 }, false),
        (Shape::Sphere { center: [10.0; 3], radius: 19.0 }, true),
        (Shape::Formula { distance: Formula::number(1.0) }, false),
    ] {
        let warnings = load(shape, invert, &grid, [false; 3]).1;
        assert_eq!(warnings, ["drop 1 lies outside the domain, which spans (0, 0, 0) to (20, 20, 20)"]);
    }
}

/// The largest error, in cells, within a wide band on the square or cube from -2 to 2.
fn formula_error(
    dim: usize,
    formula: impl Fn(DVec3) -> f64 + Sync,
    exact: impl Fn(DVec3) -> f64,
) -> Result<f64, String> {
    let (side, band) = if dim == 2 { (64, 20.0) } else { (20, 5.0) };
    let grid = Domain { origin: [-2.0; 3], ..domain(dim, side, 4.0 / side as f64) };
    let field = Field::new(|p| formula(p.into()), Frame::new(&grid, [false; 3]));
    let tile = Tile { start: USizeVec3::ZERO, counts: lattice(&grid).counts.into(), first: DVec3::ZERO };
    let mut values = vec![0.0; tile.counts.element_product()];
    Contour::new(field, &lattice(&grid), band)?.sample(&tile, &mut values);
    let errors = tile.points().zip(values).map(|(p, value)| {
        let exact = exact(grid.position(p.into()).into()) / grid.spacing();
        (value.clamp(-band, band) - exact.clamp(-band, band)).abs()
    });
    Ok(errors.max_by(f64::total_cmp).unwrap())
}

#[track_caller]
fn check_formula(dim: usize, within: f64, formula: impl Fn(DVec3) -> f64 + Sync, exact: impl Fn(DVec3) -> f64) {
    let error = formula_error(dim, formula, exact).unwrap();
    assert!(error < within, "off by {error} cells");
}

#[test]
fn a_smooth_formula_becomes_a_distance_at_any_scale() {
    for (dim, scale) in [(2, 1e-6), (2, 1e6), (3, 1.0)] {
        check_formula(dim, 2e-3, |p| scale * (p.length_squared() - 1.0), |p| p.length() - 1.0);
    }
    let wave = |p: DVec3| p.y - 0.3 * (5.0 * p.x).sin();
    let curve: Vec<_> =
        (-3000..3000).map(|i| f64::from(i) * 1e-3).map(|x| DVec2::new(x, 0.3 * (5.0 * x).sin())).collect();
    let nearest = |p: DVec3| curve.iter().map(|q| q.distance_squared(p.truncate())).fold(f64::INFINITY, f64::min);
    check_formula(2, 0.02, wave, |p| nearest(p).sqrt().copysign(wave(p)));
}

#[test]
fn a_formula_may_have_edges_and_seams() {
    for dim in [2, 3] {
        let turn = super::frame::rotation(if dim == 2 { [0.0, 0.0, 25.0] } else { [15.0, 35.0, 25.0] });
        let half = DVec3::new(1.1, 0.7, if dim == 2 { 99.0 } else { 0.9 });
        let exact = block((-half).into(), half.into());
        check_formula(dim, 0.02, |p| ((turn * p).abs() / half).max_element() - 1.0, |p| exact(turn * p));
    }
    let disc = |p: DVec3| p.length_squared() - 1.0;
    check_formula(2, 0.02, |p| disc(p).max(p.x).min(disc(p).max(-p.x)), |p| p.length() - 1.0);
}

#[test]
fn a_formula_without_a_gradient_is_still_safe() {
    check_formula(2, 0.05, |p| (p.length() - 1.03).powi(3), |p| p.length() - 1.03);
    check_formula(2, 0.5, |p| (p.length() - 1.03).signum(), |p| p.length() - 1.03);
}

#[test]
fn a_formula_must_be_finite_in_the_domain_only() {
    let error = formula_error(2, |p| (1.0 - p.x).sqrt(), |_| 0.0).unwrap_err();
    assert!(error.contains("NaN at (1.062, -2)"), "{error}");
    check_formula(2, 2e-3, |p| (p.x + 2.0).sqrt() - 1.0, |p| p.x + 1.0);
}
