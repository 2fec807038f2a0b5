use crate::simulation::Plan;
use crate::{Case, Precision};

/// Lengths are in cells.
const DROP: &str = "
    domain = { size = [48, 40], cells = [48, 40] }
    liquid = { density = 1, viscosity = 0.1 }
    ambient = { density = 1, viscosity = 0.1 }
    interface.tension = 1
    drop = [{ shape = 'sphere', center = [24, 0], radius = 12 }]
    time.end = 10";

const SPACE: [&str; 2] = ["domain={size=[48,40,24], cells=[48,40,24]}", "drop.0.center=[24,0,12]"];

fn warnings(settings: &[&str]) -> Vec<String> {
    Plan::new(&Case::parse(DROP, settings).unwrap(), Precision::F32).unwrap().warnings
}

#[track_caller]
fn assert_warns(settings: &[&str], part: &str) {
    let warnings = warnings(settings);
    assert!(matches!(&warnings[..], [only] if only.contains(part)), "{settings:?}: {warnings:?}");
}

#[test]
fn each_mistake_gets_one_warning() {
    for (setting, part) in [
        ("drop.0.radius=4", "drop 1 has a radius or depth of only about 4 cells"),
        ("drop.0.radius=0.3", "drop 1 has a radius"),
        ("drop.1={shape='formula', distance='37 - y'}", "drop 2 has a radius or depth of only about 3 cells"),
        ("bubble.0={shape='sphere', center=[24,5], radius=2}", "bubble 1 has a radius"),
        ("solid.0={shape='plane', point=[0,13], normal=[0,1]}", "drop 1 lies inside a solid"),
        ("interface.thickness=0.5", "0.50 cells, thinner than 0.8 of a cell"),
        ("wetting.contact_angle=1.047", "looks like radians; if it is, write 60"),
        ("wetting.contact_angle=pi/2+x/48", "looks like radians"),
        ("wetting={advancing_angle=2, receding_angle=1}", "looks like radians"),
        ("solid.0={shape='box', center=[24,25], size=[8,8], rotate=0.785}", "`rotate` of solid 1"),
        ("time.step=5", "`time.step` is"),
        ("time.end=1e12", "steps away"),
        ("drop=[]", "no liquid"),
        ("initial.fill=liquid", "no ambient"),
    ] {
        assert_warns(&[setting], part);
    }
    assert_warns(&["interface.thickness=0.9", "solver.scheme=explicit"], "0.90 cells, thinner than a cell");
    assert_warns(&["drop=[]", "initial.phase=y-20"], "C runs from");
}

#[test]
fn the_limit_that_is_named_is_the_step_that_would_be_chosen() {
    for scheme in ["solver.scheme=conservative", "solver.scheme=explicit", "solver.scheme=semi_implicit"] {
        let chosen = Plan::new(&Case::parse(DROP, &[scheme]).unwrap(), Precision::F32).unwrap().step;
        assert_eq!(warnings(&[scheme, &format!("time.step={chosen}")]), [""; 0]);
        assert_warns(&[scheme, &format!("time.step={}", 2.0 * chosen)], "2.0 times the limit");
    }
}

#[test]
fn throats_and_slits_are_found() {
    let ball = |n: usize, x: f64| format!("solid.{n}={{shape='sphere', center=[{x},24], radius=7}}");
    assert_warns(&[&ball(0, 15.5), &ball(1, 32.5)], "is 3.");
    assert_warns(&["solid.0={shape='box', center=[24,33], size=[10,10]}"], "is 2.0 cells wide");
    let plate = "solid.0={shape='formula', distance='max(abs(y - 25) - 3, 1.6 - hypot(x - 24, z - 12))'}";
    assert_warns(&[SPACE[0], SPACE[1], plate], "a gap near (2.");
    assert_warns(&["domain={size=[48,40,3], cells=[48,40,3]}", "drop.0.center=[24,0,1]"], "is 3.0 cells wide");

    let single =
        "domain = { size = [24, 24], cells = [24, 24] }\nliquid = { density = 1, viscosity = 1 }\ntime.end = 1";
    let channel = |width: f64| {
        let solid = format!("solid.0={{shape='box', center=[12,12], size=[99,{width}], invert=true}}");
        Plan::new(&Case::parse(single, &[&solid]).unwrap(), Precision::F32).unwrap().warnings.concat()
    };
    assert!(channel(1.8).contains("a typical gap") && channel(6.0).is_empty());
}

#[test]
fn what_is_sound_gets_none() {
    for settings in [
        &[][..],
        &["wetting.contact_angle=0"],
        &["wetting.contact_angle=180*x/48"],
        &["solid.0={shape='box', center=[24,25], size=[8,8], rotate=2}"],
        &["drop=[]", "boundary.x_min={type='inlet', flow_rate=1}", "boundary.x_max=pressure"],
        // Corners, wedges and curved walls have short chords, but are no gaps.
        &["solid.0={shape='box', center=[24,20], size=[26,26], rotate=45, invert=true}", "drop.0.center=[24,20]"],
        &["solid.0={shape='sphere', center=[24.3,20.1], radius=18.2, invert=true}", "drop.0.center=[24,20]"],
        &["solid.0={shape='sphere', center=[24,31], radius=10}"],
        &["solid.0={shape='plane', point=[24,40], normal=[-1,-5]}"],
        &[
            SPACE[0],
            SPACE[1],
            "solid.0={shape='cylinder', center=[0,8.2,12.1], axis=[1,0,0], radius=10.3, invert=true}",
        ],
        &["domain={size=[48,40,3], cells=[48,40,3]}", "drop.0.center=[24,0,1]", "boundary.z_max=symmetry"],
        &[
            "domain={size=[48,40,1], cells=[48,40,1]}",
            "drop.0={shape='formula', distance='y - 12'}",
            "boundary.z=periodic",
        ],
    ] {
        assert_eq!(warnings(settings), [""; 0], "{settings:?}");
    }
}

#[test]
fn numbers_that_cannot_be_computed_with_are_refused() {
    for setting in [
        "time.step=1e9",
        "time.step=1e-300",
        "liquid.density=1e300",
        "ambient.density=1e-14",
        "ambient.viscosity=1e200",
        "interface.tension=1e-300",
        "interface.mobility=1e300",
        "interface.thickness=1e-300",
        "domain.gravity=[0,1e300]",
    ] {
        let error = Plan::new(&Case::parse(DROP, &[setting]).unwrap(), Precision::F32).err().expect(setting);
        assert!(matches!(error, crate::Error::Input(text) if text.contains("units")), "{setting}");
    }
}

#[test]
fn a_drop_that_dissolves_is_reported_once() {
    let after = |settings: &[&str]| {
        let options = crate::Options { backend: crate::BackendChoice::Cpu, ..Default::default() };
        let simulation = crate::Simulation::new(&Case::parse(DROP, settings).unwrap(), &options).unwrap();
        crate::simulation::tests::step(simulation, 2000).warnings().to_vec()
    };
    let (classic, bubble) = ("interface.preserve_volume=false", "bubble.0={shape='sphere', center=[24,20], radius=8}");
    for (settings, fluid) in
        [(&[classic][..], "liquid"), (&[classic, "drop=[]", "initial.fill=liquid", bubble], "ambient")]
    {
        let (warnings, part) = (after(settings), format!("volume of {fluid} within the interface, C = 0, has fallen"));
        assert!(matches!(&warnings[..], [only] if only.contains(&part)), "{warnings:?}");
    }
    assert_eq!(after(&[]), [""; 0]);
    assert_eq!(after(&["drop=[]", "boundary.x_min={type='inlet', flow_rate=2}", "boundary.x_max=pressure"]), [""; 0]);
}
