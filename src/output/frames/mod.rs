//! `frames/*.png`: the 3D view, a slice, or the plane of a case with two axes. `docs/pictures.md` describes them.

mod backdrop;
mod camera;
mod canvas;
mod cylinder;
mod flat;
mod outline;
mod page;
mod plane;
mod raster;
mod revolved;
mod spatial;
mod view;

use std::path::Path;

use glam::DVec3;
use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

use self::canvas::Canvas;
use self::flat::Flat;
use self::page::Page;
use self::spatial::Spatial;
use self::view::View;
use super::file::{self, cannot_write};
use super::folder::{FRAMES, Folder, MESHES};
use super::mesh;
use crate::Result;
use crate::case::{Color, Slice};
use crate::simulation::{Quantity, Simulation};

pub(crate) struct Frames {
    folder: Folder,
    written: usize,
    /// Set up at the first frame. It follows from the case alone, so a resumed run has the same one.
    studio: Option<Studio>,
}

impl Frames {
    pub fn new(folder: &Folder) -> Self {
        Self { folder: folder.clone(), written: 0, studio: None }
    }

    /// Goes on after this many frames, and removes any later ones.
    pub fn rewind(&mut self, count: usize) -> Result<()> {
        self.written = count;
        [FRAMES, MESHES].iter().try_for_each(|family| self.folder.keep_first(family, count))
    }

    /// Draws the present state as the next frame, and saves its interface if the case asks for that.
    pub fn write(&mut self, simulation: &mut Simulation) -> Result<()> {
        let view = &simulation.case().display.view;
        let (slice, color) = (view.slice, view.color);
        let studio = match &mut self.studio {
            Some(studio) => studio,
            None => self.studio.insert(Studio::new(simulation, slice, color)?),
        };
        studio.save(simulation, &self.folder.numbered(&FRAMES, self.written)?)?;
        if simulation.case().display.mesh {
            mesh::write(simulation, &self.folder.numbered(&MESHES, self.written)?)?;
        }
        self.written += 1;
        Ok(())
    }
}

/// Draws the present state as a frame would, but shows the solids in place of the speed of a lone fluid.
pub(crate) fn write_preview(simulation: &mut Simulation, path: &Path) -> Result<()> {
    let (case, view) = (simulation.case(), &simulation.case().display.view);
    let (slice, color) = match view.color {
        Color::Speed if case.two_phase.is_none() => (view.slice.filter(|_| case.domain.dim == 2), Color::Phase),
        color => (view.slice, color),
    };
    Studio::new(simulation, slice, color)?.save(simulation, path)
}

/// A picture of a simulation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Frame {
    /// The pixels in a row.
    pub width: usize,
    /// Red, green and blue, row by row from the top.
    pub pixels: Vec<[u8; 3]>,
}

impl Simulation {
    /// Draws the present state as a run would, by the case's `output.view` and `output.camera`.
    pub fn frame(&mut self) -> Result<Frame> {
        let view = &self.case().display.view;
        let (slice, color) = (view.slice, view.color);
        let Canvas { width, pixels } = Studio::new(self, slice, color)?.draw(self)?;
        Ok(Frame { width, pixels })
    }
}

struct Studio {
    scene: Scene,
    page: Page,
}

enum Scene {
    Flat(Flat, View, Color),
    Spatial(Box<Spatial>),
}

impl Studio {
    fn new(simulation: &mut Simulation, slice: Option<Slice>, color: Color) -> Result<Self> {
        let spacing = simulation.case().domain.spacing();
        let Some(slice) = slice else {
            let scene = Spatial::new(simulation)?;
            let axes = Some(DVec3::AXES.map(|axis| scene.camera.turn(axis)));
            let page = Page { pixel: spacing / scene.camera.pixels_per_cell, axes, place: None };
            return Ok(Self { scene: Scene::Spatial(Box::new(scene)), page });
        };
        let view = View::new(simulation.case(), slice);
        let scene = Flat::new(view.read(simulation, Quantity::FluidFraction)?, simulation.case().display.view.pixels);
        let domain = &simulation.case().domain;
        let (axes, place) = match domain.is_axisymmetric {
            // A section that the camera has laid on its side must say which way its axis runs.
            true => ((simulation.case().display.camera.up == 0).then(|| view.axes()), Some("axisymmetric".into())),
            false => (domain.dim == 3).then(|| (view.axes(), view.place(domain))).unzip(),
        };
        let page = Page { pixel: spacing / scene.pixels_per_cell(), axes, place };
        Ok(Self { scene: Scene::Flat(scene, view, color), page })
    }

    fn draw(&self, simulation: &mut Simulation) -> Result<Canvas> {
        let (scene, bar) = match &self.scene {
            Scene::Flat(scene, view, color) => scene.draw(simulation, view, *color)?,
            Scene::Spatial(scene) => (scene.draw(simulation)?, None),
        };
        Ok(self.page.around(&scene, &page::clock(simulation.time(), simulation.case().time.end), bar.as_ref()))
    }

    fn save(&self, simulation: &mut Simulation, path: &Path) -> Result<()> {
        let (canvas, mut bytes) = (self.draw(simulation)?, Vec::new());
        PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Up)
            .write_image(
                canvas.pixels.as_flattened(),
                canvas.width as u32,
                canvas.height() as u32,
                image::ExtendedColorType::Rgb8,
            )
            .map_err(|cause| cannot_write(path, cause))?;
        file::write(path, bytes)
    }
}
