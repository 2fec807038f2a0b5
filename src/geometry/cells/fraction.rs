//! The fraction of a square or cube where a function of its corner values is positive. Shapes are split into simplices
//! about their centres, which is exact for planes and favours no direction.

use glam::DVec2;

/// Corners are numbered by bits, one for each axis.
pub(crate) fn of_square(corners: [f64; 4]) -> f64 {
    let centre = mean(&corners);
    whole(&corners)
        .unwrap_or_else(|| EDGES.iter().map(|&[a, b]| of_triangle([corners[a], corners[b], centre])).sum::<f64>() / 4.0)
}

pub(crate) fn of_cube(corners: [f64; 8]) -> f64 {
    whole(&corners).unwrap_or_else(|| {
        let centre = mean(&corners);
        let faces = (0..6).map(|n| face(&corners, n / 2, n % 2));
        faces.flat_map(|f| EDGES.map(|[a, b]| of_tetrahedron([f[a], f[b], mean(&f), centre]))).sum::<f64>() / 24.0
    })
}

/// Where the zero line crosses the edge between two corners of a square, from the square's centre.
fn crossing(corners: [f64; 4], [a, b]: [usize; 2]) -> Option<DVec2> {
    let (from, to) = (corners[a], corners[b]);
    ((from > 0.0) != (to > 0.0)).then(|| place(a).lerp(place(b), from / (from - to)))
}

fn place(corner: usize) -> DVec2 {
    DVec2::new((corner & 1) as f64, (corner >> 1) as f64) - 0.5
}

/// As [`of_square`], for a function with these second derivatives along the square's axes.
pub(crate) fn of_bent_square(corners: [f64; 4], bends: [f64; 2]) -> f64 {
    let flat = of_square(corners);
    let [p, q] = EDGES.iter().filter_map(|&edge| crossing(corners, edge)).collect::<Vec<_>>()[..] else { return flat };
    // How far the function lies below its interpolant, averaged along the cut.
    let sag = 0.5 * (0.25 - (p * p + p * q + q * q) / 3.0).dot(bends.into());
    of_square(corners.map(|d| d - sag)).clamp(0.5 * flat, 0.5 + 0.5 * flat)
}

/// The centroid of the positive part of a square, from the square's centre, with a straight cut between its edges.
pub(crate) fn centroid(corners: [f64; 4]) -> [f64; 2] {
    let vertices =
        |[a, b]: [usize; 2]| (corners[a] > 0.0).then(|| place(a)).into_iter().chain(crossing(corners, [a, b]));
    let outline: Vec<DVec2> = EDGES.into_iter().flat_map(vertices).collect();
    let sides = || outline.iter().zip(outline.iter().cycle().skip(1));
    let area: f64 = sides().map(|(p, q)| p.perp_dot(*q)).sum();
    (sides().map(|(p, q)| (*p + *q) * p.perp_dot(*q)).sum::<DVec2>() / (3.0 * area).max(1e-12)).into()
}

/// The corners of a cube's low (`side` 0) or high face along an axis.
pub(crate) fn face(corners: &[f64; 8], axis: usize, side: usize) -> [f64; 4] {
    std::array::from_fn(|n| corners[side << axis | (n & 1) << ((axis + 1) % 3) | (n >> 1) << ((axis + 2) % 3)])
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

const EDGES: [[usize; 2]; 4] = [[0, 1], [1, 3], [3, 2], [2, 0]];

/// The answer where the wall does not pass through.
fn whole(corners: &[f64]) -> Option<f64> {
    if corners.iter().all(|&d| d <= 0.0) { Some(0.0) } else { corners.iter().all(|&d| d >= 0.0).then_some(1.0) }
}

/// The fraction of a simplex that lies on the side of its one vertex with a different sign.
fn tip(apex: f64, others: &[f64]) -> f64 {
    others.iter().map(|other| apex / (apex - other)).product()
}

fn of_triangle(mut d: [f64; 3]) -> f64 {
    d.sort_unstable_by(f64::total_cmp);
    whole(&d).unwrap_or_else(|| if d[1] <= 0.0 { tip(d[2], &d[..2]) } else { 1.0 - tip(d[0], &d[1..]) })
}

fn of_tetrahedron(mut d: [f64; 4]) -> f64 {
    d.sort_unstable_by(f64::total_cmp);
    whole(&d).unwrap_or_else(|| {
        if d[2] <= 0.0 {
            tip(d[3], &d[..3])
        } else if d[1] >= 0.0 {
            1.0 - tip(d[0], &d[1..])
        } else {
            let (a, b, c, e) = (d[3], d[2], -d[1], -d[0]);
            (a * a * b * b + a * b * (a + b) * (c + e) + c * e * (a * a + a * b + b * b))
                / ((a + c) * (a + e) * (b + c) * (b + e))
        }
    })
}
