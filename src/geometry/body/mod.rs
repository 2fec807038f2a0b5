//! From the regions of a case to signed distances on a lattice. Every length in here is in cells.

mod analytic;
mod contour;
mod frame;
mod lattice;
mod mesh;
#[cfg(test)]
mod tests;
mod tree;
mod voxels;

use glam::DVec3;

use crate::case::{Domain, Formula, Region, Shape};
use crate::{Error, Result};
use analytic::Analytic;
use contour::{Contour, Field};
pub(crate) use frame::OpenFaces;
use frame::{Bounds, Frame};
use lattice::Tile;
pub(crate) use lattice::{Lattice, Union, unite};
use mesh::Mesh;
pub(crate) use mesh::samples::{cuboid_stl, icosphere_stl};
use voxels::Voxels;

/// A solid, drop or bubble, placed on the grid.
pub(crate) struct Body {
    label: String,
    form: Form,
    invert: bool,
    /// Holds the form, before it is shifted or inverted.
    bounds: Bounds,
    /// Where the periodic copies of the form lie. Without periodic faces there is one, at zero.
    shifts: Vec<DVec3>,
}

enum Form {
    Analytic(Analytic),
    Formula(Formula),
    Mesh(Box<Mesh>),
    Voxels(Box<Voxels>),
}

/// Writes the signed distances of a tile's points. Beyond the band only the sign need be right.
type Sampler<'a> = Box<dyn Fn(&Tile, &mut [f64]) + Sync + 'a>;

impl Body {
    /// `label`, such as "solid 2", starts every error and warning. A solid that ends on an `open` face goes on
    /// through it; a drop or a bubble has `None`.
    pub fn load(
        region: &Region,
        label: &str,
        domain: &Domain,
        periodic: [bool; 3],
        open: Option<OpenFaces>,
        warnings: &mut Vec<String>,
    ) -> Result<Body> {
        let frame = Frame::new(domain, periodic).with_open(open);
        let invert = region.invert;
        let mut notes = Vec::new();
        let analytic = |(shape, bounds)| (Form::Analytic(shape), bounds);
        let (form, bounds) = match &region.shape {
            Shape::Sphere { center, radius } => analytic(Analytic::sphere(&frame, *center, *radius)),
            Shape::Plane { point, normal } => analytic(Analytic::plane(&frame, *point, *normal)),
            Shape::Box { center, size, rotate } => analytic(Analytic::cuboid(&frame, *center, *size, *rotate)),
            Shape::Cylinder { center, axis, radius, length } => {
                analytic(Analytic::cylinder(&frame, *center, *axis, *radius, *length))
            }
            Shape::Formula { distance } => (Form::Formula(distance.clone()), Bounds::ALL),
            Shape::Mesh(file) => {
                let mesh = Mesh::load(file, &frame, invert, &mut notes)
                    .map_err(|cause| Error::Input(format!("{label}: {} {cause}", file.path.display())))?;
                let bounds = mesh.bounds();
                (Form::Mesh(Box::new(mesh)), bounds)
            }
            Shape::Image(image) => {
                let voxels = Voxels::load(image, &frame, &mut notes)
                    .map_err(|cause| Error::Input(format!("{label}: {} {cause}", image.path.display())))?;
                (Form::Voxels(Box::new(voxels)), Bounds::ALL)
            }
        };
        let shifts = frame.shifts(&bounds);
        if frame.drops_copies(&bounds) {
            notes.push("is many periods long, so only its middle part re-enters through the periodic faces".into());
        }
        let reaches = match &form {
            Form::Analytic(shape) => shape.reaches(&shifts, invert, frame.bounds()),
            Form::Formula(formula) => Field::new(|p| formula.at(p), frame).reaches(invert),
            // Loading refuses a mesh that misses, and an image fills the domain.
            Form::Mesh(_) | Form::Voxels(_) => true,
        };
        if !reaches {
            notes.push(format!("lies outside the domain, which spans {}", frame.span(&frame.bounds())));
        }
        warnings.extend(notes.iter().map(|note| format!("{label} {note}")));
        Ok(Body { label: label.into(), form, invert, bounds, shifts })
    }

    /// Short lines on what was read from its file, in the case's units.
    pub fn summary(&self) -> &[String] {
        match &self.form {
            Form::Mesh(mesh) => &mesh.summary,
            _ => &[],
        }
    }

    /// The finest detail that both it and the grid can hold: a cell, or a voxel if that is larger.
    pub fn grain(&self) -> f64 {
        if let Form::Voxels(voxels) = &self.form { voxels.side.max(1.0) } else { 1.0 }
    }

    /// Prepares for sampling on one lattice. The sampler leaves `invert` to its caller.
    fn sampler(&self, lattice: &Lattice, band: f64) -> Result<Sampler<'_>> {
        Ok(match &self.form {
            Form::Analytic(shape) => Box::new(move |tile, out| shape.sample(&self.shifts, tile, band, out)),
            Form::Mesh(mesh) => Box::new(move |tile, out| mesh.sample(&self.shifts, tile, band, out)),
            Form::Voxels(voxels) => Box::new(move |tile, out| voxels.sample(tile, band, out)),
            Form::Formula(formula) => {
                let field = Field::new(|p| formula.at(p), Frame::new(lattice.domain, [false; 3]));
                let contour = Contour::new(field, lattice, band)
                    .map_err(|cause| Error::Input(format!("{}: {cause}", self.label)))?;
                Box::new(move |tile, out| contour.sample(tile, out))
            }
        })
    }
}
