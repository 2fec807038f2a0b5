//! The distance to the zero set of a function that need not be a distance.
//!
//! Roots on the lattice's edges outline the set. From the root nearest to a point, a descent along the set finds the
//! closest place. It accepts only places on the set that are closer, so where gradients fail the root itself stands.

use glam::{DVec3, USizeVec3};
use rayon::prelude::*;

use super::frame::{ASKEW, Frame};
use super::lattice::{Lattice, Tile, flatten, indices, unflatten};
use super::tree::Tree;

/// The step of a difference quotient.
const STEP: f64 = 1e-6;

/// How far from the zero set a place may be and count as on it.
const ACCURACY: f64 = 1e-4;

/// The most by which the nearest root overstates the distance to a resolved surface.
const ROOT_SPACING: f64 = 1.0;

/// A function of the user's coordinates, seen in cells.
pub(super) struct Field<F> {
    function: F,
    frame: Frame,
}

/// A place on the zero set.
#[derive(Clone, Copy)]
struct Foot {
    point: DVec3,
    /// Zero where the gradient is of no use.
    normal: DVec3,
}

impl<F: Fn([f64; 3]) -> f64 + Sync> Field<F> {
    pub fn new(function: F, frame: Frame) -> Self {
        Self { function, frame }
    }

    fn at(&self, p: DVec3) -> f64 {
        (self.function)(self.frame.to_user(p))
    }

    /// Whether any cell corner is inside or on the surface. A bad value counts, since sampling reports it.
    pub fn reaches(&self, invert: bool) -> bool {
        let sign = if invert { -1.0 } else { 1.0 };
        [8, 1].into_iter().any(|stride| {
            let counts = self.frame.bounds().max.as_usizevec3() / stride + 1;
            (0..counts.element_product()).into_par_iter().any(|index| {
                let value = sign * self.at((unflatten(index, counts) * stride).as_dvec3());
                value <= 0.0 || !value.is_finite()
            })
        })
    }

    /// -1 inside, 1 outside and 0 where the value is not finite.
    fn side(&self, p: DVec3) -> i8 {
        let value = self.at(p);
        i8::from(value.is_finite()) * if self.is_inside(p, value) { -1 } else { 1 }
    }

    /// A zero need not be a surface: `min` of two parts that abut is zero on their common face.
    fn is_inside(&self, p: DVec3, value: f64) -> bool {
        value < 0.0 || (value == 0.0 && self.at(p + STEP * ASKEW) < 0.0)
    }

    fn gradient(&self, p: DVec3, value: f64) -> DVec3 {
        let slope = |a| if a < self.frame.dim() { (self.at(p + STEP * DVec3::AXES[a]) - value) / STEP } else { 0.0 };
        DVec3::new(slope(0), slope(1), slope(2))
    }

    /// The root between two points, by bisection and a last linear step.
    fn root(&self, mut inside: DVec3, mut outside: DVec3) -> Foot {
        let (mut low, mut high) = (self.at(inside), self.at(outside));
        while inside.distance(outside) > 10.0 * ACCURACY {
            let middle = inside.midpoint(outside);
            match self.at(middle) {
                value if self.is_inside(middle, value) => (inside, low) = (middle, value),
                value => (outside, high) = (middle, value),
            }
        }
        let fraction = low / (low - high);
        let point = inside.lerp(outside, if fraction.is_finite() { fraction.clamp(0.0, 1.0) } else { 0.5 });
        let gradient = self.gradient(point, self.at(point));
        Foot { point, normal: (gradient / gradient.abs().max_element()).normalize_or_zero() }
    }

    /// Newton's way from `point` to the zero set, if it leads there.
    fn project(&self, mut point: DVec3) -> Option<Foot> {
        let mut arrival = None;
        for _ in 0..30 {
            let value = self.at(point);
            let gradient = self.gradient(point, value);
            let normal = (gradient / gradient.abs().max_element()).try_normalize()?;
            let slope = gradient.dot(normal);
            let height = value / slope;
            point -= normal * height.clamp(-2.0, 2.0);
            if height.abs() < ACCURACY {
                // The function may only touch zero here, and come back as steeply.
                let rise = |step: f64| self.at(point + step * normal) / (step * slope);
                let touches = rise(-10.0 * ACCURACY).min(rise(10.0 * ACCURACY)) < -0.9;
                // On a crease the gradient mixes two faces, so keep the one that led here.
                let normal = arrival.filter(|arrival| normal.dot(*arrival) < 0.999).unwrap_or(normal);
                return (!touches).then_some(Foot { point, normal });
            }
            arrival = Some(normal);
        }
        None
    }

    /// The distance from `p` to the zero set, searched for from `foot`.
    fn descend(&self, p: DVec3, mut foot: Foot) -> f64 {
        let gap = |foot: &Foot| foot.point.distance(p);
        let slide = |foot: &Foot| (p - foot.point).reject_from_normalized(foot.normal);
        if gap(&foot) < 2.0 * ROOT_SPACING {
            foot = self.project(p).filter(|direct| gap(direct) < gap(&foot)).unwrap_or(foot);
        }
        let mut rate = 1.0;
        for _ in 0..16 {
            let step = (rate * slide(&foot)).clamp_length_max(2.0 * ROOT_SPACING);
            if step.dot(slide(&foot)) <= ACCURACY * gap(&foot) {
                break;
            }
            let mut next = self.project(foot.point + step);
            if let Some(other) = next.filter(|other| (-0.99..0.95).contains(&other.normal.dot(foot.normal))) {
                let crease =
                    self.project(on_crease(p, &foot, &other)).map(|crease| Foot { normal: other.normal, ..crease });
                next = crease.filter(|crease| gap(crease) < gap(&other)).or(next);
            }
            match next.filter(|next| gap(next) < gap(&foot) - 0.1 * ACCURACY) {
                Some(next) => {
                    // A secant step, since curvature makes the plain one too long or too short.
                    let moved = next.point - foot.point;
                    let bend = moved.dot(slide(&foot) - slide(&next));
                    let smooth = next.normal.dot(foot.normal) > 0.95 && bend > 0.0;
                    rate = if smooth { (moved.length_squared() / bend).min(10.0) } else { 1.0 };
                    foot = next;
                }
                None => rate = step.length() / slide(&foot).length() / 4.0,
            }
        }
        gap(&foot)
    }
}

/// The point nearest to `p` on both tangent planes, which is where `min` and `max` leave an edge.
fn on_crease(p: DVec3, a: &Foot, b: &Foot) -> DVec3 {
    let cosine = a.normal.dot(b.normal);
    let (over_a, over_b) = ((p - a.point).dot(a.normal), (p - b.point).dot(b.normal));
    p - (a.normal * (over_a - cosine * over_b) + b.normal * (over_b - cosine * over_a)) / (1.0 - cosine * cosine)
}

/// A field's zero set, outlined on a lattice that is widened by the band.
pub(super) struct Contour<F> {
    field: Field<F>,
    band: f64,
    margin: USizeVec3,
    counts: USizeVec3,
    sides: Vec<i8>,
    roots: Vec<Foot>,
    tree: Tree,
}

impl<F: Fn([f64; 3]) -> f64 + Sync> Contour<F> {
    pub fn new(field: Field<F>, lattice: &Lattice, band: f64) -> Result<Self, String> {
        let width = band.ceil() as usize;
        let margin = USizeVec3::new(width, width, if field.frame.planar { 0 } else { width });
        let counts = USizeVec3::from(lattice.counts) + 2 * margin;
        let first = lattice.first() - margin.as_dvec3();
        let point = |at: USizeVec3| first + at.as_dvec3();
        let all = || (0..counts.element_product()).into_par_iter();
        let sides: Vec<i8> = all().map(|index| field.side(point(unflatten(index, counts)))).collect();
        // Outside the domain a formula owes no value.
        if let Some(at) = indices(margin, counts - margin).find(|&at| sides[flatten(at, counts)] == 0) {
            let (value, place) = (field.at(point(at)), field.frame.place(point(at)));
            return Err(format!("`distance` is {value} at {place}; it must be a finite number all over the domain"));
        }
        let (field_ref, sides_ref) = (&field, &sides);
        let roots: Vec<Foot> = all()
            .flat_map_iter(|index| {
                let at = unflatten(index, counts);
                USizeVec3::AXES.into_iter().filter_map(move |axis| {
                    let next = at + axis;
                    let crosses = next.cmplt(counts).all() && sides_ref[index] * sides_ref[flatten(next, counts)] < 0;
                    let (inside, outside) = if sides_ref[index] < 0 { (at, next) } else { (next, at) };
                    crosses.then(|| field_ref.root(point(inside), point(outside)))
                })
            })
            .collect();
        let tree = Tree::new(&roots.iter().map(|root| [root.point; 3]).collect::<Vec<_>>());
        Ok(Self { field, band, margin, counts, sides, roots, tree })
    }

    /// The distance from `p`, whose nearest root has the given index in the tree.
    fn distance(&self, p: DVec3, nearest: usize) -> f64 {
        let root = |index: usize| self.roots[self.tree.sources[index] as usize];
        let (first, distance) = (root(nearest), self.field.descend(p, root(nearest)));
        // Another stretch of the surface may be closer, though its roots are not.
        let differs = |index| index != nearest && root(index).normal.dot(first.normal) < 0.9;
        let rival = self.tree.nearest_where(p, distance.hypot(ROOT_SPACING), differs);
        rival.map_or(distance, |rival| distance.min(self.field.descend(p, root(rival.index))))
    }

    pub fn sample(&self, tile: &Tile, out: &mut [f64]) {
        let (reach, start) = (self.band + ROOT_SPACING, tile.start + self.margin);
        let near = self.tree.nearest(tile.bounds().center(), reach + tile.bounds().radius(), None);
        let mut guess = near.map(|hit| hit.index);
        for ((value, p), at) in out.iter_mut().zip(tile.points()).zip(indices(start, start + tile.counts)) {
            let distance = near.and_then(|_| self.tree.nearest(p, reach, guess)).map_or(self.band, |hit| {
                guess = Some(hit.index);
                self.distance(p, hit.index)
            });
            *value = distance * f64::from(self.sides[flatten(at, self.counts)]);
        }
    }
}
