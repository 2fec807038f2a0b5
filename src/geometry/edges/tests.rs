use std::f64::consts::SQRT_2;

use crate::{BackendChoice, Case, Options, Quantity, Simulation};

/// Lengths are in cells.
fn start(cells: &[usize], settings: &[&str], slabs: usize) -> Simulation {
    let text = format!(
        "domain = {{ size = {cells:?}, cells = {cells:?} }}
         liquid = {{ density = 1, viscosity = 0.1 }}
         ambient = {{ density = 1, viscosity = 0.1 }}
         interface = {{ tension = 0.05, thickness = 1.25 }}
         time.steps = 1"
    );
    let options = Options { backend: BackendChoice::Cpu, slabs: Some(slabs), ..Options::default() };
    Simulation::new(&Case::parse(&text, settings).unwrap(), &options).unwrap()
}

/// The centre and the phase of each cell that is mostly fluid.
fn phases(cells: &[usize], settings: &[&str], slabs: usize) -> Vec<([f64; 3], f64)> {
    let mut simulation = start(cells, settings, slabs);
    let [phase, fraction] = [Quantity::Phase, Quantity::FluidFraction].map(|it| simulation.field(it).unwrap());
    let centre = |n: usize| [n % cells[0], n / cells[0] % cells[1], n / cells[0] / cells[1]].map(|i| i as f64 + 0.5);
    (0..phase.len()).filter(|&n| fraction[n] > 0.6).map(|n| (centre(n), phase[n])).collect()
}

/// The largest difference from the profile about an interface, given each point's depth in the liquid.
fn error(cells: &[usize], settings: &[&str], thickness: f64, depth: impl Fn([f64; 3]) -> f64) -> f64 {
    let set = format!("interface.thickness={thickness}");
    let phases = phases(cells, &[settings, &[set.as_str()]].concat(), 1);
    phases.into_iter().map(|(at, c)| (c - (depth(at) / (SQRT_2 * thickness)).tanh()).abs()).fold(0.0, f64::max)
}

/// What an interface that is out of place by so many cells does to the phase.
fn displaced(cells: f64, thickness: f64) -> f64 {
    cells / (SQRT_2 * thickness)
}

#[test]
fn a_slug_has_interfaces_only_at_its_ends() {
    for (height, thickness) in [(16, 1.25), (18, 0.95), (20, 3.0)] {
        let slug = format!("{{shape='box', center=[32,8], size=[32,{height}]}}");
        let (drop, bubble) = (format!("drop.0={slug}"), format!("bubble.0={slug}"));
        let depth = |[x, ..]: [f64; 3]| 16.0 - (x - 32.0).abs();
        assert!(error(&[64, 16], &[&drop], thickness, depth) < 1e-5);
        assert!(error(&[64, 16], &[&bubble, "initial.fill=liquid"], thickness, |at| -depth(at)) < 1e-5);
    }
}

#[test]
fn no_face_of_the_box_is_an_interface() {
    let ends = ["boundary.x=pressure", "boundary.y=symmetry", "drop.0={shape='box', center=[10,8], size=[20,16]}"];
    assert!(error(&[40, 16], &ends, 1.25, |[x, ..]| 20.0 - x) < 1e-5);
    let band = ["boundary.y=periodic", "drop.0={shape='formula', distance='max(abs(x-20) - 10, abs(y-8) - 8)'}"];
    assert!(error(&[40, 16], &band, 1.25, |[x, ..]| 10.0 - (x - 20.0).abs()) < 1e-3);
}

const CHANNEL: &str = "solid.0={shape='box', center=[24,24], size=[200,14], rotate=30, invert=true}";

/// Along and across the tilted channel.
fn tilted([x, y, _]: [f64; 3]) -> [f64; 2] {
    let (sin, cos) = 30_f64.to_radians().sin_cos();
    [(x - 24.0) * cos + (y - 24.0) * sin, (y - 24.0) * cos - (x - 24.0) * sin]
}

#[test]
fn a_slug_fills_a_tilted_channel_and_a_pipe() {
    for height in [14, 16, 18] {
        let drop = format!("drop.0={{shape='box', center=[24,24], size=[24,{height}], rotate=30}}");
        let error = error(&[48, 48], &[CHANNEL, &drop], 1.25, |at| 12.0 - tilted(at)[0].abs());
        assert!(error < displaced(0.25, 1.25), "{height}: {error}");
    }
    let pipe = "shape='cylinder', center=[8,8,16], axis=[0,0,1], radius=6.3";
    let (solid, drop) = (format!("solid.0={{{pipe}, invert=true}}"), format!("drop.0={{{pipe}, length=16}}"));
    let error = error(&[16, 16, 32], &[&solid, &drop], 1.25, |[.., z]| 8.0 - (z - 16.0).abs());
    assert!(error < displaced(0.25, 1.25), "{error}");
}

#[test]
fn a_film_of_one_cell_stays() {
    // The box lies on the floor, and stops a cell short of the ceiling.
    let drop = "drop.0={shape='box', center=[20,7.5], size=[40,15]}";
    assert!(error(&[40, 16], &[drop], 1.25, |[_, y, _]| 15.0 - y) < 1e-5);
    let drop = "drop.0={shape='box', center=[24,24], size=[200,12], rotate=30}";
    assert!(error(&[48, 48], &[CHANNEL, drop], 1.25, |at| 6.0 - tilted(at)[1].abs()) < 1e-5);
}

#[test]
fn nothing_shows_behind_a_thin_solid() {
    let plate = "solid.0={shape='box', center=[20,17], size=[100,2]}";
    for height in [32, 34, 36] {
        let drop = format!("drop.0={{shape='box', center=[20,0], size=[100,{height}]}}");
        assert!(error(&[40, 32], &[plate, &drop], 1.25, |[_, y, _]| (17.0 - y) * 1e3) < 1e-6);
    }
}

#[test]
fn other_regions_keep_their_own_distance() {
    let settings = [
        "drop.0={shape='box', center=[4,16], size=[8,32]}",
        "drop.1={shape='sphere', center=[48,7], radius=8}",
        "drop.2={shape='box', center=[80,16], size=[14,14], rotate=20}",
    ];
    let far = |settings: &[&str]| phases(&[96, 32], settings, 1).into_iter().filter(|(at, _)| at[0] > 24.0);
    let clear = [&["drop.0={shape='sphere', center=[0,0], radius=8}"], &settings[1..]].concat();
    assert!(far(&settings).eq(far(&clear)));
}

#[test]
fn seams_leave_no_mark() {
    // The profile reaches much farther than a slab's window, and the slug lies across the periodic end.
    let settings = [
        "interface.thickness=3",
        "boundary.y=periodic",
        "solid.0={shape='box', center=[10.2,24], size=[15,48], invert=true}",
        "drop.0={shape='box', center=[10.2,5], size=[15,21]}",
    ];
    let whole = phases(&[20, 48], &settings, 1);
    assert!([2, 5].into_iter().all(|slabs| phases(&[20, 48], &settings, slabs) == whole));
}

#[test]
fn the_labels_of_an_image_give_the_saturation() {
    // Rock is 0, oil 1 and water 2, in a lattice of round grains.
    let label = |n: usize| {
        let [x, y] = [n % 48, n / 48].map(|i| i as f64 + 0.5);
        let is_rock = (x % 16.0 - 8.0).hypot(y % 16.0 - 8.0) < 5.3;
        if is_rock { 0 } else { 1 + u8::from(x + 0.3 * y > 38.0) }
    };
    let labels: Vec<u8> = (0..48 * 32).map(label).collect();
    let count = |label: u8| labels.iter().filter(|&&it| it == label).count() as f64;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("labels.raw");
    std::fs::write(&path, &labels).unwrap();
    let image = |inside: &str| format!("{{shape='file', path='{}', dimensions=[48,32], {inside}}}", path.display());
    for (cells, oil) in [([48, 32], "inside=[1]"), ([144, 96], "inside=[1]"), ([48, 32], "inside=[2], invert=true")] {
        let (solid, drop) = (format!("solid.0={}", image("inside=[0]")), format!("drop.0={}", image(oil)));
        let saturation = start(&cells, &[&solid, &drop], 1).diagnostic("saturation").unwrap();
        assert!((saturation - count(1) / (count(1) + count(2))).abs() < 0.015, "{cells:?}, {oil}: {saturation}");
    }
}
