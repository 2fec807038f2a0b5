use crate::backend::Device;
use crate::{Case, Simulation};

/// With cells of side 0.5.
fn row(cells: &[usize], settings: &[&str]) -> impl Fn(&str) -> f64 + use<> {
    let text = format!(
        "domain = {{ size = {:?}, cells = {cells:?} }}
         liquid = {{ density = 1, viscosity = 1 }}
         ambient = {{ density = 1, viscosity = 1 }}
         interface.tension = 1
         solver.flow = false
         time.steps = 1",
        cells.iter().map(|&n| 0.5 * n as f64).collect::<Vec<_>>()
    );
    let row = Simulation::on(&Case::parse(&text, settings).unwrap(), Device::default()).unwrap().diagnostics().unwrap();
    move |name| row.iter().find(|(column, _)| column == name).expect(name).1
}

fn ball(kind: &str, center: &[f64], radius: f64) -> String {
    format!("{kind}={{shape='sphere', center={center:?}, radius={radius}}}")
}

/// A cap of a sphere of radius 8, with this angle inside it. Lengths are good to a fifth of a cell.
#[track_caller]
fn assert_cap(row: impl Fn(&str) -> f64, inner_angle: f64, angle: f64) {
    let (sin, cos) = inner_angle.to_radians().sin_cos();
    let found = ["spreading_radius", "drop_height", "apparent_angle"].map(row);
    let expected = [(8.0 * sin, 0.1), (8.0 * (1.0 - cos), 0.1), (angle, 1.0)];
    assert!(
        found.iter().zip(expected).all(|(found, (value, room))| (found - value).abs() < room),
        "{found:?}, {expected:?}"
    );
}

#[test]
fn caps_on_the_floor_have_their_radius_height_and_angle() {
    for angle in [45.0_f64, 90.0, 135.0] {
        let (level, wetting) = (-8.0 * angle.to_radians().cos(), &format!("wetting.contact_angle={angle}"));
        assert_cap(row(&[48, 36], &[wetting, &ball("drop.0", &[12.1, level], 8.0)]), angle, angle);
        assert_cap(row(&[40, 40, 32], &[wetting, &ball("drop.0", &[10.1, 9.8, level], 8.0)]), angle, angle);
    }
}

#[test]
fn a_cap_is_whole_across_mirrors_and_periodic_faces() {
    let cap = |cells, faces: &str, center: &[f64]| {
        assert_cap(row(cells, &["wetting.contact_angle=60", faces, &ball("drop.0", center, 8.0)]), 60.0, 60.0);
    };
    cap(&[24, 24, 16], "boundary={x='symmetry', y='symmetry'}", &[0.0, 12.0, -4.0]);
    cap(&[40, 40, 16], "boundary={x='periodic', y='periodic'}", &[1.3, 18.0, -4.0]);
    cap(&[48, 16], "boundary.x=periodic", &[23.0, 12.0]);
    // A ridge, in a thin slab.
    let ridge = "drop.0={shape='cylinder', center=[10,0,-4], axis=[0,1,0], radius=8}";
    assert_cap(row(&[40, 6, 16], &["wetting.contact_angle=60", "boundary.y=periodic", ridge]), 60.0, 60.0);
}

#[test]
fn a_cap_may_sit_on_a_tilted_a_curved_or_a_textured_solid() {
    let plane = "solid.0={shape='plane', point=[11,11,11], normal=[1,2,2], contact_angle=60}";
    let center = [1.0, 2.0, 2.0].map(|n| 11.0 - 4.0 * n / 3.0);
    assert_cap(row(&[44, 44, 44], &[plane, &ball("drop.0", &center, 8.0)]), 60.0, 60.0);

    // Equal spheres a radius apart meet at 60 degrees, in the plane half way between their centres.
    let [bead, drop] = [("solid.0", -1.0), ("drop.0", 7.0)].map(|(kind, z)| ball(kind, &[10.0, 10.0, z], 8.0));
    assert_cap(row(&[40, 40, 36], &["wetting.contact_angle=60", &bead, &drop]), 120.0, 120.0);

    // Only the tops of the posts are wet, which is half of the base.
    let posts = "solid.0={shape='formula', distance='max(y - 4, 1 - abs(mod(x - 2, 4) - 2))'}";
    let cassie =
        "initial.phase=tanh(min(16 - hypot(x - 20, y - 4), y - 3 - 1.5*max(1 - abs(mod(x - 2, 4) - 2), 0)) / 0.88)";
    let found = row(&[80, 48], &[posts, cassie]);
    assert!((found("spreading_radius") - 16.0).abs() < 0.5, "{}", found("spreading_radius"));
    assert!((found("apparent_angle") - 90.0).abs() < 3.0, "{}", found("apparent_angle"));
}

#[test]
fn a_bubble_has_its_angle_through_the_liquid() {
    let row =
        row(&[48, 36], &["initial.fill=liquid", "wetting.contact_angle=60", &ball("bubble.0", &[12.0, 4.0], 8.0)]);
    assert_eq!(row("bubble_count"), 1.0);
    assert_cap(row, 120.0, 60.0);
}

#[test]
fn what_is_no_cap_has_no_angle() {
    let falling = row(&[32, 32], &[&ball("drop.0", &[8.0, 8.0], 4.0)]);
    assert!(falling("spreading_radius") == 0.0 && falling("apparent_angle").is_nan());
    let bridge = row(&[48, 12], &[&ball("drop.0", &[12.0, 3.0], 6.0)]);
    let leaving = row(&[32, 32], &["boundary.x_min=pressure", &ball("drop.0", &[2.0, 0.0], 6.0)]);
    let film = row(&[16, 16], &["boundary.x=periodic", "drop.0={shape='plane', point=[0,4], normal=[0,1]}"]);
    assert!([bridge, leaving, film].iter().all(|row| row("spreading_radius").is_nan() && row("drop_height").is_nan()));
}

#[test]
fn drops_are_counted_through_periodic_faces_but_not_through_solids() {
    let count = |cells, settings: &[&str]| row(cells, settings)("drop_count");
    assert_eq!(count(&[16, 16], &[]), 0.0);
    assert_eq!(count(&[16, 16], &["initial.phase=0.3 - hypot(x - 4, y - 4)/2"]), 0.0);
    // Its eight corners are one drop only if the box is periodic.
    let corners = "initial.phase=cos(pi*x/4) + cos(pi*y/4) + cos(pi*z/4) - 2";
    for (faces, drops) in [("{}", 8.0), ("{x='periodic'}", 4.0), ("{y='periodic', z='periodic'}", 2.0)] {
        assert_eq!(count(&[16, 16, 16], &[corners, &format!("boundary={faces}")]), drops);
    }
    // Two arms that meet only in the last layers, and a drop between them.
    let arch = "initial.phase=max(1 - abs(hypot(x - 8, z) - 6), 2 - hypot(x - 8, z))";
    assert_eq!(count(&[32, 4, 16], &[arch]), 2.0);
    let plate = "solid.0={shape='box', center=[8,8], size=[1,99]}";
    assert_eq!(count(&[32, 32], &[plate, &ball("drop.0", &[8.0, 8.0], 4.0)]), 2.0);
}

#[test]
fn probes_are_exact_for_linear_fields_and_empty_in_solids() {
    let scalar = "scalar.0={name='T', diffusivity=1, initial='3 + x - 2*y'}";
    let planar = row(&[16, 16], &[scalar, &ball("solid.0", &[6.0, 6.0], 1.5), "output.probes=[[1.1,2.9],[6,6]]"]);
    assert!((planar("probe_1_T") - (3.0 + 1.1 - 5.8)).abs() < 1e-5 && planar("probe_2_T").is_nan());
    let flow = ["boundary.y=periodic", "initial={phase='0.1*z', velocity=[0,'x',0]}", "output.probes=[[2.2,0,1.3]]"];
    let spatial = row(&[8, 6, 7], &flow);
    assert!((spatial("probe_1_phase") - 0.13).abs() < 1e-6 && (spatial("probe_1_velocity_y") - 2.2).abs() < 1e-4);
}
