//! A meniscus that leaves or enters a straight channel through an open face. Lengths are in cells, and σ = 1.

use crate::verify::harness::{Bench, times};
use crate::verify::report::{Bound, Report};
use crate::{Result, Simulation};

const WIDTH: f64 = 12.0;
const LENGTH: f64 = 32.0;

/// A slit in a plane, or in 3D a round pipe.
#[derive(Clone, Copy)]
struct Channel {
    dim: usize,
    axis: usize,
    /// The end at which a fluid enters.
    side: usize,
    is_liquid: bool,
    /// In degrees, through that fluid.
    angle: f64,
}

const fn channel(dim: usize, [axis, side]: [usize; 2], is_liquid: bool, angle: f64) -> Channel {
    Channel { dim, axis, side, is_liquid, angle }
}

impl Channel {
    /// The face at which the fluid enters, and the other.
    fn faces(self) -> [String; 2] {
        [self.side, 1 - self.side].map(|side| crate::geometry::face_name(self.axis, side))
    }

    fn fluids(self) -> [&'static str; 2] {
        if self.is_liquid { ["liquid", "ambient"] } else { ["ambient", "liquid"] }
    }

    fn name(self) -> String {
        format!("{}D, {} from {} at {}°", self.dim, self.fluids()[0], self.faces()[0], self.angle)
    }

    /// The pressure that the meniscus pulls with.
    fn suction(self) -> f64 {
        2.0 * (self.dim - 1) as f64 * self.angle.to_radians().cos() / WIDTH
    }

    fn permeability(self) -> f64 {
        WIDTH * WIDTH / if self.dim == 2 { 12.0 } else { 32.0 }
    }

    fn vector(self, along: f64, across: f64) -> Vec<f64> {
        (0..self.dim).map(|a| if a == self.axis { along } else { across }).collect()
    }

    /// `entrance` holds the keys of that face. The fluid that enters fills this length at the start.
    fn start(self, entrance: &str, filled: f64, bench: &Bench) -> Result<Simulation> {
        let ([near, far], [own, other]) = (self.faces(), self.fluids());
        let (inwards, cells) = (1.0 - 2.0 * self.side as f64, self.vector(LENGTH, WIDTH + 2.0 * (self.dim - 2) as f64));
        let (centre, axis) = (self.vector(0.0, 7.2), self.vector(1.0, 0.0));
        let pipe = format!("{{ shape = 'cylinder', center = {centre:?}, axis = {axis:?}, radius = 6, invert = true }}");
        let (point, normal) =
            (self.vector(self.side as f64 * LENGTH + inwards * filled, 0.0), self.vector(inwards, 0.0));
        let plug = format!("{{ shape = 'plane', point = {point:?}, normal = {normal:?} }}");
        bench.start(&format!(
            "domain = {{ size = {cells:?}, cells = {cells:?} }}
             {own} = {{ density = 0.85, viscosity = 1 }}
             {other} = {{ density = 1, viscosity = 0.2 }}
             interface.tension = 1
             wetting.contact_angle = {}
             boundary.{near} = {{ {entrance}, fluid = '{own}' }}
             boundary.{far} = {{ type = 'pressure', fluid = '{other}' }}
             initial.fill = '{other}'
             solid = [{}]
             {} = [{}]
             time.steps = 1",
            if self.is_liquid { self.angle } else { 180.0 - self.angle },
            if self.dim == 3 { &pipe } else { "" },
            if self.is_liquid { "drop" } else { "bubble" },
            if filled > 0.0 { &plug } else { "" },
        ))
    }

    /// The length that the fluid which enters would fill.
    fn filled(self, simulation: &mut Simulation) -> Result<f64> {
        let saturation = simulation.diagnostic("saturation")?;
        Ok(LENGTH * if self.is_liquid { saturation } else { 1.0 - saturation })
    }

    /// How far the foremost point of a meniscus at rest lies ahead of its mean.
    fn lead(self) -> f64 {
        let (half, turn) = (0.5 * WIDTH, (self.angle - 90.0).abs().to_radians().max(1e-3));
        let (radius, height) = (half / turn.sin(), half * (0.5 * turn).tan());
        let mean = match self.dim {
            2 => radius * radius * (turn - turn.sin() * turn.cos()) / WIDTH,
            _ => height * (3.0 * half * half + height * height) / (6.0 * half * half),
        };
        if self.angle > 90.0 { height - mean } else { mean }
    }
}

/// Each channel has a capillary number.
fn leaves(channels: &[(Channel, f64)], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for &(channel, speed) in channels {
        let area = if channel.dim == 2 { WIDTH } else { 0.25 * std::f64::consts::PI * WIDTH * WIDTH };
        let (first, arrival) = (LENGTH - 10.0, LENGTH - channel.lead());
        let mut simulation = channel.start(&format!("type = 'inlet', flow_rate = {}", speed * area), first, bench)?;
        let name = format!("{}, Ca {speed}", channel.name());
        simulation.run_until((arrival - 3.0 - first) / speed)?;
        let (what, filled) = (format!("{name}: cells filled, 3 before the face"), channel.filled(&mut simulation)?);
        report.check(what, filled, arrival - 3.0, Bound::Within(0.05), "rate × time");
        simulation.run_until((arrival - first) / speed)?;
        let (what, seen) = (format!("{name}: cells filled at breakthrough"), simulation.breakthrough_time());
        // The last centre lies half a cell inside, and the interface touches the face with its tail.
        report.check(what, first + speed * seen.unwrap_or(f64::NAN), arrival, Bound::Within(2.5), "Young-Laplace");
        // In 3D the neck on the face pinches off again and again. A wetting fluid leaves a bubble on it.
        if channel.dim == 3 || channel.angle < 90.0 {
            continue;
        }
        simulation.run_until((LENGTH + 4.0 - first) / speed)?;
        let (what, left) = (format!("{name}: pressure drop after it"), simulation.diagnostic("pressure_drop")?);
        report.check(what, left, speed * LENGTH / channel.permeability(), Bound::Within(0.05 / WIDTH), "Poiseuille");
    }
    Ok(report)
}

const LEAVING: [(Channel, f64); 7] = [
    (channel(2, [0, 0], true, 140.0), 1e-3),
    (channel(2, [1, 1], false, 120.0), 1e-3),
    (channel(2, [0, 1], true, 40.0), 1e-3),
    (channel(3, [2, 0], true, 140.0), 2e-3),
    (channel(2, [0, 0], true, 140.0), 1e-4),
    (channel(2, [1, 0], true, 90.0), 2e-4),
    (channel(2, [0, 0], false, 165.0), 2e-4),
];

pub(crate) fn at_an_outlet(bench: &Bench) -> Result<Report> {
    leaves(&LEAVING, bench)
}

/// Each channel has a pressure on its entrance, as a fraction of the suction.
pub(crate) fn imbibition(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (channel, fraction) in [
        (channel(2, [0, 0], true, 30.0), 0.0),
        (channel(2, [1, 1], true, 80.0), 0.0),
        (channel(2, [0, 1], false, 45.0), 0.0),
        (channel(2, [1, 0], true, 60.0), -0.5),
        (channel(2, [0, 0], true, 30.0), -0.8),
        (channel(2, [0, 0], true, 60.0), 1e-9),
        (channel(3, [2, 1], true, 45.0), 0.0),
        (channel(3, [0, 0], true, 70.0), -0.5),
        (channel(2, [0, 0], true, 120.0), 0.0),
    ] {
        let mut simulation =
            channel.start(&format!("type = 'pressure', value = {}", fraction * channel.suction()), 0.0, bench)?;
        // Three times what Washburn's law takes for a channel full of the more viscous fluid.
        let end = 3.0 * LENGTH * LENGTH / (channel.permeability() * (1.0 + fraction) * channel.suction().abs());
        // A pressure against it leaves a meniscus on the far face, with that fraction of its curvature.
        let expected = if channel.suction() > 0.0 { LENGTH + fraction * channel.lead() } else { 0.0 };
        for time in times(end, 30) {
            if channel.filled(&mut simulation)? < expected - 1.0 || expected == 0.0 {
                simulation.run_until(time)?;
            }
        }
        let what = format!("{}, with {fraction} of the suction: cells filled", channel.name());
        report.check(what, channel.filled(&mut simulation)?, expected, Bound::Within(1.0), "Young-Laplace");
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn nothing_leaves_before_the_front_does() {
        assert_passes(leaves(&LEAVING[..5], &cpu()));
    }

    #[test]
    fn a_wetting_fluid_is_sucked_in() {
        assert_passes(imbibition(&cpu()));
    }
}
