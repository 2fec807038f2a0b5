//! The space that an axisymmetric case fills, in cells. Its axis is the y axis.

use glam::{DVec3, Vec3Swizzles};

#[derive(Clone, Copy)]
pub(super) struct Cylinder {
    pub radius: f64,
    /// The lowest and the highest y.
    pub ends: [f64; 2],
}

/// Where a ray passes through the cylinder's surface.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub distance: f64,
    pub is_on_end: bool,
}

impl Cylinder {
    /// The corners of the box around it.
    pub fn bounds(self) -> [DVec3; 2] {
        [DVec3::new(-self.radius, self.ends[0], -self.radius), DVec3::new(self.radius, self.ends[1], self.radius)]
    }

    /// Its size along a unit vector.
    pub fn extent(self, direction: DVec3) -> f64 {
        2.0 * self.radius * direction.xz().length() + (self.ends[1] - self.ends[0]) * direction.y.abs()
    }

    /// Where a ray enters and leaves, if it does.
    pub fn passage(self, start: DVec3, forward: DVec3) -> Option<[Crossing; 2]> {
        // A ray along the axis meets the side very far away, if it is inside.
        let pace = forward.xz().length_squared().max(1e-30);
        let nearest = -start.xz().dot(forward.xz()) / pace;
        let room = self.radius.powi(2) - (start.xz() + nearest * forward.xz()).length_squared();
        if room <= 0.0 {
            return None;
        }
        let (half, [a, b]) = ((room / pace).sqrt(), self.ends.map(|y| (y - start.y) / forward.y));
        let entry = Crossing { distance: a.min(b).max(nearest - half), is_on_end: a.min(b) > nearest - half };
        let exit = Crossing { distance: a.max(b).min(nearest + half), is_on_end: a.max(b) < nearest + half };
        (entry.distance < exit.distance).then_some([entry, exit])
    }
}
