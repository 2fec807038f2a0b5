//! Drops that nothing drives stay where they are, as they are. Lengths are in cells, and σ = 1.

use glam::DVec2;

use crate::verify::contour::enclosed_volume;
use crate::verify::harness::{Bench, largest, sample, times};
use crate::verify::report::{Bound, Report};
use crate::{Result, Simulation};

const RADIUS: f64 = 16.0;
const WATER_IN_AIR: &str = "
    liquid = { density = 1, viscosity = 0.05 }
    ambient = { density = 0.0012, viscosity = 0.0009 }";
const EQUAL_FLUIDS: &str = "
    liquid = { density = 1, viscosity = 1 }
    ambient = { density = 1, viscosity = 1 }";

/// The contact angle and the wall's tilt, in degrees, and a point of the wall.
#[derive(Clone, Copy)]
struct Seat(f64, f64, [f64; 2]);

const SEATS: [Seat; 10] = [
    Seat(135.0, 33.0, [0.2, 0.3]),
    Seat(150.0, 20.0, [0.2, 0.3]),
    Seat(100.0, 33.0, [0.7, 0.1]),
    Seat(60.0, 12.0, [0.4, 0.6]),
    Seat(160.0, 39.0, [0.1, 0.8]),
    Seat(160.0, 7.0, [0.5, 0.45]),
    Seat(120.0, 45.0, [0.3, 0.0]),
    Seat(145.0, 26.565, [0.0, 0.2]),
    Seat(75.0, 63.0, [0.9, 0.3]),
    Seat(120.0, 3.0, [0.6, 0.7]),
];

impl Seat {
    /// A cap that meets the wall at its angle.
    fn start(self, fluids: &str, bench: &Bench) -> Result<Simulation> {
        let Self(angle, tilt, point) = self;
        let normal = DVec2::from_angle(tilt.to_radians()).perp();
        let centre = DVec2::from(point) - RADIUS * angle.to_radians().cos() * normal;
        bench.start(&format!(
            "domain = {{ origin = {:?}, size = [61, 61], cells = [61, 61] }}
             {fluids}
             interface.tension = 1
             solid = [{{ shape = 'plane', point = {point:?}, normal = {:?}, contact_angle = {angle} }}]
             drop = [{{ shape = 'sphere', center = {:?}, radius = {RADIUS} }}]
             time.steps = 1",
            (centre.round() - 30.0).to_array(),
            normal.to_array(),
            centre.to_array(),
        ))
    }

    fn name(self) -> String {
        format!("{}° on a tilt of {:.0}°", self.0, self.1)
    }
}

fn stays_put(seats: &[Seat], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for &seat in seats {
        let along = DVec2::from_angle(seat.1.to_radians());
        let places = sample(&mut seat.start(WATER_IN_AIR, bench)?, &times(1500.0, 15), |simulation| {
            Ok(along.dot(DVec2::new(
                simulation.diagnostic("liquid_centroid_x")?,
                simulation.diagnostic("liquid_centroid_y")?,
            )))
        })?;
        let rolled = largest(places.iter().map(|place| place - places[0]));
        report.check(
            format!("{}: cells rolled by t = 1500", seat.name()),
            rolled,
            0.0,
            Bound::Within(1.0),
            "equilibrium",
        );
    }
    Ok(report)
}

pub(crate) fn water_on_tilted_walls(bench: &Bench) -> Result<Report> {
    stays_put(&SEATS, bench)
}

pub(crate) fn currents(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let mut check = |name: String, mut simulation: Simulation, most: f64| {
        simulation.run_until(1500.0)?;
        let speed = simulation.diagnostic("max_speed")?;
        report.check(format!("{name}: fastest current, μu/σ"), speed, 0.0, Bound::Within(most), "equilibrium");
        Ok(())
    };
    for seat in SEATS.into_iter().take(7).chain([Seat(30.0, 20.0, [0.2, 0.3])]) {
        check(seat.name(), seat.start(EQUAL_FLUIDS, bench)?, 4e-4)?;
    }
    for (centre, cells) in [(&[24.0, 24.0][..], 48), (&[24.3, 23.6], 48), (&[0.0; 3], 26)] {
        check(format!("free, about {centre:?}"), free_drop(centre, RADIUS, cells, bench)?, 1.5e-4)?;
    }
    Ok(report)
}

fn free_drop(centre: &[f64], radius: f64, cells: usize, bench: &Bench) -> Result<Simulation> {
    bench.start(&format!(
        "domain = {{ size = {cells:?}, cells = {cells:?} }}
         {EQUAL_FLUIDS}
         interface.tension = 1
         boundary = {{ x = 'symmetry', y = 'symmetry'{} }}
         drop = [{{ shape = 'sphere', center = {centre:?}, radius = {radius} }}]
         time.steps = 1",
        if centre.len() == 3 { ", z = 'symmetry'" } else { "" },
        cells = vec![cells; centre.len()],
    ))
}

/// One eighth of a drop between mirrors, and a whole one off the grid's lines.
pub(crate) fn small_drops(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (radius, centre) in [(6.0, [0.0; 3]), (6.0, [12.3, 11.6, 12.1])] {
        let mut simulation = free_drop(&centre, radius, 24, bench)?;
        let before = enclosed_volume(&mut simulation)?;
        simulation.run_until(5000.0)?;
        let what = format!("radius {radius}, about {centre:?}: share of the volume kept at t = 5000");
        report.check(what, enclosed_volume(&mut simulation)? / before, 1.0, Bound::Percent(10.0), "conservation");
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_water_drop_does_not_roll_by_itself() {
        assert_passes(stays_put(&SEATS[..5], &cpu()));
    }

    #[test]
    fn settled_drops_keep_only_faint_currents() {
        assert_passes(currents(&cpu()));
    }

    #[test]
    fn a_small_drop_keeps_its_volume() {
        assert_passes(small_drops(&cpu()));
    }
}
