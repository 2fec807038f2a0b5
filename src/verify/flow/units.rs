//! A millimetre water drop in air runs in f32, and the units that it is given in do not matter.

use crate::verify::harness::{cpu, largest};
use crate::{Quantity, Simulation};

/// In units of which a metre, a kilogram and a second hold this many.
fn water_drop(dim: usize, angle: f64, [metre, kilogram, second]: [f64; 3]) -> Simulation {
    let (mm, density) = (1e-3 * metre, kilogram / metre.powi(3));
    let (viscosity, cells) = (kilogram / (metre * second), if dim == 2 { vec![96, 48] } else { vec![36, 30, 36] });
    let text = format!(
        "domain = {{ size = {:?}, cells = {cells:?}, gravity = {:?} }}
         liquid = {{ density = {:e}, viscosity = {:e} }}
         ambient = {{ density = {:e}, viscosity = {:e} }}
         interface.tension = {:e}
         boundary = {{ x_min = 'symmetry'{} }}
         solid = [{{ shape = 'plane', point = {:?}, normal = {:?}, contact_angle = {angle} }}]
         drop = [{{ shape = 'sphere', center = {:?}, radius = {:e} }}]
         time.steps = 1",
        cells.iter().map(|&n| f64::from(n) * mm / if dim == 2 { 32.0 } else { 24.0 }).collect::<Vec<_>>(),
        &[0.0, -9.81 * metre / (second * second), 0.0][..dim],
        998.0 * density,
        1e-3 * viscosity,
        1.2 * density,
        1.8e-5 * viscosity,
        0.072 * kilogram / (second * second),
        if dim == 3 { ", z_min = 'symmetry'" } else { "" },
        &[0.0, 0.07 * mm, 0.0][..dim],
        &[0, 1, 0][..dim],
        &[0.0, 0.5 * mm, 0.0][..dim],
        0.5 * mm,
    );
    cpu().start(&text).unwrap()
}

#[test]
fn water_in_air_is_stable_and_independent_of_units() {
    for (dim, angle) in [(2, 30.0), (2, 150.0), (3, 30.0), (3, 150.0)] {
        let (mut si, mut other) = (water_drop(dim, angle, [1.0; 3]), water_drop(dim, angle, [1e6, 1e3, 1e3]));
        let energy = |simulation: &mut Simulation| {
            simulation.diagnostic("free_energy").unwrap() + simulation.diagnostic("kinetic_energy").unwrap()
        };
        // Gravity releases a few percent of the surface energy.
        let most_energy = energy(&mut si) + 0.05 * 0.072 * si.diagnostic("interface_area").unwrap();
        si.run_until(4e-3).unwrap();
        other.run_until(4.0).unwrap();
        let [a, b] = [&mut si, &mut other].map(|simulation| simulation.field(Quantity::Phase).unwrap());
        let difference = largest(a.iter().zip(&b).map(|(a, b)| a - b));
        si.run_until(if dim == 2 { 0.02 } else { 0.006 }).unwrap();
        let (peak, speed) = (largest(si.field(Quantity::Phase).unwrap()), si.diagnostic("max_speed").unwrap());
        println!(
            "{dim}D, {angle} degrees: difference {difference:.1e}, largest |C| {peak:.4}, speed {speed:.3}, {} steps",
            si.steps()
        );
        assert!(difference < 1e-3);
        assert!(peak < 1.05 && energy(&mut si) < most_energy && si.warnings().is_empty(), "{:?}", si.warnings());
    }
}
