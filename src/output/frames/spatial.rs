//! The scene of the 3D view: aims the rays, and lays what they find over the backdrop.

use glam::{DQuat, DVec2, DVec3, Vec4};

use super::backdrop::backdrop;
use super::camera::Camera;
use super::canvas::Canvas;
use super::raster::{Raster, Rgba};
use super::revolved::{Profile, Revolved};
use crate::Result;
use crate::case::{Case, Phase, SolidStyle};
use crate::simulation::{Simulation, View};

const LIQUID: [f64; 3] = [0.17, 0.56, 0.98];
const AMBIENT: [f64; 3] = [1.0, 1.0, 1.0];
/// Of a fluid in front of a solid, which should show through.
const OPACITY: f64 = 0.9;
/// Of a solid that is seen through.
const GHOST: f32 = 0.33;
/// With less room than this between them, solids hide the fluid.
const ROCK_POROSITY: f64 = 0.55;
/// In cells: past the end of any box.
const FAR: f64 = 1e7;

/// The box or one of its mirror images.
struct Part {
    view: View,
    /// The samples that can meet it lie between these.
    window: [[f32; 2]; 2],
}

/// What all the frames of a run share.
pub(super) struct Spatial {
    pub camera: Camera,
    backdrop: Canvas,
    /// Pictures to be mixed with these weights, each with its parts from front to back.
    layers: Vec<(f32, Vec<Part>)>,
    /// Of an axisymmetric case, whose rays the host follows.
    profile: Option<Profile>,
}

impl Spatial {
    pub fn new(simulation: &mut Simulation) -> Result<Self> {
        let camera = Camera::new(simulation.case());
        let profile = camera.cylinder.map(|cylinder| Profile::new(simulation, cylinder)).transpose()?;
        let (case, porosity) = (simulation.case(), simulation.porosity().whole);
        let view = &case.display.view;
        let is_hollow = profile.as_ref().is_some_and(|profile| profile.is_hollow);
        let is_container = case.solids.iter().any(|solid| solid.region.invert);
        let is_rock = porosity < ROCK_POROSITY && case.two_phase.is_some();
        let (ahead, middle) = (camera.forward.signum(), camera.bounds[0].midpoint(camera.bounds[1]));
        let whole = View {
            eye: camera.eye.into(),
            right: camera.right.into(),
            up: camera.up.into(),
            forward: camera.forward.into(),
            bounds: camera.bounds.map(Into::into),
            cut: (-FAR * ahead).into(),
            closes_solids: true,
            fluid: case.two_phase.as_ref().map(|_| view.fluid),
            tint: if view.fluid == Phase::Liquid { LIQUID } else { AMBIENT },
            opacity: OPACITY,
        };
        let bare = View { cut: (FAR * ahead).into(), opacity: 1.0, ..whole };
        let spine = if profile.is_some() { 1 } else { case.display.camera.up };
        let quarter = [0, 1, 2].map(|a| if a == spine { FAR * ahead[a] } else { middle[a] });
        let shots = match view.solid {
            // The far wall alone will not do, as the shoulder of a nozzle would hide its throat.
            SolidStyle::Auto | SolidStyle::SeeThrough if is_hollow => {
                vec![(GHOST, View { closes_solids: false, ..whole }), (1.0 - GHOST, halved(whole))]
            }
            SolidStyle::Auto | SolidStyle::SeeThrough if is_container => {
                vec![(1.0, View { closes_solids: false, ..whole })]
            }
            SolidStyle::Auto if !is_rock => vec![(1.0, whole)],
            SolidStyle::Auto | SolidStyle::SeeThrough => {
                vec![(GHOST, View { opacity: 1.0, ..whole }), (1.0 - GHOST, bare)]
            }
            SolidStyle::Opaque => vec![(1.0, whole)],
            SolidStyle::CutAway => vec![(1.0, View { cut: quarter, opacity: 1.0, ..whole })],
            SolidStyle::Hidden => vec![(1.0, bare)],
        };
        let layers = shots.into_iter().map(|(weight, view)| (weight, parts(case, &camera, view))).collect();
        Ok(Self { backdrop: backdrop(case, &camera), layers, camera, profile })
    }

    pub fn draw(&self, simulation: &mut Simulation) -> Result<Canvas> {
        // The fields hold no detail smaller than a cell.
        let spacing = [4, 2].into_iter().find(|&pixels| pixels as f64 <= self.camera.pixels_per_cell).unwrap_or(1);
        let revolved = self.profile.as_ref().map(|profile| Revolved::new(simulation, profile)).transpose()?;
        let mut render = |view: &View, samples: &[[f32; 2]]| match &revolved {
            Some(revolved) => Ok(revolved.render(view, samples)),
            None => simulation.render(view, samples),
        };
        // Each layer has edges of its own, and is traced closely only there.
        let layer = |(weight, parts): &(f32, Vec<Part>)| {
            Raster::new(self.camera.size, spacing, *weight, |places| self.trace(&mut render, parts, places))
        };
        // Inside the pool, its threads are still awake from one batch to the next.
        let layers = rayon::scope(|_| self.layers.iter().map(layer).collect::<Result<Vec<_>>>())?;
        let raster = layers.into_iter().reduce(Raster::mixed).expect("a view has a layer");
        let mut canvas = self.backdrop.clone();
        for (under, over) in canvas.pixels.chunks_mut(canvas.width).zip(raster.pixels.chunks(raster.width)) {
            for (under, &[red, green, blue, alpha]) in under.iter_mut().zip(over).filter(|(_, over)| over[3] > 0) {
                for (under, over) in under.iter_mut().zip([red, green, blue]) {
                    *under = over.saturating_add(((u16::from(*under) * u16::from(255 - alpha) + 127) / 255) as u8);
                }
            }
        }
        Ok(canvas)
    }

    fn trace(
        &self,
        mut render: impl FnMut(&View, &[[f32; 2]]) -> Result<Vec<[f32; 4]>>,
        parts: &[Part],
        places: &[[f32; 2]],
    ) -> Result<Vec<Rgba>> {
        let (corner, pitch) = (self.camera.sample(DVec2::ZERO).as_vec2(), self.camera.pixels_per_cell.recip() as f32);
        let samples: Vec<_> = places.iter().map(|[x, y]| [corner.x + x * pitch, corner.y - y * pitch]).collect();
        let mut mixed = vec![Vec4::ZERO; samples.len()];
        for Part { view, window: [low, high] } in parts {
            let is_open = |&n: &usize| mixed[n].w < 1.0 && (0..2).all(|a| (low[a]..=high[a]).contains(&samples[n][a]));
            let open: Vec<usize> = (0..samples.len()).filter(is_open).collect();
            let colours = render(view, &open.iter().map(|&n| samples[n]).collect::<Vec<_>>())?;
            for (n, colour) in open.into_iter().zip(colours) {
                mixed[n] = mixed[n] + (1.0 - mixed[n].w) * Vec4::from(colour);
            }
        }
        Ok(mixed.into_iter().map(|colour| (255.0 * colour + 0.5).to_array().map(|channel| channel as u8)).collect())
    }
}

/// Leaves out the near half of revolved solids. They look the same from all sides, so the camera goes round the axis
/// until it faces the plane x = 0.
fn halved(view: View) -> View {
    let turn = DQuat::from_rotation_y(view.forward[2].atan2(view.forward[0]));
    let [eye, right, up, forward] = [view.eye, view.right, view.up, view.forward].map(|it| turn * DVec3::from(it));
    let cut = (FAR * forward.signum()).with_x(0.0);
    let [eye, right, up, forward, cut] = [eye, right, up, forward, cut].map(Into::into);
    View { eye, right, up, forward, cut, ..view }
}

/// A mirror image is the box itself, seen by the camera's mirror image.
fn parts(case: &Case, camera: &Camera, view: View) -> Vec<Part> {
    if camera.cylinder.is_some() {
        // Its profile holds the mirror image already.
        return vec![Part { view, window: [[f32::MIN; 2], [f32::MAX; 2]] }];
    }
    let size = DVec3::from(case.domain.cells.map(|n| n as f64));
    let mut parts = vec![(view, 0.5 * size)];
    for (axis, side) in (0..3).filter_map(|axis| Some((axis, case.display.view.mirror[axis]?))) {
        let twice = 2.0 * side as f64 * size[axis];
        for (mut view, mut centre) in parts.clone() {
            for point in [&mut view.eye[axis], &mut view.cut[axis], &mut centre[axis]] {
                *point = twice - *point;
            }
            for vector in [&mut view.right, &mut view.up, &mut view.forward] {
                vector[axis] = -vector[axis];
            }
            parts.push((view, centre));
        }
    }
    let depth = |centre: DVec3| centre.dot(camera.forward.signum());
    parts.sort_by(|a, b| depth(a.1).total_cmp(&depth(b.1)));
    let window = |centre: DVec3, sign: f64| {
        [camera.right, camera.up]
            .map(|axis| ((centre - camera.eye).dot(axis) + 0.5 * sign * size.dot(axis.abs())) as f32)
    };
    parts.into_iter().map(|(view, centre)| Part { view, window: [window(centre, -1.0), window(centre, 1.0)] }).collect()
}

#[cfg(test)]
mod tests;
