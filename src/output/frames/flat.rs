//! The scene of a planar case or of a slice: colours and contours.

use super::canvas::{Canvas, Colour, blend};
use super::outline;
use super::page::{ColourBar, USUAL_PIXELS, round_range};
use super::plane::Plane;
use super::view::View;
use crate::Result;
use crate::case::Color;
use crate::simulation::{Quantity, Simulation};

const AMBIENT: Colour = [242, 246, 250];
const LIQUID: Colour = [74, 154, 222];
const INTERFACE: Colour = [18, 72, 135];
/// Stands out all along the colour map.
const INTERFACE_ON_COLOUR: Colour = [255, 255, 255];
const SOLID: Colour = [190, 184, 174];
const SOLID_EDGE: Colour = [88, 84, 80];

/// A large plane has a pixel for each cell, up to this many along its longer side.
const MOST_PIXELS: usize = 2400;
/// Half the width of a contour line, in pixels.
const HALF_LINE: f32 = 0.9;

/// What all the frames of a run share.
pub(super) struct Flat {
    /// The fluid fraction, by cell.
    fraction: Plane,
    /// The distance into the solid, by pixel and in pixels.
    solid: Plane,
}

impl Flat {
    pub fn new(fraction: Plane, pixels: Option<usize>) -> Self {
        let longer = fraction.width.max(fraction.height);
        let scale = pixels.unwrap_or(longer.clamp(USUAL_PIXELS, MOST_PIXELS)) as f64 / longer as f64;
        let [width, height] = [fraction.width, fraction.height].map(|n| ((n as f64 * scale).round() as usize).max(1));
        let level = outline::depth(&fraction).resample(width, height);
        Self { fraction, solid: Plane::from_fn(width, height, |x, y| level.distance(x, y)) }
    }

    pub fn pixels_per_cell(&self) -> f64 {
        self.solid.width.max(self.solid.height) as f64 / self.fraction.width.max(self.fraction.height) as f64
    }

    pub fn draw(&self, simulation: &mut Simulation, view: &View, color: Color) -> Result<(Canvas, Option<ColourBar>)> {
        let (name, values) = match color {
            Color::Phase => return Ok((self.of_phase(view.read(simulation, Quantity::Phase)?), None)),
            Color::Speed => {
                let mut speed = view.read(simulation, Quantity::Velocity(0))?;
                for axis in 1..simulation.case().domain.dim {
                    speed = speed.zip(&view.read(simulation, Quantity::Velocity(axis))?, f64::hypot);
                }
                ("speed".to_owned(), speed)
            }
            Color::Pressure => ("pressure".to_owned(), view.read(simulation, Quantity::Pressure)?),
            Color::Scalar(n) => {
                (simulation.case().scalars[n].name.clone(), view.read(simulation, Quantity::Scalar(n))?)
            }
        };
        // Cells whose centre is in a solid hold zeros, which belong neither on the bar nor in the fluid beside them.
        let values =
            values.zip(&self.fraction, |value, fraction| if value == 0.0 && fraction < 0.9 { f64::NAN } else { value });
        let [low, high] = [f64::min, f64::max].map(|pick| values.values.iter().copied().fold(f64::NAN, pick));
        let own = round_range(if color == Color::Speed { 0.0 } else { low }, high);
        let bar = ColourBar { name, range: simulation.case().display.view.range.unwrap_or(own) };
        let phase =
            simulation.case().two_phase.is_some().then(|| view.read(simulation, Quantity::Phase)).transpose()?;
        Ok((self.of_values(values, &bar, phase), Some(bar)))
    }

    /// The two fluids, and the line C = 0 between them.
    fn of_phase(&self, phase: Plane) -> Canvas {
        let phase = self.phase_by_pixel(phase);
        self.under_solid(|x, y| match phase.at(x, y) {
            // Most pixels lie in the bulk of a fluid, and need no distance.
            0.9.. => LIQUID,
            ..-0.9 => AMBIENT,
            _ => region(AMBIENT, LIQUID, INTERFACE, phase.distance(x, y)),
        })
    }

    fn of_values(&self, values: Plane, bar: &ColourBar, phase: Option<Plane>) -> Canvas {
        let values = values.fill_gaps().resample(self.solid.width, self.solid.height);
        let phase = phase.map(|phase| self.phase_by_pixel(phase));
        self.under_solid(|x, y| match (bar.colour(values.at(x, y)), &phase) {
            (colour, Some(phase)) if phase.at(x, y).abs() < 0.9 => {
                region(colour, colour, INTERFACE_ON_COLOUR, phase.distance(x, y))
            }
            (colour, _) => colour,
        })
    }

    fn phase_by_pixel(&self, phase: Plane) -> Plane {
        phase.into_solids(&self.fraction).resample(self.solid.width, self.solid.height)
    }

    /// The box, with the solid over the fluid.
    fn under_solid(&self, fluid: impl Fn(usize, usize) -> Colour) -> Canvas {
        let Plane { width, height, .. } = self.solid;
        let mut canvas = Canvas::new(width + 2, height + 2, SOLID_EDGE);
        canvas.fill([1, 1], [width, height], |x, y| match self.solid.at(x, y) {
            2.0.. => SOLID,
            ..-2.0 => fluid(x, y),
            distance => region(fluid(x, y), SOLID, SOLID_EDGE, distance),
        });
        canvas
    }
}

/// The anti-aliased colour of a pixel that lies `distance` pixels inside an outlined region.
fn region(outside: Colour, inside: Colour, outline: Colour, distance: f64) -> Colour {
    let side = if distance > 0.0 { inside } else { outside };
    blend(side, outline, HALF_LINE + 0.5 - distance.abs() as f32)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn pixels_of(canvas: &Canvas, colour: Colour) -> f64 {
        canvas.pixels.iter().filter(|&&pixel| pixel == colour).count() as f64
    }

    #[test]
    fn a_half_buried_disc_covers_its_area() {
        // 18 pixels a cell. The solid fills the lower half, and holds zeros below its first layer.
        let fraction = Plane::from_fn(40, 40, |_, row| f64::from(row < 20));
        let disc = |i: usize, j: usize| ((10.0 - (i as f64 - 19.5).hypot(j as f64 - 19.5)) / 1.8).tanh();
        let phase = Plane::from_fn(40, 40, |i, j| if j <= 20 { disc(i, j) } else { 0.0 });
        let canvas = Flat::new(fraction, None).of_phase(phase);
        // The outlines take up to 1.4 pixels from each edge.
        assert!((pixels_of(&canvas, LIQUID) / (PI * 180.0 * 180.0 / 2.0) - 0.98).abs() < 0.02);
        assert!((pixels_of(&canvas, SOLID) / (720.0 * 360.0) - 1.0).abs() < 0.01);
    }

    #[test]
    fn thin_domains_at_rest_are_drawn() {
        for (width, height) in [(1, 1), (3, 101), (5000, 1)] {
            let flat = Flat::new(Plane::from_fn(width, height, |_, _| 1.0), None);
            let zero = Plane::from_fn(width, height, |_, _| 0.0);
            assert_eq!(pixels_of(&flat.of_phase(zero.clone()), INTERFACE), 0.0);
            let canvas = flat.of_values(zero, &ColourBar { name: "speed".into(), range: [0.0, 1.0] }, None);
            assert!(pixels_of(&canvas, colorous::VIRIDIS.eval_continuous(0.0).as_array()) >= 720.0);
        }
    }
}
