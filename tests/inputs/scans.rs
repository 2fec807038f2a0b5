//! Rocks, fluids and surfaces from files.

use crate::common::{Workspace, assert_has};

const SIDE: usize = 32;

/// 0 in the pores between overlapping grains, and elsewhere the label that `solid` gives.
fn labels(solid: impl Fn([f64; 3]) -> u8, pore: impl Fn([f64; 3]) -> u8) -> Vec<u8> {
    let centres: Vec<_> = (0..60).map(|n| [2.0, 3.0, 5.0_f64].map(|k| (n as f64 * k.sqrt()).fract() * 32.0)).collect();
    let label = |i: usize| {
        let p = [i % SIDE, i / SIDE % SIDE, i / (SIDE * SIDE)].map(|n| n as f64 + 0.5);
        let is_in = |c: &[f64; 3]| (0..3).map(|a| (p[a] - c[a]).powi(2)).sum::<f64>() < 28.0;
        if centres.iter().any(is_in) { solid(p) } else { pore(p) }
    };
    (0..SIDE.pow(3)).map(label).collect()
}

fn part(table: &str, keys: &str) -> String {
    format!("[[{table}]]\nshape = 'file'\npath = 'rock.raw'\ndimensions = [32, 32, 32]\n{keys}\n")
}

const BOX: &str = "domain = { size = [32, 32, 32], cells = [32, 32, 32] }
    liquid = { density = 1, viscosity = 1 }
    output.frames = false\n";
const DRIVEN: &str = "boundary = { x_min = { type = 'pressure', value = 0.01 }, x_max = 'pressure' }
    time = { end = 1e4, steady = 1e-3 }\n";
const TWO_FLUIDS: &str = "ambient = { density = 1, viscosity = 1 }
    interface.tension = 1
    time.steps = 1\n";

#[test]
fn two_minerals_make_one_rock_and_each_bears_its_own_drag() {
    let one = [BOX, DRIVEN, &part("solid", "inside = [1, 2]")].concat();
    let two = [BOX, DRIVEN, &part("solid", "inside = [1]"), &part("solid", "inside = [0, 1]\ninvert = true")].concat();
    let folder = Workspace::with(&[("one.toml", &one), ("two.toml", &two)]);
    folder.write("rock.raw", labels(|p| 1 + u8::from((p[0] / 4.0) as usize % 2 == (p[1] / 4.0) as usize % 2), |_| 0));
    folder.run("one.toml --out one", 0);
    folder.run("two.toml --out two", 0);
    assert_eq!(folder.last("one", "permeability"), folder.last("two", "permeability"));
    let forces = ["solid_1_force_x", "solid_2_force_x"].map(|column| folder.last("two", column));
    let whole = folder.last("one", "solid_1_force_x");
    assert!(
        (forces[0] + forces[1] - whole).abs() < 1e-6 * whole && forces.iter().all(|&force| force != 0.0),
        "{forces:?}"
    );
}

#[test]
fn each_mineral_keeps_its_own_surface() {
    // Heat enters through the floor's left third alone.
    let case = "domain = { size = [24, 12], cells = [24, 12] }
        liquid = { density = 1, viscosity = 1 }
        scalar = [{ name = 'T', diffusivity = 1 }]
        solid = [{ shape = 'file', path = 'a.txt', inside = [1] }, { shape = 'file', path = 'a.txt', inside = [2], scalars.T.flux = 1 }]
        time.end = 1
        output.frames = false";
    let rows = ["0 ".repeat(24) + "\n", "2 ".repeat(8) + &"1 ".repeat(16) + "\n"];
    let folder = Workspace::with(&[("a.toml", case), ("a.txt", &(rows[0].repeat(8) + &rows[1].repeat(4)))]);
    folder.run("a.toml --out a", 0);
    let heat = folder.last("a", "T_mean").abs() * 24.0 * 8.0;
    assert!((heat - 8.0).abs() < 1.05, "{heat}");
}

#[test]
fn fluids_from_labels_start_at_their_share_of_the_pores() {
    let patterns: [fn([f64; 3]) -> bool; 3] = [
        |p| p[0] + 0.3 * p[1] < 26.0,
        |p| (p[0] / 3.0).sin() + (p[1] / 4.0).sin() + (p[2] / 3.5).cos() > 0.9,
        |p| p[2] > 9.0,
    ];
    for (is_oil, table) in patterns.into_iter().zip(["drop", "drop", "bubble"]) {
        let fill = if table == "bubble" { "initial.fill = 'liquid'\n" } else { "" };
        let case = [BOX, TWO_FLUIDS, fill, &part("solid", "inside = [0]"), &part(table, "inside = [1]")].concat();
        let (folder, voxels) = (Workspace::with(&[("a.toml", &case)]), labels(|_| 0, |p| 2 - u8::from(is_oil(p))));
        let count = |label: u8| voxels.iter().filter(|&&other| other == label).count() as f64;
        let share = count(if table == "drop" { 1 } else { 2 }) / (count(1) + count(2));
        folder.write("rock.raw", &voxels);
        folder.run("a.toml --out a", 0);
        let saturation = folder.column("a", "saturation")[0];
        assert!((saturation - share).abs() < 0.015, "{saturation} for {share}");
    }
}

#[test]
fn a_rock_gives_the_same_over_slabs_and_through_a_resume() {
    let case = [BOX, DRIVEN, &part("solid", "inside = [1]")].concat();
    let folder = Workspace::with(&[("a.toml", &case)]);
    folder.write("rock.raw", labels(|_| 1, |_| 0));
    let common = "a.toml --precision f64 solver.tolerance=1e-10 boundary.z=periodic";
    folder.run(&format!("{common} --out whole time.steps=16"), 0);
    folder.run(&format!("{common} --out slabs time.steps=8 --slabs 3"), 0);
    folder.run(&format!("{common} --out slabs time.steps=16 --slabs 4 --resume"), 0);
    let [whole, slabs] = ["whole", "slabs"].map(|out| folder.last(out, "permeability"));
    assert!((whole / slabs - 1.0).abs() < 1e-7, "{whole} and {slabs}");
}

#[test]
fn a_jet_through_a_narrow_opening_is_no_faster_than_its_pressure_allows() {
    // The opening widens at once. At a static pressure, the flow would gain what it recovers there, without end.
    // So would an eddy that leaves.
    let case = "domain = { size = [32, 16], cells = [32, 16] }
        liquid = { density = 1, viscosity = 0.01 }
        boundary = { x_min = { type = 'pressure', value = 0.5 }, x_max = 'pressure' }
        solid = [{ shape = 'formula', distance = '1.2 + 0.12 * x - abs(y - 8.2)' }]
        time.end = 1500
        output.frames = false";
    let folder = Workspace::with(&[("a.toml", case)]);
    assert!(!folder.run("a.toml --out a", 0).contains("blew up"));
    // Bernoulli's speed is 1 at the outlet, which is 4.2 times as wide as the opening.
    assert!((0.5..4.2).contains(&folder.last("a", "max_speed")), "{}", folder.last("a", "max_speed"));
}

#[test]
fn a_height_map_fills_the_box_from_its_floor() {
    let case = "domain = { size = [32e-6, 16e-6, 16e-6], cells = [32, 16, 16] }
        liquid = { density = 1, viscosity = 1 }
        solid = [{ shape = 'height_map', path = 'h.csv', scale = 1e-9 }]
        time.steps = 1
        output.frames = false";
    let porosity = |printed: &str| {
        printed.split_once("porosity").unwrap().1.split_whitespace().next().unwrap().parse::<f64>().unwrap()
    };
    // Pixels that are finer than the cells, and coarser. The waves add nothing to the mean of 4 µm.
    for columns in [80, 16] {
        let height = |x: usize, y: usize| match (x, y) {
            (3, 2) => "nan".to_owned(),
            _ => (4e3 + 2e3 * (std::f64::consts::TAU * (x + 2 * y) as f64 / columns as f64).sin()).to_string(),
        };
        let row = |y| (0..columns).map(|x| height(x, y)).collect::<Vec<_>>().join(",") + "\n";
        let folder = Workspace::with(&[("a.toml", case), ("h.csv", &(0..columns / 2).map(row).collect::<String>())]);
        let printed = folder.meniscus("check a.toml", 0).stdout;
        assert!((porosity(&printed) - 0.75).abs() < 0.002, "{printed}");
        assert_has(&printed, &["solid 1   h.csv", "heights from 2e-6 to 6e-6", "no height at 1 of"]);
        assert_has(&folder.meniscus("check a.toml --set solid.0.scale=1", 2).stderr, &["set `scale`"]);
        let planar = "check a.toml --set domain={size=[32e-6,16e-6],cells=[32,16]}";
        assert_has(&folder.meniscus(planar, 2).stderr, &["take one row"]);
        let printed = folder.meniscus(&format!("{planar} --set solid.0.crop.y=[0,1]"), 0).stdout;
        assert!((porosity(&printed) - 0.75).abs() < 0.002, "{printed}");
    }
}
