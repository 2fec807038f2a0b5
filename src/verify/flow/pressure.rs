//! The pressure solve takes about as many iterations on a fine grid as on a coarse one.

use crate::verify::harness::cpu;

const DROP_AMONG_SOLIDS: &str = "
    domain = { size = [4e-3, 4e-3, 4e-3], gravity = [0, 0, -9.81] }
    liquid = { density = 1000, viscosity = 1e-3 }
    ambient = { density = 1, viscosity = 2e-5 }
    interface.tension = 0.07
    wetting.contact_angle = 60
    solid = [
        { shape = 'sphere', center = [2e-3, 1.9e-3, 1.1e-3], radius = 0.9e-3 },
        { shape = 'box', center = [0.8e-3, 3e-3, 2e-3], size = [0.5e-3, 1e-3, 2e-3], rotate = [10, 20, 30] },
    ]
    drop = [{ shape = 'sphere', center = [2.1e-3, 2e-3, 2.6e-3], radius = 0.8e-3 }]
    time.steps = 1";

#[test]
fn iterations_hardly_grow_with_the_grid() {
    let [coarse, fine] = [32, 128].map(|n| {
        let mut simulation = cpu().with([format!("domain.cells={:?}", [n; 3])]).start(DROP_AMONG_SOLIDS).unwrap();
        let mut most = simulation.diagnostic("pressure_iterations").unwrap();
        for steps in 1..=8 {
            simulation.run_to_step(steps).unwrap();
            most = most.max(simulation.diagnostic("pressure_iterations").unwrap());
        }
        most
    });
    println!("{coarse} iterations on 32³, {fine} on 128³");
    assert!(coarse > 0.0 && fine <= coarse + 3.0 && fine <= 12.0, "{coarse} and {fine}");
}
