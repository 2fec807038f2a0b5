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

use std::path::PathBuf;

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
use voxels::heights::Heights;
use voxels::labels::{self, Loaded};
pub(crate) use voxels::values::CellValues;

/// A solid, drop or bubble, placed on the grid.
pub(crate) struct Body {
    label: String,
    form: Form,
    invert: bool,
    /// Holds the form, before it is shifted or inverted.
    bounds: Bounds,
    /// Where the periodic copies of the form lie. Without periodic faces there is one, at zero.
    shifts: Vec<DVec3>,
    pub reading: Option<Reading>,
}

/// What was read from a body's file.
#[derive(Clone)]
pub(crate) struct Reading {
    pub label: String,
    pub path: PathBuf,
    /// Short lines, in the case's units.
    pub summary: Vec<String>,
}

enum Form {
    Analytic(Analytic),
    Formula(Formula),
    Mesh(Box<Mesh>),
    Voxels(Box<Voxels>),
    /// A part of an earlier solid's voxels.
    Joined,
    Heights(Box<Heights>),
}

/// Writes the signed distances of a tile's points. Beyond the band only the sign need be right.
type Sampler<'a> = Box<dyn Fn(&Tile, &mut [f64]) + Sync + 'a>;

impl Body {
    /// Loads regions that messages call "`kind` 1", "`kind` 2" and so on. A solid that ends on an `open` face goes on
    /// through it. Drops and bubbles have `None`, and lie among `solids`.
    pub fn load(
        (regions, kind): (&[&Region], &str),
        solids: &[&Region],
        domain: &Domain,
        periodic: [bool; 3],
        open: Option<OpenFaces>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Body>> {
        Self::load_in((regions, kind), solids, Frame::new(domain, periodic).with_open(open), warnings)
    }

    /// As release 0.1 did: each by itself, and just as it is drawn.
    pub fn load_as_of_old(
        regions: (&[&Region], &str),
        domain: &Domain,
        periodic: [bool; 3],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Body>> {
        let mut frame = Frame::new(domain, periodic);
        frame.is_old = true;
        Self::load_in(regions, &[], frame, warnings)
    }

    fn load_in(
        (regions, kind): (&[&Region], &str),
        solids: &[&Region],
        frame: Frame,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Body>> {
        let failure = |(n, cause): (usize, String)| {
            let path = regions[n].shape.path().expect("only files fail");
            Error::Input(format!("{kind} {}: {} {cause}", n + 1, path.display()))
        };
        let images = if frame.open.is_some() {
            labels::solids(regions, &frame)
        } else {
            labels::fluids(regions, solids, &frame)
        };
        let load = |(n, image): (usize, Option<Loaded>)| {
            Self::new(regions[n], image, format!("{kind} {}", n + 1), frame, warnings)
                .map_err(|cause| failure((n, cause)))
        };
        images.map_err(failure)?.into_iter().enumerate().map(load).collect()
    }

    fn new(
        region: &Region,
        image: Option<Loaded>,
        label: String,
        frame: Frame,
        warnings: &mut Vec<String>,
    ) -> std::result::Result<Body, String> {
        // An image is inverted as it is read.
        let invert = region.invert && (image.is_none() || frame.is_old);
        let (mut notes, mut summary) = (Vec::new(), Vec::new());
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
                let mut mesh = Mesh::load(file, &frame, invert, &mut notes)?;
                summary = std::mem::take(&mut mesh.summary);
                let bounds = mesh.bounds();
                (Form::Mesh(Box::new(mesh)), bounds)
            }
            Shape::Image(_) => {
                let image = image.expect("every image was read");
                (notes, summary) = (image.notes, image.summary);
                (image.voxels.map_or(Form::Joined, |voxels| Form::Voxels(Box::new(voxels))), Bounds::ALL)
            }
            Shape::HeightMap(map) => {
                let heights;
                (heights, summary) = Heights::load(map, &frame, &mut notes)?;
                (Form::Heights(Box::new(heights)), Bounds::ALL)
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
            Form::Mesh(_) | Form::Voxels(_) | Form::Joined | Form::Heights(_) => true,
        };
        if !reaches {
            notes.push(format!("lies outside the domain, which spans {}", frame.span(&frame.bounds())));
        }
        warnings.extend(notes.iter().map(|note| format!("{label} {note}")));
        let reading = region.shape.path().map(|path| Reading { label: label.clone(), path: path.into(), summary });
        Ok(Body { label, form, invert, bounds, shifts, reading })
    }

    /// The number of the solid that this one stands for at a point, if it stands for several.
    fn owner(&self, p: DVec3) -> Option<u32> {
        if let Form::Voxels(voxels) = &self.form { voxels.owner(p) } else { None }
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
            Form::Joined => Box::new(move |_, out| out.fill(band)),
            Form::Formula(formula) => self.contour(|p| formula.at(p), lattice, band)?,
            Form::Heights(heights) => self.contour(|p| heights.clearance(p), lattice, band)?,
        })
    }

    fn contour<'a>(
        &self,
        of: impl Fn([f64; 3]) -> f64 + Sync + 'a,
        lattice: &Lattice,
        band: f64,
    ) -> Result<Sampler<'a>> {
        let contour = Contour::new(Field::new(of, Frame::new(lattice.domain, [false; 3])), lattice, band)
            .map_err(|cause| Error::Input(format!("{}: {cause}", self.label)))?;
        Ok(Box::new(move |tile, out| contour.sample(tile, out)))
    }
}
