//! Reads the fluid at a point on a wall's normal, from real donors only, with weights that are exact for linear fields.

use super::wall::{Wall, Walls, dot};
use crate::grid::{Coordinates, End, Site, moved};

/// Donors within this radius may help to restore exactness.
const RADIUS: f64 = 1.5;
/// In a gap with none that near, the nearest within this one will do.
const LAST_RESORT: f64 = 2.5;
/// Keeps the slopes finite where the donors all lie in a plane.
const RIDGE: f64 = 1e-4;
/// Weights that add up to more than this in size extrapolate too far to be stable.
const GREATEST_GAIN: f64 = 2.0;

/// With published walls: between the mirror point and the two points that it is extrapolated from. The paper asks only that it be below
/// the mirror point's height.
const SPACING: f64 = 0.5;

pub(crate) struct Probe {
    /// Entries of the field, and their weights.
    pub terms: Vec<(usize, f64)>,
    /// What the weights give for the height above the wall and for its square. Wall laws fitted to these, not to the
    /// nominal point, are exact for profiles that are parabolas along the normal.
    pub height: f64,
    pub height_squared: f64,
    /// The same for the squared distance from the normal.
    pub aside_squared: f64,
}

struct Donor {
    at: Coordinates,
    /// 1, then the offset from the probe.
    basis: [f64; 4],
    weight: f64,
}

impl Donor {
    fn squared_distance(&self) -> f64 {
        self.basis[1..].iter().map(|x| x * x).sum()
    }

    /// How readily its weight is changed.
    fn freedom(&self) -> f64 {
        (1.0 + self.squared_distance()).powi(-4)
    }
}

impl Probe {
    pub fn new(walls: &Walls, wall: &Wall, site: Site, reach: f64) -> Option<Self> {
        if walls.is_published()
            && !wall.is_aligned
            && let Some(probe) = published_probe(walls, wall, site)
        {
            return Some(probe);
        }
        let point = wall.along_normal(reach);
        let mut donors = gather(walls, wall, site, point, 0.0);
        if donors.iter().map(|donor| donor.weight).sum::<f64>() < 1.0 - 1e-9 {
            donors = gather(walls, wall, site, point, RADIUS);
            if donors.is_empty() {
                donors = gather(walls, wall, site, point, LAST_RESORT);
                donors.iter_mut().for_each(|donor| donor.weight = donor.freedom());
            } else if !restore_exactness(&mut donors) {
                donors.iter_mut().for_each(|donor| donor.weight += 1e-3 * donor.freedom());
            }
        }
        let (grid, total) = (walls.cut.grid, donors.iter().map(|donor| donor.weight).sum::<f64>());
        let terms = Vec::with_capacity(donors.len());
        let mut probe = Self { terms, height: 0.0, height_squared: 0.0, aside_squared: 0.0 };
        for donor in &donors {
            let (weight, height) = (donor.weight / total, wall.height(site.position(donor.at)));
            let (source, sign) = grid.fold(site, donor.at);
            probe.terms.push((grid.entry(site, source), sign * weight));
            probe.height += weight * height;
            probe.height_squared += weight * height * height;
            probe.aside_squared += weight * (donor.squared_distance() - (height - reach).powi(2));
        }
        (!donors.is_empty()).then_some(probe)
    }

    /// A probe one cell beyond one that was placed at `reach` and came out at `height`, if the gap has room for it.
    pub fn beyond(walls: &Walls, wall: &Wall, site: Site, reach: f64, height: f64) -> Option<Self> {
        let far = (height > 0.41 && !walls.is_published() && walls.has_room(wall, reach + 1.0))
            .then(|| Self::new(walls, wall, site, reach + 1.0));
        far.flatten().filter(|far| far.height > height + 0.71)
    }
}

/// The usable donors among the corners around `point` and within `radius` of it, with their multilinear weights.
fn gather(walls: &Walls, wall: &Wall, site: Site, point: [f64; 3], radius: f64) -> Vec<Donor> {
    let (dim, shift, reach) = (walls.cut.grid.dim, site.position([0; 3]), radius.max(1.0));
    let [xs, ys, zs] = std::array::from_fn(|a| match a < dim {
        true => (point[a] - shift[a] - reach).ceil() as isize..=(point[a] - shift[a] + reach).floor() as isize,
        false => 0..=0,
    });
    let mut donors = Vec::new();
    for k in zs {
        for j in ys.clone() {
            for at in xs.clone().map(|i| [i, j, k]) {
                let position = site.position(at);
                let [x, y, z] = std::array::from_fn(|a| if a < dim { position[a] - point[a] } else { 0.0 });
                let weight = [x, y, z].iter().map(|offset| (1.0 - offset.abs()).max(0.0)).product();
                let donor = Donor { at, basis: [1.0, x, y, z], weight };
                // The odd margin keeps lattice points, whose distances are round numbers, off the edge of the test.
                let is_near = weight > 1e-12 || donor.squared_distance() < radius * radius - 1.3e-3;
                if is_near && is_usable(walls, wall, site, at) {
                    donors.push(donor);
                }
            }
        }
    }
    donors
}

fn is_usable(walls: &Walls, wall: &Wall, site: Site, at: Coordinates) -> bool {
    let (grid, position) = (walls.cut.grid, site.position(at));
    // The flow through a mirror is known, and held at zero in the field.
    let on_mirror = matches!(site, Site::Face(a) if [0, grid.cells[a] as isize].into_iter().zip(grid.ends[a]).any(|end| end == (at[a], End::Mirror)));
    let is_known = walls.cut.is_real(site, at) || (on_mirror && walls.distance.clearance(position) > 0.0);
    // Never read through a solid.
    let start = wall.along_normal(0.5);
    let is_clear = |t: f64| walls.distance.at(std::array::from_fn(|a| start[a] + t * (position[a] - start[a]))) > -0.1;
    is_known && wall.height(position) > -0.49 && is_clear(0.5)
}

/// Adds the smallest correction that makes the weights exact for linear fields, unless they would grow too large.
fn restore_exactness(donors: &mut [Donor]) -> bool {
    let mut system = [[0.0; 5]; 4];
    for (r, row) in system.iter_mut().enumerate() {
        (row[r], row[4]) = if r == 0 { (0.0, 1.0) } else { (RIDGE, 0.0) };
        for donor in donors.iter() {
            row.iter_mut()
                .zip(donor.basis)
                .for_each(|(entry, basis)| *entry += donor.freedom() * donor.basis[r] * basis);
            row[4] -= donor.weight * donor.basis[r];
        }
    }
    // Gauss-Jordan; the matrix is positive definite.
    for pivot in 0..4 {
        let scaled = system[pivot].map(|entry| entry / system[pivot][pivot]);
        system = system.map(|row| std::array::from_fn(|c| row[c] - row[pivot] * scaled[c]));
        system[pivot] = scaled;
    }
    let corrected =
        |donor: &Donor| donor.weight + donor.freedom() * (0..4).map(|r| system[r][4] * donor.basis[r]).sum::<f64>();
    let is_stable = donors.iter().map(|donor| corrected(donor).abs()).sum::<f64>() <= GREATEST_GAIN;
    if is_stable {
        donors.iter_mut().for_each(|donor| donor.weight = corrected(donor));
    }
    is_stable
}

/// The paper's probe: the value at the mirror point, which lies just over half a cell's diagonal from the wall.
fn published_probe(walls: &Walls, wall: &Wall, site: Site) -> Option<Probe> {
    let height = 0.5 * (walls.cut.grid.dim as f64).sqrt() + 0.05;
    let mut terms = average(walls, site, wall.along_normal(height + SPACING), 2.0)?;
    terms.extend(average(walls, site, wall.along_normal(height + 2.0 * SPACING), -1.0)?);
    Some(Probe { terms, height, height_squared: height * height, aside_squared: 0.0 })
}

/// `factor` times the inverse-distance mean of the real values among the nearest place and its neighbours.
fn average(walls: &Walls, site: Site, point: [f64; 3], factor: f64) -> Option<Vec<(usize, f64)>> {
    let (grid, shift) = (walls.cut.grid, site.position([0; 3]));
    let nearest: Coordinates = std::array::from_fn(|a| (point[a] - shift[a]).round() as isize);
    let star = (0..2 * grid.dim).map(|n| moved(nearest, n / 2, 2 * (n as isize % 2) - 1)).chain([nearest]);
    let weighted = |at: Coordinates| {
        let offset = std::array::from_fn(|a| site.position(at)[a] - point[a]);
        (grid.fold(site, at), 1.0 / (dot(offset, offset) + 1e-12))
    };
    let donors: Vec<_> = star.filter(|&at| walls.cut.is_real(site, at)).map(weighted).collect();
    let total: f64 = donors.iter().map(|(_, weight)| weight).sum();
    let terms = donors.iter().map(|&((at, sign), weight)| (grid.entry(site, at), sign * factor * weight / total));
    (total > 0.0).then(|| terms.collect())
}
