//! Measures the surface C = 0.

use glam::{DMat4, DVec2, DVec3, DVec4};

use crate::{Quantity, Result, Simulation};

/// C, stretched so that it is the distance from the interface in cells.
fn depths(simulation: &mut Simulation) -> Result<Vec<f64>> {
    let case = simulation.case();
    let width = case.two_phase.as_ref().map_or(1.0, |two| 2f64.sqrt() * two.thickness / case.domain.spacing());
    Ok(simulation.field(Quantity::Phase)?.into_iter().map(|c| width * c.clamp(-0.9999, 0.9999).atanh()).collect())
}

/// Where the interface crosses the lines between the centres of whole fluid cells.
pub(super) fn crossings(simulation: &mut Simulation) -> Result<Vec<DVec3>> {
    let (depth, fraction) = (depths(simulation)?, simulation.field(Quantity::FluidFraction)?);
    let domain = &simulation.case().domain;
    let stride = [1, domain.cells[0], domain.cells[0] * domain.cells[1]];
    let mut points = Vec::new();
    for (i, axis) in (0..depth.len()).flat_map(|i| (0..domain.dim).map(move |axis| (i, axis))) {
        let at: [usize; 3] = std::array::from_fn(|a| i / stride[a] % domain.cells[a]);
        let next = i + stride[axis];
        if at[axis] + 1 < domain.cells[axis] && depth[i] * depth[next] < 0.0 && fraction[i].min(fraction[next]) > 0.999
        {
            let mut point = at.map(|n| n as f64 + 0.5);
            point[axis] += depth[i] / (depth[i] - depth[next]);
            points.push(DVec3::from(domain.position(point)));
        }
    }
    Ok(points)
}

/// The least height of the liquid above the floor of a planar case, or 0 if it touches.
pub(super) fn lowest_point(simulation: &mut Simulation) -> Result<f64> {
    let (depth, domain) = (depths(simulation)?, &simulation.case().domain);
    let nx = domain.cells[0];
    let heights = (0..nx).filter_map(|x| {
        let y = (0..domain.cells[1] - 1).find(|y| depth[x + nx * (y + 1)] > 0.0)?;
        let (below, above) = (depth[x + nx * y], depth[x + nx * (y + 1)]);
        Some(if above > below { y as f64 + 0.5 - below / (above - below) } else { 0.0 })
    });
    Ok(heights.fold(f64::INFINITY, f64::min).max(0.0) * domain.spacing())
}

/// The fraction of each cell that lies in the fluid and inside C = 0.
pub(super) fn liquid_fractions(simulation: &mut Simulation) -> Result<Vec<f64>> {
    let (depth, fraction) = (depths(simulation)?, simulation.field(Quantity::FluidFraction)?);
    Ok(depth.into_iter().zip(fraction).map(|(depth, fraction)| fraction * (0.5 + depth).clamp(0.0, 1.0)).collect())
}

/// The volume inside C = 0, or the area in a plane.
pub(super) fn enclosed_volume(simulation: &mut Simulation) -> Result<f64> {
    let cells: f64 = liquid_fractions(simulation)?.into_iter().sum();
    Ok(cells * simulation.case().domain.spacing().powi(simulation.case().domain.dim as i32))
}

/// The length of the line C = 0 in a planar case without solids. It meets the box at right angles.
pub(super) fn perimeter(simulation: &mut Simulation) -> Result<f64> {
    let (depth, domain) = (depths(simulation)?, &simulation.case().domain);
    let [nx, ny, _] = domain.cells;
    // The nodes are the cell centres, and their feet on the box.
    let node = |[i, j]: [usize; 2]| {
        let at = DVec2::new((i as f64 - 0.5).clamp(0.0, nx as f64), (j as f64 - 0.5).clamp(0.0, ny as f64));
        (at, depth[i.clamp(1, nx) - 1 + nx * (j.clamp(1, ny) - 1)])
    };
    let mut length = 0.0;
    for (i, j) in (0..=ny).flat_map(|j| (0..=nx).map(move |i| (i, j))) {
        let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(node);
        let mut ends = (0..4).filter_map(|n| {
            let ((from, a), (to, b)) = (corners[n], corners[(n + 1) % 4]);
            ((a > 0.0) != (b > 0.0)).then(|| from.lerp(to, a / (a - b)))
        });
        while let Some((from, to)) = ends.next().zip(ends.next()) {
            length += from.distance(to);
        }
    }
    Ok(length * domain.spacing())
}

/// The centre and radius of the sphere, or of the circle in z = 0, that fits the points best.
pub(super) fn fit_sphere(points: &[DVec3]) -> (DVec3, f64) {
    // |p|² = 2 p·centre + constant. The small term picks z = 0 when all points have it.
    let (mut matrix, mut right) = (DMat4::from_diagonal(DVec4::Z * 1e-9), DVec4::ZERO);
    for point in points {
        let row = (2.0 * *point).extend(1.0);
        matrix += DMat4::from_cols(row * row.x, row * row.y, row * row.z, row);
        right += row * point.length_squared();
    }
    let solution = matrix.inverse() * right;
    (solution.truncate(), (solution.w + solution.truncate().length_squared()).sqrt())
}
