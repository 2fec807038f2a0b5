//! A checkpoint holds all that a step depends on, and carries it into other units.

use super::*;
use crate::{Precision, Quantity};

const SOLID: [&str; 6] = [
    "domain={size=[12, 10, 9], cells=[12, 10, 9], gravity=[0, -0.002, 0]}",
    "boundary={x='periodic', y_min={type='wall', velocity=[0.05, 0, 0]}, y_max='symmetry'}",
    "solid.0.center=[3.2, 2.9, 4.4]",
    "drop.0.center=[5, 6, 4]",
    "solid.0.radius=2.6",
    "drop.0.radius=3.5",
];

fn loaded(case: &Case, options: &Options, bytes: &[u8]) -> Simulation {
    let mut simulation = Simulation::new(case, options).unwrap();
    open::<()>(bytes).unwrap().load(&mut simulation).unwrap();
    simulation
}

#[test]
fn every_kind_of_case_goes_on_bit_for_bit() {
    let open_faces = ["boundary.y_min={type='inlet', flow_rate=0.5}", "boundary.y_max={type='pressure', value=3}"];
    let kinds: [&[&str]; 10] = [
        &[],
        &open_faces,
        &["wetting={advancing_angle=110, receding_angle=70}", "interface.free_energy=logarithmic"],
        &["interface.preserve_volume=false", "solid.0.friction=0"],
        &["solver.flow=false", "initial.velocity.0=0.1"],
        &["solver.scheme=explicit", "solver.walls=published"],
        &["solver.scheme=explicit", "solver.pressure=multigrid", "interface.preserve_volume=true"],
        &["solver.scheme=semi_implicit"],
        &["solver.scheme=semi_implicit", open_faces[0], open_faces[1]],
        &["solver.scheme=semi_implicit", "solver.flow=false"],
    ];
    for (shape, precision) in [(&[][..], Precision::F32), (&[], Precision::F64), (&SOLID, Precision::F32)] {
        for kind in kinds {
            let velocity = if shape.is_empty() { "initial.velocity=[0, 0]" } else { "initial.velocity=[0, 0, 0]" };
            let case = Case::parse(CASE, &[shape, &[velocity], kind].concat()).unwrap();
            let options = Options { precision, ..on(BackendChoice::Cpu) };
            let mut unbroken = Simulation::new(&case, &options).unwrap();
            // An odd step within a batch: the velocities have swapped, and the host has not yet looked.
            step_to(&mut unbroken, 19);
            let mut resumed = loaded(&case, &options, &saved(&mut unbroken));
            let [unbroken, resumed] = [&mut unbroken, &mut resumed].map(|simulation| {
                let row = format!("{:?}", simulation.diagnostics().unwrap());
                step_to(simulation, 34);
                (row, saved(simulation))
            });
            assert!(unbroken == resumed, "{kind:?} in {}D and {precision:?}", case.domain.dim);
        }
    }
}

#[test]
fn a_checkpoint_goes_on_in_any_number_of_slabs() {
    let in_slabs = |slabs| Options { precision: Precision::F64, slabs: Some(slabs), ..on(BackendChoice::Cpu) };
    for scheme in ["solver.scheme=conservative", "solver.scheme=semi_implicit"] {
        // A slab works out the friction of the ghosts just past its seams for itself, which rounds differently.
        for (ends, friction, rounding) in
            [("boundary.z=wall", 0.0, 0.0), ("boundary.z=periodic", 0.0, 0.0), ("boundary.z=periodic", 0.5, 1e-12)]
        {
            let friction = format!("solid.0.friction={friction}");
            let settings = [
                scheme,
                ends,
                &friction,
                "solid.0.center.2=1.9",
                "solver.tolerance=1e-12",
                "initial.velocity=[0, 0, 0]",
            ];
            let case = Case::parse(CASE, &[&SOLID[..], &settings].concat()).unwrap();
            let mut unbroken = Simulation::new(&case, &in_slabs(3)).unwrap();
            step_to(&mut unbroken, 11);
            let bytes = saved(&mut unbroken);
            step_to(&mut unbroken, 20);
            let expected = unbroken.field(Quantity::Phase).unwrap();
            for (slabs, bound) in [(3, rounding), (1, 1e-8), (2, 1e-8)] {
                let mut resumed = loaded(&case, &in_slabs(slabs), &bytes);
                step_to(&mut resumed, 20);
                let phase = resumed.field(Quantity::Phase).unwrap();
                assert!(phase.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= bound), "{scheme}, {ends}, {slabs}");
            }
        }
    }
}

#[test]
fn calling_off_a_batch_leaves_no_mark() {
    let case = Case::parse(CASE, &[]).unwrap();
    let [mut unbroken, mut broken] = [(); 2].map(|()| Simulation::new(&case, &on(BackendChoice::Cpu)).unwrap());
    step_to(&mut unbroken, 24);
    for step in 1..=24 {
        broken.advance_unless(f64::INFINITY, 100, &|| true).unwrap();
        assert_eq!(broken.steps(), step);
    }
    assert!(saved(&mut unbroken) == saved(&mut broken));
}

#[test]
fn fields_keep_their_values_when_the_cell_units_change() {
    let options = Options { precision: Precision::F64, ..on(BackendChoice::Cpu) };
    let mut before = Simulation::new(&Case::parse(CASE, &[]).unwrap(), &options).unwrap();
    step_to(&mut before, 20);
    // The first sets the unit of speed, and the second that of the scalar.
    let faster = Case::parse(CASE, &["boundary.y_min.velocity=[7, 0]", "solid.0.scalars.T.value=900"]).unwrap();
    let mut after = loaded(&faster, &options, &saved(&mut before));
    assert!(before.parts().iter().zip(after.parts()).filter(|(a, b)| a.unit != b.unit).count() > 8);
    for quantity in [Quantity::Phase, Quantity::Velocity(1), Quantity::Pressure, Quantity::Scalar(0)] {
        let [before, after] = [&mut before, &mut after].map(|simulation| simulation.field(quantity).unwrap());
        let size = before.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
        assert!(size > 0.0 && before.iter().zip(after).all(|(a, b)| (a - b).abs() <= 1e-12 * size), "{quantity:?}");
    }
    assert!((before.last_step() / after.last_step() - 1.0).abs() < 1e-12);
    assert!(after.full_step() * 7.0 <= 0.3001, "the step should follow the faster wall");
    step_to(&mut after, 60);
}
