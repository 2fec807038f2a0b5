//! Coordinates in cells from the domain's lowest corner, which make every tolerance free of the user's units.

use std::ops::RangeInclusive;

use glam::{DMat3, DVec3};

use crate::case::Domain;

/// A unit vector along no direction that a lattice or a drawn part favours, to step off coincidences.
pub(super) const ASKEW: DVec3 = DVec3::new(0.431_662_479, 0.732_050_808, 0.527_038_058);

/// Periodic copies kept on each side of the most central one, so that a vast body does not make millions.
const MOST_COPIES: i64 = 4;

/// In cells. A solid's end lies on a face of the box from rounding inside it, to as far beyond as a distance is felt.
const ON_FACE: RangeInclusive<f64> = -FELT..=1e-2;
pub(super) const FELT: f64 = 8.0;

/// For each axis and each of its ends, whether that face of the box is an inlet, a pressure or a plane of symmetry.
pub(crate) type OpenFaces = [[bool; 2]; 3];

/// A face of the box.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Side {
    pub axis: usize,
    pub is_high: bool,
}

impl Side {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..6).map(|n| Self { axis: n / 2, is_high: n % 2 == 1 })
    }

    pub fn outwards(self) -> DVec3 {
        if self.is_high { DVec3::AXES[self.axis] } else { -DVec3::AXES[self.axis] }
    }
}

/// A box along the axes, possibly endless.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const ALL: Self = Self { min: DVec3::NEG_INFINITY, max: DVec3::INFINITY };
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, p| all.join(&Self { min: p, max: p }))
    }

    pub fn around(center: DVec3, half: DVec3) -> Self {
        Self { min: center - half, max: center + half }
    }

    pub fn join(&self, other: &Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn padded(&self, by: f64) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    pub fn shifted(&self, by: DVec3) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    pub fn center(&self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }

    pub fn radius(&self) -> f64 {
        self.size().length() / 2.0
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    pub fn holds(&self, other: &Self) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }

    pub fn nearest(&self, p: DVec3) -> DVec3 {
        p.max(self.min).min(self.max)
    }

    pub fn distance_squared(&self, p: DVec3) -> f64 {
        (self.min - p).max(p - self.max).max(DVec3::ZERO).length_squared()
    }
}

/// The domain, as bodies see it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub planar: bool,
    pub spacing: f64,
    origin: DVec3,
    cells: DVec3,
    /// Zero along an axis that is not periodic.
    pub period: DVec3,
    /// The faces through which a solid goes on. `None` for a drop or a bubble, which is taken as it is drawn.
    pub open: Option<OpenFaces>,
    /// Whether images are split and rebuilt as in release 0.1, for a run that began there.
    pub is_old: bool,
}

impl Frame {
    pub fn new(domain: &Domain, periodic: [bool; 3]) -> Self {
        let cells = [0, 1, 2].map(|a| if a < domain.dim { domain.cells[a] as f64 } else { 0.0 });
        Self {
            planar: domain.dim == 2,
            spacing: domain.spacing(),
            origin: domain.position([0.0; 3]).into(),
            cells: cells.into(),
            period: [0, 1, 2].map(|a| if periodic[a] { cells[a] } else { 0.0 }).into(),
            open: None,
            is_old: false,
        }
    }

    pub fn with_open(self, open: Option<OpenFaces>) -> Self {
        Self { open, ..self }
    }

    /// How far a point lies inside a face of the box.
    pub fn depth(&self, p: DVec3, face: Side) -> f64 {
        if face.is_high { self.cells[face.axis] - p[face.axis] } else { p[face.axis] }
    }

    /// Whether a solid that ends at `p`, square to `face`, goes on through it.
    pub fn is_open_at(&self, p: DVec3, face: Side) -> bool {
        let is_open = self.open.is_some_and(|open| open[face.axis][usize::from(face.is_high)]);
        is_open && face.axis < self.dim() && ON_FACE.contains(&self.depth(p, face))
    }

    pub fn periodic(&self) -> [bool; 3] {
        self.period.to_array().map(|period| period > 0.0)
    }

    pub fn dim(&self) -> usize {
        if self.planar { 2 } else { 3 }
    }

    pub fn to_cells(self, position: [f64; 3]) -> DVec3 {
        (DVec3::from(position) - self.origin) / self.spacing
    }

    pub fn to_user(self, p: DVec3) -> [f64; 3] {
        (self.origin + p * self.spacing).into()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { min: DVec3::ZERO, max: self.cells }
    }

    /// An area, in a planar case.
    pub fn volume(&self, bounds: &Bounds) -> f64 {
        bounds.size().to_array()[..self.dim()].iter().product()
    }

    /// The shifts of the periodic copies of a body that can be the nearest to a point of the domain.
    pub fn shifts(&self, body: &Bounds) -> Vec<DVec3> {
        self.multiples([0, 1, 2].map(|axis| {
            let Some((all, middle)) = self.copies(body, axis) else { return 0..=0 };
            middle.saturating_sub(MOST_COPIES).max(*all.start())..=middle.saturating_add(MOST_COPIES).min(*all.end())
        }))
    }

    /// Whether [`Self::shifts`] leaves some copies out.
    pub fn drops_copies(&self, body: &Bounds) -> bool {
        let mut copies = (0..3).filter_map(|axis| self.copies(body, axis));
        copies.any(|(all, _)| all.end().abs_diff(*all.start()) > 2 * MOST_COPIES as u64)
    }

    /// The shifts, zero among them, at which a body can touch its own copy.
    pub fn contacts(&self, body: &Bounds) -> Vec<DVec3> {
        self.multiples([0, 1, 2].map(|a| {
            let most = if self.period[a] > 0.0 { (body.size()[a] / self.period[a]) as i64 } else { 0 };
            -most.min(MOST_COPIES)..=most.min(MOST_COPIES)
        }))
    }

    /// Every shift by the given numbers of periods.
    pub fn multiples(&self, [xs, ys, zs]: [RangeInclusive<i64>; 3]) -> Vec<DVec3> {
        let mut shifts = Vec::new();
        for k in zs {
            for j in ys.clone() {
                shifts.extend(xs.clone().map(|i| DVec3::new(i as f64, j as f64, k as f64) * self.period));
            }
        }
        shifts
    }

    /// The copies that matter along an axis, and the most central. The nearest point of a periodic set is never
    /// more than half a period away along that axis.
    fn copies(&self, body: &Bounds, axis: usize) -> Option<(RangeInclusive<i64>, i64)> {
        let (low, high) = (body.min[axis] / self.period[axis], body.max[axis] / self.period[axis]);
        (low.is_finite() && high.is_finite()).then(|| {
            ((-0.5 - high).ceil() as i64..=(1.5 - low).floor() as i64, (0.5 - (low + high) / 2.0).round() as i64)
        })
    }

    /// A point in the user's units, for a message.
    pub fn place(&self, p: DVec3) -> String {
        // Rounding drops the noise that would print a zero as 1.2e-17.
        let rounded = self.to_user(p).map(|x| (x / self.spacing * 1e6).round() / 1e6 * self.spacing);
        format!("({})", rounded[..self.dim()].iter().map(|&x| brief(x)).collect::<Vec<_>>().join(", "))
    }

    pub fn span(&self, bounds: &Bounds) -> String {
        format!("{} to {}", self.place(bounds.min), self.place(bounds.max))
    }
}

/// A number to four significant digits.
pub(super) fn brief(x: f64) -> String {
    let x = format!("{x:.3e}").parse().unwrap_or(x) + 0.0;
    if x == 0.0 || (1e-3..1e6).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") }
}

/// Turns about x, then y, then z.
pub(super) fn rotation(degrees: [f64; 3]) -> DMat3 {
    let [x, y, z] = degrees.map(f64::to_radians);
    DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x)
}
