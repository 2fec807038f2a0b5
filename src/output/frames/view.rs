//! Which plane of cells a flat frame shows, and which way up.

use glam::DVec2;

use super::page::AXES;
use super::plane::Plane;
use crate::Result;
use crate::case::{Case, Domain, Slice};
use crate::output::text::rounded;
use crate::simulation::{Quantity, Simulation};

#[derive(Debug, PartialEq)]
pub(super) struct View {
    right: usize,
    up: usize,
    normal: usize,
    /// The layer of cells along `normal`.
    layer: usize,
    mirror: [Option<usize>; 3],
}

impl View {
    pub fn new(case: &Case, Slice { axis: normal, position }: Slice) -> Self {
        let (domain, (first, second)) = (&case.domain, [(1, 2), (0, 2), (0, 1)][normal]);
        let (right, up) = if case.display.camera.up == first { (second, first) } else { (first, second) };
        // The nudge keeps rounding from choosing the side when the plane lies on a cell face.
        let layer = ((position - domain.origin[normal]) / domain.spacing() + 1e-3) as usize;
        Self { right, up, normal, layer: layer.min(domain.cells[normal] - 1), mirror: case.display.view.mirror }
    }

    /// The half plane that an axisymmetric case revolves: the radius to the right, and the axis up.
    pub fn half_plane(case: &Case) -> Self {
        Self { right: 0, up: 1, normal: 2, layer: 0, mirror: [None, case.display.view.mirror[1], None] }
    }

    /// Where a slice lies, as in `y = 0.5`.
    pub fn place(&self, domain: &Domain) -> String {
        let position = domain.position([self.layer as f64 + 0.5; 3])[self.normal];
        format!("{} = {}", AXES[self.normal], rounded(position))
    }

    /// Where each axis points on the page.
    pub fn axes(&self) -> [DVec2; 3] {
        std::array::from_fn(|a| DVec2::new(f64::from(a == self.right), -f64::from(a == self.up)))
    }

    pub fn read(&self, simulation: &mut Simulation, quantity: Quantity) -> Result<Plane> {
        let values = simulation.slice(quantity, self.normal, self.layer)?;
        Ok(self.arrange(&values, simulation.case().domain.cells))
    }

    /// Turns a slice, whose lower axis runs fastest, the right way up, and adds its mirror images.
    fn arrange(&self, values: &[f64], cells: [usize; 3]) -> Plane {
        let [columns, rows] = [self.right, self.up].map(|axis| {
            let (own, image) = (0..cells[axis], (0..cells[axis]).rev());
            match self.mirror[axis] {
                None => own.collect::<Vec<_>>(),
                Some(0) => image.chain(own).collect(),
                Some(_) => own.chain(image).collect(),
            }
        });
        let (across, upward) = if self.right < self.up { (1, cells[self.right]) } else { (cells[self.up], 1) };
        Plane::from_fn(columns.len(), rows.len(), |x, y| {
            values[columns[x] * across + rows[rows.len() - 1 - y] * upward]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_is_upright() {
        let text = "domain = { size = [4, 4, 3], cells = [8, 8, 6], origin = [1, 2, 3], gravity = [0, -1, 0] }
            liquid = { density = 1, viscosity = 1 }
            time.end = 1";
        let case = Case::parse(text, &[]).unwrap();
        let view = View::new(&case, Slice { axis: 0, position: 2.0 });
        assert_eq!(view, View { right: 2, up: 1, normal: 0, layer: 2, mirror: [None; 3] });
        assert_eq!(view.place(&case.domain), "x = 2.25");
        assert_eq!(View::new(&case, Slice { axis: 2, position: 6.0 }).layer, 5);
    }

    #[test]
    fn the_top_row_is_the_highest() {
        let arranged = |right, up, mirror| {
            View { right, up, normal: 1, layer: 0, mirror }.arrange(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], [3, 9, 2]).values
        };
        assert_eq!(arranged(0, 2, [None; 3]), [3.0, 4.0, 5.0, 0.0, 1.0, 2.0]);
        assert_eq!(arranged(2, 0, [None; 3]), [2.0, 5.0, 1.0, 4.0, 0.0, 3.0]);
        assert_eq!(arranged(0, 2, [Some(0), None, None])[..6], [5.0, 4.0, 3.0, 3.0, 4.0, 5.0]);
        assert_eq!(arranged(2, 0, [None, None, Some(1)])[..4], [2.0, 5.0, 5.0, 2.0]);
    }
}
